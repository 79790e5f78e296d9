//! Names that a host language treats specially, and names that are or only seem repeated.

use super::endings::Canonicalize;
use crate::engine::vector::VectorFile;
use crate::protocols::jcs::samples::{array, object, quote};

const PLAIN: &str = "jcs.plain-names";
const UNIQUE: &str = "jcs.duplicate-keys";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/names");
    magic(&mut file);
    typed(&mut file);
    distinct(&mut file);
    repeated(&mut file);
    file
}

/// Each has a meaning to the objects, or to a JSON library, of the language in its id.
const MAGIC: &[(&str, &str)] = &[
    ("js-to-json", "toJSON"),
    ("js-proto", "__proto__"),
    ("js-constructor", "constructor"),
    ("js-prototype", "prototype"),
    ("js-has-own-property", "hasOwnProperty"),
    ("js-to-string", "toString"),
    ("js-value-of", "valueOf"),
    ("js-length", "length"),
    ("js-then", "then"),
    ("js-raw-json", "rawJSON"),
    ("js-undefined", "undefined"),
    ("python-class", "__class__"),
    ("python-dict", "__dict__"),
    ("python-items", "items"),
    ("python-keys", "keys"),
    ("python-jsonpickle", "py/object"),
    ("rust-raw-value", "$serde_json::private::RawValue"),
    ("rust-number", "$serde_json::private::Number"),
    ("go-skipped-field", "-"),
    ("go-tag-option", "a,omitempty"),
    ("java-class", "class"),
    ("java-at-class", "@class"),
    ("java-at-type", "@type"),
    ("dotnet-type", "$type"),
    ("dotnet-id", "$id"),
    ("dotnet-ref", "$ref"),
    ("php-empty", "_empty_"),
    ("ruby-json-class", "json_class"),
    ("bson-number-long", "$numberLong"),
    ("bson-date", "$date"),
    ("yaml-merge", "<<"),
    ("json-ld-context", "@context"),
    ("literal-null", "null"),
    ("literal-true", "true"),
    ("signature", "signature"),
    ("proof", "proof"),
];

fn magic(file: &mut VectorFile) {
    file.case("to-json", PLAIN, "A member named `toJSON` does not turn sorting off.")
        .turns(r#"{"toJSON":1,"a":2}"#, r#"{"a":2,"toJSON":1}"#);
    file.case("to-json-above", PLAIN, "Objects below a member named `toJSON` are sorted too.")
        .turns(r#"{"a":[{"2":1,"10":2}],"toJSON":""}"#, r#"{"a":[{"10":2,"2":1}],"toJSON":""}"#);
    file.case("proto", PLAIN, "A member named `__proto__` is kept.")
        .keeps(r#"{"__proto__":{"x":2}}"#);
    file.case("raw-value", PLAIN, "The string under serde_json's private name stays a string.")
        .keeps(r#"{"$serde_json::private::RawValue":"[1]"}"#);
    file.case("leading-nul", PLAIN, "A name may start with NUL, as PHP's private ones do.")
        .keeps(r#"{"\u0000*\u0000a":1,"\u0000a":2}"#);
    file.case("buffer", PLAIN, "An object that looks like a Node Buffer stays an object.")
        .turns(r#"{"type":"Buffer","data":[1]}"#, r#"{"data":[1],"type":"Buffer"}"#);
    file.case("array-like", PLAIN, "An object with indexes and a length stays an object.")
        .turns(r#"{"length":1,"0":"a"}"#, r#"{"0":"a","length":1}"#);
    for (id, name) in MAGIC {
        let texts = |among: &str| {
            let alone = ["\"1\"", "1", "null"].map(|value| object([(quote(name), value)]));
            array(alone.into_iter().chain([among.replace('%', name)]))
        };
        file.case(format!("magic/{id}"), PLAIN, format!("`{name}` is a name like any other."))
            .turns(
                texts(r#"{"~":1,"%":{"b":2,"a":3},"!":4}"#),
                texts(r#"{"!":4,"%":{"a":3,"b":2},"~":1}"#),
            );
    }
}

/// All names of each object fit one type, so that a host can read it as a map with such keys.
fn typed(file: &mut VectorFile) {
    let sorted: [(&str, &[&str]); 12] = [
        ("2p53-plus-1", &["9007199254740993"]),
        ("minus-2p53-minus-1", &["-9007199254740993"]),
        ("same-double", &["9007199254740992", "9007199254740993"]),
        ("u32", &["0", "10", "4294967295", "9"]),
        ("i64", &["-1", "-9223372036854775808", "9223372036854775807"]),
        ("u64", &["1152921504606846976", "18446744073709551615", "2"]),
        ("i128", &["-170141183460469231731687303715884105728", "1000000000000000000000"]),
        ("u128", &["18446744073709551617", "340282366920938463463374607431768211455"]),
        ("integer-spellings", &["+1", "-0", "007"]),
        ("doubles", &["0.10", "1.0", "1E3", "1e-07", "1e21"]),
        ("not-finite", &["1e400", "Infinity", "NaN"]),
        ("booleans", &["false", "true"]),
    ];
    for (id, names) in sorted {
        let members = names.iter().map(|name| (quote(name), 0));
        file.case(format!("typed/{id}"), PLAIN, "A name is a string, whatever it looks like.")
            .also("jcs.string-data")
            .turns(object(members.clone().rev()), object(members));
    }
}

fn distinct(file: &mut VectorFile) {
    let pairs = [
        ("case", "A", "a"),
        ("normal-forms", "e\u{301}", "\u{e9}"),
        ("singleton", "\u{c5}", "\u{212b}"),
        ("width", "a", "\u{ff41}"),
        ("trailing-space", "a", "a "),
        ("after-nul", "a\0b", "a\0c"),
        ("leading-zero", "01", "1"),
        ("escape-as-text", "\\u0061", "a"),
        ("low-16-bits", "\u{1f600}", "\u{f600}"),
        ("low-8-bits", "a", "\u{161}"),
        ("java-hash", "Aa", "BB"),
        ("leading-bom", "a", "\u{feff}a"),
    ];
    for (id, first, second) in pairs {
        file.case(format!("distinct/{id}"), PLAIN, "Names that differ in any unit are two names.")
            .keeps(object([(quote(first), 1), (quote(second), 2)]));
    }
    file.case("distinct/other-objects", PLAIN, "A name may come again in another object.")
        .keeps(r#"{"a":{"a":1,"b":2},"b":[{"a":3},{"a":4}],"c":"a"}"#);
}

fn repeated(file: &mut VectorFile) {
    let texts = [
        ("adjacent", r#"{"a":1,"a":2}"#, r#"{"a":1,"b":2}"#),
        ("apart", r#"{"a":1,"b":2,"a":3}"#, r#"{"a":1,"b":2,"c":3}"#),
        ("same-value", r#"{"a":1,"a":1}"#, r#"{"a":1,"b":1}"#),
        ("first-null", r#"{"a":null,"a":1}"#, r#"{"a":null,"b":1}"#),
        ("objects", r#"{"a":{"x":1},"a":{"y":2}}"#, r#"{"a":{"x":1},"b":{"y":2}}"#),
        ("around-object", r#"{"a":1,"b":{"c":2},"a":3}"#, r#"{"a":1,"b":{"c":2},"c":3}"#),
        ("empty-name", r#"{"":1,"":2}"#, r#"{"":1,"a":2}"#),
        ("escaped", r#"{"a":1,"\u0061":2}"#, r#"{"a":1,"\u0062":2}"#),
        ("escaped-first", r#"{"\u0061":1,"a":2}"#, r#"{"\u0061":1,"b":2}"#),
        ("two-escapes", r#"{"\n":1,"\u000A":2}"#, r#"{"\n":1,"\u000B":2}"#),
        ("surrogate-pair", r#"{"😀":1,"\ud83d\ude00":2}"#, r#"{"😀":1,"\ud83d\ude01":2}"#),
        ("proto", r#"{"__proto__":1,"__proto__":2}"#, r#"{"__proto__":1,"a":2}"#),
        ("in-object", r#"{"x":{"a":1,"a":2}}"#, r#"{"x":{"a":1,"b":2}}"#),
        ("in-array", r#"[{"a":1,"a":2}]"#, r#"[{"a":1,"b":2}]"#),
    ];
    let why = "I-JSON forbids a repeated name: two readers could see different values.";
    for (id, json, mended) in texts {
        file.case(format!("duplicate/{id}"), UNIQUE, why).should().refuses(
            json,
            "duplicate-key",
            mended,
        );
    }
    for (id, again) in [("first", 0), ("eighth", 7), ("ninth", 8), ("last", 39)] {
        let ending_in =
            |last| object((0..40).chain([last]).map(|index| (format!("\"k{index}\""), 0)));
        file.case(format!("duplicate/{id}-of-many"), UNIQUE, why).should().refuses(
            ending_in(again),
            "duplicate-key",
            ending_in(40),
        );
    }
}
