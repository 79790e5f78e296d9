//! Step 10: pins, and the announcements that move them.

use super::rotation::{DISORDERED, broken_chains};
use super::twins::{all_spoil, malformed};
use super::words::{Arrival, Ends, alice, alices, bob, choose, custodial, impostor, mallory};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::VectorFile;
use crate::protocols::aweb::ops::VERIFY;
use crate::protocols::aweb::ops::choices::{BAD_PLURAL, BAD_SINGULAR, REGISTRY_ROTATION};
use crate::protocols::aweb::samples::Agent;

const MISMATCH: &str = "IDENTITY_MISMATCH";
const ONE: &str = "rotation_announcement";
const MANY: &str = "rotation_announcements";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/pins");
    lookup(&mut file);
    announced(&mut file);
    all_spoil(&mut file, VERIFY, &announcing().input);
    unannounced(&mut file);
    all_spoil(&mut file, VERIFY, &announcing().input);
    malformed(&mut file, "held/chain/", &DISORDERED);
    stable_ids(&mut file);
    file
}

fn signed(sender: &Agent) -> Json {
    sender.sign(sender.mail(&bob()))
}

fn stable(sender: &Agent) -> Json {
    sender.sign(sender.stable_mail(&bob()))
}

/// The message arrives when Alice's first key is pinned.
fn known(message: Json) -> Arrival {
    Arrival::of(message).with("pins", array![alice().pin()])
}

/// Alice writes with her second key, which the pinned one has announced.
fn announcing() -> Arrival {
    let [a, b, ..] = alices();
    known(signed(&b).with(ONE, a.link(&b)))
}

fn lookup(file: &mut VectorFile) {
    let (pin, other) = (alice().pin(), mallory().pin());
    let arrival = Arrival::of(signed(&alice()));
    let rule = "aweb.first-contact";
    file.case("first/alone", rule, "The sender is pinned.").gets_verified(&arrival, array![&pin]);
    for (id, why, old) in [
        ("beside-another", "Another address's pin stays.", other.clone()),
        (
            "known-key",
            "Pins are looked up by address, not key.",
            pin.clone().with("address", "lab/alice"),
        ),
        (
            "same-alias",
            "The whole address counts.",
            other.clone().with("address", "acme/researcher"),
        ),
        (
            "same-namespace",
            "The whole address counts.",
            other.clone().with("address", "mycompany/research"),
        ),
    ] {
        file.case(format!("first/{id}"), rule, why)
            .gets_verified(&arrival.with("pins", array![&old]), array![old, &pin]);
    }
    let capital = other.clone().with("address", "MyCompany/Researcher");
    file.case("first/other-case", "aweb.exact-address", "An address in another case is another.")
        .should()
        .gets_verified(&arrival.with("pins", array![&capital]), array![capital, &pin]);
    for (id, address) in [("proto", "__proto__"), ("constructor", "constructor")] {
        let sender = Agent { address: address.into(), ..alice() };
        file.case(format!("first/{id}"), rule, "An empty pin store has no such address.")
            .gets_verified(&Arrival::of(signed(&sender)), array![sender.pin()]);
    }
    let [_, second, ..] = alices();
    let forged = mallory().sign_link(alice().link(&second));
    file.case("first/bad-announcement", rule, "With no pin, no announcement is read.")
        .gets_verified(&Arrival::of(signed(&second).with(ONE, &forged)), array![second.pin()]);

    let rule = "aweb.pin-match";
    file.case("match/alone", rule, "The key is the pinned one.")
        .gets_verified(&known(signed(&alice())), array![&pin]);
    let three = array![other, &pin, bob().pin()];
    file.case("match/among-others", rule, "The pin is neither the first nor the last.")
        .gets_verified(&arrival.with("pins", &three), three);
    for (id, why, link) in [
        (
            "old-announcement",
            "A server repeats an announcement until it gets a reply.",
            alice().link(&second),
        ),
        ("bad-announcement", "With a matching pin, no announcement is read.", forged),
    ] {
        let arrival =
            Arrival::of(signed(&second).with(ONE, link)).with("pins", array![second.pin()]);
        file.case(format!("match/{id}"), rule, why).gets_verified(&arrival, array![second.pin()]);
    }
}

fn announced(file: &mut VectorFile) {
    let [a, b, c, d] = alices();
    let rule = "aweb.pin-rotation";
    for (id, why, sender, name, links) in [
        ("singular", "The pinned key announced this one.", &b, ONE, a.link(&b)),
        ("plural-of-one", "A chain may have one link.", &b, MANY, array![a.link(&b)]),
        ("two-links", "The chain leads to this key.", &c, MANY, array![a.link(&b), b.link(&c)]),
        (
            "three-links",
            "The chain leads to this key.",
            &d,
            MANY,
            array![a.link(&b), b.link(&c), c.link(&d)],
        ),
    ] {
        let arrival = known(signed(sender).with(name, links));
        file.case(format!("rotated/{id}"), rule, why)
            .arrives(&arrival, arrival.rotated(array![sender.pin()]));
    }
    let (single, moved) = (signed(&b).with(ONE, a.link(&b)), array![b.pin()]);
    let held = known(single.clone()).with("custody", "custodial");
    file.case("rotated/custodial", rule, "A rotation keeps the custodial status.")
        .also("aweb.custody")
        .arrives(&held, custodial(held.rotated(moved.clone())));
    let alias = a.pin().with("address", "lab/alice");
    let arrival = Arrival::of(single.clone()).with("pins", array![bob().pin(), a.pin(), &alias]);
    file.case("rotated/among-others", rule, "Only this address's pin moves.")
        .arrives(&arrival, arrival.rotated(array![bob().pin(), b.pin(), alias]));
    for (id, why, links) in [
        ("both-forms", "Both forms are valid.", array![a.link(&b)]),
        ("null-plural", "A chain that is `null` is absent.", Json::Null),
    ] {
        let arrival = known(single.clone().with(MANY, links));
        file.case(format!("rotated/{id}"), rule, why)
            .arrives(&arrival, arrival.rotated(moved.clone()));
    }
    let forged = mallory().sign_link(a.link(&b));
    for (id, choice, why, one, many) in [
        ("bad-plural", BAD_PLURAL, "Only the singular form is valid.", a.link(&b), forged.clone()),
        ("bad-singular", BAD_SINGULAR, "Only the plural form is valid.", forged, a.link(&b)),
    ] {
        let arrival = known(signed(&b).with(ONE, one).with(MANY, array![many]));
        choose(file, id, choice, why).given(VERIFY, arrival.input.clone()).expect(
            choice.between_outputs(arrival.rotated(moved.clone()), arrival.stopped(MISMATCH)),
        );
    }
    let misdirected = b.sign(b.mail(&mallory())).with(ONE, a.link(&b));
    for (id, message) in [("wrong-recipient", misdirected), ("tampered", single.with("body", ""))] {
        let why = "A valid announcement on a failed message moves no pin.";
        file.case(format!("not-rotated/{id}"), "aweb.refusal-state", why)
            .stops(&known(message), "FAILED");
    }
}

fn unannounced(file: &mut VectorFile) {
    let [a, b, c, _] = alices();
    let rule = "aweb.pin-mismatch";
    for (id, why, message) in [
        ("no-announcement", "The key changed, and nothing vouches for it.", signed(&b)),
        (
            "forged",
            "The new key signed its own announcement.",
            signed(&b).with(ONE, b.sign_link(a.link(&b))),
        ),
        (
            "borrowed",
            "Mallory attached an announcement of Alice's.",
            signed(&impostor()).with(ONE, a.link(&b)),
        ),
        (
            "own-history",
            "Mallory announces from a key of her own.",
            signed(&impostor()).with(ONE, bob().link(&mallory())),
        ),
        (
            "last-link-only",
            "The announcement starts after the pin.",
            signed(&c).with(ONE, b.link(&c)),
        ),
        ("empty-object", "The announcement has no members.", signed(&b).with(ONE, object! {})),
    ] {
        file.case(format!("held/{id}"), rule, why)
            .also("aweb.refusal-state")
            .stops(&known(message), MISMATCH);
    }
    for (id, _, why, links) in broken_chains() {
        file.case(format!("held/chain/{id}"), rule, why)
            .twin("rotated/two-links")
            .stops(&known(signed(&c).with(MANY, links)), MISMATCH);
    }
    for (id, why, name, value) in [
        ("array-as-singular", "The singular form is one link.", ONE, array![a.link(&b)]),
        ("link-as-plural", "The plural form is an array.", MANY, a.link(&b)),
        ("string", "The announcement is a string.", ONE, "rotated".into()),
    ] {
        file.case(format!("held/{id}"), "aweb.field-types", why)
            .should()
            .stops(&known(signed(&b).with(name, value)), MISMATCH);
    }
    let back = Arrival::of(signed(&a).with(ONE, a.link(&b))).with("pins", array![b.pin()]);
    file.case("held/old-key", rule, "A key that was given up cannot come back by its own link.")
        .twin("match/old-announcement")
        .stops(&back, MISMATCH);
    let pins = array![a.pin(), mallory().pin()];
    file.case(
        "held/key-of-another-pin",
        rule,
        "A key that is trusted for one address writes as another.",
    )
    .unlike(&Arrival::of(signed(&a)).with("pins", &pins))
    .stops(&Arrival::of(signed(&impostor())).with("pins", pins), MISMATCH);
}

fn stable_ids(file: &mut VectorFile) {
    let [a, b, ..] = alices();
    let rule = "aweb.pin-stable-id";
    let (pins, moved) = (array![a.stable_pin()], array![b.stable_pin()]);
    let by_id = |message| Arrival::of(message).with("pins", &pins);
    file.case("stable/first", rule, "A sender with a stable ID is pinned by it.")
        .gets_verified(&Arrival::of(stable(&a)), pins.clone());
    file.case("stable/match", rule, "The stable ID and the key are the pinned ones.")
        .gets_verified(&by_id(stable(&a)), pins.clone());
    let arrival = by_id(stable(&b).with(ONE, a.link(&b)));
    file.case("stable/announced", rule, "The pin survives an announced rotation.")
        .arrives(&arrival, arrival.rotated(moved.clone()));
    file.case("stable/claimed", rule, "Anyone can write a stable ID into a message.")
        .twin("stable/match")
        .stops(&by_id(stable(&impostor())), MISMATCH);
    let own_id = Agent { address: a.address.clone(), ..mallory() };
    let confirmed = |arrival: Arrival| arrival.with("registry_did", mallory().did);
    file.case(
        "stable/other-identity",
        rule,
        "ClawDID vouches for Mallory's ID, not the pinned one.",
    )
    .unlike(&by_id(stable(&a)).with("registry_did", &a.did))
    .stops(&confirmed(by_id(stable(&own_id))), MISMATCH);
    file.case("stable/key-pin", rule, "ClawDID cannot move a pin that has no stable ID.")
        .unlike(&known(signed(&a)))
        .stops(&confirmed(known(stable(&own_id))), MISMATCH);
    file.case("stable/disowned", "aweb.cross-check", "ClawDID still has the old key.")
        .unlike(&arrival.with("registry_did", &b.did))
        .stops(&arrival.with("registry_did", &a.did), MISMATCH);

    let arrival = by_id(stable(&b)).with("registry_did", &b.did);
    let why = "ClawDID confirms the new key, and nothing announces it.";
    choose(file, "stable/confirmed", REGISTRY_ROTATION, why)
        .given(VERIFY, arrival.input.clone())
        .expect(
            REGISTRY_ROTATION.between_outputs(arrival.rotated(moved), arrival.stopped(MISMATCH)),
        );

    let rule = "aweb.pin-continuity";
    let renamed = Agent { stable_id: mallory().stable_id, ..a.clone() };
    for (id, why, message) in [
        ("dropped", "Without its stable ID the key would escape the cross-check.", signed(&a)),
        ("replaced", "The pinned key claims another stable ID.", stable(&renamed)),
        (
            "dropped-on-rotation",
            "A rotation does not shed the stable ID.",
            signed(&b).with(ONE, a.link(&b)),
        ),
    ] {
        let twin = if id == "dropped-on-rotation" { "stable/announced" } else { "stable/match" };
        file.case(format!("stable/{id}"), rule, why)
            .twin(twin)
            .should()
            .stops(&by_id(message), MISMATCH);
    }
    file.case("stable/gained", rule, "The pinned key has registered a stable ID.")
        .should()
        .gets_verified(&known(stable(&a)), pins.clone());
    let later = Agent { stable_id: a.aw_id(), ..a };
    file.case("stable/other-prefix", "aweb.stable-id-prefix", "`did:aw:` names the same identity.")
        .should()
        .gets_verified(&by_id(stable(&later)), array![later.stable_pin()]);
}
