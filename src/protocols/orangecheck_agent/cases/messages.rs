//! The four messages, their IDs, and canonical envelopes.

use super::sheet::Sheet;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Expect, Field, Fields, fields};
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::ops::request::run;
use crate::protocols::orangecheck_agent::reference::Kind;
use crate::protocols::orangecheck_agent::samples::*;

pub fn built() -> Sheet {
    let mut sheet = Sheet::new("messages");
    for kind in Kind::ALL {
        of_any_kind(&mut sheet, kind);
    }
    scope_lists(&mut sheet, Kind::Delegation);
    scope_lists(&mut sheet, Kind::Subdelegation);
    numbers_and_text(&mut sheet);
    refusals(&mut sheet);
    envelopes(&mut sheet);
    sheet
}

fn output(kind: Kind, input: &Fields) -> Fields {
    run(builder(kind), input).unwrap_or_default()
}

fn of_any_kind(sheet: &mut Sheet, kind: Kind) {
    let (name, base) = (kind.name(), values(kind));
    let (time, signer) =
        if kind.is_grant() { ("issued_at", "principal") } else { ("signed_at", "address") };
    sheet.about(builder(kind), "message");
    sheet.builds(&format!("{name}/plain"), "Fixed lines, and no final LF.", base.clone());
    for (id, text) in [("zero", "2027-03-01T00:00:00.000Z"), ("some", "2027-03-01T23:59:59.090Z")] {
        let input = base.clone().with(time, text);
        sheet.builds(&format!("{name}/decimals-{id}"), "A timestamp is kept as written.", input);
    }
    let input = base.clone().with(signer, address(0, 3));
    sheet.builds(&format!("{name}/base58"), "A base58 address keeps its case.", input);

    sheet.about(builder(kind), "id");
    let mut inputs = (0..).map(|n| base.clone().with(time, after(ISSUED, n * 1000)));
    let has_zeros = |input: &Fields| output(kind, input).str("id").is_ok_and(|id| &id[..2] == "00");
    let input = inputs.find(has_zeros).unwrap_or_default();
    sheet.builds(&format!("{name}/id-starts-with-zeros"), "An ID keeps its leading zeros.", input);
}

fn scope_lists(sheet: &mut Sheet, kind: Kind) {
    sheet.about(builder(kind), "scope-order");
    let many: Vec<_> = (1..=40).rev().map(|n| format!("nostr:publish(kind={n})")).collect();
    let lists: [(&str, &str, Json); 7] = [
        (
            "sorted",
            "Scopes are sorted, and joined by a bare comma.",
            array!["vote:cast", "ln:send"],
        ),
        (
            "constraints-first",
            "Each scope is made canonical before the list is sorted.",
            array!["ln:send(max_sats<=5)", "ln:send(node=02ab,max_fee_sats<=1)"],
        ),
        (
            "prefix",
            "A string sorts before one that it starts.",
            array!["ln:send(node=02)", "ln:send"],
        ),
        (
            "case",
            "Upper case sorts before lower case, and is kept.",
            array!["mcp:invoke(tool=a)", "mcp:invoke(tool=_)", "mcp:invoke(tool=B)"],
        ),
        ("forty", "As text, 10 sorts before 9.", Json::from_iter(many)),
        (
            "astral",
            "By bytes, U+FF5E sorts before U+1F600; by UTF-16 it is the other way round.",
            array!["vote:cast(choice=\"\u{1f600}\")", "vote:cast(choice=\"\u{ff5e}\")"],
        ),
        (
            "awkward-text",
            "A quoted value is neither normalized nor read as a template.",
            array!["vote:cast(choice=\"e\u{301}$&$1%s{0},)\")"],
        ),
    ];
    for (id, why, scopes) in lists {
        let id = format!("{}/scopes/{id}", kind.name());
        sheet.builds(&id, why, values(kind).with("scopes", scopes));
    }
}

fn numbers_and_text(sheet: &mut Sheet) {
    for (id, size) in
        [("one", 1_u64), ("past-32-bits", 4_294_967_297), ("huge", 21 * 10_u64.pow(14))]
    {
        let why = "A number is plain decimal digits.";
        let bond = object! { "sats" => size, "attestation_id" => digest("attestation") };
        sheet.about(BUILD_DELEGATION, "message");
        let input = values(Kind::Delegation).with("bond", bond);
        sheet.builds(&format!("delegation/bond/{id}"), why, input);
        sheet.about(BUILD_ACTION, "message");
        let input = values(Kind::Action).with("content_length", size);
        sheet.builds(&format!("action/length/{id}"), why, input);
    }
    let input = values(Kind::Action).with("content_mime", "Text/Plain; charset=UTF-8");
    sheet.builds("action/mime-as-written", "The media type is kept as written.", input);
    sheet.about(BUILD_DELEGATION, "message");
    let bond = object! { "sats" => 0, "attestation_id" => digest("attestation") };
    let input = values(Kind::Delegation).with("bond", bond);
    sheet.builds("delegation/bond/zero", "A bond of 0 still names its attestation.", input);

    sheet.about(BUILD_REVOCATION, "message");
    let reason = |text: &str| values(Kind::Revocation).with("reason", text);
    for (id, text) in [
        ("spaces", "  key: lost "),
        ("awkward", "$& $1 %s \\n \"{0}\""),
        ("longest", &"r".repeat(128)),
    ] {
        sheet.builds(
            &format!("revocation/reason/{id}"),
            "A reason is kept as written.",
            reason(text),
        );
    }
    sheet.about(BUILD_REVOCATION, "reason");
    let why = "No signer writes this reason, but a verifier has to build its message.";
    for (id, text) in [("not-ascii", "cl\u{e9} perdue"), ("too-long", &"r".repeat(129))] {
        let id = format!("revocation/reason/{id}");
        sheet.put(&id, why, reason(text), Expect::reject("E_MALFORMED"), None);
    }
}

fn refusals(sheet: &mut Sheet) {
    let mut refuses = |kind: Kind, rule, id: &str, why, name: &str, value: Json, code| {
        sheet.about(builder(kind), rule);
        let id = format!("{}/{id}", kind.name());
        sheet.put(&id, why, values(kind).with(name, value), Expect::reject(code), None);
    };
    let why = "A line break in a value would add a line to the signed message.";
    for (kind, name, start, line) in [
        (Kind::Delegation, "agent", party(1), "scopes: ln:send"),
        (Kind::Action, "content_mime", "text/plain", "scope_exercised: ln:send"),
    ] {
        let value = format!("{start}\n{line}").into();
        refuses(kind, "line-break", "forged-line", why, name, value, "E_MALFORMED");
    }
    let (kind, bad) = (Kind::Delegation, "E_BAD_SCOPE_GRAMMAR");
    let scopes = array!["vote:cast(choice=\"a\nbond_sats:\")"];
    refuses(kind, "line-break", "forged-line-in-scope", why, "scopes", scopes, bad);
    let (why, scopes) = ("This would read as two scopes.", array!["ln:send,vote:cast"]);
    refuses(kind, "authoring", "two-scopes-in-one", why, "scopes", scopes, bad);
    for (id, why, name, value) in [
        ("no-scopes", "A grant has a scope.", "scopes", array![]),
        ("too-long", "No verifier takes 366 days.", "expires_at", after(ISSUED, 366 * DAY).into()),
    ] {
        refuses(kind, "authoring", id, why, name, value, "E_MALFORMED");
    }
}

fn envelopes(sheet: &mut Sheet) {
    sheet.about(CANONICALIZE, "envelope");
    let scene = Scene::of_depth(1).revoked(0, party(0), EARLIER);
    let unknown = object! { "z" => array![2, 1], "10" => "\u{e9}\n", "9" => Json::Null };
    let holders = array!["principal", "agent"];
    let (action, revocation) = (Part::Action, Part::Revocation(0));
    for (id, why, part, scene) in [
        ("delegation", "RFC 8785, and a final LF.", ROOT, scene.clone()),
        ("subdelegation", "RFC 8785, and a final LF.", Part::Link(1), scene.clone()),
        ("action", "An anchor is kept.", action, scene.set(action, "ots", anchor(900_000))),
        (
            "revocation",
            "Quotes are escaped.",
            revocation,
            scene.set(revocation, "reason", "\"a/b\""),
        ),
        ("unknown-member", "Unknown members are kept.", ROOT, scene.set(ROOT, "x", unknown)),
        (
            "holders",
            "Other lists keep their order.",
            ROOT,
            scene.set(ROOT, "revocation.holders", holders),
        ),
        ("scopes", "`scopes` is sorted.", ROOT, scene.grants(0, &["vote:cast", "ln:send"])),
    ] {
        sheet.builds(
            &format!("envelope/{id}"),
            why,
            fields! { "envelope" => scene.envelope(part) },
        );
    }
}

pub fn documents() -> Sheet {
    let mut sheet = Sheet::new("documents");
    sheet.about(IDENTIFY, "document");
    let document = |text: &str| fields! { "document" => Field::bytes(text) };
    let text = |kind, input: &Fields| {
        String::from_utf8_lossy(output(kind, input).bytes("message").unwrap_or_default())
            .into_owned()
    };
    let scene = Scene::of_depth(1).revoked(0, party(0), EARLIER);
    let parts = [ROOT, Part::Link(1), Part::Action, Part::Revocation(0)];
    for (kind, part) in Kind::ALL.into_iter().zip(parts) {
        let (name, json) = (kind.name(), scene.envelope(part).to_string());
        let why = "The ID is the message's SHA-256.";
        sheet.builds(&format!("{name}/message"), why, document(&text(kind, &values(kind))));
        sheet.builds(&format!("{name}/envelope"), why, document(&json));
    }
    let scopes = array!["ln:send(max_sats<=9,node=02)", "vote:cast(choice=\"\\\"),a\")"];
    let base = text(Kind::Delegation, &values(Kind::Delegation).with("scopes", scopes));
    sheet.builds("commas", "Only a comma outside parentheses ends a scope.", document(&base));
    let (form, grammar) = ("E_MALFORMED", "E_BAD_SCOPE_GRAMMAR");
    for (id, why, spoiled, code) in [
        ("final-lf", "There is no final LF.", format!("{base}\n"), form),
        ("crlf", "Lines end in LF alone.", base.replace('\n', "\r\n"), form),
        ("version", "The header names version 1.", base.replace(":v1", ":v10"), form),
        ("other-header", "Each header has its own lines.", base.replace(":del", ":subdel"), form),
        ("extra-line", "There are no extensions.", format!("{base}\nnote: a"), form),
        ("missing-line", "No line is optional.", base.replace("bond_sats: 0\n", ""), form),
        ("leading-zero", "A number has one spelling.", base.replace("sats: 0", "sats: 00"), form),
        ("unsorted", "Scopes are sorted.", base.replace("ln:send", "zz:send"), form),
        ("space", "Scopes are joined by a bare comma.", base.replace(",vote", ", vote"), grammar),
    ] {
        sheet.put(id, why, document(&spoiled), Expect::reject(code), Some(document(&base)));
    }
    let [honest, forged] = [scene.clone(), scene.tamper(ROOT, "agent.address", party(STRANGER))]
        .map(|scene| document(&scene.envelope(ROOT).to_string()));
    let why = "An envelope's members give its ID.";
    sheet.put("false-id", why, forged, Expect::reject("E_BAD_ID"), Some(honest));
    sheet
}
