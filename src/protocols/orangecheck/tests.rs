//! Properties of the grammars, the ops and the readers.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::reference::{Grammar, Line, Message, attest, auth, documented, lock, stamp, vote};
use super::samples::{Sample, Specimen};
use super::{PROTOCOL, fuzz, ops};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::support::rng::Rng;
use crate::engine::vector::published::{Reader, Source};
use crate::engine::vector::{Field, Fields};
use crate::protocols::{arbitrary, reference};

fn formats() -> impl Strategy<Value = (&'static Grammar, Sample)> {
    prop::sample::select(vec![
        (&documented::GRAMMAR, Sample::page_attest().add("scope", "x")),
        (&documented::GRAMMAR, Sample::page_auth()),
        (&documented::GRAMMAR, Sample::page("oc-vote")),
        (&attest::GRAMMAR, Sample::attest().add("scope", "x")),
        (&auth::GRAMMAR, Sample::auth().add("purpose", "x")),
        (&lock::GRAMMAR, Sample::binding_v3()),
        (&stamp::GRAMMAR, Sample::stamp()),
        (&vote::GRAMMAR, Sample::commit()),
    ])
}

/// One file in each published layout, as far as a reader tells them apart.
fn published_files() -> Vec<Json> {
    let (attest, stamp) = (Sample::attest(), Sample::stamp());
    let build = attest.builds().remove(0).1.to_json();
    let poll = Specimen::poll().value("", "");
    vec![
        object! {
            "id" => "tv01", "category" => "canonical_message", "input" => build,
            "expected" => object! { "message" => attest.text() },
        },
        object! { "expected" => object! { "envelope" => Specimen::lock().value("id", "") } },
        object! {
            "inputs" => Sample::binding_v3().builds().remove(0).1.to_json(),
            "expected" => object! { "statement" => Sample::binding_v3().text(), "binding_sig" => "" },
        },
        object! {
            "inputs" => stamp.stamp_values().to_json(),
            "expected" => object! {
                "canonical_message" => stamp.text(), "id" => "", "envelope" => Specimen::stamp().value("", ""),
            },
        },
        object! {
            "inputs" => object! { "poll" => &poll, "ballots" => array![Specimen::ballot().value("", "")] },
            "expected" => object! { "poll_id" => "", "ballot_ids" => array![""], "poll_canonical" => "" },
        },
    ]
}

/// How many readers take the file, or refuse it with an error.
fn readers_of(json: &Json) -> usize {
    let source = Source { path: Path::new("v01.json"), bytes: b"", json };
    let takes = |reader: &&Reader| matches!(reader, Reader::File(read) if !matches!(read(&source), Ok(None)));
    PROTOCOL.readers.iter().filter(takes).count()
}

#[test]
fn each_layout_has_one_reader() {
    assert!(published_files().iter().all(|file| readers_of(file) == 1));
}

proptest! {
    #![proptest_config(Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn what_was_built_parses_back(
        (grammar, sample) in formats(),
        at in any::<prop::sample::Index>(),
        name in "[a-z_: \n]{0,3}",
        value in "\\PC{0,6}|[a:, \t\r\n]{0,4}",
        is_new in any::<bool>(),
    ) {
        let mut message = Message { header: sample.header, lines: sample.lines };
        let at = at.index(message.lines.len());
        match is_new {
            true => message.lines.insert(at, Line::new(name, value)),
            false => message.lines[at].value = value,
        }
        match grammar.build(&message) {
            Ok(bytes) => prop_assert_eq!(grammar.parse(&bytes), Ok(message)),
            // Nor does the parser take what the builder would not write.
            Err(_) => prop_assert_ne!(grammar.parse(&message.join(grammar.ending)), Ok(message)),
        }
    }

    #[test]
    fn whatever_parses_rebuilds_to_the_same_bytes((grammar, sample) in formats(), seed: u64) {
        let (mut rng, mut bytes) = (Rng::new(seed), sample.text().into_bytes());
        prop_assert!(grammar.parse(&bytes).is_ok());
        for _ in 0..3 {
            arbitrary::damage(&mut rng, &mut bytes);
            match grammar.parse(&bytes) {
                Ok(message) => prop_assert_eq!(grammar.build(&message), Ok(bytes.clone())),
                Err(deviation) => {
                    // A missing line is reported just past the last one.
                    let lines = bytes.split(|byte| *byte == b'\n').count();
                    prop_assert!((1..=lines + 1).contains(&deviation.line));
                }
            }
        }
    }

    #[test]
    fn identities_parse_back_sorted(list in prop::collection::vec("[a-c1]{1,3}:[!-+--~]{1,4}", 0..6)) {
        let identities: Vec<_> = list.iter().map(|item| attest::parse_identity(item).unwrap()).collect();
        let formatted = attest::format_identities(&identities).unwrap();
        let parsed = attest::parse_identities(&formatted).unwrap();
        let mut sorted = list.clone();
        sorted.sort();
        prop_assert_eq!(parsed.into_iter().map(attest::Identity::binding).collect::<Vec<_>>(), sorted);
    }

    #[test]
    fn a_canonical_object_stays_as_it_is(seed: u64) {
        let mut rng = Rng::new(seed);
        let generators = [fuzz::lock, fuzz::stamp, fuzz::vote];
        let (op, input) = rng.pick(&generators)(&mut rng);
        if let (true, Ok(output)) = (op.ends_with(".canonicalize"), reference(op, &input)) {
            let again = input.with("json", output.bytes("canonical").unwrap());
            prop_assert_eq!(reference(op, &again), Ok(output));
        }
    }

    /// A shrinker or a user's own file can put anything in any field.
    #[test]
    fn no_field_makes_an_op_its_leeway_or_a_fault_panic(seed: u64) {
        let mut rng = Rng::new(seed);
        let suite = &PROTOCOL.suites[rng.below(PROTOCOL.suites.len())];
        let (op, input) = (suite.fuzz)(&mut rng);
        let input = with_a_wild_field(&mut rng, input);
        let answer = reference(op, &input);
        (suite.leeway)(op, &input);
        for fault in (PROTOCOL.faults)().iter().filter(|fault| fault.ops.contains(&op)) {
            _ = (fault.run)(op, &input);
        }
        let has_status = ops::parser(op).is_some() || op.ends_with(".verify");
        prop_assert!(!(has_status && matches!(answer, Err(crate::OpError::Reject(_)))));
    }

    #[test]
    fn at_most_one_reader_takes_a_damaged_file(seed: u64) {
        let mut rng = Rng::new(seed);
        let mut file = rng.pick(&published_files());
        (0..rng.range(1..=3)).for_each(|_| fuzz::change(&mut rng, &mut file));
        prop_assert!(readers_of(&file) <= 1);
    }
}

fn with_a_wild_field(rng: &mut Rng, input: Fields) -> Fields {
    let (name, mut field) =
        rng.pick(&input.iter().map(|(k, v)| (k.to_owned(), v.clone())).collect::<Vec<_>>());
    match &mut field {
        Field::Bytes(bytes) => (0..rng.range(1..=4)).for_each(|_| arbitrary::damage(rng, bytes)),
        Field::Json(json) if rng.one_in(3) => *json = arbitrary::value(rng, 2),
        Field::Json(json) => fuzz::change(rng, json),
    }
    input.with(name, field)
}
