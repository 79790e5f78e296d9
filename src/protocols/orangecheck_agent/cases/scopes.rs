//! The scope grammar, the registry, and the canonical form.

use super::sheet::Sheet;
use crate::engine::vector::{Expect, Fields, fields};
use crate::protocols::orangecheck_agent::ops::names::PARSE_SCOPE;
use crate::protocols::orangecheck_agent::reference::registry::{REGISTRY, Type};
use crate::protocols::orangecheck_agent::samples::address;

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("scopes");
    canonical_form(&mut sheet);
    grammar(&mut sheet);
    registry(&mut sheet);
    spellings(&mut sheet);
    sheet
}

fn strict(scope: &str) -> Fields {
    fields! { "scope" => scope }
}

fn permissive(scope: &str) -> Fields {
    strict(scope).with("mode", "permissive")
}

fn gives(sheet: &mut Sheet, id: &str, why: &str, input: Fields, canonical: &str) {
    sheet.put(id, why, input, Expect::Output(fields! { "canonical" => canonical }), None);
}

fn refuses(sheet: &mut Sheet, id: &str, why: &str, input: Fields, twin: Fields) {
    sheet.put(id, why, input, Expect::reject("E_BAD_SCOPE_GRAMMAR"), Some(twin));
}

fn canonical_form(sheet: &mut Sheet) {
    sheet.about(PARSE_SCOPE, "canonical-scope");
    for (id, why, scope, canonical) in [
        (
            "sorted",
            "Constraints are sorted by key.",
            "ln:send(node=02ab,max_sats<=1000,max_fee_sats<=10)",
            "ln:send(max_fee_sats<=10,max_sats<=1000,node=02ab)",
        ),
        ("empty-list", "The BNF has no `()`, but vector v09 parses it.", "ln:send()", "ln:send"),
        (
            "bare-wildcard",
            "The BNF's `key*` is the `key=*` of 7.5.",
            "ln:send(node*)",
            "ln:send(node=*)",
        ),
    ] {
        gives(sheet, &format!("canonical/{id}"), why, strict(scope), canonical);
    }
    let why = "Keys are compared, not whole constraints: `a` comes before `a1`.";
    let input = permissive("x:y(a_=1,a1=1,ab=1,a=1)");
    gives(sheet, "canonical/key-is-a-prefix", why, input, "x:y(a=1,a1=1,a_=1,ab=1)");
    let mut keys: Vec<_> = (0..30).map(|n| format!("k{n}")).collect();
    let scope = |keys: &[String]| format!("x:y({}=1)", keys.join("=1,"));
    let input = permissive(&scope(&keys));
    keys.sort();
    gives(sheet, "canonical/thirty-keys", "`k10` comes before `k2`.", input, &scope(&keys));

    for (id, why, scope) in [
        ("blanket", "A scope needs no constraints.", "http:request"),
        ("wildcard", "The wildcard takes no value.", "ln:send(max_sats=*)"),
        ("case", "A value keeps its case.", "mcp:invoke(tool=getWeather)"),
        ("marks", "A bare value may hold these marks.", "mcp:invoke(tool=_.:/@+-)"),
        ("leading-zeros", "A number is kept as written.", "nostr:publish(kind=007)"),
        ("below", "An operator is kept.", "ln:send(max_fee_sats<5,max_sats>1)"),
        ("at-least", "An operator is kept.", "nostr:publish(kind!=0,max_bytes>=1)"),
        ("quoted", "Quotes are kept, needed or not.", r#"vote:cast(choice="yes")"#),
        ("quoted-comma", "Nothing ends inside quotes.", r#"vote:cast(choice="a,b)(",poll_id=0a)"#),
        ("quoted-operator", "The first operator counts.", r#"vote:cast(choice="a>=b!=c")"#),
        ("quoted-star", "A quoted star is a value.", r#"vote:cast(choice="*")"#),
        ("quoted-empty", "A quoted value may be empty.", r#"vote:cast(choice="")"#),
        ("escapes", "Both escapes are kept.", r#"vote:cast(choice="\"a\",\\",poll_id=0a)"#),
        ("unicode", "Text is not normalized.", "vote:cast(choice=\"e\u{301}\u{212b}\u{1f600}\")"),
        ("long", "A value has no limit.", &format!("mcp:invoke(tool={})", "t".repeat(5000))),
    ] {
        gives(sheet, &format!("kept/{id}"), why, strict(scope), scope);
    }
}

fn grammar(sheet: &mut Sheet) {
    sheet.about(PARSE_SCOPE, "grammar");
    let (plain, one, two) = ("vote:cast", "vote:cast(choice=a)", "vote:cast(choice=a,poll_id=0a)");
    let quoted = r#"vote:cast(choice="a")"#;
    for (id, why, scope, twin) in [
        ("empty", "A scope has a product.", "", plain),
        ("no-verb", "A scope has a verb.", "vote", plain),
        ("empty-verb", "A scope has a verb.", "vote:", plain),
        ("two-verbs", "A scope has one verb.", "vote:cast:cast", plain),
        ("upper-case-product", "A product is in lower case.", "Vote:cast", plain),
        ("upper-case-key", "A key is in lower case.", "vote:cast(Choice=a)", one),
        ("star-verb", "A verb is no pattern.", "vote:*", plain),
        ("star-alone", "A constraint names a key.", "http:request(*)", "http:request(origin=*)"),
        ("star-in-value", "A value is no pattern.", "vote:cast(choice=a*)", one),
        ("value-after-star", "The wildcard takes no value.", "vote:cast(choice=*a)", one),
        ("not-star", "`*` is not a value.", "vote:cast(choice!=*)", "vote:cast(choice!=a)"),
        ("no-operator", "A constraint has an operator.", "vote:cast(choice)", one),
        ("double-equals", "There is no `==`.", "vote:cast(choice==a)", one),
        ("no-value", "A bare value is not empty.", "vote:cast(choice=)", one),
        ("no-key", "A constraint names a key.", "vote:cast(=a)", one),
        ("unclosed", "The list is closed.", "vote:cast(choice=a", one),
        ("text-after", "Nothing follows the list.", "vote:cast(choice=a)b", one),
        ("two-lists", "There is one list.", "vote:cast(choice=a)(poll_id=0a)", two),
        ("two-scopes", "A string holds one scope.", "vote:cast(choice=a),ln:send", one),
        ("final-comma", "A constraint follows each comma.", "vote:cast(choice=a,)", one),
        ("bare-not-ascii", "A bare value is ASCII.", "vote:cast(choice=\u{e9})", one),
        ("bare-percent", "`%` needs quotes.", "vote:cast(choice=a%20)", one),
        ("open-quote", "Quotes are closed.", r#"vote:cast(choice="a)"#, quoted),
        (
            "escaped-last-quote",
            "An escaped quote closes nothing.",
            r#"vote:cast(choice="a\")"#,
            quoted,
        ),
        ("inner-quote", "A quote inside is escaped.", r#"vote:cast(choice="a"b")"#, quoted),
        ("space-after-comma", "There is no white space.", "vote:cast(choice=a, poll_id=0a)", two),
        ("space-before", "There is no white space.", " vote:cast", plain),
        ("final-lf", "There is no white space.", "vote:cast\n", plain),
        ("space-in-quotes", "Nor is there any in quotes.", r#"vote:cast(choice="a b")"#, quoted),
        (
            "repeated-key",
            "Readers may differ on which one binds.",
            "vote:cast(choice=a,choice=b)",
            one,
        ),
    ] {
        refuses(sheet, &format!("grammar/{id}"), why, strict(scope), strict(twin));
    }
    for (id, scope) in [("digit-first", "1x:y"), ("hyphen", "x:y-z"), ("upper-case", "x:Y")] {
        let why = "The grammar holds for what is not registered, too.";
        refuses(
            sheet,
            &format!("grammar/permissive/{id}"),
            why,
            permissive(scope),
            permissive("x:y"),
        );
    }
}

fn registry(sheet: &mut Sheet) {
    sheet.about(PARSE_SCOPE, "registry");
    for (name, keys) in REGISTRY {
        let mut keys = keys.to_vec();
        keys.sort_unstable();
        let constraint = |key: &&str| {
            let value = match Type::of(key) {
                Type::Integer => "10",
                Type::Method => "GET",
                Type::Hex => "02ab",
                Type::Mime => "text/plain",
                Type::Address => address(2, 0),
                Type::Url => "https://a.example",
                Type::Token => "a",
            };
            format!("{key}={value}")
        };
        let scope = format!("{name}({})", Vec::from_iter(keys.iter().map(constraint)).join(","));
        let id = format!("registered/{}", name.replace(':', "-"));
        gives(sheet, &id, "A registered scope, with all its keys.", strict(&scope), &scope);
    }
    for (id, scope, twin) in [
        ("product", "mail:send", "ln:send"),
        ("verb-of-another", "ln:seal", "ln:send"),
        ("longer-verb", "ln:sends", "ln:send"),
        ("key", "ln:send(region=eu)", "ln:send(node=02)"),
        ("key-of-another", "ln:send(max_bytes<=1)", "ln:send(max_sats<=1)"),
        ("shorter-key", "ln:send(max_sat<=1)", "ln:send(max_sats<=1)"),
        ("inherited-name", "ln:send(constructor=02)", "ln:send(node=02)"),
    ] {
        let why = "Strict mode refuses what is not registered.";
        refuses(sheet, &format!("unregistered/{id}"), why, strict(scope), strict(twin));
        let why = "Permissive mode takes it, and drops nothing.";
        gives(sheet, &format!("permissive/{id}"), why, permissive(scope), scope);
    }
}

fn spellings(sheet: &mut Sheet) {
    sheet.about(PARSE_SCOPE, "spelling");
    let (bech32, base58) = (address(2, 0), address(2, 3));
    let (upper, mixed) = (bech32.to_uppercase(), format!("bC{}", &bech32[2..]));
    let (largest, too_large) = ("9007199254740991", "9007199254740992");
    // Each row has its start, its legal values, and its others, whose twin is the first legal one.
    type Row<'a> = (&'a str, &'a str, &'a [&'a str], &'a [(&'a str, &'a str)]);
    let rows: [Row; 7] = [
        (
            "integer",
            "ln:send(max_sats<=",
            &["16", "-1", largest, &format!("-{largest}")],
            &[
                ("hex", "0x10"),
                ("exponent", "1e3"),
                ("fraction", "16.0"),
                ("plus", "+16"),
                ("underscore", "1_6"),
                ("word", "Infinity"),
                ("sign-alone", "-"),
                ("too-large", too_large),
                ("arabic", "\"\u{661}\u{666}\""),
            ],
        ),
        (
            "method",
            "http:request(method=",
            &["POST", "M-SEARCH"],
            &[("lower-case", "POSt"), ("cyrillic", "\"P\u{41e}ST\""), ("slash", "POST/")],
        ),
        ("hex", "ln:send(node=", &["02ab", "abc"], &[("upper-case", "02aB"), ("prefix", "0x02ab")]),
        (
            "mime",
            "lock:seal(mime=",
            &["text/plain", "application/vnd.oc-lock+json"],
            &[
                ("upper-case", "text/Plain"),
                ("parameter", "\"text/plain;a=b\""),
                ("no-subtype", "text"),
            ],
        ),
        (
            "address",
            "lock:seal(recipient=",
            &[bech32, base58],
            &[("upper-case", &upper), ("mixed", &mixed)],
        ),
        (
            "url",
            "mcp:invoke(server=",
            &[
                "https://a.example",
                "https://a.example:8/Path",
                "a.example/B//C",
                "\"https://a.example?Q\"",
            ],
            &[
                ("host", "https://A.example"),
                ("scheme", "Https://a.example"),
                ("user", "https://Me@a.example"),
                ("no-scheme", "A.example/b"),
                ("backslash", r#""https://a.example\\b""#),
            ],
        ),
        ("prefix", "stamp:sign(content_hash_prefix", &["=ab"], &[("not-equal", "!=ab")]),
    ];
    for (name, start, legal, others) in rows {
        let scope = |value: &str| format!("{start}{value})");
        for (number, value) in (1..).zip(legal) {
            let (id, why) = (format!("spelling/{name}/legal-{number}"), "This spelling is legal.");
            gives(sheet, &id, why, strict(&scope(value)), &scope(value));
        }
        for (id, value) in others {
            let (id, why) = (format!("spelling/{name}/{id}"), "A typed value has one spelling.");
            refuses(sheet, &id, why, strict(&scope(value)), strict(&scope(legal[0])));
        }
    }
    let [bad, good] = ["nostr:publish(kind=a)", "nostr:publish(kind=1)"].map(permissive);
    refuses(sheet, "spelling/permissive", "It has one in permissive mode too.", bad, good);
    let (why, scope) = ("A key has its type only where it is registered.", "ln:send(kind=a)");
    gives(sheet, "spelling/unregistered-key", why, permissive(scope), scope);
}
