//! Properties of the strict JSON parser and of JCS, with `serde_json` as the second opinion.

use canoncheck::{Adapter, Fields, Json, Number, Object, OpError, Reference};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::Value;

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(8785);
    ProptestConfig { cases: 1000, rng_seed, failure_persistence: None, ..Default::default() }
}

fn double() -> impl Strategy<Value = f64> {
    any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |value| value.is_finite())
}

fn string() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<char>(), 0..6).prop_map(String::from_iter)
}

fn value() -> impl Strategy<Value = Json> {
    let scalar = prop_oneof![
        any::<Option<bool>>().prop_map(Json::from),
        any::<i64>().prop_map(Json::from),
        double().prop_map(|value| Number::from_f64(value).into()),
        string().prop_map(Json::from),
    ];
    scalar.prop_recursive(4, 24, 5, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Json::from),
            prop::collection::vec((string(), inner), 0..12)
                .prop_map(|members| Object::from_iter(members).into()),
        ]
    })
}

/// A few tokens in any order, or a good text with a token in place of some of its bytes.
fn text() -> impl Strategy<Value = Vec<u8>> {
    let tokens = r#"[ ] { } , : " "a" "a": \ \u \ud83d \ude00 \n 0 1 - + . e E 1e308 null true é"#;
    let others: [&[u8]; 8] = [b" ", b"\n", b"\0", b"\x0c", b"\xff", b"\xc3", b"\xef\xbb\xbf", b""];
    let token = select(tokens.split(' ').map(str::as_bytes).chain(others).collect::<Vec<_>>());
    prop_oneof![
        prop::collection::vec(token.clone(), 0..7).prop_map(|tokens| tokens.concat()),
        (value(), any::<Index>(), 0..3_usize, token).prop_map(|(value, at, cut, token)| {
            let text = value.to_string().into_bytes();
            let (before, after) = text.split_at(at.index(text.len() + 1));
            [before, token, after.get(cut..).unwrap_or_default()].concat()
        }),
    ]
}

/// The error is the reference's reason for refusing.
fn canonicalize(text: &[u8]) -> Result<Vec<u8>, String> {
    match Reference.call("jcs.canonicalize", &Fields::new().with("json", text)) {
        Ok(output) => Ok(output.bytes("canonical").unwrap().to_vec()),
        Err(OpError::Reject(reason)) => Err(reason),
        Err(error) => panic!("{error}"),
    }
}

/// Numbers are compared as doubles.
fn is_same(ours: &Json, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Json::Null, Value::Null) => true,
        (Json::Bool(a), Value::Bool(b)) => a == b,
        (Json::Number(a), Value::Number(b)) => Some(a.as_f64()) == b.as_f64(),
        (Json::String(a), Value::String(b)) => a == b,
        (Json::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Json::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter().all(|(name, a)| b.get(name).is_some_and(|b| is_same(a, b)))
        }
        _ => false,
    }
}

fn is_sorted(value: &Json) -> bool {
    match value {
        Json::Array(items) => items.iter().all(is_sorted),
        Json::Object(members) => {
            members.iter().is_sorted_by_key(|(name, _)| Vec::from_iter(name.encode_utf16()))
                && members.iter().all(|(_, value)| is_sorted(value))
        }
        _ => true,
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_bytes_get_a_form_or_a_refusal_with_its_place(bytes in any::<Vec<u8>>()) {
        if let Err(reason) = canonicalize(&bytes) {
            prop_assert!(reason.contains(": line "), "{reason}");
        }
    }

    #[test]
    fn it_reads_what_serde_json_reads_but_for_repeated_names(text in text()) {
        match (canonicalize(&text), serde_json::from_slice::<Value>(&text)) {
            (Ok(_), Ok(theirs)) => {
                prop_assert!(is_same(&str::from_utf8(&text)?.parse()?, &theirs));
            }
            (Ok(_), Err(error)) => prop_assert!(false, "only serde_json refuses: {error}"),
            (Err(reason), Ok(_)) => prop_assert!(reason.starts_with("duplicate-key"), "{reason}"),
            (Err(_), Err(_)) => {}
        }
    }

    #[test]
    fn a_written_value_reads_back_in_both_parsers(value in value()) {
        let text = value.to_string();
        let again: Json = text.parse()?;
        prop_assert_eq!(&again, &value);
        prop_assert_eq!(&again.to_string(), &text);
        prop_assert!(is_same(&value, &serde_json::from_str(&text)?));
    }

    #[test]
    fn the_canonical_form_is_the_sorted_value_however_it_is_spelt(value in value()) {
        let canonical = canonicalize(value.to_string().as_bytes()).unwrap();
        let theirs: Value = serde_json::from_slice(&canonical)?;
        prop_assert!(is_same(&value, &theirs));
        prop_assert!(is_sorted(&str::from_utf8(&canonical)?.parse()?));
        prop_assert_eq!(&canonicalize(&serde_json::to_vec_pretty(&theirs)?).unwrap(), &canonical);
        prop_assert_eq!(&canonicalize(&canonical).unwrap(), &canonical);
    }

    #[test]
    fn a_name_is_found_again_among_any_others(
        names in prop::collection::btree_set(string(), 1..20),
        again in any::<Index>(),
    ) {
        let names = Vec::from_iter(names);
        let units = again.get(&names).encode_utf16();
        let escaped: String = units.map(|unit| format!("\\u{unit:04x}")).collect();
        let members: String = names.iter().map(|name| format!("{}:0,", Json::from(name))).collect();
        let reason = canonicalize(format!("{{{members}\"{escaped}\":1}}").as_bytes()).unwrap_err();
        prop_assert!(reason.starts_with("duplicate-key"), "{reason}");
    }

    #[test]
    fn a_whole_number_is_exact_in_any_spelling(number in any::<i64>(), zeros in 1..30_usize) {
        let read = |text: String| text.parse::<Json>().unwrap().as_number().unwrap().clone();
        let padding = "0".repeat(zeros);
        for text in [format!("{number}.{padding}"), format!("{number}{padding}e-{zeros}")] {
            prop_assume!(number != 0);
            prop_assert_eq!(read(text.clone()).as_i64(), Some(number));
            prop_assert_eq!(read(text), Number::from(number));
        }
        prop_assert_eq!(read(format!("{number}.{padding}1")).as_i64(), None);
    }
}
