//! Identifiers, and messages as they are built, signed and relayed.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;

use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{self, Json};
use crate::engine::protocol::sweep::{CLEANED, Sweep};
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::ops::*;
use crate::protocols::aweb::samples::{Agent, base58, did_key, text};
use crate::protocols::shared::search::Derived;

/// Stable IDs whose digits mislead code that strips the prefix or counts them.
pub const STABLE_ID: Derived = Derived::Other(
    "id",
    &[
        ("26-digits", "has only 26 digits in base58", |id| base58(id).len() == 26),
        ("a-first", "begins in base58 with a letter of its prefix", |id| {
            base58(id).starts_with('a')
        }),
        ("one-first", "begins in base58 with a 1", |id| base58(id).starts_with('1')),
    ],
);

const CODEC: Derived = Derived::Other(
    "codec",
    &[("twice", "begins as the codec does", |key| key.starts_with(&[0xed, 1]))],
);

pub fn alice() -> Agent {
    Agent::at("acme/alice")
}

pub fn bob() -> Agent {
    Agent::at("acme/bob")
}

/// Alice's address with one of many keys.
pub fn numbered(number: u32) -> Agent {
    Agent::new("acme/alice", sha256(format!("canoncheck aweb sweep {number}").as_bytes()))
}

pub fn bytes_of(signature: &Json) -> Vec<u8> {
    BASE64_STANDARD_NO_PAD.decode(signature.as_str().unwrap_or_default()).unwrap_or_default()
}

pub fn envelope_of(input: &Fields) -> Option<Json> {
    json::parse(input.bytes("envelope").ok()?).ok()
}

pub fn signer_of(input: &Fields) -> Option<Agent> {
    Some(Agent::new("", input.bytes("seed").ok()?.try_into().ok()?))
}

pub fn all() -> Vec<Sweep> {
    let mail = alice().stable_mail(&bob());
    let chat = alice().mail(&bob()).with("type", "chat").with("subject", "");
    let envelope = |message: &Json| fields! { "envelope" => text(message) };
    let rule = "aweb.text-unchanged";
    let mut all = identifiers();
    all.extend([
        Sweep::new("payload", PAYLOAD, rule, envelope(&mail))
            .except(&["envelope.type"])
            .huge("envelope.body")
            .misencoded("envelope", "green"),
        Sweep::new("payload-chat", PAYLOAD, rule, envelope(&chat)).only(&["envelope.body"]).brief(),
        signing("sign", SIGN, "aweb.sign").refused_by("aweb.timestamp").finished(|input| {
            let message = envelope_of(input)?.with("from_did", signer_of(input)?.did);
            Some(input.clone().with("envelope", text(&message)))
        }),
        Sweep::new("sign-id", SIGN, "aweb.sign", envelope(&chat).with("seed", alice().seed))
            .refused_by("aweb.message-id")
            .only(&["envelope.message_id"])
            .misspelt("envelope.message_id", &[14, 19])
            .resplit("envelope.message_id", "-"),
        Sweep::new("sign-chat", SIGN, "aweb.sign", envelope(&chat).with("seed", alice().seed))
            .refused_by("aweb.type")
            .only(&["envelope.type", "envelope.subject"]),
        presence(),
        forged_chat(&alice().sign(chat.clone())),
        Sweep::new(
            "retyped",
            VERIFY_SIGNATURE,
            "aweb.verify",
            envelope(&alice().sign(mail.clone())),
        )
        .refused_by("aweb.tampering")
        .only(&[])
        .after_signing()
        .retyped(&["envelope.*"])
        .misencoded("envelope", "green"),
        Sweep::new(
            "sign-stable",
            SIGN,
            "aweb.presence",
            envelope(&mail).with("seed", alice().seed).with("stable_id", alice().stable_id),
        )
        .only(&["stable_id"]),
        signing("verify-signature", VERIFY_SIGNATURE, "aweb.verify").brief().finished(
            move |input| {
                let signer = signer_of(input)?;
                Some(envelope(&signer.sign(envelope_of(input)?.with("from_did", &signer.did))))
            },
        ),
        Sweep::new(
            "tampered",
            VERIFY_SIGNATURE,
            "aweb.verify",
            envelope(&alice().sign(mail.clone())),
        )
        .refused_by("aweb.tampering")
        .except(&["envelope", "envelope.signature", "envelope.from_did", "envelope.timestamp"])
        .brief(),
        relay(&alice().sign(mail.with("body", "caf\u{e9}"))),
    ]);
    all
}

fn identifiers() -> Vec<Sweep> {
    let key = |agent: &Agent| fields! { "public_key" => agent.key };
    let did = |agent: &Agent| fields! { "did" => &agent.did };
    let of_key = |name, op, input: fn(&Agent) -> Fields| {
        Sweep::new(name, op, "aweb.did-key", input(&alice()))
            .refused_by("aweb.did-key-form")
            .searched(Derived::Key, |n| (input(&numbered(n)), numbered(n).key.into()))
    };
    let stable = |name, op| {
        let attempt = |n| {
            let agent = numbered(n);
            (key(&agent), sha256(&agent.key)[..20].into())
        };
        let sweep = Sweep::new(name, op, "aweb.stable-id", key(&alice())).only(&[]);
        sweep.searched(Derived::Base58, attempt).searched(STABLE_ID, attempt)
    };
    let mut decode = of_key("decode-did", DECODE_DID, did)
        .misspelt("did", &[30])
        .resplit("did", ":")
        .searched(CODEC, |n| (did(&numbered(n)), numbered(n).key.into()));
    for bit in 0..16 {
        let other = did_key(&(0xed01_u16 ^ 1 << bit).to_be_bytes(), &alice().key);
        let why = format!("Bit {bit} of the codec is flipped.");
        decode.spoilt(format!("codec-bit/{bit}"), why, fields! { "did" => other });
    }
    vec![
        of_key("encode-did", ENCODE_DID, key)
            .searched(CODEC, |n| (key(&numbered(n)), numbered(n).key.into())),
        decode,
        stable("did-claw", STABLE_ID_CLAW),
        stable("did-aw", STABLE_ID_AW),
    ]
}

/// A seed and a message, whose `from_did` is yet to be made the seed's.
fn signing(name: &str, op: &'static str, rule: &str) -> Sweep {
    let (sender, mail) = (alice(), alice().mail(&bob()));
    let request =
        |agent: &Agent, mail: &Json| fields! { "seed" => agent.seed, "envelope" => text(mail) };
    Sweep::new(name, op, rule, request(&sender, &mail))
        .only(&["seed", "*.from", "*.to", "*.subject", "*.body", "*.timestamp"])
        .huge("envelope.body")
        .searched(Derived::Key, |n| (request(&numbered(n), &mail), numbered(n).key.into()))
        .searched(Derived::Signature, |n| {
            let mail = mail.clone().with("body", n.to_string());
            (request(&sender, &mail), bytes_of(&sender.sign(mail)["signature"]))
        })
}

/// Each cleaning of a text, and its undoing.
fn rewritings() -> impl Iterator<Item = (String, &'static str, &'static str)> {
    CLEANED.into_iter().flat_map(|(label, raw, clean)| {
        [(format!("cleaned/{label}"), raw, clean), (format!("uncleaned/{label}"), clean, raw)]
    })
}

/// A chat has no subject and may have no stable IDs, so a verifier may not look at them.
fn forged_chat(signed: &Json) -> Sweep {
    let request = |mail: &Json| fields! { "envelope" => text(mail) };
    let sweep = Sweep::new("tampered-chat", VERIFY_SIGNATURE, "aweb.verify", request(signed));
    let mut sweep = sweep.refused_by("aweb.tampering").only(&[]);
    for (name, value) in [
        ("subject", "urgent".into()),
        ("type", "mail".into()),
        ("from_stable_id", alice().stable_id),
        ("to_stable_id", bob().stable_id),
    ] {
        let why = format!("`{name}` was set after the chat was signed.");
        sweep.invalid(name, why, request(&signed.clone().with(name, value)));
    }
    let cut = request(&signed.clone().without("subject"));
    sweep.spoilt("no-subject", "The empty subject was dropped after signing.", cut);
    for (label, from, to) in rewritings() {
        let mail = alice().sign(signed.clone().with("body", from)).with("body", to);
        sweep.invalid(label, format!("The body {from:?} became {to:?}."), request(&mail));
    }
    let traced =
        signed.clone().with("trace", "18446744073709551617".parse::<Json>().unwrap_or_default());
    sweep.valid("unknown-integer", "An unknown field does not fit 64 bits.", request(&traced));
    let long = alice().sign(signed.clone().with("body", "a".repeat(4200)));
    sweep.valid("long", "A long chat is signed.", request(&long));
    let changed = request(&long.with("body", "a".repeat(4199) + "b"));
    sweep.invalid("long/last-letter", "Its signature is used again for another end.", changed);
    sweep
}

/// Each type of message from a signer with a stable ID, which it may lack.
fn presence() -> Sweep {
    let sender = alice();
    let request = |mail: &Json| {
        fields! { "seed" => sender.seed, "stable_id" => &sender.stable_id, "envelope" => text(mail) }
    };
    let chat = sender.stable_mail(&bob()).with("type", "chat").with("subject", "");
    let mut sweep = Sweep::new("sign-stable-chat", SIGN, "aweb.presence", request(&chat)).only(&[]);
    for (label, why, mail) in [
        ("absent", "A chat lacks the signer's stable ID.", chat.clone().without("from_stable_id")),
        ("own-only", "Only the sender has a stable ID.", chat.clone().without("to_stable_id")),
        (
            "other",
            "It is another's stable ID.",
            chat.clone().with("from_stable_id", bob().stable_id),
        ),
    ] {
        sweep.any(label, why, request(&mail));
    }
    sweep
}

fn relay(signed: &Json) -> Sweep {
    let sample = fields! { "sent" => text(signed), "delivered" => text(signed) };
    let mut sweep = Sweep::new("relay", CHECK_RELAY, "aweb.relay-verbatim", sample).only(&[
        "delivered.*",
        "sent.body",
        "sent.subject",
    ]);
    for (label, time) in
        [("decimals", "2026-02-22T10:00:00.000Z"), ("offset", "2026-02-22T10:00:00+00:00")]
    {
        let input =
            sweep.sample.clone().with("delivered", text(&signed.clone().with("timestamp", time)));
        sweep.invalid(format!("same-time/{label}"), "The same moment is spelt anew.", input);
    }
    let respelt = text(&signed.clone().with("from_stable_id", alice().aw_id()));
    let why = "The stable ID has its other prefix.";
    sweep.spoilt("same-id", why, sweep.sample.clone().with("delivered", respelt));
    let (empty, absent) = (signed.clone().with("subject", ""), signed.clone().without("subject"));
    let relayed =
        |sent, delivered| fields! { "sent" => text(sent), "delivered" => text(delivered) };
    for (label, from, to) in rewritings() {
        let with = |body| text(&signed.clone().with("body", body));
        let input = fields! { "sent" => with(from), "delivered" => with(to) };
        sweep.spoilt(label, format!("The body {from:?} became {to:?}."), input);
    }
    sweep.any("empty/kept", "An empty field is kept.", relayed(&empty, &empty));
    sweep.any("empty/dropped", "An empty field is dropped.", relayed(&empty, &absent));
    sweep.any("empty/added", "An empty field is added.", relayed(&absent, &empty));
    sweep
}
