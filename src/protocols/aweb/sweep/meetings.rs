//! Requests in which two or three of the procedure's conditions meet.

use super::messages::{alice, bob, numbered};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::protocol::sweep::{Axis, Meeting, Sweep};
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::ops::*;
use crate::protocols::aweb::samples::{Agent, NOW, WINDOW, cached, inbox, seen, text};

pub fn all() -> Vec<Sweep> {
    let crossed = |name, op, rule, axes, most, build: fn(&Meeting) -> Option<Fields>| {
        let sample = build(&Meeting::usual(axes)).unwrap_or_default();
        Sweep::new(name, op, rule, sample).only(&[]).crossed(axes, most, build)
    };
    vec![
        crossed("received", VERIFY, "aweb.custody", RECEIVED, 2, received)
            .refused_by("aweb.step-order"),
        crossed("peers", CHECK_PEER, "aweb.peer-pin", PEERS, 4, peer),
        crossed("heads", VERIFY_HEAD, "aweb.head-cache", HEADS, 3, head),
        crossed("logs", VERIFY_LOG, "aweb.log-chain", LOGS, 3, log),
        crossed("relayed", CHECK_RELAY, "aweb.relay-verbatim", RELAYED, 2, relayed),
    ]
}

const RECEIVED: &[Axis] = &[
    &[
        ("pinned", "the key is pinned"),
        ("pinned-id", "the key and the stable ID are pinned"),
        ("new-id", "the sender has a stable ID, and no pin"),
        ("lost-id", "the key is pinned with a stable ID that the message lacks"),
        ("rotated", "an old key is pinned, and announces the new one"),
        ("rotated-id", "an old key is pinned with the stable ID, and a chain leads on from it"),
        ("rotated-to-id", "an old key is pinned, and the new one comes with a stable ID"),
        ("unannounced", "an old key is pinned"),
        ("unannounced-id", "an old key is pinned with the stable ID"),
        ("forged-link", "an old key is pinned, and the new one signed the announcement"),
    ],
    &[
        ("key-elsewhere", "the key is pinned at another address"),
        ("id-elsewhere", "the stable ID is pinned to an old key at another address"),
    ],
    &[("custodial", "the server holds the key")],
    &[("ephemeral", "the sender is ephemeral")],
    &[
        ("confirmed", "ClawDID gives the sender's key"),
        ("contradicted", "ClawDID gives an old key"),
    ],
    &[
        ("duplicate", "the ID was seen from this sender, and then from another"),
        ("stale", "the ID was seen long ago, and lately from another sender"),
    ],
    &[
        ("to-old-key", "the message is for a key that the receiver gave up"),
        ("to-other", "the message is for another key"),
        ("to-itself", "the sender is the receiver"),
    ],
    &[
        ("tampered", "the body was changed"),
        ("unsigned", "there is no signature"),
        ("old-signer", "an old key signed"),
    ],
    &[("claims", "unknown members claim what only the receiver can know")],
];

fn received(it: &Meeting) -> Option<Fields> {
    let old = alice();
    let (between, stranger) = (old.rotated(), Agent::at("acme/carol"));
    let new = between.rotated();
    let has_id = ["pinned-id", "new-id", "rotated-id", "rotated-to-id", "unannounced-id"];
    let has_id = has_id.into_iter().chain(["id-elsewhere"]).any(|label| it.has(label));
    let to = if it.has("to-itself") { new.clone() } else { bob() };
    let mail = if has_id { new.stable_mail(&to) } else { new.mail(&to) };
    let mut mail = if it.has("old-signer") { &old } else { &new }.sign(mail);
    let seen_lately = seen(&stranger.mail(&to), NOW - 5);
    let age = it.pick([("duplicate", 60), ("stale", 2 * WINDOW)]);
    let seen = age.map_or(array![], |age| array![seen(&mail, NOW - age), seen_lately]);
    let changes = [
        ("rotated", "rotation_announcement", old.link(&new)),
        ("rotated-to-id", "rotation_announcement", old.link(&new)),
        ("rotated-id", "rotation_announcements", array![old.link(&between), between.link(&new)]),
        ("forged-link", "rotation_announcement", new.sign_link(old.link(&new))),
        ("tampered", "body", "all red".into()),
    ];
    for (_, name, value) in changes.into_iter().filter(|change| it.has(change.0)) {
        mail = mail.with(name, value);
    }
    if it.has("unsigned") {
        mail = mail.without("signature");
    }
    if it.has("claims") {
        mail = mail
            .with("custody", if it.has("custodial") { "self" } else { "custodial" })
            .with("status", "VERIFIED")
            .with("verified", true)
            .with("registry_did", &old.did)
            .with("fromStableId", &stranger.stable_id)
            .with("id", "7")
            .with("signed_payload", "{}")
            .with("received_ns", NOW * 1_000_000_000);
    }

    let elsewhere = it.pick([("key-elsewhere", new.pin()), ("id-elsewhere", old.stable_pin())]);
    let own = it.pick([
        ("pinned", new.pin()),
        ("pinned-id", new.stable_pin()),
        ("lost-id", new.stable_pin()),
        ("rotated", old.pin()),
        ("rotated-id", old.stable_pin()),
        ("rotated-to-id", old.pin()),
        ("unannounced", old.pin()),
        ("unannounced-id", old.stable_pin()),
        ("forged-link", old.pin()),
    ]);
    let pins = elsewhere.map(|pin| pin.with("address", "other/alice")).into_iter().chain(own);
    let moved = to.rotated().receiver();
    let remembering = moved.clone().with("previous_dids", array![&to.did]);
    let receiver = it.pick([("to-old-key", remembering), ("to-other", moved)]);
    let input = inbox(&mail, &to)
        .with("receiver", receiver.unwrap_or(to.receiver()))
        .with("pins", pins.collect::<Json>())
        .with("seen", seen)
        .with("custody", if it.has("custodial") { "custodial" } else { "self" })
        .with("lifetime", if it.has("ephemeral") { "ephemeral" } else { "persistent" });
    match it.pick([("confirmed", new.did), ("contradicted", old.did)]) {
        Some(did) => has_id.then(|| input.with("registry_did", did)),
        None => Some(input),
    }
}

const PEERS: &[Axis] = &[
    &[("id", "the peer has a stable ID")],
    &[("pinned", "its key is pinned"), ("old-pin", "an old key is pinned")],
    &[("pinned-id", "the pin has its stable ID"), ("other-id", "the pin has another stable ID")],
    &[
        ("confirmed", "ClawDID gives its key"),
        ("outdated", "ClawDID gives the old key"),
        ("contradicted", "ClawDID gives a third key"),
    ],
];

fn peer(it: &Meeting) -> Option<Fields> {
    let (old, new, other) = (alice(), alice().rotated(), numbered(0));
    let mut input = fields! { "did" => &new.did };
    if it.has("id") {
        input = input.with("stable_id", &new.stable_id);
    }
    let answers = [("confirmed", &new.did), ("outdated", &old.did), ("contradicted", &other.did)];
    if let Some(did) = it.pick(answers) {
        input = it.has("id").then(|| input.with("registry_did", did))?;
    }
    let id = it.pick([("pinned-id", &new.stable_id), ("other-id", &other.stable_id)]);
    match (it.pick([("pinned", &new.did), ("old-pin", &old.did)]), id) {
        (Some(did), Some(id)) => {
            Some(input.with("pin", object! { "did" => did, "stable_id" => id }))
        }
        (Some(did), None) => Some(input.with("pin", object! { "did" => did })),
        (None, id) => id.is_none().then_some(input),
    }
}

const HEADS: &[Axis] = &[
    &[("keeps-key", "the head keeps the key"), ("first", "the head is the first entry")],
    &[
        ("uncached", "nothing is cached"),
        ("again", "the cache has the head's `seq`"),
        ("gap", "the cache is two behind"),
        ("behind", "the cache is one ahead"),
    ],
    &[
        ("other-hash", "the cached hash is another"),
        ("other-key", "the cached key is another"),
        ("forged", "a stranger signed the head"),
        ("usurped", "a stranger authorised and signed the head"),
        ("not-current", "the answer names an old key as current"),
        ("other-id", "another stable ID was asked for"),
    ],
];

fn head(it: &Meeting) -> Option<Fields> {
    let (old, stranger) = (alice(), numbered(0));
    let new = if it.has("keeps-key") || it.has("first") { old.clone() } else { old.rotated() };
    let mut entries = vec![old.entry(None, &old)];
    for (signer, next) in [(&old, &old), (&old, &old), (&old, &new), (&new, &new)] {
        let next = if it.has("first") { &old } else { next };
        entries.push(signer.entry(entries.last(), next));
    }
    let at: usize = if it.has("first") { 0 } else { 3 };
    let own = entries[at].clone();
    let claimed =
        own.clone().with("authorized_by", &stranger.did).with("previous_did_key", &stranger.did);
    let head = it
        .pick([("forged", own.clone()), ("usurped", claimed)])
        .map_or(own, |head| stranger.sign_entry(head));
    let input = fields! {
        "stable_id" => if it.has("other-id") { &stranger.stable_id } else { &old.stable_id },
        "current_did" => if it.has("not-current") { &stranger.did } else { &new.did },
        "head" => head,
    };
    let change = it.pick([
        ("other-hash", ("entry_hash", Json::from("5a".repeat(32)))),
        ("other-key", ("did", stranger.did.into())),
    ]);
    if it.has("uncached") {
        return change.is_none().then_some(input);
    }
    let step = it.pick([("again", 0), ("gap", -2), ("behind", 1)]).unwrap_or(-1);
    // No cache holds the head's own hash with another key.
    if step == 0 && it.has("other-key") {
        return None;
    }
    let cache = cached(&entries[at.checked_add_signed(step)?]);
    Some(input.with("cached", change.into_iter().fold(cache, |it, (name, new)| it.with(name, new))))
}

const LOGS: &[Axis] = &[
    &[
        ("keeps-key", "the third entry keeps its key"),
        ("key-returns", "the third entry takes up the first key again"),
    ],
    &[("goes-on", "a fourth entry follows")],
    &[
        ("retired-signer", "a retired key authorised the third"),
        ("misnamed", "a retired key authorised the third, after a rotation named `update_server`"),
        ("own-signer", "the third's new key authorised it"),
        ("forged", "a stranger signed the third"),
        ("skips", "the third names the hash of the first"),
        ("same-seq", "the third repeats the second's `seq`"),
        ("other-id", "the third has another stable ID"),
        ("earlier", "the third is dated before the first, which no step compares"),
    ],
];

fn log(it: &Meeting) -> Option<Fields> {
    let (a, b, stranger) = (alice(), alice().rotated(), numbered(0));
    let c = it.pick([("keeps-key", b.clone()), ("key-returns", a.clone())]).unwrap_or(b.rotated());
    let first = a.entry(None, &a);
    let second = a.entry(Some(&first), &b);
    let operation = if it.has("misnamed") { "update_server" } else { "rotate_key" };
    let second = a.sign_entry(second.with("operation", operation));
    let author =
        it.pick([("retired-signer", &a), ("misnamed", &a), ("own-signer", &c)]).unwrap_or(&b);
    let change = it.pick([
        ("skips", ("prev_entry_hash", first["entry_hash"].clone())),
        ("same-seq", ("seq", 2.into())),
        ("other-id", ("did_claw", Json::from(&stranger.stable_id))),
        ("earlier", ("timestamp", "2025-12-31T23:59:59Z".into())),
    ]);
    let operation = if c.did == b.did { "update_server" } else { "rotate_key" };
    let third = author.entry(Some(&second), &c).with("operation", operation);
    let third = change.into_iter().fold(third, |entry, (name, new)| entry.with(name, new));
    let third = if it.has("forged") { &stranger } else { author }.sign_entry(third);
    let fourth = it.has("goes-on").then(|| c.entry(Some(&third), &c));
    let entries: Json = [first, second, third].into_iter().chain(fourth).collect();
    Some(fields! { "stable_id" => a.stable_id, "entries" => entries })
}

const RELAYED: &[Axis] = &[
    &[
        ("announced", "the server attached an announcement"),
        ("other-server", "`server` was added"),
        ("unsigned", "the message was never signed"),
    ],
    &[
        ("new-body", "the body was changed"),
        ("new-id", "a stable ID was added"),
        ("re-signed", "the signature is another key's"),
    ],
];

fn relayed(it: &Meeting) -> Option<Fields> {
    let (old, new) = (alice(), alice().rotated());
    let mail = new.mail(&bob());
    let sent = if it.has("unsigned") { mail.clone() } else { new.sign(mail.clone()) };
    let changes = [
        ("announced", "rotation_announcement", old.link(&new)),
        ("other-server", "server", "relay.example.com".into()),
        ("new-body", "body", "all red".into()),
        ("new-id", "from_stable_id", Json::from(&new.stable_id)),
        ("re-signed", "signature", old.sign(mail)["signature"].clone()),
    ];
    let changes = changes.into_iter().filter(|change| it.has(change.0));
    let delivered = changes.fold(sent.clone(), |mail, (_, name, value)| mail.with(name, value));
    Some(fields! { "sent" => text(&sent), "delivered" => text(&delivered) })
}
