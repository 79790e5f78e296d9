//! The sub-scope relation.

use super::sheet::Sheet;
use crate::engine::vector::{Expect, fields};
use crate::protocols::orangecheck_agent::ops::names::IS_SUBSCOPE;

/// A grant, and the lists of constraints that lie within it and outside it.
struct Grant<'a> {
    id: &'a str,
    rule: &'static str,
    scope: &'a str,
    /// The first is the twin of all that are outside.
    within: &'a [(&'a str, &'a str)],
    outside: &'a [(&'a str, &'a str)],
}

const STRICT: &[Grant] = &[
    Grant {
        id: "blanket",
        rule: "subscope",
        scope: "lock:seal",
        within: &[("same", "lock:seal"), ("narrower", "max_bytes=1")],
        outside: &[
            ("other-verb", "lock:chat"),
            ("other-product", "stamp:sign"),
            ("unregistered-key", "region=eu"),
        ],
    },
    Grant {
        id: "equal",
        rule: "subscope",
        scope: "mcp:invoke(tool=getWeather)",
        within: &[("same", "tool=getWeather"), ("added-key", "max_invocations=1,tool=getWeather")],
        outside: &[
            ("other", "tool=pay"),
            ("case", "tool=getweather"),
            ("longer", "tool=getWeather2"),
            ("shorter", "tool=get"),
            ("omitted", "mcp:invoke"),
            ("wildcard", "tool=*"),
            ("negated", "tool!=getWeather"),
        ],
    },
    Grant {
        id: "origin",
        rule: "subscope",
        scope: "http:request(origin=https://a.example)",
        within: &[("same", "origin=https://a.example")],
        outside: &[
            ("longer-host", "origin=https://a.example.test"),
            ("any-for-dot", "origin=https://a-example"),
            ("final-slash", "origin=https://a.example/"),
        ],
    },
    Grant {
        id: "unicode",
        rule: "subscope",
        scope: "vote:cast(choice=\"\u{e9}\")",
        within: &[("same", "choice=\"\u{e9}\"")],
        outside: &[("decomposed", "choice=\"e\u{301}\"")],
    },
    Grant {
        id: "quoted-star",
        rule: "subscope",
        scope: "vote:cast(choice=\"*\")",
        within: &[("same", "choice=\"*\"")],
        outside: &[("other", "choice=\"a\"")],
    },
    Grant {
        id: "wildcard",
        rule: "subscope",
        scope: "ln:send(node=*)",
        within: &[
            ("value", "node=02"),
            ("omitted", "ln:send"),
            ("same", "node=*"),
            ("negated", "node!=02"),
        ],
        outside: &[],
    },
    Grant {
        id: "three-keys",
        rule: "subscope",
        scope: "ln:send(max_fee_sats<=10,max_sats<=1000,node=02ab)",
        within: &[
            ("all", "max_fee_sats=5,max_sats=500,node=02ab"),
            ("other-order", "node=02ab,max_sats=500,max_fee_sats=5"),
        ],
        outside: &[
            ("first", "max_fee_sats=11,max_sats=500,node=02ab"),
            ("second", "max_fee_sats=5,max_sats=1001,node=02ab"),
            ("third", "max_fee_sats=5,max_sats=500,node=02ac"),
            ("omitted", "max_sats=500,node=02ab"),
        ],
    },
    Grant {
        id: "not-equal",
        rule: "not-equal",
        scope: "http:request(method!=POST)",
        within: &[
            ("other", "method=GET"),
            ("restated", "method!=POST"),
            ("longer", "method=POSTS"),
        ],
        outside: &[
            ("that-value", "method=POST"),
            ("excludes-another", "method!=GET"),
            ("omitted", "http:request"),
            ("wildcard", "method=*"),
            ("lower-case", "method=post"),
            ("quoted", "method=\"POST\""),
        ],
    },
    Grant {
        id: "not-zero",
        rule: "not-equal",
        scope: "nostr:publish(kind!=0)",
        within: &[("one", "kind=1"), ("restated-with-zeros", "kind!=00")],
        outside: &[
            ("zero", "kind=0"),
            ("two-zeros", "kind=00"),
            ("minus-zero", "kind=-0"),
            ("hex-zero", "kind=0x0"),
            ("range", "kind>0"),
        ],
    },
    Grant {
        id: "at-most",
        rule: "ranges",
        scope: "ln:send(max_sats<=100)",
        within: &[
            ("sixteen", "max_sats=16"),
            ("bound", "max_sats=100"),
            ("fewer-digits", "max_sats=99"),
            ("zero", "max_sats=0"),
            ("negative", "max_sats=-200"),
            ("restated", "max_sats<=100"),
            ("below-next", "max_sats<101"),
        ],
        outside: &[
            ("next", "max_sats=101"),
            ("more-digits", "max_sats=1000"),
            ("wraps-32-bits", "max_sats=4294967297"),
            ("wraps-64-bits", "max_sats=18446744073709551617"),
            ("wider", "max_sats<=101"),
            ("below-wider", "max_sats<102"),
            ("other-way", "max_sats>=1"),
            ("negated", "max_sats!=101"),
            ("wildcard", "max_sats=*"),
            ("omitted", "ln:send"),
            ("hex", "max_sats=0x10"),
            ("exponent", "max_sats=1e1"),
            ("fraction", "max_sats=16.5"),
            ("digits-then-text", "max_sats=16k"),
            ("empty", "max_sats=\"\""),
        ],
    },
    Grant {
        id: "below",
        rule: "ranges",
        scope: "ln:send(max_sats<100)",
        within: &[
            ("last", "max_sats=99"),
            ("at-most-last", "max_sats<=99"),
            ("restated", "max_sats<100"),
        ],
        outside: &[("bound", "max_sats=100"), ("at-most-bound", "max_sats<=100")],
    },
    Grant {
        id: "at-least",
        rule: "ranges",
        scope: "nostr:publish(kind>=9)",
        within: &[
            ("bound", "kind=9"),
            ("more-digits", "kind=10"),
            ("above-last", "kind>8"),
            ("not-octal", "kind=010"),
        ],
        outside: &[
            ("last", "kind=8"),
            ("wider", "kind>7"),
            ("other-way", "kind<=10"),
            ("negative", "kind=-10"),
        ],
    },
    Grant {
        id: "above",
        rule: "ranges",
        scope: "nostr:publish(kind>9)",
        within: &[("next", "kind=10"), ("at-least-next", "kind>=10")],
        outside: &[("bound", "kind=9"), ("at-least-bound", "kind>=9")],
    },
    Grant {
        id: "zero-bound",
        rule: "ranges",
        scope: "ln:send(max_fee_sats<=0)",
        within: &[("zero", "max_fee_sats=0")],
        outside: &[("one", "max_fee_sats=1")],
    },
    Grant {
        id: "large-bound",
        rule: "ranges",
        scope: "ln:send(max_sats<=9007199254740990)",
        within: &[("bound", "max_sats=9007199254740990")],
        outside: &[("next", "max_sats=9007199254740991")],
    },
    Grant {
        id: "pledge",
        rule: "ranges",
        scope: "pledge:create(max_bond_sats<=100)",
        within: &[("bound", "max_bond_sats=100")],
        outside: &[("next", "max_bond_sats=101")],
    },
    Grant {
        id: "prefix",
        rule: "prefix",
        scope: "stamp:sign(content_hash_prefix=ab)",
        within: &[("same", "content_hash_prefix=ab"), ("longer", "content_hash_prefix=abc")],
        outside: &[
            ("other", "content_hash_prefix=ac"),
            ("shorter", "content_hash_prefix=a"),
            ("inside", "content_hash_prefix=0ab"),
        ],
    },
];

const PERMISSIVE: &[Grant] = &[
    Grant {
        id: "unregistered-key",
        rule: "unregistered-binds",
        scope: "ln:send(region=eu)",
        within: &[("same", "region=eu")],
        outside: &[("other", "region=us"), ("omitted", "ln:send")],
    },
    Grant {
        id: "unregistered-prefix",
        rule: "prefix",
        scope: "x:y(path_prefix=ab)",
        within: &[("same", "path_prefix=ab")],
        outside: &[("longer", "path_prefix=abc")],
    },
    Grant {
        id: "unregistered-method",
        rule: "not-equal",
        scope: "x:y(method!=POST)",
        within: &[("other", "method=GET")],
        outside: &[("lower-case", "method=post")],
    },
];

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("subscopes");
    for (mode, grants) in [(None, STRICT), (Some("permissive"), PERMISSIVE)] {
        for grant in grants {
            add(&mut sheet, grant, mode);
        }
    }
    sheet
}

fn add(sheet: &mut Sheet, grant: &Grant, mode: Option<&str>) {
    sheet.about(IS_SUBSCOPE, grant.rule);
    let name = grant.scope.split('(').next().unwrap_or_default();
    // An entry with no operator is a whole scope.
    let scope = |entry: &str| match entry.contains(['=', '<', '>']) {
        true => format!("{name}({entry})"),
        false => entry.to_owned(),
    };
    let input = |entry: &str| {
        let input = fields! { "exercised" => scope(entry), "granted" => grant.scope };
        mode.into_iter().fold(input, |input, mode| input.with("mode", mode))
    };
    for (is_within, entries) in [(true, grant.within), (false, grant.outside)] {
        for (id, entry) in entries {
            let place = if is_within { "within" } else { "outside" };
            let why = format!("`{}` is {place} `{}`.", scope(entry), grant.scope);
            let stated = Expect::Output(fields! { "within" => is_within });
            let twin = (!is_within).then(|| input(grant.within[0].1));
            sheet.put(&format!("{}/{place}/{id}", grant.id), &why, input(entry), stated, twin);
        }
    }
}
