//! did:keys and stable IDs.

use super::Refusal;
use crate::engine::primitives::digest::sha256;
use crate::protocols::shared::ed25519::{self, Seed};

pub type PublicKey = [u8; 32];

/// The method, and `z` for base58btc.
pub const KEY_PREFIX: &str = "did:key:z";
pub const CLAW_PREFIX: &str = "did:claw:";
/// Later releases' spelling of [`CLAW_PREFIX`].
pub const AW_PREFIX: &str = "did:aw:";

/// The multicodec `ed25519-pub`, as a varint.
const CODEC: [u8; 2] = [0xed, 0x01];

pub fn encode(key: &PublicKey) -> String {
    format!("{KEY_PREFIX}{}", bs58::encode([&CODEC[..], key].concat()).into_string())
}

pub fn of_seed(seed: &Seed) -> String {
    encode(&ed25519::public_key(seed))
}

pub fn decode(did: &str) -> Result<PublicKey, Refusal> {
    let digits = did
        .strip_prefix(KEY_PREFIX)
        .ok_or_else(|| Refusal::new("did-prefix", "it does not start with `did:key:z`"))?;
    let wrong_length = || Refusal::new("did-length", "its key is not 32 bytes");
    // Decoding is quadratic, so the buffer is what keeps a huge string cheap.
    let mut buffer = [0; 64];
    let length = bs58::decode(digits).onto(&mut buffer).map_err(|error| match error {
        bs58::decode::Error::BufferTooSmall => wrong_length(),
        _ => Refusal::new("did-base58", "it has a character that is not base58btc"),
    })?;
    let key = buffer[..length]
        .strip_prefix(&CODEC)
        .ok_or_else(|| Refusal::new("did-codec", "its bytes do not start with `ed 01`"))?;
    key.try_into().map_err(|_| wrong_length())
}

/// The stable ID of an identity whose first key this is.
pub fn stable_id(prefix: &str, key: &PublicKey) -> String {
    format!("{prefix}{}", bs58::encode(&sha256(key)[..20]).into_string())
}

/// What follows either prefix of a stable ID.
pub fn stable_digits(id: &str) -> Option<&str> {
    id.strip_prefix(CLAW_PREFIX).or_else(|| id.strip_prefix(AW_PREFIX))
}

/// Whether two stable IDs name one identity, under either prefix.
pub fn same_stable_id(a: &str, b: &str) -> bool {
    a == b || stable_digits(a).is_some_and(|digits| Some(digits) == stable_digits(b))
}

/// Whether the stable ID that is `wanted`, if one is, is the one that was `found`.
pub fn keeps_stable_id(wanted: Option<&str>, found: Option<&str>) -> bool {
    wanted.is_none_or(|wanted| found.is_some_and(|found| same_stable_id(wanted, found)))
}
