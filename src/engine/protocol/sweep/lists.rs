//! Awkward lists and objects.

use super::awkward::Awkward;
use super::text::near;
use crate::engine::primitives::json::{Json, Object, array, object};

/// Names that orders disagree on: by number, case, locale, separator, UTF-16 unit and code point.
const NAMES: &[(&str, &str, &[&str])] = &[
    ("numbers", "read as numbers", &["10", "9", "9007199254740993", "-1", "01", "1.0", "1"]),
    ("cases", "differ in case or punctuation", &["x_b", "xa", "xB", "xA", "x-b", "x b", "x"]),
    ("forms", "differ in normal form or plane", &["\u{ff21}", "\u{1f600}", "é", "e\u{301}", "z"]),
    ("magic", "JavaScript objects give a meaning", &["toJSON", "__proto__", "constructor", ""]),
    ("escaped", "sort otherwise when escaped", &["x#", "x\"", "x\n", "x!", "x\\", "x]", "x$&"]),
];

/// Values for a new member.
const MEMBERS: &[(&str, &str, &str)] = &[
    (
        "tangle",
        "has a member whose parts a cache of values, of shapes or of hashes would mix up",
        r#"[[[{"b":1,"a":2}],[1,0],[1,0],[true,false]],[1,true,"1",0,false,"0","",null,"null","2n","NaN"],
            {"b,c":1,"a":2},{"c":3,"a,b":4},{"bc":5,"a":6},{"c":7,"ab":8},
            {"b,a":1,"c":2},{"b":3,"a,c":4},{"ba":5,"c":6},{"b":7,"ac":8},{},{"":1},
            {"b":1,"aＡ":2,"a😀":3},{"c":true,"a":1},
            {"c":1,"b":true,"a":0},{"BB":1,"Aa":2,"liquid":3,"costarring":4},
            {"1":"b","0":"a","length":2},{"a.b":1,"$comment":"","a":{"b":2}}]"#,
    ),
    (
        "spellings",
        "has a member with lists in lists of numbers to spell anew",
        "[[[2.50,1e2]],1.0]",
    ),
];

/// The sample with its first string numbered, or with every string if `is_tied` is false.
fn numbered(sample: &Json, number: usize, is_tied: bool) -> Json {
    match sample {
        Json::String(text) if text.len() >= 16 && text.is_ascii() => {
            // An identifier keeps its size and its alphabet.
            let digits = format!("{number:03o}").replace('0', "9").replace('1', "8");
            format!("{}{digits}", &text[..text.len() - digits.len()]).into()
        }
        Json::String(text) => format!("{text}{number}").into(),
        Json::Number(_) => number.into(),
        Json::Array(items) => items.iter().map(|item| numbered(item, number, is_tied)).collect(),
        Json::Object(members) => {
            let key = members.iter().position(|member| member.1.as_str().is_some());
            let each = members.iter().enumerate().map(|(at, (name, value))| {
                let value = match (Some(at) == key, is_tied) {
                    (true, true) => numbered(value, number % 3, false),
                    (true, false) => numbered(value, number, false),
                    (false, true) if value.as_number().is_some() => number.into(),
                    (false, true) if value.as_str().is_some() => numbered(value, number, false),
                    (false, _) => value.clone(),
                };
                (name, value)
            });
            each.collect::<Object>().into()
        }
        other => other.clone(),
    }
}

/// The numbers below `count`, in an order that is neither rising nor falling.
fn scrambled(count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| (at * 7 + 3) % count)
}

pub fn lists(sample: &[Json]) -> Vec<Awkward<Vec<Json>>> {
    let mut all = vec![Awkward::new("empty", "is empty", Vec::new())];
    let Some(first) = sample.first() else { return all };
    let reversed: Vec<_> = sample.iter().rev().cloned().collect();
    all.push(Awkward::new("reversed", "is in reverse order", reversed));
    all.push(Awkward::new("first-only", "has one item", &sample[..1]));
    all.push(Awkward::new(
        "repeated",
        "ends with its first item again",
        [sample, &sample[..1]].concat(),
    ));
    for count in [11, 33, 257] {
        let more: Vec<_> = scrambled(count).map(|n| numbered(first, n, false)).collect();
        let what = format!("has {count} more items, out of order, before its own");
        all.push(Awkward::new(format!("{count}-before"), what, [&more, sample].concat()));
        let what = format!("has {count} more items, out of order, after its own");
        all.push(Awkward::new(format!("{count}-after"), what, [sample, &more].concat()));
    }
    if first.as_object().is_some() {
        let tied: Vec<_> = scrambled(67).map(|n| numbered(first, n, true)).collect();
        all.push(Awkward::new("ties", "has 67 items that tie on their first string", tied));
    }
    // The first string of an item is taken to be its key.
    let key = first.as_object().and_then(|members| members.iter().find(|m| m.1.as_str().is_some()));
    let Some(own) = key.map_or(first, |member| member.1).as_str() else { return all };
    let item = |text: String| match key {
        Some((name, _)) => first.clone().with(name, text),
        None => text.into(),
    };
    for Awkward { name, what, value } in near(own) {
        let what = format!("begins with an item that {what}, and is otherwise the next");
        all.push(Awkward::new(format!("near-{name}"), what, [&[item(value)], sample].concat()));
    }
    for (name, what, names) in NAMES {
        let more: Vec<_> = names.iter().map(|ending| item(format!("{own}{ending}"))).collect();
        let what = format!("has items with endings that {what}");
        all.push(Awkward::new(format!("order-{name}"), what, [&more, sample].concat()));
    }
    all
}

pub fn maps(sample: &Object) -> Vec<Awkward<Object>> {
    let value = sample.iter().next().map_or_else(|| "a".into(), |member| member.1.clone());
    let with = |names: Vec<String>| {
        let more =
            names.into_iter().enumerate().map(|(n, name)| (name, numbered(&value, n, false)));
        more.chain(sample.iter().map(|(name, value)| (name.to_owned(), value.clone())))
            .collect::<Object>()
    };
    let mut all = vec![Awkward::new("empty", "is empty", Object::new())];
    let reversed: Object = sample.iter().rev().collect();
    all.push(Awkward::new("reversed", "has its members in reverse order", reversed));
    for count in [11, 33, 257] {
        let names = scrambled(count).map(|n| format!("x{n}")).collect();
        all.push(Awkward::new(
            format!("{count}-more"),
            format!("has {count} more members"),
            with(names),
        ));
    }
    for (name, what, names) in NAMES {
        let names = names.iter().map(|name| (*name).to_owned()).collect();
        all.push(Awkward::new(
            format!("names-{name}"),
            format!("has names that {what}"),
            with(names),
        ));
    }
    if let Some((own, _)) = sample.iter().next() {
        let names = near(own).into_iter().map(|name| name.value).collect();
        all.push(Awkward::new("names-near", "has names that are nearly its first", with(names)));
    }
    let deep = (0..17).fold(Json::from(1), |inner, _| object! { "b" => array![inner], "a" => 0 });
    all.push(Awkward::new("deep", "has a member 34 levels deep", sample.clone().with("x", deep)));
    let falsy = array![Json::Null, false, 0, "", array![], object! {}];
    let falsy = object! { "f" => falsy, "e" => Json::Null, "d" => false, "c" => 0, "b" => "", "a" => array![] };
    all.push(Awkward::new(
        "falsy",
        "has a member full of empty values",
        sample.clone().with("x", falsy),
    ));
    for (name, what, text) in MEMBERS {
        let member = text.parse::<Json>().unwrap_or_default();
        all.push(Awkward::new(*name, *what, sample.clone().with("x", member)));
    }
    all
}
