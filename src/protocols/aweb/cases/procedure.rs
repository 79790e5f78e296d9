//! Steps 7, 8, 9 and 11, the cross-check, and the order of the steps.

use super::twins::{all_spoil, malformed};
use super::words::{Arrival, Ends, OTHER_ID, alice, bob, choose, custodial, impostor, mallory};
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::aweb::ops::VERIFY;
use crate::protocols::aweb::ops::choices::{
    SAME_ADDRESS, SAME_KEY, UNKNOWN_STABLE_ID, WRONG_STABLE_ID,
};
use crate::protocols::aweb::ops::needs::DEDUP;
use crate::protocols::aweb::samples::{NOW, WINDOW, seen};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/procedure");
    offline(&mut file);
    recipient(&mut file);
    all_spoil(&mut file, VERIFY, &from_alice(mail()).input);
    recipient_id(&mut file);
    dedup(&mut file);
    window(&mut file);
    lifetime(&mut file);
    custody(&mut file);
    registry(&mut file);
    order(&mut file);
    all_spoil(&mut file, VERIFY, &from_alice(mail()).with("pins", pinned()).input);
    memory(&mut file);
    malformed(&mut file, "recipient/", &["other-case"]);
    file
}

fn mail() -> Json {
    alice().mail(&bob())
}

fn from_alice(message: Json) -> Arrival {
    Arrival::of(alice().sign(message))
}

fn tampered() -> Arrival {
    Arrival::of(alice().sign(mail()).with("body", "all red"))
}

/// Mallory writes as Alice, whom Bob has pinned.
fn from_impostor(message: impl FnOnce(Json) -> Json) -> Arrival {
    Arrival::of(impostor().sign(message(impostor().mail(&bob())))).with("pins", pinned())
}

fn pinned() -> Json {
    array![alice().pin()]
}

/// The arrival, when Bob verified a message like it a minute ago.
fn again(arrival: &Arrival) -> Arrival {
    arrival.with("seen", array![seen(&arrival.message, NOW - 60)])
}

fn offline(file: &mut VectorFile) {
    let other_method = from_alice(mail().with("from_did", "did:web:example.com"));
    let bad_did = from_alice(mail().with("from_did", "did:key:z0"));
    for (id, rule, why, arrival, status) in [
        ("unsigned", "aweb.unsigned", "It is delivered.", Arrival::of(mail()), "UNVERIFIED"),
        ("other-method", "aweb.did-method", "It is delivered.", other_method, "UNVERIFIED"),
        ("bad-did", "aweb.bad-did", "It is quarantined.", bad_did, "FAILED"),
        ("bad-signature", "aweb.tampering", "It is quarantined.", tampered(), "FAILED"),
    ] {
        let why = format!("{why} It earns no pin and does not enter the dedup window.");
        file.case(format!("offline/{id}"), rule, why)
            .also("aweb.refusal-state")
            .stops(&arrival, status);
    }
    let unsigned = Arrival::of(impostor().mail(&bob())).with("pins", pinned());
    file.case("offline/unsigned-pinned", "aweb.unsigned", "Step 1 does not look at the pins.")
        .unlike(&from_alice(mail()).with("pins", pinned()))
        .stops(&unsigned, "UNVERIFIED");
}

fn recipient(file: &mut VectorFile) {
    let rule = "aweb.recipient";
    file.case("recipient/current", rule, "`to_did` is the receiver's key.")
        .gets_verified(&from_alice(mail()), pinned());
    for (id, why, message) in [
        ("other", "The message was signed for Mallory.", alice().mail(&mallory())),
        (
            "right-address",
            "The address is Bob's but the key is not.",
            mail().with("to_did", mallory().did),
        ),
        ("sender", "`to_did` is the sender's key.", mail().with("to_did", alice().did)),
        ("absent", "`to_did` is absent.", mail().without("to_did")),
        ("empty", "`to_did` is empty.", mail().with("to_did", "")),
        ("prefix", "`to_did` is cut short.", mail().with("to_did", &bob().did[..30])),
        ("other-case", "base58btc has case.", mail().with("to_did", bob().did.to_lowercase())),
    ] {
        file.case(format!("recipient/{id}"), rule, why).stops(&from_alice(message), "FAILED");
    }

    let (second, third) = (bob().rotated(), bob().rotated().rotated());
    let receiver = third.receiver().with("previous_dids", array![bob().did, &second.did]);
    let to = |to| from_alice(alice().mail(to)).with("receiver", &receiver);
    let (first, stranger) = (bob(), mallory());
    for (id, key) in [("oldest", &first), ("latest", &second), ("current", &third)] {
        file.case(
            format!("history/{id}"),
            "aweb.recipient-history",
            "The receiver has had this key.",
        )
        .gets_verified(&to(key), pinned());
    }
    file.case("history/other", "aweb.recipient-history", "The receiver never had this key.")
        .twin("history/current")
        .stops(&to(&stranger), "FAILED");
    file.case("no-from", "aweb.partial-envelope", "With no address there is nothing to pin.")
        .should()
        .stops(&from_alice(mail().without("from")), "FAILED");
}

fn recipient_id(file: &mut VectorFile) {
    let rule = "aweb.recipient-stable-id";
    let to = |id: String| from_alice(mail().with("to_stable_id", id));
    file.case("to-stable-id/same", rule, "`to_stable_id` is the receiver's.")
        .gets_verified(&to(bob().stable_id), pinned());
    for (id, why, arrival) in [
        ("other", "`to_stable_id` is Mallory's.", to(mallory().stable_id)),
        (
            "other-method",
            "Only the digits are the receiver's.",
            to(bob().stable_id.replace("claw", "web")),
        ),
    ] {
        let [failed, mismatch] = ["FAILED", "IDENTITY_MISMATCH"].map(|it| arrival.stopped(it));
        choose(file, &format!("to-stable-id/{id}"), WRONG_STABLE_ID, why)
            .also(rule)
            .twin("to-stable-id/same")
            .given(VERIFY, arrival.input)
            .expect(WRONG_STABLE_ID.between_outputs(failed, mismatch));
    }
    let only_id = mail().with("to_did", mallory().did).with("to_stable_id", bob().stable_id);
    file.case("to-stable-id/wrong-key", rule, "The right stable ID does not excuse the wrong key.")
        .twin("to-stable-id/same")
        .stops(&from_alice(only_id), "FAILED");
    let why = "`did:aw:` names the same identity.";
    file.case("to-stable-id/other-prefix", "aweb.stable-id-prefix", why)
        .should()
        .gets_verified(&to(bob().aw_id()), pinned());
    let arrival = to(bob().stable_id).with("receiver", bob().receiver().without("stable_id"));
    choose(file, "to-stable-id/unknown", UNKNOWN_STABLE_ID, "The receiver has no stable ID.")
        .given(VERIFY, arrival.input.clone())
        .expect(
            UNKNOWN_STABLE_ID
                .between_outputs(arrival.verified(pinned()), arrival.stopped("FAILED")),
        );
}

fn dedup(file: &mut VectorFile) {
    let rule = "aweb.dedup";
    let known = from_alice(mail()).with("pins", pinned());
    let earlier = |message: Json| seen(&message, NOW - 60);
    let (own, others) =
        (earlier(mail().with("message_id", OTHER_ID)), earlier(mallory().mail(&bob())));
    file.case("dedup/replay", rule, "The ID was seen from this sender.")
        .twin("dedup/new-id")
        .stops(&again(&known), "DUPLICATE");
    let reworded = from_alice(mail().with("body", "all red")).with("pins", pinned());
    file.case("dedup/other-body", rule, "The ID decides, whatever the content.")
        .unlike(&reworded)
        .stops(&again(&reworded), "DUPLICATE");
    file.case("dedup/among-others", rule, "The ID is neither the first nor the last one seen.")
        .unlike(&known.with("seen", array![&others, &own]))
        .stops(&known.with("seen", array![&others, earlier(mail()), &own]), "DUPLICATE");
    file.case("dedup/new-id", rule, "This sender's other message does not count.")
        .gets_verified(&known.with("seen", array![own]), pinned());
    file.case("dedup/other-sender", rule, "Mallory cannot use up the IDs of Alice.")
        .gets_verified(&known.with("seen", array![others]), pinned());

    for (id, choice, why, before) in [
        (
            "dedup/same-address",
            SAME_ADDRESS,
            "The ID came from this address with another key.",
            impostor().mail(&bob()),
        ),
        (
            "dedup/same-key",
            SAME_KEY,
            "The ID came from this key at another address.",
            mail().with("from", "lab/alice"),
        ),
    ] {
        let arrival = known.with("seen", array![earlier(before)]);
        choose(file, id, choice, why).given(VERIFY, arrival.input.clone()).expect(
            choice.between_outputs(arrival.verified(pinned()), arrival.stopped("DUPLICATE")),
        );
    }
    for (id, why, arrival) in [
        ("dedup/failed", "A forger cannot use up the ID of a real message.", tampered()),
        (
            "dedup/held",
            "A held message can come again once the operator has decided.",
            from_impostor(|mail| mail),
        ),
        ("dedup/not-renewed", "A duplicate does not start the window again.", again(&known)),
    ] {
        file.case(id, "aweb.verified-ids-only", why)
            .needs(DEDUP)
            .should()
            .arrives(&arrival, fields! { "seen" => arrival.given("seen") });
    }
    let arrival = from_alice(mail().without("message_id"));
    file.case("dedup/no-id", "aweb.partial-envelope", "With no ID there is nothing to remember.")
        .needs(DEDUP)
        .should()
        .arrives(&arrival, arrival.verified(pinned()).with("seen", array![]));
}

fn window(file: &mut VectorFile) {
    let rule = "aweb.dedup-window";
    let known = from_alice(mail()).with("pins", pinned());
    let at = |at| known.with("seen", array![seen(&mail(), at)]);
    for (id, time) in [("same-second", NOW), ("nearly-over", NOW - WINDOW + 1)] {
        file.case(format!("window/{id}"), rule, "The ID is within the window.")
            .twin("window/over")
            .stops(&at(time), "DUPLICATE");
    }
    file.case("window/over", rule, "The ID left the window a second ago.")
        .arrives(&at(NOW - WINDOW - 1), at(NOW - WINDOW - 1).verified(pinned()));
    file.case("window/longer", rule, "The window is the receiver's to set.")
        .twin("window/over")
        .stops(&at(NOW - WINDOW - 1).with("window", 2 * WINDOW), "DUPLICATE");
    let old = from_alice(mail().with("timestamp", "2020-01-01T00:00:00Z")).with("pins", pinned());
    file.case("window/old-timestamp", rule, "The window runs on the receiver's clock.")
        .twin("window/old-message")
        .stops(&again(&old), "DUPLICATE");
    file.case("window/old-message", rule, "No step refuses a message for its age.")
        .gets_verified(&old, pinned());

    let rule = "aweb.window-edges";
    file.case("window/last-second", rule, "The window includes its last second.")
        .twin("window/over")
        .should()
        .stops(&at(NOW - WINDOW), "DUPLICATE");
    file.case("window/clock-set-back", rule, "An ID from the clock's future is still live.")
        .twin("window/over")
        .should()
        .stops(&at(NOW + 2 * WINDOW), "DUPLICATE");
    let (stale, live) =
        (seen(&bob().mail(&bob()), NOW - WINDOW - 1), seen(&mallory().mail(&bob()), NOW - 1));
    let arrival = known.with("seen", array![&stale, &live]);
    file.case("window/forgets", rule, "A verified message clears out what has expired.")
        .should()
        .arrives(
            &arrival,
            arrival.verified(pinned()).with("seen", array![live, seen(&mail(), NOW)]),
        );
}

/// The page defines no `seen` output, so only cases of the level `should` look at it.
fn memory(file: &mut VectorFile) {
    let earlier = seen(&mallory().mail(&bob()), NOW - 60);
    for lifetime in ["persistent", "ephemeral"] {
        let arrival = from_alice(mail()).with("seen", array![&earlier]).with("lifetime", lifetime);
        file.case(
            format!("dedup/remembered/{lifetime}"),
            "aweb.verified-ids-only",
            "A verified message's ID joins the others.",
        )
        .should()
        .arrives(&arrival, fields! { "seen" => array![&earlier, seen(&mail(), NOW)] });
    }
    let own = seen(&mail(), NOW - 1).with("message_id", "7a1c2c69-7c2a-4fbb-9f4a-3dfb7d7a26c0");
    file.case(
        "dedup/remembered/same-sender",
        "aweb.verified-ids-only",
        "A sender's new ID does not displace its last.",
    )
    .should()
    .arrives(
        &from_alice(mail()).with("seen", array![&own]),
        fields! { "seen" => array![&own, seen(&mail(), NOW)] },
    );
    let (old, new) = (alice(), alice().rotated());
    let moved = new.sign(new.mail(&bob())).with("rotation_announcement", old.link(&new));
    let arrival = Arrival::of(moved.clone()).with("pins", pinned()).with("seen", array![&own]);
    file.case("dedup/remembered/rotated", "aweb.verified-ids-only", "A rotation forgets no ID.")
        .should()
        .arrives(&arrival, fields! { "seen" => array![&own, seen(&moved, NOW)] });
}

fn lifetime(file: &mut VectorFile) {
    let rule = "aweb.ephemeral";
    let ephemeral = |arrival: Arrival| arrival.with("lifetime", "ephemeral");
    file.case("ephemeral/first-contact", rule, "An ephemeral sender is not pinned.")
        .gets_verified(&ephemeral(from_alice(mail())), array![]);
    let changed = ephemeral(from_impostor(|mail| mail));
    file.case("ephemeral/new-key", rule, "Its key may change.")
        .arrives(&changed, changed.verified(pinned()).without("pins"));
    file.case(
        "ephemeral/old-pin",
        "aweb.ephemeral-old-pin",
        "A pin at its address stays as it is.",
    )
    .should()
    .arrives(&changed, fields! { "pins" => pinned() });
    file.case("ephemeral/own-pin", "aweb.ephemeral-old-pin", "A pin of its own key stays too.")
        .should()
        .arrives(
            &ephemeral(from_alice(mail()).with("pins", pinned())),
            fields! { "pins" => pinned() },
        );
    file.case("ephemeral/bad-signature", rule, "Only the pin check is skipped.")
        .twin("ephemeral/first-contact")
        .stops(&ephemeral(tampered()), "FAILED");
    file.case("ephemeral/wrong-recipient", rule, "Only the pin check is skipped.")
        .twin("ephemeral/first-contact")
        .stops(&ephemeral(from_alice(alice().mail(&mallory()))), "FAILED");
    file.case("ephemeral/replay", rule, "Only the pin check is skipped.")
        .twin("ephemeral/first-contact")
        .stops(&again(&ephemeral(from_alice(mail()))), "DUPLICATE");
    let why = "An unsigned `lifetime` must not switch off a persistent sender's pin.";
    file.case("ephemeral/claimed", "aweb.metadata-first", why)
        .should()
        .stops(&from_impostor(|mail| mail.with("lifetime", "ephemeral")), "IDENTITY_MISMATCH");
}

fn custody(file: &mut VectorFile) {
    let rule = "aweb.custody";
    let first = from_alice(mail());
    for (id, arrival, pins) in [
        ("first-contact", first.clone(), pinned()),
        ("pinned", first.with("pins", pinned()), pinned()),
        ("ephemeral", first.with("lifetime", "ephemeral"), array![]),
    ] {
        let held = arrival.with("custody", "custodial");
        file.case(format!("custodial/{id}"), rule, "The server holds the key.")
            .arrives(&held, custodial(held.verified(pins.clone())));
        file.case(format!("unknown-custody/{id}"), rule, "Unknown custody counts as self.")
            .gets_verified(&arrival.with("custody", "unknown"), pins);
    }
    for (id, arrival, status, twin) in [
        ("unsigned", Arrival::of(mail()), "UNVERIFIED", "custodial/first-contact"),
        ("bad-signature", tampered(), "FAILED", "custodial/first-contact"),
        ("other-key", from_impostor(|mail| mail), "IDENTITY_MISMATCH", "custodial/pinned"),
    ] {
        file.case(format!("custodial/{id}"), rule, "Custody excuses nothing.")
            .twin(twin)
            .stops(&arrival.with("custody", "custodial"), status);
    }
    let claimed = from_alice(mail().with("custody", "self")).with("custody", "custodial");
    file.case("custodial/claimed-self", rule, "Custody comes from resolution, not the envelope.")
        .arrives(&claimed, custodial(claimed.verified(pinned())));
}

fn registry(file: &mut VectorFile) {
    let rule = "aweb.cross-check";
    let stable = from_alice(alice().stable_mail(&bob()));
    let pins = array![alice().stable_pin()];
    file.case("registry/confirms", rule, "ClawDID gives the sender's key.")
        .gets_verified(&stable.with("registry_did", alice().did), pins.clone());
    let confirmed = stable.with("registry_did", alice().did);
    let disputed = stable.with("registry_did", alice().rotated().did);
    file.case("registry/differs", rule, "ClawDID gives another key.")
        .unlike(&confirmed)
        .stops(&disputed, "IDENTITY_MISMATCH");
    file.case("registry/differs-from-pin", rule, "The pinned key has since been given up.")
        .unlike(&confirmed.with("pins", &pins))
        .stops(&disputed.with("pins", &pins), "IDENTITY_MISMATCH");
    file.case("registry/no-stable-id", rule, "With no stable ID there is nothing to cross-check.")
        .gets_verified(&from_alice(mail()).with("registry_did", mallory().did), pinned());
    file.case("registry/ephemeral", rule, "Step 9 skips the pins, not the cross-check.")
        .unlike(&confirmed.with("lifetime", "ephemeral"))
        .should()
        .stops(&disputed.with("lifetime", "ephemeral"), "IDENTITY_MISMATCH");
    for (id, arrival) in [("first-contact", stable.clone()), ("pinned", stable.with("pins", &pins))]
    {
        file.case(format!("registry/silent/{id}"), "aweb.degraded", "ClawDID does not answer.")
            .arrives(&arrival, arrival.verified(pins.clone()).with("degraded", true));
    }
}

fn order(file: &mut VectorFile) {
    let misdirected = from_alice(alice().mail(&mallory()));
    let forged = Arrival::of(mallory().sign(alice().stable_mail(&bob())));
    for (id, why, arrival, status) in [
        (
            "1-before-7",
            "Unsigned, and for another.",
            Arrival::of(alice().mail(&mallory())),
            "UNVERIFIED",
        ),
        ("1-before-8", "Unsigned, with a seen ID.", again(&Arrival::of(mail())), "UNVERIFIED"),
        ("6-before-8", "Tampered with, with a seen ID.", again(&tampered()), "FAILED"),
        (
            "6-before-10",
            "Forged, and not the pinned key.",
            forged.with("pins", array![impostor().pin()]),
            "FAILED",
        ),
        (
            "6-before-registry",
            "Forged, and not ClawDID's key.",
            forged.with("registry_did", bob().did),
            "FAILED",
        ),
        ("7-before-8", "For another, with a seen ID.", again(&misdirected), "FAILED"),
        (
            "7-before-10",
            "For another, and not the pinned key.",
            from_impostor(|mail| mail.with("to_did", mallory().did)),
            "FAILED",
        ),
        (
            "8-before-10",
            "A seen ID, and not the pinned key.",
            again(&from_impostor(|mail| mail)),
            "DUPLICATE",
        ),
    ] {
        file.case(format!("order/{id}"), "aweb.step-order", why).stops(&arrival, status);
    }
    let disputed = |to| from_alice(alice().stable_mail(&to)).with("registry_did", mallory().did);
    for (id, why, arrival) in [
        ("registry-before-7", "Not ClawDID's key, and for another.", disputed(mallory())),
        ("registry-before-8", "Not ClawDID's key, with a seen ID.", again(&disputed(bob()))),
    ] {
        file.case(format!("order/{id}"), "aweb.cross-check-order", why)
            .twin("registry/confirms")
            .should()
            .stops(&arrival, "IDENTITY_MISMATCH");
    }
}
