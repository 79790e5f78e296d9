//! The first three trust passes.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD as BASE64;

use super::book::Book;
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{Field, Harm, VectorFile, fields};
use crate::protocols::aweb::reference::did;
use crate::protocols::aweb_shipped::ops::{
    CHECK_RECIPIENT, CHECK_REGISTRY, CHECK_SIGNATURE, status,
};
use crate::protocols::aweb_shipped::reference::Status::*;
use crate::protocols::aweb_shipped::samples::{ADDRESS, ALICE, BOB, NEXT, STRANGER, recased};

pub fn signature() -> VectorFile {
    let mut book = Book::new("signature", CHECK_SIGNATURE);
    // The signature has both of the digits that the two alphabets spell differently.
    let texts = (0..).map(|n| format!("{{\"body\":\"caf\u{e9} {n}\",\"type\":\"chat\"}}"));
    let mut signed = texts.map(|text| (ALICE.sign(text.as_bytes()), text));
    let (signature, payload) =
        signed.find(|(s, _)| s.contains('+') && s.contains('/')).unwrap_or_default();
    let good = fields! {
        "signed_payload" => Field::bytes(&payload),
        "signature" => &signature,
        "from_did" => ALICE.did(),
    };
    let with = |name, value: &str| good.clone().with(name, value);
    let over = |text: &str| good.clone().with("signed_payload", Field::bytes(text));
    let raw = BASE64.decode(&signature).unwrap_or_default();
    let spelled = |parts: &[&[u8]]| with("signature", &BASE64.encode(parts.concat()));
    let flipped = |at: usize| spelled(&[&raw[..at], &[raw[at] ^ 1], &raw[at + 1..]]);

    book.rule("signature").base("valid", "The signature holds.", good.clone(), status(Verified));
    let loose = "{ \"type\": \"chat\", \"body\": \"\\u0041\" }\n";
    let input = over(loose).with("signature", ALICE.sign(loose.as_bytes()));
    book.case("not-canonical", "The bytes are not canonicalised again.", input, status(Verified));
    for (id, why, input) in [
        ("other-text", "One letter differs.", over(&recased(&payload))),
        ("respaced", "The same JSON, but other bytes.", over(&payload.replace(',', ", "))),
        ("line-feed", "A line feed was added.", over(&format!("{payload}\n"))),
        ("decomposed", "The same text in NFD.", over(&payload.replace('\u{e9}', "e\u{301}"))),
        ("other-key", "The sender is another.", with("from_did", &BOB.did())),
        ("first-byte", "A bit of R is flipped.", flipped(0)),
        ("last-byte", "A bit of S is flipped.", flipped(63)),
        ("short", "A signature has 64 bytes.", spelled(&[&raw[..63]])),
        ("long", "A signature has 64 bytes.", spelled(&[&raw, &[0, 0]])),
        ("not-base64", "It does not decode.", with("signature", "no signature!")),
        ("bad-did-key", "The did:key does not decode.", with("from_did", &ALICE.did()[..40])),
    ] {
        book.case(id, why, input, status(Failed));
    }
    let last = char::from(signature.as_bytes()[85] + 1);
    for (id, why, spelling) in [
        ("padded", "It ends in `==`.", format!("{signature}==")),
        ("url-safe", "It has `-` and `_`.", signature.replace('+', "-").replace('/', "_")),
        ("stray", "It has characters outside base64.", format!("****{signature}")),
        ("trailing-bits", "Its unused bits are set.", format!("{}{last}", &signature[..85])),
    ] {
        book.case(&format!("spelling/{id}"), why, with("signature", &spelling), status(Failed));
    }
    let input = with("from_did", &format!("{}\n", ALICE.did()));
    book.rule("did-key")
        .case("did-line-feed", "One key has one spelling.", input, status(Failed))
        .harm = Some(Harm::AcceptsMalformed);

    // The neutral point as the key and as R, with S = 0, satisfies the equation for any text.
    let neutral: [u8; 32] = std::array::from_fn(|index| u8::from(index == 0));
    let input = spelled(&[&neutral, &[0; 32]]).with("from_did", did::encode(&neutral));
    book.rule("weak-key").case(
        "neutral-key",
        "Anyone can sign for this key.",
        input,
        status(Failed),
    );

    book.rule("unverified");
    for (id, why, input) in [
        ("no-signature", "There is nothing to check.", with("signature", "")),
        ("no-did", "There is no key.", with("from_did", "")),
        ("did-aw", "A stable ID holds no key.", with("from_did", &ALICE.id())),
        ("did-web", "Another method holds no key.", with("from_did", "did:web:lab.example")),
    ] {
        book.case(id, why, input, status(Unverified));
    }

    book.rule("signing-key-id");
    let named = |id: Json| good.clone().with("signing_key_id", id);
    book.case("key-id/null", "Null is absent.", named(Json::Null), status(Verified));
    book.case("key-id/empty", "Empty is absent.", named("".into()), status(Verified));
    book.base("key-id/same", "It names the sender.", named(ALICE.did().into()), status(Verified));
    for (id, why, input) in [
        ("other", "It names another key.", named(BOB.did().into())),
        ("recased", "It differs in one letter's case.", named(recased(&ALICE.did()).into())),
        (
            "selects",
            "It cannot pick the key.",
            named(ALICE.did().into()).with("from_did", BOB.did()),
        ),
    ] {
        book.case(&format!("key-id/{id}"), why, input, status(Failed));
    }
    book.file
}

pub fn recipient() -> VectorFile {
    let mut book = Book::new("recipient", CHECK_RECIPIENT);
    let (did, id) = (BOB.did(), BOB.id());
    let to = |to_did: &str, to_stable_id: &str| {
        let own = fields! { "status" => "verified", "self_did" => &did, "self_stable_id" => &id };
        own.with("to_did", to_did).with("to_stable_id", to_stable_id)
    };
    let (ok, mismatch) = (|| status(Verified), || status(IdentityMismatch));
    book.rule("recipient").base("id/same", "Both name the receiver.", to(&did, &id), ok());
    book.case("id/older-key", "The stable ID outlives a key.", to(&NEXT.did(), &id), ok());
    book.case("id/recased", "Stable IDs are compared without case.", to(&did, &recased(&id)), ok());
    book.case("id/other", "The stable ID alone decides.", to(&did, &STRANGER.id()), mismatch());
    book.case("id/cut", "A prefix is another ID.", to(&did, &id[..id.len() - 1]), mismatch());
    book.case(
        "id/claw",
        "did:claw is no alias.",
        to(&did, &id.replace(":aw:", ":claw:")),
        mismatch(),
    );
    book.rule("final-status");
    for before in [Failed, Unverified, IdentityMismatch] {
        let input = to(&did, &id).with("status", before.name());
        book.case(&format!("stays/{}", before.name()), "No pass raises it.", input, status(before));
    }

    book.rule("recipient").base(
        "key/same",
        "With no stable ID, the key decides.",
        to(&did, ""),
        ok(),
    );
    book.case("key/other", "It is for another key.", to(&STRANGER.did(), ""), mismatch());
    book.case("key/recased", "Keys are compared exactly.", to(&recased(&did), ""), mismatch());
    book.case("key/other-id", "It is for another identity.", to(&STRANGER.id(), ""), mismatch());
    book.case("key/own-id", "`to_did` is the receiver's did:aw.", to(&id, ""), ok());
    book.case("unbound", "The message names no recipient.", to("", ""), ok());
    let keyless = to(&did, "").with("self_did", "");
    book.case("no-own-key", "The receiver has no key to compare.", keyless, ok());

    let local = to(&did, &STRANGER.id()).with("self_stable_id", "");
    book.base("local/same", "A receiver with no stable ID goes by its key.", local.clone(), ok());
    book.case(
        "local/other",
        "It is for another key.",
        local.with("to_did", NEXT.did()),
        mismatch(),
    );

    let legacy = to(&did, "").with("status", VerifiedLegacy.name());
    book.base("legacy/same", "The status is kept.", legacy.clone(), status(VerifiedLegacy));
    book.case("legacy/other", "It is examined too.", legacy.with("to_did", NEXT.did()), mismatch());
    book.file
}

pub fn registry() -> VectorFile {
    let mut book = Book::new("registry", CHECK_REGISTRY);
    let (did, id) = (ALICE.did(), ALICE.id());
    let lookup =
        |outcome: &str, key: &str| object! { "outcome" => outcome, "current_did_key" => key };
    let says = |outcome, key: &str| {
        let sender = fields! { "status" => "verified", "address" => ADDRESS, "from_did" => &did };
        sender.with("from_stable_id", &id).with("registry", object! { &id => lookup(outcome, key) })
    };
    let gives =
        |after, is_confirmed: bool| status(after).with("confirmed_current_key", is_confirmed);
    let good = says("verified", &did);
    book.rule("registry");
    book.base(
        "confirmed",
        "The log ends at the sender's key.",
        good.clone(),
        gives(Verified, true),
    );
    let claiming = |id: &str| good.clone().with("from_stable_id", id);
    for (name, why, input, after) in [
        (
            "other-key",
            "The log ends at another key.",
            says("verified", &NEXT.did()),
            IdentityMismatch,
        ),
        (
            "recased-key",
            "Keys are compared exactly.",
            says("verified", &recased(&did)),
            IdentityMismatch,
        ),
        ("hard-error", "The log is not valid.", says("hard_error", &did), IdentityMismatch),
        ("recased-id", "The ID is looked up as it is.", claiming(&recased(&id)), IdentityMismatch),
        ("no-key", "No key is no confirmation.", says("verified", ""), Verified),
        ("degraded/same-key", "It confirms nothing.", says("ok_degraded", &did), Verified),
        ("degraded/other-key", "It refutes nothing.", says("ok_degraded", &NEXT.did()), Verified),
        ("no-id", "There is nothing to look up.", claiming(""), Verified),
        (
            "claw-id",
            "Only a did:aw is looked up.",
            claiming(&id.replace(":aw:", ":claw:")),
            Verified,
        ),
        ("stale", "The answer is out of date.", says("stale_cache", &did), VerificationStale),
    ] {
        book.case(name, why, input, gives(after, false));
    }
    book.rule("final-status");
    for before in [Failed, Unverified, IdentityMismatch] {
        let input = good.clone().with("status", before.name());
        book.case(
            &format!("stays/{}", before.name()),
            "No pass raises it.",
            input,
            gives(before, false),
        );
    }
    let legacy = |input: crate::Fields| input.with("status", VerifiedLegacy.name());
    book.rule("registry");
    book.base("legacy/same-key", "The status is kept.", legacy(good), status(VerifiedLegacy));
    let input = legacy(says("verified", &NEXT.did()));
    book.case("legacy/other-key", "It is examined too.", input, gives(IdentityMismatch, false));
    book.file
}
