//! The swept cases of `bip322`. Hashing is cheap, so it gets most of them.

use super::cases;
use super::ops::pairings::PAIRINGS;
use crate::engine::primitives::digest::sha256;
use crate::engine::protocol::sweep::Sweep;
use crate::engine::vector::{Field, Fields};
use crate::protocols::shared::search::{Derived, paired};

pub fn all() -> Vec<Sweep> {
    let files = cases::files();
    let saying =
        |sample: &Fields, message: &str| sample.clone().with("message", Field::bytes(message));
    let hash = Sweep::of_case(&files, "bip322.hash", "messages/hash/empty");
    let sign = Sweep::of_case(&files, PAIRINGS[0].sign, "signing/p2wpkh/empty");
    let start = |name, op, rule, sample: &Fields| {
        let sweep = Sweep::new(name, op, rule, saying(sample, "swept")).only(&["message"]);
        sweep.searched(Derived::Hash, |number| {
            let (tag, message) = (sha256(b"BIP0322-signed-message"), number.to_string());
            (saying(sample, &message), sha256(&[&tag, &tag, message.as_bytes()].concat()).into())
        })
    };
    vec![
        start("hash", hash.op, &hash.rule, &hash.sample).huge("message"),
        start("sign", sign.op, &sign.rule, &sign.sample).only(&[]),
        start("verify", PAIRINGS[0].verify, "bip322.accept", &sign.sample)
            .brief()
            .finished(paired(&PAIRINGS[0])),
    ]
}
