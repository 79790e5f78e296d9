//! Offline verification: steps 1 to 6.

use super::identifiers::{other_methods, undecodable};
use super::signing::search;
use super::twins::{all_spoil, malformed};
use super::words::transport_fields;
use super::words::{Ends, alice, bob, choose, envelope, mallory, other_value, status, string};
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::VectorFile;
use crate::protocols::aweb::ops::VERIFY_SIGNATURE;
use crate::protocols::aweb::ops::choices::{
    Choice, EMPTY_SIGNATURE, PADDED_SIGNATURE, SIGNING_KEY_ID, SMALL_ORDER_KEY, SMALL_ORDER_R,
    TRAILING_BITS, URL_SAFE_SIGNATURE,
};
use crate::protocols::aweb::samples::{self, SIGNED, did_key, payload, rewritten};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/signatures");
    accepted(&mut file);
    unsigned(&mut file);
    dids(&mut file);
    tampering(&mut file);
    transport(&mut file);
    encodings(&mut file);
    forgeries(&mut file);
    all_spoil(&mut file, VERIFY_SIGNATURE, &envelope(&signed()));
    malformed(&mut file, "forged/", &["s-plus-l", "over-envelope", "over-line", "over-bom"]);
    malformed(&mut file, "unsigned/", &["only-signing-key-id"]);
    malformed(&mut file, "respelt/", &["timestamp", "message_id", "from", "from_stable_id"]);
    file
}

fn mail() -> Json {
    alice().mail(&bob())
}

fn signed() -> Json {
    alice().sign(mail())
}

fn either(
    file: &mut VectorFile,
    id: &str,
    choice: Choice,
    why: &str,
    message: &Json,
    statuses: [&str; 2],
) {
    choose(file, id, choice, why)
        .given(VERIFY_SIGNATURE, envelope(message))
        .expect(choice.between_outputs(status(statuses[0]), status(statuses[1])));
}

fn accepted(file: &mut VectorFile) {
    for (id, message) in [
        ("mail", signed()),
        ("stable-ids", alice().sign(alice().stable_mail(&bob()))),
        ("chat", alice().sign(mail().with("type", "chat").with("subject", ""))),
        ("leading-zero", search(|signature| signature.starts_with("AA"))),
        ("trailing-zero", search(|signature| signature.ends_with("AA"))),
    ] {
        file.case(format!("valid/{id}"), "aweb.verify", "The signature holds for `from_did`.")
            .checks_as(&message, "VERIFIED");
    }
    let rotated = alice().rotated();
    file.case("valid/rotated-key", "aweb.verify", "A stable ID derives from the first key only.")
        .checks_as(&rotated.sign(rotated.stable_mail(&bob())), "VERIFIED");
    for (id, name, value) in [
        ("utc-offset", "timestamp", "2026-02-22T10:00:00+00:00"),
        ("milliseconds", "timestamp", "2026-02-22T10:00:00.120Z"),
        ("upper-case-id", "message_id", &samples::MESSAGE_ID.to_uppercase()),
        ("other-id", "message_id", "42"),
        ("other-type", "type", "note"),
    ] {
        let why = format!("Steps 1 to 6 take `{name}` as it was signed.");
        file.case(format!("form/{id}"), "aweb.no-form-check", why)
            .should()
            .checks_as(&alice().sign(mail().with(name, value)), "VERIFIED");
    }
}

fn unsigned(file: &mut VectorFile) {
    for (id, why, message) in [
        ("no-signature", "`signature` is absent.", mail()),
        ("no-did", "`from_did` is absent.", signed().without("from_did")),
        ("neither", "Both are absent.", mail().without("from_did")),
        ("null-signature", "`signature` is `null`.", signed().with("signature", Json::Null)),
        ("null-did", "`from_did` is `null`.", signed().with("from_did", Json::Null)),
        ("empty-object", "Every field is absent.", object! {}),
        (
            "only-signing-key-id",
            "`signing_key_id` does not stand in for `from_did`.",
            alice().sign(mail().without("from_did")).with("signing_key_id", alice().did),
        ),
    ] {
        file.case(format!("unsigned/{id}"), "aweb.unsigned", why).checks_as(&message, "UNVERIFIED");
    }
    let why = "An empty string is present, but to Go it is the same as absent.";
    let message = signed().with("signature", "");
    either(file, "empty-signature", EMPTY_SIGNATURE, why, &message, ["FAILED", "UNVERIFIED"]);

    file.case("order/1-before-3", "aweb.step-order", "Step 1 ends before the bad DID is decoded.")
        .checks_as(&mail().with("from_did", "did:key:z0"), "UNVERIFIED");
    let message = mail().with("from_did", "did:web:example.com").with("signature", "?");
    file.case(
        "order/2-before-5",
        "aweb.step-order",
        "Step 2 ends before the signature is decoded.",
    )
    .checks_as(&message, "UNVERIFIED");
}

/// Alice signs each of these, so a verifier that finds her key in the string accepts it.
fn dids(file: &mut VectorFile) {
    let from = |did: Json| alice().sign(mail().with("from_did", did));
    for (id, why, did) in other_methods() {
        file.case(format!("method/{id}"), "aweb.did-method", why)
            .checks_as(&from(did.into()), "UNVERIFIED");
    }
    file.case("method/number", "aweb.field-types", "A number does not start with `did:key:z`.")
        .should()
        .checks_as(&from(7.into()), "UNVERIFIED");
    for (id, why, _, did) in undecodable() {
        file.case(format!("bad-did/{id}"), "aweb.bad-did", why)
            .checks_as(&from(did.into()), "FAILED");
    }
    file.case("bad-did/off-curve", "aweb.bad-did", "The key is no point of the curve.")
        .checks_as(&from(did_key(&[0xed, 1], &samples::OFF_CURVE_KEY).into()), "FAILED");
    file.case("bad-did/fragment", "aweb.did-url", "With a fragment it is a DID URL, not a DID.")
        .should()
        .checks_as(&from(format!("{}#key-1", alice().did).into()), "FAILED");
}

fn tampering(file: &mut VectorFile) {
    let stable = alice().sign(alice().stable_mail(&bob()));
    for name in SIGNED {
        file.case(format!("changed/{name}"), "aweb.tampering", format!("`{name}` was changed."))
            .twin("valid/stable-ids")
            .checks_as(&stable.clone().with(name, other_value(name)), "FAILED");
        if name != "from_did" {
            file.case(
                format!("removed/{name}"),
                "aweb.tampering",
                format!("`{name}` was removed."),
            )
            .twin("valid/stable-ids")
            .checks_as(&stable.clone().without(name), "FAILED");
        }
        if name.ends_with("stable_id") {
            file.case(format!("added/{name}"), "aweb.tampering", format!("`{name}` was added."))
                .checks_as(&signed().with(name, other_value(name)), "FAILED");
        }
    }
    for (id, name, value) in [
        ("timestamp", "timestamp", "2026-02-22T10:00:00+00:00".to_owned()),
        ("message_id", "message_id", samples::MESSAGE_ID.to_uppercase()),
        ("from", "from", alice().address.to_uppercase()),
        ("from_stable_id", "from_stable_id", alice().aw_id()),
    ] {
        let why = format!("`{name}` means the same, but these are not the signed bytes.");
        file.case(format!("respelt/{id}"), "aweb.tampering", why)
            .twin("valid/stable-ids")
            .checks_as(&stable.clone().with(name, value), "FAILED");
    }
    let swapped = signed().with("subject", "all green").with("body", "nightly build");
    file.case("swapped", "aweb.tampering", "The subject and the body changed places.")
        .checks_as(&swapped, "FAILED");
    let attached =
        signed().with("signed_payload", String::from_utf8_lossy(&payload(&mail())).as_ref());
    let why = "`signed_payload` has the text that was signed, and `body` says something else.";
    file.case("changed/beside-signed-payload", "aweb.tampering", why)
        .mended(envelope(&attached))
        .checks_as(&attached.with("body", "all red"), "FAILED");
}

fn transport(file: &mut VectorFile) {
    let rule = "aweb.transport-fields";
    for (name, value) in transport_fields() {
        let why = format!("`{name}` was attached after signing.");
        file.case(format!("attached/{name}"), rule, why)
            .checks_as(&signed().with(name, value), "VERIFIED");
    }
    let forged = mallory().link(&bob()).with("old_key_signature", alice().signature(b""));
    for (name, value) in [
        ("server", "evil.example.com".into()),
        ("rotation_announcement", forged.clone()),
        ("rotation_announcements", array![forged]),
    ] {
        file.case(format!("false/{name}"), rule, format!("Steps 1 to 6 do not read `{name}`."))
            .checks_as(&signed().with(name, value), "VERIFIED");
    }
    let message = signed().with("signing_key_id", mallory().did);
    let why = "`signing_key_id` names another key, but `from_did` signed.";
    either(file, "false/signing_key_id", SIGNING_KEY_ID, why, &message, ["VERIFIED", "FAILED"]);
}

fn encodings(file: &mut VectorFile) {
    let message = search(|signature| signature.contains('+') && signature.contains('/'));
    let good = string(&message["signature"]);
    let with = |signature: String| message.clone().with("signature", signature);
    let (front, back) = good.split_at(76);
    let rule = "aweb.signature-decoding";
    file.case("base64/standard", rule, "`+` and `/` are digits.").checks_as(&message, "VERIFIED");
    let mut digits = String::new();
    rewritten(good, |bytes| digits = hex::encode(bytes));
    for (id, why, signature) in [
        ("junk", "`****` is not base64.", format!("{front}****{back}")),
        ("not-ascii", "`é` is not base64.", format!("{good}é")),
        ("text", "The signature is not base64.", "not a signature!".into()),
        ("hex", "The signature is in hex.", digits),
        ("63-bytes", "The signature is a byte short.", rewritten(good, |it| it.truncate(63))),
        ("65-bytes", "A byte follows the signature.", rewritten(good, |it| it.push(0))),
        ("32-bytes", "The signature has only R.", rewritten(good, |it| it.truncate(32))),
        ("85-digits", "No bytes have 85 digits.", good[..85].into()),
    ] {
        file.case(format!("base64/{id}"), rule, why)
            .twin("base64/standard")
            .checks_as(&with(signature), "FAILED");
    }
    for (id, why, signature) in [
        ("wrapped", "The line is broken as in MIME.", format!("{front}\r\n{back}")),
        ("line-feed", "A line feed follows the signature.", format!("{good}\n")),
        ("space", "A space precedes the signature.", format!(" {good}")),
    ] {
        file.case(format!("base64/{id}"), "aweb.signature-white-space", why)
            .twin("base64/standard")
            .should()
            .checks_as(&with(signature), "FAILED");
    }
    file.case("base64/array", "aweb.field-types", "`signature` is an array.")
        .twin("base64/standard")
        .should()
        .checks_as(&message.clone().with("signature", array![good]), "FAILED");
    for (id, choice, why, signature) in [
        ("base64/padded", PADDED_SIGNATURE, "The signature ends in `==`.", format!("{good}==")),
        ("base64/url-safe", URL_SAFE_SIGNATURE, "It has `-` and `_`.", samples::url_safe(good)),
        (
            "base64/trailing-bits",
            TRAILING_BITS,
            "An unused bit is set.",
            samples::with_trailing_bit(good),
        ),
    ] {
        either(file, id, choice, why, &with(signature), ["FAILED", "VERIFIED"]);
    }
}

fn forgeries(file: &mut VectorFile) {
    let bytes = payload(&mail());
    let good = alice().signature(&bytes);
    let over = |bytes: &[u8]| alice().signature(bytes);
    for (id, why, signature) in [
        ("other-key", "Another key signed.", mallory().signature(&bytes)),
        ("recipient-key", "The recipient's key signed.", bob().signature(&bytes)),
        (
            "other-message",
            "The signature is another message's.",
            over(&payload(&mail().with("body", ""))),
        ),
        ("first-bit", "A bit of R is flipped.", rewritten(&good, |it| it[0] ^= 1)),
        ("last-byte", "A bit of S is flipped.", rewritten(&good, |it| it[63] ^= 1)),
        ("zeros", "The signature is all zeros.", samples::base64(&[0; 64])),
        ("s-plus-l", "S is not below the group order.", samples::plus_order(&good)),
        ("over-digest", "The sender signed the payload's SHA-256.", over(&sha256(&bytes))),
        (
            "over-envelope",
            "The sender signed the fields unsorted.",
            over(mail().to_string().as_bytes()),
        ),
        ("over-line", "The sender signed a final line feed.", over(&[&bytes, &b"\n"[..]].concat())),
        ("over-bom", "The sender signed a BOM.", over(&["\u{feff}".as_bytes(), &bytes].concat())),
    ] {
        file.case(format!("forged/{id}"), "aweb.verify", why)
            .checks_as(&mail().with("signature", signature), "FAILED");
    }
    let message = mallory().sign(mail()).with("signing_key_id", mallory().did);
    file.case("forged/signing-key-id", "aweb.key-source", "The key in `signing_key_id` signed.")
        .checks_as(&message, "FAILED");

    let message = (mail().with("from_did", did_key(&[0xed, 1], &samples::NEUTRAL_KEY)))
        .with("signature", samples::keyless_signature());
    let why = "The key is the neutral point, for which anyone can sign.";
    either(file, "small-order-key", SMALL_ORDER_KEY, why, &message, ["FAILED", "VERIFIED"]);
    let message = mail().with("signature", alice().signature_with_neutral_r(&bytes));
    let why = "R is the neutral point, and the equation holds.";
    either(file, "small-order-r", SMALL_ORDER_R, why, &message, ["FAILED", "VERIFIED"]);
}
