//! Faults in verification.

use super::steps::{Stage, usable};
use super::{VERDICT, VERIFY, fault};
use crate::protocols::Fault;
use crate::protocols::jws::samples::{decode_forgivingly, with_s_reduced};
use crate::protocols::veribiota::reference::verify::Mode;
use crate::protocols::veribiota::reference::{hash_tag, jws, text};
use crate::protocols::veribiota::samples;

pub fn skipped_checks() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.block-alg-unchecked",
                "`signature.alg` is not checked",
                "give 4 unless it is `Ed25519`",
            ],
            VERDICT,
            |s| s.skip(Stage::BlockAlg),
        ),
        fault(
            [
                "veribiota.block-scheme-unchecked",
                "`signature.canonicalization` is not checked",
                "give 4 unless it is the scheme, newline-terminated",
            ],
            VERDICT,
            |s| s.skip(Stage::BlockScheme),
        ),
        fault(
            [
                "veribiota.hash-unchecked",
                "`payloadHash` is not checked",
                "give 3 unless it is the re-rendered payload's tag",
            ],
            VERDICT,
            |s| s.skip(Stage::Hash),
        ),
        fault(
            [
                "veribiota.header-alg-unchecked",
                "the header's `alg` is not checked",
                "give 4 unless it is `EdDSA`",
            ],
            VERDICT,
            |s| s.skip(Stage::HeaderAlg),
        ),
        fault(
            [
                "veribiota.header-kid-unchecked",
                "the header's `kid` is not compared with the block's",
                "give 4 when they differ",
            ],
            VERDICT,
            |s| s.skip(Stage::HeaderKid),
        ),
        fault(
            [
                "veribiota.header-scheme-unchecked",
                "the header's `veribiotaCanon` is not checked",
                "give 4 unless it is the scheme",
            ],
            VERDICT,
            |s| s.skip(Stage::HeaderScheme),
        ),
        fault(
            [
                "veribiota.crit-ignored",
                "a header's `crit` is ignored",
                "give 4, as this scheme has no extensions",
            ],
            VERIFY.documented,
            |s| s.skip(Stage::Critical),
        ),
        fault(
            [
                "veribiota.payload-segment-unchecked",
                "the JWS's payload is not compared with the artifact",
                "give 4 unless it is the re-rendered payload",
            ],
            VERDICT,
            |s| s.skip(Stage::Payload),
        ),
        fault(
            [
                "veribiota.artifact-not-compared",
                "only the JWS's own payload is checked, so the artifact around it can say anything",
                "render the artifact, and compare it with `payloadHash` and the JWS's payload",
            ],
            VERDICT,
            |s| {
                s.skip(Stage::Hash);
                s.replace(Stage::Payload, |a| {
                    (text(a.block, "payloadHash") != hash_tag(a.segment(1))).then_some(3)
                });
            },
        ),
        fault(
            [
                "veribiota.signature-unchecked",
                "the JWS is decoded but not verified",
                "verify it with the key from the JWKS",
            ],
            VERDICT,
            |s| s.skip(Stage::Signature),
        ),
    ]
}

pub fn lenient_checks() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.alg-none-accepted",
                "a JWS whose `alg` is `none` passes",
                "accept only `EdDSA`",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::HeaderAlg, |a| match text(&a.header, "alg") {
                    "none" if a.segment(2).is_empty() => Some(0),
                    _ => a.header_differs("alg", jws::ALG),
                });
            },
        ),
        fault(
            [
                "veribiota.hs256-accepted",
                "`HS256` is verified with the public key as its secret",
                "accept only `EdDSA`",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::HeaderAlg, |a| {
                    let holds =
                        |key: &[u8; 32]| samples::hs256(key, &a.signing_input) == a.segment(2);
                    match text(&a.header, "alg") {
                        "HS256" => {
                            Some(if usable(a.entry(a.kid())).iter().any(holds) { 0 } else { 2 })
                        }
                        _ => a.header_differs("alg", jws::ALG),
                    }
                });
            },
        ),
        fault(
            [
                "veribiota.header-compared-as-bytes",
                "the header must be the very bytes that this signer writes",
                "parse it, and compare `alg`, `kid` and `veribiotaCanon`",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::HeaderAlg, |a| {
                    (a.segment(0) != jws::header(a.profile, a.kid()).as_bytes()).then_some(4)
                })
            },
        ),
        fault(
            [
                "veribiota.signing-input-rebuilt",
                "the signature is checked over a header written anew",
                "check it over the segments as they are written",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::Signature, |a| {
                    a.check_signature(
                        &jws::signing_input(jws::header(a.profile, a.kid()), &a.payload),
                        a.segment(2),
                    )
                });
            },
        ),
        fault(
            [
                "veribiota.payload-compared-as-json",
                "the JWS's payload is compared as JSON",
                "compare its bytes",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::Payload, |a| {
                    let parse = crate::engine::primitives::json::parse;
                    (parse(a.segment(1)).ok() != parse(a.payload.as_bytes()).ok()).then_some(4)
                });
            },
        ),
        fault(
            [
                "veribiota.extra-segments-ignored",
                "segments after the third are ignored",
                "demand exactly three",
            ],
            VERDICT,
            |s| s.split = |jws| jws.split('.').take(3).collect(),
        ),
        fault(
            ["veribiota.padding-accepted", "padded segments are accepted", "give 4 for any `=`"],
            VERDICT,
            |s| s.decode = |text| jws::decode(text.trim_end_matches('=')),
        ),
        fault(
            [
                "veribiota.line-breaks-accepted",
                "line breaks in a segment are skipped, as Go's decoder does",
                "give 4 for any character outside base64url",
            ],
            VERDICT,
            |s| s.decode = |text| jws::decode(&text.replace(['\r', '\n'], "")),
        ),
        fault(
            [
                "veribiota.base64-forgiving",
                "either alphabet is decoded and anything else skipped, as Node's `Buffer` does",
                "check each segment's characters and length first",
            ],
            VERDICT,
            |s| s.decode = decode_forgivingly,
        ),
        fault(
            [
                "veribiota.s-plus-l-accepted",
                "a signature whose S is not reduced passes",
                "refuse S ≥ L, as RFC 8032 does",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::Signature, |a| {
                    a.check_signature(&a.signing_input, &with_s_reduced(a.segment(2)))
                });
            },
        ),
    ]
}

pub fn keys() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.embedded-key-trusted",
                "a key in the header is trusted",
                "take keys from the JWKS alone",
            ],
            VERDICT,
            |s| s.keys = |a| Ok(usable(a.header.get("jwk").or(a.entry(a.kid())))),
        ),
        fault(
            [
                "veribiota.every-key-tried",
                "every key in the JWKS is tried",
                "use only the one with the kid",
            ],
            VERDICT,
            |s| s.keys = |a| Ok(usable(a.entries())),
        ),
        fault(
            [
                "veribiota.first-key-used",
                "the first key in the JWKS is used",
                "pick the key by its kid",
            ],
            VERDICT,
            |s| s.keys = |a| Ok(usable(a.entries().first())),
        ),
        fault(
            [
                "veribiota.last-repeated-kid-wins",
                "of two keys with one kid, the last is used",
                "use the first, as the emitter's verifier does",
            ],
            VERIFY.shipped,
            |s| {
                s.keys =
                    |a| Ok(usable(a.entries().iter().rfind(|entry| text(entry, "kid") == a.kid())))
            },
        ),
        fault(
            [
                "veribiota.key-type-unchecked",
                "a key's `kty` and `crv` are not checked",
                "demand `OKP` and `Ed25519`",
            ],
            VERDICT,
            |s| {
                s.keys = |a| {
                    let entry = a
                        .entry(a.kid())
                        .map(|entry| entry.clone().with("kty", "OKP").with("crv", "Ed25519"));
                    Ok(usable(&entry))
                }
            },
        ),
    ]
}

pub fn codes_and_modes() -> Vec<Fault> {
    vec![
        fault(
            ["veribiota.unknown-kid-exits-1", "a kid that the JWKS lacks gives 1", "give 2"],
            VERIFY.both,
            |s| s.keys = |a| a.entry(a.kid()).map(|entry| usable([entry])).ok_or(1),
        ),
        fault(
            ["veribiota.malformed-jws-exits-2", "a JWS that does not decode gives 2", "give 4"],
            VERIFY.both,
            |s| s.replace(Stage::Segments, |a| a.segments.is_none().then_some(2)),
        ),
        fault(
            [
                "veribiota.own-scheme-exits-4",
                "an artifact's own wrong `canonicalization` gives 4",
                "give 1, as it does not parse",
            ],
            VERIFY.both,
            |s| s.unparsed = |refusal| if refusal.code == "canonicalization" { 4 } else { 1 },
        ),
        fault(
            [
                "veribiota.hash-checked-last",
                "the JWS is checked before `payloadHash`",
                "check the hash first, so that a changed artifact gives 3",
            ],
            VERIFY.both,
            |s| s.postpone(Stage::Hash),
        ),
        fault(
            [
                "veribiota.payload-checked-last",
                "the signature is checked before the payload segment",
                "compare the payload first",
            ],
            VERIFY.both,
            |s| s.postpone(Stage::Payload),
        ),
        fault(
            [
                "veribiota.missing-signature-passes",
                "an artifact with no signature passes in every mode",
                "give 5 when the mode demands one",
            ],
            VERDICT,
            |s| s.replace(Stage::Presence, |a| a.block.is_null().then_some(0)),
        ),
        fault(
            [
                "veribiota.soft-mode-passes-unsigned",
                "`signed-soft` passes a missing signature",
                "give 5, as the emitter's verifier does",
            ],
            VERIFY.shipped,
            |s| {
                s.replace(Stage::Presence, |a| {
                    a.block.is_null().then_some(if a.mode == Mode::SignedSoft { 0 } else { 5 })
                })
            },
        ),
        fault(
            [
                "veribiota.soft-mode-checks-nothing",
                "`signed-soft` passes a signature that fails",
                "check a signature that is there in both signed modes",
            ],
            VERDICT,
            |s| s.replace(Stage::Mode, |a| (a.mode != Mode::SignedEnforced).then_some(0)),
        ),
        fault(
            [
                "veribiota.unsigned-mode-verifies",
                "`unsigned` mode checks a signature that is there",
                "only parse the artifact in that mode",
            ],
            VERDICT,
            |s| {
                s.replace(Stage::Mode, |a| {
                    (a.mode == Mode::Unsigned && a.block.is_null()).then_some(0)
                })
            },
        ),
    ]
}
