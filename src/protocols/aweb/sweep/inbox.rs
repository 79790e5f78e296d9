//! A receiver with much to remember, several clocks, and identities that are nearly the same.

use super::messages::{alice, bob, envelope_of, numbered};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::protocol::sweep::{Sweep, near};
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::ops::{CHECK_PEER, VERIFY};
use crate::protocols::aweb::samples::{Agent, MESSAGE_ID, NOW, WINDOW, inbox, seen, text};

pub fn all() -> Vec<Sweep> {
    let (alice, bob) = (alice(), bob());
    let stable = inbox(&alice.stable_mail(&bob), &bob);
    let pinned = stable.clone().with("pins", array![alice.stable_pin()]);
    let plain = inbox(&alice.mail(&bob), &bob);
    let peer = fields! {
        "did" => &alice.did,
        "stable_id" => &alice.stable_id,
        "registry_did" => &alice.did,
        "pin" => object! { "did" => &alice.did, "stable_id" => &alice.stable_id },
    };
    vec![
        sweep("first-contact", "aweb.first-contact", plain.clone()).only(&["envelope.from"]),
        sweep("any-time", "aweb.no-form-check", plain).only(&["envelope.timestamp"]).brief(),
        sweep("pinned", "aweb.pin-match", pinned)
            .refused_by("aweb.pin-mismatch")
            .only(&["pins.0.*"]),
        sweep("recipient", "aweb.recipient", stable.clone()).only(&["receiver.did"]),
        sweep("recipient-id", "aweb.recipient-stable-id", stable.clone())
            .only(&["receiver.stable_id"]),
        sweep("registry", "aweb.cross-check", stable.with("registry_did", &alice.did))
            .only(&["registry_did"]),
        Sweep::new("peer", CHECK_PEER, "aweb.peer-pin", peer.clone()).only(&["pin.*", "stable_id"]),
        Sweep::new("peer-registry", CHECK_PEER, "aweb.peer-cross-check", peer.clone())
            .only(&["registry_did"]),
        Sweep::new("peer-key", CHECK_PEER, "aweb.peer-pin", peer.without("registry_did"))
            .only(&["did"]),
        many_seen(),
        clocks(),
        many_pins(),
        old_keys(),
        settings(),
    ]
}

/// Alice signs the envelope, whatever became of it.
fn sweep(name: &str, rule: &str, sample: Fields) -> Sweep {
    let alice = alice();
    Sweep::new(name, VERIFY, rule, sample).finished(move |input| {
        Some(input.clone().with("envelope", text(&alice.sign(envelope_of(input)?))))
    })
}

/// `count` items with `own` among them at `at`.
fn among(count: usize, at: usize, own: &Json, other: impl Fn(usize) -> Json) -> Json {
    (0..count).map(|n| if n == at { own.clone() } else { other(n) }).collect()
}

fn many_seen() -> Sweep {
    let mail = alice().mail(&bob());
    let sample = inbox(&mail, &bob());
    let mut sweep = sweep("seen", "aweb.dedup", sample.clone()).only(&[]);
    let own = seen(&mail, NOW - 60);
    let other = |n: usize| own.clone().with("message_id", format!("{n:08x}{}", &MESSAGE_ID[8..]));
    for (count, places) in [(12, &[0, 6, 11][..]), (130, &[0, 129]), (1030, &[0])] {
        let with = |at| sample.clone().with("seen", among(count, at, &own, other));
        sweep.valid(
            format!("not-in-{count}"),
            format!("{count} other IDs were seen."),
            with(count),
        );
        for at in places {
            let why = format!("The ID is at index {at} of {count} that are live.");
            sweep.invalid(format!("at-{at}-of-{count}"), why, with(*at));
        }
    }
    for id in near(MESSAGE_ID).into_iter().filter(|id| id.name.starts_with("other")) {
        let input = sample.clone().with("seen", array![own.clone().with("message_id", id.value)]);
        sweep.valid(id.name, format!("The ID that was seen {}.", id.what), input);
    }
    let theirs = seen(&Agent::at("acme/carol").mail(&bob()), NOW - 60);
    let both = |last: Json| sample.clone().with("seen", array![&theirs, last]);
    sweep.valid("other-sender", "Another sender used the ID.", both(other(1)));
    sweep.invalid(
        "behind-other-sender",
        "Another sender used the ID, and then this one.",
        both(own.clone()),
    );
    let stale = seen(&mail, NOW - 2 * WINDOW);
    let with = |list: Json| sample.clone().with("seen", list);
    sweep.valid(
        "stale-behind-live",
        "A stale ID follows a live one.",
        with(array![other(1), &stale]),
    );
    sweep.invalid("live-behind-live", "A live ID follows another.", with(array![other(1), &own]));
    sweep.invalid(
        "live-behind-stale",
        "The ID was seen long ago, and lately.",
        with(array![&stale, &own]),
    );
    sweep.invalid(
        "live-before-stale",
        "The ID was seen lately, and long ago.",
        with(array![&own, &stale]),
    );
    sweep
}

fn clocks() -> Sweep {
    let mail = alice().mail(&bob());
    let sample = inbox(&mail, &bob());
    let mut sweep = sweep("clock", "aweb.dedup-window", sample.clone()).only(&[]);
    let nows =
        [7200, 1_000_000_005, NOW + 40 * 86_400, (1 << 31) + 5, (1 << 32) + 5, 100_000_000_005];
    let windows = [10, 90, 86_400, 30 * 86_400];
    let settings =
        nows.map(|now| (now, WINDOW)).into_iter().chain(windows.map(|window| (NOW, window)));
    for (now, window) in settings {
        let at = |age: u64| {
            let input = sample.clone().with("now", now).with("window", window);
            input.with("seen", array![seen(&mail, now - age)])
        };
        let why = |side| format!("At {now}, the ID is one second {side} a window of {window}.");
        sweep.valid(format!("{now}-{window}/stale"), why("outside"), at(window + 1));
        sweep.invalid(format!("{now}-{window}/live"), why("inside"), at(window - 1));
    }
    for (label, age) in [("day", 86_400), ("16-bits", 1 << 16), ("32-bits", 1 << 32)] {
        let input =
            sample.clone().with("now", NOW + age + 5).with("seen", array![seen(&mail, NOW)]);
        sweep.valid(
            format!("wrapped/{label}"),
            format!("The ID is {age} and five seconds old."),
            input,
        );
    }
    let input = sample.with("now", 60).with("seen", array![seen(&mail, 0)]);
    sweep.valid(
        "early/none",
        "The clock is below the window.",
        input.clone().with("seen", array![]),
    );
    sweep.invalid("early/live", "The ID was seen at 0, and the clock is below the window.", input);
    sweep
}

fn many_pins() -> Sweep {
    let (alice, stranger) = (alice(), numbered(0));
    let sample = inbox(&alice.mail(&bob()), &bob());
    let sweep = sweep("pins", "aweb.pin-match", sample.clone());
    let mut sweep = sweep.refused_by("aweb.pin-mismatch").only(&[]);
    let other = |n| Agent::at(&format!("acme/alice{}", n * 7 % 260)).pin();
    for (count, at) in [(12, 0), (12, 11), (40, 17), (260, 259)] {
        let with = |pin: Json| sample.clone().with("pins", among(count, at, &pin, other));
        let label = format!("at-{at}-of-{count}");
        sweep.valid(&label, format!("The sender's pin is one of {count}."), with(alice.pin()));
        let why = format!("Another key is pinned for the address, among {count} pins.");
        sweep.invalid(format!("{label}/other-key"), why, with(stranger.pin()));
    }
    let full = sample.clone().with("pins", among(260, 260, &Json::Null, other));
    sweep.valid("new-after-260", "A new pin displaces none of 260.", full);
    for address in near(&alice.address) {
        let theirs = inbox(&alice.mail(&bob()).with("from", &address.value), &bob());
        let why = format!("The sender's address {}, from one with another key.", address.what);
        let theirs = theirs.with("pins", array![stranger.pin()]);
        sweep.valid(format!("near-sender/{}", address.name), why, theirs);
        let pins = array![stranger.pin().with("address", address.value)];
        let why = format!("Another key is pinned for an address that {}.", address.what);
        sweep.valid(format!("near/{}", address.name), why, sample.clone().with("pins", pins));
    }
    for (label, address) in
        [("proto", "__proto__"), ("upper-case", "Acme/Alice"), ("accent", "acme/e\u{301}")]
    {
        let sample = inbox(&alice.mail(&bob()).with("from", address), &bob());
        let with = |agent: &Agent| {
            sample.clone().with("pins", array![agent.pin().with("address", address)])
        };
        sweep.valid(label, "An awkward address finds its pin.", with(&alice));
        sweep.invalid(
            format!("{label}/other-key"),
            "An awkward address is pinned to another key.",
            with(&stranger),
        );
    }
    sweep
}

fn old_keys() -> Sweep {
    let (bob, own) = (bob(), Json::from(bob().did));
    let sample = inbox(&alice().mail(&bob), &bob);
    let with = |keys: Json| {
        sample.clone().with("receiver", bob.rotated().receiver().with("previous_dids", keys))
    };
    let sweep = sweep("old-keys", "aweb.recipient-history", with(array![&own]));
    let mut sweep = sweep.refused_by("aweb.recipient").only(&["receiver.previous_dids.0"]);
    for at in [0, 17, 39] {
        let keys = among(40, at, &own, |n| numbered(n as u32).did.into());
        sweep.valid(
            format!("at-{at}-of-40"),
            "The message is for one of 40 previous keys.",
            with(keys),
        );
    }
    let receiver = bob.rotated().receiver().with("previous_dids", array![&own]);
    let stable = inbox(&alice().stable_mail(&bob), &bob);
    for (label, id) in [("own", &bob.stable_id), ("other", &numbered(0).stable_id)] {
        let input = stable.clone().with("receiver", receiver.clone().with("stable_id", id));
        sweep.any(
            format!("{label}-stable-id"),
            "A previous key matches, and the stable ID is still compared.",
            input,
        );
    }
    sweep
}

/// Each outcome with each type of message, prefix, custody and lifetime.
fn settings() -> Sweep {
    let (old, bob) = (alice(), bob());
    let new = old.rotated();
    let sample = inbox(&old.sign(old.mail(&bob)), &bob);
    let sweep = Sweep::new("settings", VERIFY, "aweb.custody", sample);
    let mut sweep = sweep.refused_by("aweb.step-order").only(&[]);
    let rows = [
        ("chat", "did:aw:", "self", "persistent"),
        ("chat", "did:claw:", "custodial", "persistent"),
        ("mail", "did:aw:", "unknown", "persistent"),
        ("chat", "did:claw:", "unknown", "ephemeral"),
        ("mail", "did:aw:", "custodial", "ephemeral"),
    ];
    for (kind, prefix, custody, lifetime) in rows {
        let [old, new, bob] = [&old, &new, &bob].map(|agent| Agent {
            stable_id: agent.stable_id.replace("did:claw:", prefix),
            ..agent.clone()
        });
        let mail = new.sign(new.stable_mail(&bob).with("type", kind).with("subject", ""));
        let given =
            |mail: &Json| inbox(mail, &bob).with("custody", custody).with("lifetime", lifetime);
        let announced = mail.clone().with("rotation_announcement", old.link(&new));
        let chained = mail.clone().with("rotation_announcements", array![old.link(&new)]);
        let twin = Agent { address: bob.address.clone(), ..new.clone() };
        let to_twin = new.sign(new.mail(&twin).with("type", kind).with("subject", ""));
        let own_key = given(&to_twin).with("receiver", twin.receiver());
        let scenes = [
            ("still-announced", given(&announced).with("pins", array![new.stable_pin()])),
            ("still-chained", given(&chained).with("pins", array![new.stable_pin()])),
            ("self-signed", own_key.clone().with("pins", array![new.pin()])),
            ("self-signed-unannounced", own_key.with("pins", array![old.pin()])),
            ("pinned", given(&mail).with("pins", array![new.stable_pin()])),
            ("rotated", given(&announced).with("pins", array![old.stable_pin()])),
            (
                "empty-list",
                given(&announced.clone().with("rotation_announcements", array![]))
                    .with("pins", array![old.stable_pin()]),
            ),
            ("unannounced", given(&mail).with("pins", array![old.stable_pin()])),
            ("confirmed", given(&mail).with("registry_did", &new.did)),
            ("contradicted", given(&mail).with("registry_did", &old.did)),
            ("new", given(&mail)),
            ("duplicate", given(&mail).with("seen", array![seen(&mail, NOW - 5)])),
            ("misdirected", given(&mail).with("receiver", bob.rotated().receiver())),
            ("tampered", given(&mail.clone().with("body", "all red"))),
        ];
        for (scene, input) in scenes {
            let why = format!(
                "A {scene} {kind} with `{prefix}` IDs; custody is {custody}, and the sender {lifetime}."
            );
            sweep.any(format!("{kind}-{custody}-{lifetime}/{scene}"), why, input);
        }
    }
    sweep
}
