//! Faults in what a verifier checks.

use super::steps::{holds, holds_with, message};
use super::{Row, VERIFYING, WITH_A_KEY};
use crate::engine::primitives::json::Json;
use crate::protocols::jws::ops::VERIFY_JWKS;
use crate::protocols::jws::reference::compact::{decode, encode, signing_input};
use crate::protocols::jws::reference::{Keys, REGISTERED, Refusal, check_alg, jwk, parse_header};
use crate::protocols::jws::samples::{hs256, with_s_reduced};
use crate::protocols::shared::{ed25519, jcs};

pub const SIGNATURES: &[Row] = &[
    (
        [
            "jws.signature-unchecked",
            "the JWS is decoded but not verified",
            "verify it with the trusted key",
        ],
        VERIFYING,
        |s| s.holds = |attempt, _, _| check_alg(&attempt.header).is_ok(),
    ),
    (
        [
            "jws.empty-signature-accepted",
            "an empty signature is not checked",
            "demand 64 bytes that hold",
        ],
        VERIFYING,
        |s| {
            s.holds =
                |attempt, key, message| attempt.signature.is_empty() || holds(attempt, key, message)
        },
    ),
    (
        [
            "jws.s-plus-l-accepted",
            "a signature whose S is not reduced passes",
            "refuse S ≥ L, as RFC 8032 does",
        ],
        VERIFYING,
        |s| {
            s.holds = |attempt, key, message| {
                holds_with(attempt, key, message, &with_s_reduced(&attempt.signature))
            }
        },
    ),
    (
        [
            "jws.long-signature-accepted",
            "bytes after the 64th of a signature are ignored",
            "demand exactly 64",
        ],
        VERIFYING,
        |s| {
            s.holds = |attempt, key, message| {
                holds_with(attempt, key, message, attempt.signature.get(..64).unwrap_or_default())
            }
        },
    ),
    (
        [
            "jws.header-rebuilt",
            "the signature is checked over a header written anew",
            "check it over the segments as they are written",
        ],
        VERIFYING,
        |s| {
            s.message =
                |attempt| signing_input(attempt.header.to_string(), &attempt.payload).into_bytes()
        },
    ),
    (
        [
            "jws.header-rebuilt-sorted",
            "the signature is checked over a header written anew, with its members sorted",
            "check it over the segments as they are written",
        ],
        VERIFYING,
        |s| {
            s.message = |attempt| {
                signing_input(jcs::to_bytes(&attempt.header), &attempt.payload).into_bytes()
            }
        },
    ),
    (
        [
            "jws.detached-not-encoded",
            "a detached payload is not encoded before verifying",
            "put it back in base64url",
        ],
        VERIFYING,
        |s| {
            s.message = |attempt| match attempt.is_detached {
                true => [attempt.written[0].as_bytes(), b".", &attempt.payload].concat(),
                false => message(attempt),
            }
        },
    ),
    (
        [
            "jws.unsigned-payload-returned",
            "the JWS's own payload is verified, and the detached one is returned",
            "refuse a JWS that is not detached",
        ],
        VERIFYING,
        |s| s.takes_both_payloads = true,
    ),
];

pub const HEADERS: &[Row] = &[
    (
        [
            "jws.alg-none-accepted",
            "a JWS whose `alg` is `none` passes",
            "accept only the key's algorithm",
        ],
        VERIFYING,
        |s| {
            s.holds = |attempt, key, message| match attempt.header["alg"].as_str() {
                Some("none") => attempt.signature.is_empty(),
                _ => holds(attempt, key, message),
            }
        },
    ),
    (
        [
            "jws.hs256-accepted",
            "`HS256` is verified with the public key as its secret",
            "accept only the key's algorithm",
        ],
        VERIFYING,
        |s| {
            s.holds = |attempt, key, message| match attempt.header["alg"].as_str() {
                Some("HS256") => hs256(key, &String::from_utf8_lossy(message)) == attempt.signature,
                _ => holds(attempt, key, message),
            }
        },
    ),
    (
        ["jws.alg-unchecked", "the header's `alg` is not checked", "demand `EdDSA` or `Ed25519`"],
        VERIFYING,
        |s| s.holds = |attempt, key, message| ed25519::verify(key, message, &attempt.signature),
    ),
    (
        ["jws.alg-any-case", "`alg` is compared without regard to case", "compare it exactly"],
        VERIFYING,
        |s| {
            s.read_header = |bytes| {
                let header = parse_header(bytes)?;
                let is_near =
                    header["alg"].as_str().is_some_and(|alg| alg.eq_ignore_ascii_case("EdDSA"));
                Ok(if is_near { header.with("alg", "EdDSA") } else { header })
            }
        },
    ),
    (
        [
            "jws.names-any-case",
            "the header's names are matched without regard to case",
            "match them exactly",
        ],
        VERIFYING,
        |s| {
            s.read_header = |bytes| {
                let header = parse_header(bytes)?;
                Ok(header.get("ALG").map_or(header.clone(), |alg| header.clone().with("alg", alg)))
            }
        },
    ),
    (
        [
            "jws.crit-ignored",
            "the header's `crit` is ignored",
            "refuse an extension that is not understood",
        ],
        VERIFYING,
        |s| s.read_header = |bytes| Ok(parse_header(bytes)?.without("crit")),
    ),
    (
        [
            "jws.unknown-members-refused",
            "a header with an unknown member is refused",
            "ignore members that are not critical",
        ],
        VERIFYING,
        |s| {
            s.read_header = |bytes| {
                let header = parse_header(bytes)?;
                let is_known = header
                    .as_object()
                    .is_some_and(|all| all.iter().all(|m| REGISTERED.contains(&m.0)));
                is_known
                    .then_some(header)
                    .ok_or_else(|| Refusal::new("header", "an unknown member"))
            }
        },
    ),
    (
        [
            "jws.header-not-utf8-accepted",
            "bytes of the header that are not UTF-8 are replaced",
            "refuse them",
        ],
        VERIFYING,
        |s| s.read_header = |bytes| parse_header(String::from_utf8_lossy(bytes).as_bytes()),
    ),
    (
        [
            "jws.text-after-header-ignored",
            "text after the header's object is ignored",
            "demand one JSON text",
        ],
        VERIFYING,
        |s| {
            s.read_header = |bytes| {
                let mut ends = (0..bytes.len()).filter(|at| bytes[*at] == b'}');
                ends.find_map(|end| parse_header(&bytes[..=end]).ok())
                    .map_or_else(|| parse_header(bytes), Ok)
            }
        },
    ),
];

pub const KEYS: &[Row] = &[
    (
        [
            "jws.embedded-key-trusted",
            "a key in the header is trusted",
            "use only the keys that the caller gave",
        ],
        VERIFYING,
        |s| {
            s.candidates = |keys, header| {
                header
                    .get("jwk")
                    .map_or_else(|| keys.candidates(header), |key| vec![key])
                    .into_iter()
                    .cloned()
                    .collect()
            }
        },
    ),
    (
        ["jws.first-key-used", "the first key of the set is used", "pick the key by its kid"],
        &[VERIFY_JWKS],
        |s| s.candidates = |keys, _| first(keys, |_| true),
    ),
    (
        [
            "jws.every-key-tried",
            "every key of the set is tried, whatever its kid",
            "use only those with the header's kid",
        ],
        &[VERIFY_JWKS],
        |s| s.candidates = |keys, _| keys.all().to_vec(),
    ),
    (
        ["jws.kid-any-case", "kids are compared without regard to case", "compare them exactly"],
        &[VERIFY_JWKS],
        |s| {
            s.candidates =
                |keys, header| first(keys, |other| other.eq_ignore_ascii_case(kid(header)))
        },
    ),
    (
        ["jws.kid-by-prefix", "a kid matches any that starts with it", "compare whole kids"],
        &[VERIFY_JWKS],
        |s| s.candidates = |keys, header| first(keys, |other| other.starts_with(kid(header))),
    ),
    (
        ["jws.kid-trimmed", "white space around a kid is dropped", "compare kids exactly"],
        &[VERIFY_JWKS],
        |s| s.candidates = |keys, header| first(keys, |other| other == kid(header).trim()),
    ),
    (
        [
            "jws.foreign-key-spoils-set",
            "one key that is not an Ed25519 key makes the whole set unusable",
            "skip such keys",
        ],
        &[VERIFY_JWKS],
        |s| {
            s.candidates = |keys, header| {
                let is_usable = keys.all().iter().all(|key| jwk::public_key(key).is_ok());
                keys.candidates(header).into_iter().filter(|_| is_usable).cloned().collect()
            }
        },
    ),
    (
        [
            "jws.key-type-unchecked",
            "a key's `kty` and `crv` are not checked",
            "demand `OKP` and `Ed25519`",
        ],
        WITH_A_KEY,
        |s| s.key = |key| key.with("kty", "OKP").with("crv", "Ed25519"),
    ),
    (
        [
            "jws.key-length-unchecked",
            "a key's `x` is cut or filled to 32 bytes",
            "demand exactly 32",
        ],
        VERIFYING,
        |s| {
            s.key = |key| {
                let Some(mut x) = key["x"].as_str().and_then(decode) else { return key };
                x.resize(32, 0);
                key.with("x", encode(x))
            }
        },
    ),
    (
        [
            "jws.key-use-ignored",
            "a key's `use` is ignored",
            "use only a key whose `use` is `sig` or absent",
        ],
        WITH_A_KEY,
        |s| s.key = |key| key.without("use"),
    ),
    (
        [
            "jws.key-ops-ignored",
            "a key's `key_ops` is ignored",
            "demand that it lists the operation",
        ],
        WITH_A_KEY,
        |s| s.key = |key| key.without("key_ops"),
    ),
    (
        ["jws.key-alg-ignored", "a key's `alg` is ignored", "demand that it is the header's"],
        VERIFYING,
        |s| s.key = |key| key.without("alg"),
    ),
];

fn kid(holder: &Json) -> &str {
    holder["kid"].as_str().unwrap_or_default()
}

/// The first Ed25519 key whose kid fits.
fn first(keys: &Keys, fits: impl Fn(&str) -> bool) -> Vec<Json> {
    let found = keys.all().iter().find(|key| jwk::public_key(key).is_ok() && fits(kid(key)));
    found.into_iter().cloned().collect()
}
