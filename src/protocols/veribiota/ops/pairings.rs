//! What one adapter signs and another verifies, for `interop`.

use super::{Verb, exit_code};
use crate::engine::primitives::json::{self, Json, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::Pairing;
use crate::protocols::veribiota::reference::schema::kind_of;
use crate::protocols::veribiota::reference::{Profile, sign};
use crate::protocols::veribiota::samples::artifacts::{
    certificate_with, full_bundle, full_certificate, small_bundle,
};
use crate::protocols::veribiota::samples::{self, ISSUED_AT, KID, SEED};

pub const fn of(suite: &'static str, profile: Profile) -> Pairing {
    Pairing {
        suite,
        sign: Verb::Sign.op(profile),
        verify: Verb::Verify.op(profile),
        samples,
        to_verify,
        accepted: || exit_code(0),
        tamper,
    }
}

fn samples() -> Vec<(String, Fields)> {
    let edit = |path, value: Json| samples::edited(&small_bundle(), path, Some(value));
    let text =
        object! { "\u{fb33}" => "a\tb\u{8}", "🧬" => "t ≥ 0 && \"x\" </>", "10" => 1, "9" => 2 };
    let samples = [
        ("bundle", full_bundle(), KID),
        ("certificate", full_certificate(), KID),
        ("unsorted-species", edit("checks.0.species", array!["S", "", "E", "S"]), KID),
        ("small-tolerance", edit("checks.0.tolerance", "1.25e-7".parse().unwrap_or_default()), KID),
        ("awkward-text", certificate_with(text), KID),
        ("awkward-kid", small_bundle(), "clé \"1\"\t"),
    ];
    let request = |(name, artifact, kid): (&str, Json, &str)| {
        let input = fields! {
            "document" => Field::bytes(artifact.pretty()),
            "key" => Field::bytes(samples::pem(&SEED)),
            "kid" => kid,
            "issued_at" => ISSUED_AT,
        };
        (name.to_owned(), input)
    };
    samples.map(request).into()
}

fn to_verify(sample: &Fields, signed: &Fields) -> Option<Fields> {
    let seed = sign::private_key(sample.bytes("key").ok()?).ok()?;
    let key = samples::jwk(sample.str("kid").ok()?, &seed);
    Some(fields! {
        "document" => signed.bytes("signed").ok()?,
        "kind" => kind_of(&json::parse(sample.bytes("document").ok()?).ok()?),
        "mode" => "signed-enforced",
        "jwks" => Field::bytes(samples::key_set(array![key])),
    })
}

fn tamper(input: Fields) -> Fields {
    let artifact = json::parse(input.bytes("document").unwrap_or_default()).unwrap_or_default();
    input.with(
        "document",
        Field::bytes(artifact.with("modelHash", samples::tag("another model")).pretty()),
    )
}
