//! Rotation links and chains.

use super::twins::{all_spoil, malformed};
use super::words::{alices, bob, choose, mallory, payload, string, valid};
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{Fields, VectorFile, fields};
use crate::protocols::aweb::ops::choices::{EMPTY_CHAIN, PADDED_SIGNATURE, SMALL_ORDER_KEY};
use crate::protocols::aweb::ops::{LINK_PAYLOAD, SIGN_LINK, VERIFY_CHAIN};
use crate::protocols::aweb::samples::{self, Agent, TIMESTAMP};

const ORDER: &str = "aweb.chain-order";
const SIGNED: &str = "aweb.chain-signatures";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/rotation");
    links(&mut file);
    chains(&mut file);
    oddities(&mut file);
    let [a, b, c, _] = alices();
    all_spoil(&mut file, VERIFY_CHAIN, &chain(&a, &c, array![a.link(&b), b.link(&c)]));
    malformed(&mut file, "broken/", &DISORDERED);
    file
}

fn chain(pinned: &Agent, from: &Agent, links: Json) -> Fields {
    fields! { "pinned_did" => &pinned.did, "from_did" => &from.did, "links" => links }
}

fn links(file: &mut VectorFile) {
    let [a, b, c, _] = alices();
    for (id, old, new, time) in
        [("first", &a, &b, TIMESTAMP), ("second", &b, &c, "2027-06-01T12:30:59Z")]
    {
        let (old_did, new_did) = (&old.did, &new.did);
        let written =
            format!(r#"{{"new_did":"{new_did}","old_did":"{old_did}","timestamp":"{time}"}}"#);
        let input = fields! { "new_did" => new_did, "timestamp" => time };
        file.case(format!("link/{id}/payload"), "aweb.link", "The three members are sorted.")
            .given(LINK_PAYLOAD, input.clone().with("old_did", old_did))
            .gives(payload(&written));
        file.case(format!("link/{id}/sign"), "aweb.link", "The old key signs the payload.")
            .given(SIGN_LINK, input.with("seed", old.seed))
            .gives(fields! { "signature" => old.signature(written.as_bytes()) });
    }
    let input = fields! { "seed" => &a.seed[1..], "new_did" => b.did, "timestamp" => TIMESTAMP };
    file.case("link/short-seed", "aweb.key-length", "A seed is 32 bytes.")
        .should()
        .given(SIGN_LINK, input)
        .refused("key-length");
}

/// The broken chains in which Alice's own keys do lead to the sender's.
pub const DISORDERED: [&str; 7] =
    ["starts-early", "ends-late", "fork", "reordered", "repeated", "s-plus-l", "no-timestamp"];

/// Chains that do not lead from Alice's first key to her third: an id, a rule, a reason and links.
pub fn broken_chains() -> Vec<(&'static str, &'static str, &'static str, Json)> {
    let ([a, b, c, d], evil) = (alices(), mallory());
    let (ab, bc) = (a.link(&b), b.link(&c));
    let second = |link: Json| array![&ab, link];
    let signature = string(&bc["old_key_signature"]);
    let signed = |signature: String| second(bc.clone().with("old_key_signature", signature));
    let without = |name| second(bc.clone().without(name));
    let forged = evil.sign_link(b.link(&d));
    vec![
        ("empty", ORDER, "There is no link.", array![]),
        ("starts-late", ORDER, "The chain starts after the pinned key.", array![&bc]),
        (
            "starts-early",
            ORDER,
            "The chain starts before the pinned key.",
            array![d.link(&a), &ab, &bc],
        ),
        ("borrowed", ORDER, "The chain is another identity's.", array![bob().link(&b), &bc]),
        ("ends-early", ORDER, "The chain stops short of the sender.", array![&ab]),
        ("ends-late", ORDER, "The chain goes past the sender.", array![&ab, &bc, c.link(&d)]),
        ("gap", ORDER, "The second link starts at another key.", second(evil.link(&c))),
        ("fork", ORDER, "Both links start at the pinned key.", second(a.link(&c))),
        ("reordered", ORDER, "The links are newest first.", array![&bc, &ab]),
        (
            "backwards",
            ORDER,
            "The links lead from the sender to the pin.",
            array![c.link(&b), b.link(&a)],
        ),
        ("repeated", ORDER, "A link is there twice.", array![&ab, &ab, &bc]),
        (
            "first-forged",
            SIGNED,
            "Mallory signed the first link.",
            array![evil.sign_link(ab.clone()), &bc],
        ),
        (
            "middle-forged",
            SIGNED,
            "Mallory signed the middle link.",
            array![&ab, forged, d.link(&c)],
        ),
        (
            "last-forged",
            SIGNED,
            "Mallory signed the last link.",
            second(evil.sign_link(bc.clone())),
        ),
        ("signed-by-new", SIGNED, "The new key signed.", array![c.sign_link(a.link(&c))]),
        (
            "signed-by-pin",
            SIGNED,
            "The pinned key signed the second link too.",
            second(a.sign_link(bc.clone())),
        ),
        (
            "new-did-changed",
            SIGNED,
            "`new_did` was changed.",
            array![ab.clone().with("new_did", &c.did)],
        ),
        (
            "timestamp-changed",
            SIGNED,
            "`timestamp` was changed.",
            second(bc.clone().with("timestamp", "2026-02-22T10:00:01Z")),
        ),
        (
            "s-plus-l",
            SIGNED,
            "S is not below the group order.",
            signed(samples::plus_order(signature)),
        ),
        ("empty-signature", SIGNED, "A signature is empty.", signed(String::new())),
        ("no-signature", SIGNED, "A link has no signature.", without("old_key_signature")),
        ("no-old-did", SIGNED, "A link has no `old_did`.", without("old_did")),
        ("no-new-did", SIGNED, "A link has no `new_did`.", without("new_did")),
        (
            "no-timestamp",
            SIGNED,
            "A link was signed with no `timestamp`.",
            second(b.sign_link(bc.clone().without("timestamp"))),
        ),
    ]
}

fn chains(file: &mut VectorFile) {
    let [a, b, c, d] = alices();
    let keys: Vec<_> =
        std::iter::successors(Some(a.clone()), |key| Some(key.rotated())).take(13).collect();
    let long = keys.windows(2).map(|pair| pair[0].link(&pair[1])).collect();
    for (id, why, from, links) in [
        ("one-link", "The pinned key announced the sender's.", &b, array![a.link(&b)]),
        ("two-links", "Each link starts where the last ended.", &c, array![a.link(&b), b.link(&c)]),
        (
            "three-links",
            "Each link starts where the last ended.",
            &d,
            array![a.link(&b), b.link(&c), c.link(&d)],
        ),
        ("twelve-links", "A chain may be long.", &keys[12], long),
        ("key-used-again", "A key may come back.", &c, array![a.link(&b), b.link(&a), a.link(&c)]),
    ] {
        file.case(format!("valid/{id}"), ORDER, why)
            .also(SIGNED)
            .given(VERIFY_CHAIN, chain(&a, from, links))
            .gives(valid(true));
    }
    file.case("valid/unknown-member", "aweb.link", "A link's other members are not signed.")
        .given(VERIFY_CHAIN, chain(&a, &b, array![a.link(&b).with("reason", "routine")]))
        .gives(valid(true));
    for (id, rule, why, links) in broken_chains() {
        file.case(format!("broken/{id}"), rule, why)
            .given(VERIFY_CHAIN, chain(&a, &c, links))
            .gives(valid(false));
    }
    let web = Agent { did: "did:web:example.com".into(), ..a };
    file.case("broken/other-method", SIGNED, "There is no key in `old_did` to verify with.")
        .twin("valid/one-link")
        .given(VERIFY_CHAIN, chain(&web, &b, array![web.link(&b)]))
        .gives(valid(false));
}

fn oddities(file: &mut VectorFile) {
    let [a, b, c, _] = alices();
    let at = |time: Json| array![a.link(&b), b.sign_link(b.link(&c).with("timestamp", time))];
    file.case("timestamp/earlier", ORDER, "No step compares the links' times.")
        .given(VERIFY_CHAIN, chain(&a, &c, at("2020-01-01T00:00:00Z".into())))
        .gives(valid(true));
    file.case("timestamp/utc-offset", "aweb.no-form-check", "A time is taken as it was signed.")
        .should()
        .given(VERIFY_CHAIN, chain(&a, &c, at("2026-02-22T11:00:00+00:00".into())))
        .gives(valid(true));
    for (id, why, links) in [
        ("null", "The chain is `null`.", Json::Null),
        ("object", "The chain is a link, not an array.", a.link(&c)),
        ("null-link", "A link is `null`.", array![a.link(&c), Json::Null]),
        ("timestamp", "A link's time is a number.", at(1_771_754_400.into())),
    ] {
        file.case(format!("type/{id}"), "aweb.field-types", why)
            .should()
            .given(VERIFY_CHAIN, chain(&a, &c, links))
            .gives(valid(false));
    }
    let link = a.link(&b);
    let padded = format!("{}==", string(&link["old_key_signature"]));
    let padded = chain(&a, &b, array![link.with("old_key_signature", padded)]);
    let weak = Agent { did: samples::did_key(&[0xed, 1], &samples::NEUTRAL_KEY), ..a.clone() };
    let keyless = weak.link(&b).with("old_key_signature", samples::keyless_signature());
    for (id, choice, why, input) in [
        (
            "small-order-key",
            SMALL_ORDER_KEY,
            "Anyone can sign for the pinned key.",
            chain(&weak, &b, array![keyless]),
        ),
        ("padded", PADDED_SIGNATURE, "The signature ends in `==`.", padded),
        (
            "no-rotation",
            EMPTY_CHAIN,
            "There is no link, and the key has not changed.",
            chain(&a, &a, array![]),
        ),
    ] {
        choose(file, id, choice, why)
            .given(VERIFY_CHAIN, input)
            .expect(choice.between_outputs(valid(false), valid(true)));
    }
}
