//! White space, literals, arrays, nesting and the top level.

use super::endings::Canonicalize;
use crate::engine::vector::VectorFile;
use crate::protocols::jcs::ops::choices::{
    DEPTH_100, DEPTH_512, DEPTH_10000, SAFE_DEPTH, TOP_LEVEL_SCALARS,
};
use crate::protocols::jcs::samples::array;

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/structure");
    white_space(&mut file);
    values(&mut file);
    arrays(&mut file);
    nesting(&mut file);
    top_level(&mut file);
    file
}

fn white_space(file: &mut VectorFile) {
    const RULE: &str = "jcs.white-space";
    file.case("compact", RULE, "Nothing is added after a comma, a colon or the last bracket.")
        .keeps(r#"{"a":[1,2],"b":{}}"#);
    let tokens = r#"{ "a" : [ 1 , "x" , null , [ ] , { } ] , "b" : true }"#;
    let spaces =
        [("space", " "), ("tab", "\t"), ("lf", "\n"), ("cr", "\r"), ("mixed", " \r\n\t\r\n ")];
    for (id, space) in spaces {
        file.case(format!("between-tokens/{id}"), RULE, "White space between tokens is dropped.")
            .turns(tokens.replace(' ', space), tokens.replace(' ', ""));
        file.case(format!("before-text/{id}"), RULE, "White space before the value is dropped.")
            .turns(format!("{space}{{}}"), "{}");
        file.case(format!("after-text/{id}"), RULE, "White space after the value is dropped.")
            .turns(format!("{{}}{space}"), "{}");
    }
    file.case("long-white-space", RULE, "A run of white space can have any length.")
        .turns(format!("[1,{}2]", " ".repeat(5000)), "[1,2]");
    file.case("white-space-in-strings", RULE, "White space inside a string is data.")
        .also("jcs.string-data")
        .keeps(r#"{" a : b ":" c , d ","e":"  ","f":"{ \"g\": [ 1, 2 ] }"}"#);
}

fn values(file: &mut VectorFile) {
    for literal in ["null", "true", "false"] {
        file.case(format!("literal/{literal}"), "jcs.literals", "A literal is written as it is.")
            .keeps(format!("[{literal}]"));
    }
    let empty = [
        ("null", "null"),
        ("false", "false"),
        ("zero", "0"),
        ("empty-string", "\"\""),
        ("empty-array", "[]"),
        ("empty-object", "{}"),
    ];
    for (id, value) in empty {
        file.case(format!("member/{id}"), "jcs.values", "A member is kept, however empty it is.")
            .keeps(format!(r#"{{"a":{value},"b":{{"c":{value}}}}}"#));
        file.case(
            format!("element/{id}"),
            "jcs.values",
            "An element is kept, however empty it is.",
        )
        .keeps(format!("[{value},1,[{value}],{value}]"));
    }
    file.case("empty-object", "jcs.values", "An empty object stays an object.").keeps("{}");
    file.case("empty-array", "jcs.values", "An empty array stays an array.").keeps("[]");
    file.case("equal-in-some-languages", "jcs.values", "Values that a host calls equal differ.")
        .also("jcs.literals")
        .keeps(r#"[1,true,"1",0,false,"0","",null,[],{}]"#);
    file.case("equal-subtrees", "jcs.values", "A value that comes twice is not a cycle.")
        .keeps(r#"{"a":{"x":[]},"a.x":[],"ab":{"x":[]},"b":[{"x":[]},{"x":[]}]}"#);
    file.case("all-together", "jcs.values", "Every kind of value changes in one text.").turns(
        "{\n  \"z\": [1.50, 2E3, \"\\u00e9\\/\\u001F\"],\n  \"a\": {\"y\": null, \"x\": true}\n}\n",
        r#"{"a":{"x":true,"y":null},"z":[1.5,2000,"é/\u001f"]}"#,
    );
}

fn arrays(file: &mut VectorFile) {
    let arrays = [
        ("numbers", "[3,1,10,2]"),
        ("strings", r#"["b","a","c"]"#),
        ("objects", r#"[{"b":1},{"a":2},{"a":1}]"#),
        ("arrays", "[[2,1],[1],[]]"),
        ("mixed", r#"[true,"a",null,1,{},[]]"#),
        ("in-object", r#"{"a":["b","a"]}"#),
        ("repeats", r#"[1,1,"a","a",{},{},1]"#),
        ("single", "[[[1]]]"),
        ("pairs", r#"[["b",1],["a",2]]"#),
    ];
    for (id, json) in arrays {
        file.case(format!("array/{id}"), "jcs.array-order", "Elements keep their order.")
            .keeps(json);
    }
    file.case("array/long", "jcs.array-order", "Elements keep their order in a long array.")
        .keeps(array((0..1100).map(|index| index * 7 % 1100)));
}

/// An unsorted object at each of `depth` levels, but for those at which `is_array` holds.
fn nested(depth: usize, is_array: fn(usize) -> bool) -> (String, String) {
    let around = |open: &str, close: &str| {
        let opens = (0..depth).map(|level| if is_array(level) { "[" } else { open });
        let closes = (0..depth).rev().map(|level| if is_array(level) { "]" } else { close });
        opens.chain(["1"]).chain(closes).collect::<String>()
    };
    (around(r#"{"b":0,"a":"#, "}"), around(r#"{"a":"#, r#","b":0}"#))
}

fn nesting(file: &mut VectorFile) {
    const RULE: &str = "jcs.sort-nested";
    let places = [
        ("in-object", r#"{"x":@}"#),
        ("in-array", "[@]"),
        ("in-array-in-object", r#"{"x":[@]}"#),
        ("in-array-in-array", "[[@]]"),
        ("in-object-in-array", r#"[{"x":@}]"#),
        ("after-scalar", r#"[1,"x",null,@]"#),
        ("siblings", "[@,@,@]"),
        ("under-empty-name", r#"{"":@}"#),
    ];
    for (id, place) in places {
        file.case(format!("nested/{id}"), RULE, "An object is sorted wherever it is.")
            .turns(place.replace('@', r#"{"b":1,"a":2}"#), place.replace('@', r#"{"a":2,"b":1}"#));
    }
    file.case("nested/other-names", RULE, "Each object is sorted by its own names.").turns(
        r#"[{"b":{"z":1,"y":2},"a":3},{"d":4,"c":5},{"b":6,"c":7,"a":8}]"#,
        r#"[{"a":3,"b":{"y":2,"z":1}},{"c":5,"d":4},{"a":8,"b":6,"c":7}]"#,
    );
    let why = "Objects are sorted at every level.";
    for depth in [3, 5, 11, 21, SAFE_DEPTH] {
        let (json, canonical) = nested(depth, |_| false);
        file.case(format!("depth/{depth}"), RULE, why).turns(json, canonical);
    }
    let (json, canonical) = nested(SAFE_DEPTH, |level| level % 2 == 0);
    file.case("depth/30-with-arrays", RULE, why).turns(json, canonical);
    file.case("depth/siblings", "jcs.values", "Containers side by side add no depth.")
        .keeps(array(["[]", "{}"].repeat(600)));

    let why = "A parser may limit depth. It may not crash, cut the value short or stop sorting.";
    let (json, canonical) = nested(100, |_| false);
    file.case("depth/100", DEPTH_100.name, why).may_turn(DEPTH_100, json, canonical);
    let (json, canonical) = nested(512, |level| level % 2 == 0);
    file.case("depth/512", DEPTH_512.name, why).may_turn(DEPTH_512, json, canonical);
    let (json, canonical) = nested(10_000, |level| level < 9_999);
    file.case("depth/10000", DEPTH_10000.name, why).may_turn(DEPTH_10000, json, canonical);
}

fn top_level(file: &mut VectorFile) {
    let why = "Any value is a JSON text.";
    for (id, json) in [("null", "null"), ("true", "true"), ("number", "1"), ("string", "\"a\"")] {
        file.case(format!("top-level-accepted/{id}"), "jcs.any-value", why).should().keeps(json);
    }
    let scalars = [
        ("null", " null ", "null"),
        ("true", "true\n", "true"),
        ("false", "false", "false"),
        ("zero", "0", "0"),
        ("number", "1.50E1", "15"),
        ("exponent", "1E21", "1e+21"),
        ("empty-string", r#""""#, r#""""#),
        ("string", r#""\u00e9\/\u000A""#, r#""é/\n""#),
        ("json-in-string", r#""{\"b\":1, \"a\":2}""#, r#""{\"b\":1, \"a\":2}""#),
    ];
    let why = "If a lone scalar is taken, it is written as it would be inside an array.";
    for (id, json, canonical) in scalars {
        file.case(format!("top-level/{id}"), TOP_LEVEL_SCALARS.name, why).may_turn(
            TOP_LEVEL_SCALARS,
            json,
            canonical,
        );
    }
}
