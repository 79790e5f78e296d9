//! The compact JWS in `signature.jws`: this scheme's header, over the `jws` protocol's reference.

use super::layout::{self, Form};
use super::{Profile, SCHEME};
use crate::engine::primitives::json::object;
pub use crate::protocols::jws::reference::EDDSA as ALG;
pub use crate::protocols::jws::reference::compact::{Jws, decode, encode, seal, signing_input};

pub fn header(profile: Profile, kid: &str) -> String {
    let header = object! { "alg" => ALG, "kid" => kid, "typ" => "JWT", "veribiotaCanon" => SCHEME };
    layout::write(profile, Form::Compact, &header)
}
