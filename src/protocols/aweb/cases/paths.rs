//! The worked paths, from the sender's checks to the receiver's inbox.

use super::twins::mend_each;
use super::words::{Arrival, Ends, alice, bob, custodial, envelope, mallory};
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{Fields, VectorFile, fields};
use crate::protocols::aweb::ops::choices::REGISTRY_ROTATION;
use crate::protocols::aweb::ops::{CHECK_PEER, SIGN};
use crate::protocols::aweb::samples::Agent;

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/paths");
    before_sending(&mut file);
    mend_each(&mut file, CHECK_PEER, honest);
    persistent(&mut file);
    ephemeral(&mut file);
    file
}

fn decision(decision: &str) -> Fields {
    fields! { "decision" => decision }
}

/// The request, if the server and ClawDID had both given Bob's own key and stable ID.
fn honest(input: &Fields) -> Fields {
    let truth = [("did", bob().did), ("registry_did", bob().did), ("stable_id", bob().stable_id)];
    let given = truth.into_iter().filter(|(name, _)| input.get(name).is_some());
    given.fold(input.clone(), |all, (name, value)| all.with(name, value))
}

fn before_sending(file: &mut VectorFile) {
    let (old, new, evil) = (bob(), bob().rotated(), mallory());
    let by_key = |agent: &Agent| fields! { "did" => &agent.did };
    let by_id = |agent: &Agent| by_key(agent).with("stable_id", &agent.stable_id);
    let confirmed = |agent: &Agent| by_id(agent).with("registry_did", &agent.did);
    let (key_pin, id_pin) = (old.pin().without("address"), old.stable_pin().without("address"));
    let swapped = by_id(&old).with("did", &evil.did);
    let (registry, pins) = ("aweb.peer-cross-check", "aweb.peer-pin");
    for (id, rule, why, input, expected) in [
        ("confirmed", registry, "ClawDID agrees with the server.", confirmed(&old), "SEND"),
        (
            "swapped",
            registry,
            "The server gave another key.",
            swapped.clone().with("registry_did", &old.did),
            "HARD_ERROR",
        ),
        (
            "stale",
            registry,
            "The server and the pin have a key that was given up.",
            by_id(&old).with("registry_did", &new.did).with("pin", &id_pin),
            "HARD_ERROR",
        ),
        (
            "swapped-and-pinned",
            registry,
            "The cross-check precedes the pins.",
            swapped.clone().with("registry_did", &old.did).with("pin", &id_pin),
            "HARD_ERROR",
        ),
        ("silent", registry, "ClawDID does not answer.", by_id(&old), "SEND"),
        (
            "no-stable-id",
            registry,
            "With no stable ID there is nothing to cross-check.",
            by_key(&old).with("registry_did", &evil.did),
            "SEND",
        ),
        ("first-contact", pins, "There is no pin.", by_key(&old), "SEND"),
        ("key-pin", pins, "The key is the pinned one.", by_key(&old).with("pin", &key_pin), "SEND"),
        (
            "id-pin",
            pins,
            "The stable ID and the key are the pinned ones.",
            by_id(&old).with("pin", &id_pin),
            "SEND",
        ),
        (
            "gained-id",
            pins,
            "The pinned key has registered a stable ID.",
            confirmed(&old).with("pin", &key_pin),
            "SEND",
        ),
        (
            "key-changed",
            pins,
            "A pin by key does not survive a rotation.",
            by_key(&new).with("pin", &key_pin),
            "WARN",
        ),
        (
            "unconfirmed",
            pins,
            "Only the server vouches for the new key.",
            swapped.with("pin", &id_pin),
            "WARN",
        ),
        (
            "other-identity",
            pins,
            "ClawDID vouches for Mallory's ID, not the pinned one.",
            confirmed(&evil).with("pin", &id_pin),
            "WARN",
        ),
        (
            "other-identity-key-pin",
            pins,
            "ClawDID cannot move a pin that has no stable ID.",
            confirmed(&evil).with("pin", &key_pin),
            "WARN",
        ),
    ] {
        file.case(format!("peer/{id}"), rule, why)
            .given(CHECK_PEER, input)
            .gives(decision(expected));
    }
    file.case("peer/rotated", REGISTRY_ROTATION.name, "ClawDID confirms the new key.")
        .given(CHECK_PEER, confirmed(&new).with("pin", &id_pin))
        .expect(REGISTRY_ROTATION.between_outputs(decision("SEND"), decision("WARN")));
    let (continuity, prefix) = ("aweb.pin-continuity", "aweb.stable-id-prefix");
    for (id, rule, why, input, expected) in [
        ("id-dropped", continuity, "The server withholds the stable ID.", by_key(&old), "WARN"),
        (
            "id-replaced",
            continuity,
            "The server gives another stable ID.",
            by_id(&evil).with("did", &old.did),
            "WARN",
        ),
        (
            "other-prefix",
            prefix,
            "`did:aw:` names the same identity.",
            by_key(&old).with("stable_id", old.aw_id()),
            "SEND",
        ),
    ] {
        let draft = file.case(format!("peer/{id}"), rule, why).should();
        if expected == "SEND" { draft } else { draft.twin("peer/id-pin") }
            .given(CHECK_PEER, input.with("pin", &id_pin))
            .gives(decision(expected));
    }
}

/// The signing of a message on one path. Gives the signed message.
fn send(file: &mut VectorFile, path: &str, why: &str, sender: &Agent, message: Json) -> Json {
    let signed = sender.sign(message.clone());
    file.case(format!("{path}/sign"), "aweb.paths", why)
        .given(SIGN, envelope(&message).with("seed", sender.seed))
        .gives(fields! { "signature" => &signed["signature"] });
    signed
}

fn persistent(file: &mut VectorFile) {
    let (alice, bob, rule) = (alice(), bob(), "aweb.paths");
    let on = |server: &str| alice.stable_mail(&bob).with("server", server);
    for (path, why, message) in [
        (
            "1",
            "Path 1: Alice knows Bob's address.",
            on("aweb.example.com").with("signing_key_id", &alice.did),
        ),
        ("2", "Path 2: Alice knows Bob's stable ID.", alice.stable_mail(&bob)),
        ("4", "Path 4: Alice is on another server.", on("aweb.example.org")),
    ] {
        let signed = send(file, path, why, &alice, message.with("body", format!("by path {path}")));
        file.case(format!("{path}/receive"), rule, why).gets_verified(
            &Arrival::of(signed).with("registry_did", &alice.did),
            array![alice.stable_pin()],
        );
    }

    let why = "Path 3: the keys were exchanged out of band, and no registry is asked.";
    let signed = send(file, "3", why, &alice, alice.mail(&bob).with("body", "by path 3"));
    let exchanged = |message| Arrival::of(message).with("pins", array![alice.pin()]);
    file.case("3/receive", rule, why)
        .gets_verified(&exchanged(signed.clone()), array![alice.pin()]);
    let resigned = mallory().sign(signed.with("from_did", mallory().did));
    file.case("3/signed-again", rule, "Path 3: the server signed again with a key of its own.")
        .twin("3/receive")
        .stops(&exchanged(resigned), "IDENTITY_MISMATCH");
}

fn ephemeral(file: &mut VectorFile) {
    let coder = Agent::at("project-x/coder-session-42");
    let why = "Path 5: a session's agent has a key and no stable ID.";
    let signed = send(file, "5", why, &coder, coder.mail(&bob()));
    let arrival = Arrival::of(signed).with("lifetime", "ephemeral").with("custody", "custodial");
    file.case("5/receive", "aweb.paths", why)
        .arrives(&arrival, custodial(arrival.verified(array![])));

    let bare = coder.mail(&bob()).without("message_id").without("subject").without("timestamp");
    let why = "The example of Path 5 has no `message_id`, `subject` or `timestamp`.";
    file.case("5/example/sign", "aweb.required-fields", why)
        .should()
        .given(SIGN, envelope(&bare).with("seed", coder.seed))
        .refused("missing-field");
    file.case("5/example/verify", "aweb.partial-envelope", why)
        .should()
        .checks_as(&coder.sign(bare), "VERIFIED");
}
