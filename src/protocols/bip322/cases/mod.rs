//! The golden cases. Proofs come from [`samples`](super::samples) and verdicts are written down here,
//! so neither depends on the reference's signer or verifier.

mod addresses;
mod encoding;
mod full;
mod legacy;
mod messages;
mod multisig;
mod scripts;
mod signatures;
mod signing;
mod twins;
mod unprefixed;
mod words;

pub use signing::samples;

use crate::engine::vector::VectorFile;

pub fn files() -> Vec<VectorFile> {
    let files = [
        messages::file(),
        addresses::file(),
        encoding::file(),
        signatures::file(),
        multisig::file(),
        full::file(),
        scripts::file(),
        legacy::file(),
        signing::file(),
    ];
    let mut files = Vec::from(files.map(twins::complete));
    files.push(twins::complete(unprefixed::file(&files)));
    files
}
