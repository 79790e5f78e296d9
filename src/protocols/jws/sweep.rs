//! The swept cases of `jws`.

use super::cases;
use super::ops::pairings::PAIRINGS;
use crate::engine::primitives::json::object;
use crate::engine::protocol::sweep::Sweep;
use crate::engine::vector::{Field, Fields};
use crate::protocols::reference;
use crate::protocols::shared::search::{Derived, paired};

pub fn all() -> Vec<Sweep> {
    let files = cases::files();
    let sign = Sweep::of_case(&files, PAIRINGS[0].sign, "sign/alg-only");
    let sample = sign.sample.with("header", object! { "alg" => "EdDSA", "kid" => "key-1" });
    let search = |number: u32| {
        let input = sample.clone().with("payload", Field::bytes(number.to_string()));
        let signature = signature(&reference(sign.op, &input).unwrap_or_default());
        (input, signature)
    };
    let signing = |name, op, rule| {
        let sweep = Sweep::new(name, op, rule, sample.clone());
        sweep.only(&["header.kid", "payload"]).brief().searched(Derived::Signature, search)
    };
    vec![
        Sweep::of_case(&files, "jws.signing_input", "signing-input/header/length-15")
            .only(&["payload*"]),
        signing("sign", sign.op, "jws.sign").long("payload.order"),
        signing("verify", PAIRINGS[0].verify, "jws.valid").finished(paired(&PAIRINGS[0])),
        Sweep::new("verify-in-set", PAIRINGS[1].verify, "jws.kid", sample.clone())
            .only(&["header.kid"])
            .brief()
            .finished(paired(&PAIRINGS[1])),
    ]
}

fn signature(signed: &Fields) -> Vec<u8> {
    let jws = String::from_utf8_lossy(signed.bytes("jws").unwrap_or_default());
    super::samples::decode_forgivingly(jws.rsplit('.').next().unwrap_or_default())
        .unwrap_or_default()
}
