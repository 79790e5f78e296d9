//! Verifying a line message that is signed as it is.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::sheet::{About, Sheet};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::vector::{Expect, Field, fields};
use crate::protocols::bip322::{self, TestKey};
use crate::protocols::orangecheck::ops::levels::{Stance, accept_or_refuse};
use crate::protocols::orangecheck::samples::{
    Format, Sample, alice, mallory, sign, sign_message, signers,
};

/// The rule for a signer with this kind of address. The specs do not all list P2SH, and leave
/// legacy signatures to the verifier.
pub fn rule_for(kind: &str) -> &'static str {
    match kind {
        "p2sh-p2wpkh" => "address-type",
        "p2pkh" => "legacy-signature",
        _ => "signature",
    }
}

/// A good signature in a form that OrangeCheck's own vectors lack.
pub struct Form {
    pub about: About<'static>,
    pub key: &'static TestKey,
    pub sign: fn(&TestKey, &str) -> String,
}

pub fn other_forms() -> [Form; 5] {
    let prefixed = "BIP-322 now names a signature's variant with `smp` or `ful`.";
    let legacy =
        "The owners take 65 bytes as BIP-137 for any address of the key; BIP-322 does not.";
    let form = |id, rule, why, signer: usize, sign| Form {
        about: (id, rule, why),
        key: &signers()[signer].1,
        sign,
    };
    let as_p2pkh: fn(&TestKey, &str) -> String = |_, text| sign_message("alice", text, 0);
    [
        form("prefixed-simple", "signature-forms", prefixed, 0, sign_with_prefix),
        form("prefixed-full", "full-signature", prefixed, 2, sign_with_prefix),
        form("bip137/p2wpkh", "legacy-any-address", legacy, 0, |_, t| sign_message("alice", t, 8)),
        form("bip137/p2wpkh-as-p2pkh", "legacy-any-address", legacy, 0, as_p2pkh),
        form("bip137/p2tr", "legacy-any-address", legacy, 1, as_p2pkh),
    ]
}

fn sign_with_prefix(key: &TestKey, text: &str) -> String {
    bip322::sign(&key.address, text, &[&key.wif], None).unwrap_or_default()
}

/// Texts that are no signature of `text` by Alice.
pub fn forgeries(text: &str) -> [(&'static str, String); 7] {
    let mut witness = BASE64_STANDARD.decode(sign(alice(), text)).unwrap_or_default();
    // Within `r`, so that the encoding stays valid.
    witness[20] ^= 1;
    [
        ("flipped-bit", BASE64_STANDARD.encode(witness)),
        ("empty-signature", String::new()),
        ("not-base64", "not a signature".to_owned()),
        ("empty-witness", "AA==".to_owned()),
        ("bip137/another-signer", sign_message("mallory", text, 8)),
        ("bip137/another-text", sign_message("alice", &format!("{text}x"), 8)),
        ("bip137/header-past-42", sign_message("alice", text, 16)),
    ]
}

/// `other` is a valid message under another header, as like the sample as can be.
pub fn signatures(sheet: &mut Sheet, sample: &Sample, other: &Sample) {
    for (kind, key) in signers() {
        let sample = sample.set("address", &key.address);
        let about = (*kind, rule_for(kind), "The address's key signed the bytes of the message.");
        if let Some(request) = sample.verify(sample.text(), &sign(key, sample.text())) {
            sheet.gives(about, request, sample.verified());
        }
    }
    undecidable(sheet, sample);
    for Form { about, key, sign } in other_forms() {
        let sample = sample.set("address", &key.address);
        if let Some(request) = sample.verify(sample.text(), &sign(key, &sample.text())) {
            sheet.gives(about, request, sample.verified());
        }
    }

    let text = sample.text();
    let signature = sign(alice(), &text);
    let Some(valid) = sample.verify(&text, &signature) else { return };
    let mut invalid = |about: About, sample: &Sample, signature: &str| {
        if let Some(request) = sample.verify(sample.text(), signature) {
            sheet.unlike(&valid).status(about, request, "sig_invalid");
        }
    };
    let why = "The signature is valid, but for another address.";
    invalid(("another-signer", "signature", why), sample, &sign(mallory(), &text));
    for (id, forgery) in forgeries(&text) {
        invalid((id, "signature", "This is no signature of the message."), sample, &forgery);
    }

    let why = "What is signed is the message itself, byte for byte.";
    let mut others = vec![
        ("signed-id", sha256_hex(text.as_bytes())),
        ("signed-with-crlf", text.replace('\n', "\r\n")),
        ("signed-with-extra-lf", format!("{text}\n")),
    ];
    if sample.protocol() != "lock" {
        others.push(("signed-without-final-lf", text.trim_end().to_owned()));
    }
    for (id, signed) in others {
        invalid((id, "signature", why), sample, &sign(alice(), signed));
    }
    for line in &sample.lines {
        let changed = match line.name.as_str() {
            "address" | "ack" => continue,
            "purpose" if sample.format == Format::Attest => continue,
            "issued_at" => line.value.replacen("2026", "2025", 1),
            name if name.ends_with("_at") => line.value.replacen("2026", "2027", 1),
            _ => format!("{}0", &line.value[..line.value.len() - 1]),
        };
        let about = (&*format!("changed-{}", line.name), "signature", "Every line is signed.");
        invalid(about, &sample.set(&line.name, &changed), &signature);
    }
    let why = "The header is signed, so a signature cannot be replayed under another.";
    invalid(("replayed-from-another-header", "replay", why), sample, &sign(alice(), other.text()));
}

fn undecidable(sheet: &mut Sheet, sample: &Sample) {
    let why = "A verifier that cannot decide a script must not call its signature valid.";
    let key = &signers()[3].1;
    let p2sh = sample.set("address", &key.address);
    let Some(request) = p2sh.verify(p2sh.text(), "AQEA") else { return };
    let mut expect = Expect::Output(fields! { "status" => "sig_invalid" });
    let mut valid = p2sh.verify(p2sh.text(), &sign(key, p2sh.text()));
    // Attest may refuse every P2SH address, so its twin has another.
    if sample.format == Format::Attest {
        let invalid = fields! { "status" => "sig_invalid" };
        expect = accept_or_refuse(request.0, "address-type", Stance::Accepts, invalid);
        valid = sample.verify(sample.text(), &sign(alice(), sample.text()));
    }
    if let Some(valid) = valid {
        sheet.unlike(&valid).expects(("undecidable-script", "undecidable", why), request, expect);
    }
}

/// For the verifiers that are told who the signer is.
pub fn signer(sheet: &mut Sheet, sample: &Sample) {
    let text = sample.text();
    let Some(valid) = sample.verify(&text, &sign(alice(), &text)) else { return };
    for (id, key, why) in [
        (
            "signed-by-the-claimant",
            mallory(),
            "Mallory signs a message that names Alice's address.",
        ),
        ("signed-by-the-named", alice(), "Alice's message proves nothing about Mallory's address."),
    ] {
        if let Some((op, input)) = sample.verify(&text, &sign(key, &text)) {
            let request = (op, input.with("address", &mallory().address));
            sheet.unlike(&valid).status((id, "signer", why), request, "address_mismatch");
        }
    }
}

/// `text` is a line of the sample whose value is free text.
pub fn ids(sheet: &mut Sheet, op: &'static str, sample: &Sample, text: &str) {
    let mut case = |about, message: String| {
        let id = fields! { "id" => sha256_hex(message.as_bytes()) };
        sheet.gives(about, (op, fields! { "message" => Field::bytes(message) }), id);
    };
    let why = "The ID is the SHA-256 of the bytes, final LF included, in lower-case hex.";
    case(("plain", "id", why), sample.text());
    let why = "The bytes that are hashed are UTF-8, and are not normalised.";
    case(("composed", "id", why), sample.set(text, "caf\u{e9}").text());
    case(("decomposed", "id", why), sample.set(text, "cafe\u{301}").text());
    case(("astral", "id", why), sample.set(text, "\u{1f34a}").text());
    let texts = (0..).map(|number| sample.set(text, &format!("try {number}")).text());
    let mut with_zeros = texts.filter(|text| sha256_hex(text.as_bytes()).starts_with("00"));
    let about = ("leading-zeros", "id", "An ID has 64 digits, even if it starts with zeros.");
    case(about, with_zeros.next().unwrap_or_default());

    let why = "Bytes that are no message are hashed as they are or refused, but never mended.";
    case(("crlf", "id-of-any-bytes", why), sample.text().replace('\n', "\r\n"));
    case(("no-final-lf", "id-of-any-bytes", why), sample.text().trim_end().to_owned());
    case(("bom", "id-of-any-bytes", why), format!("\u{feff}{}", sample.text()));
}
