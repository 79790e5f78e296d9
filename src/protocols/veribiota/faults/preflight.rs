//! Faults in preflight.

use super::steps::{check_artifacts, check_keys};
use super::{PREFLIGHT, fault};
use crate::engine::primitives::json::{self, Json};
use crate::protocols::Fault;
use crate::protocols::veribiota::reference::jwks::Jwks;
use crate::protocols::veribiota::reference::{SCHEME, text};

/// Gives 4 if the `canonicalization` of any artifact does not pass `is_right`.
fn check_metadata(artifacts: &[&[u8]], is_right: fn(&Json) -> bool) -> Option<u8> {
    let passes =
        |file| json::parse(file).is_ok_and(|artifact| is_right(&artifact["canonicalization"]));
    (!artifacts.iter().copied().all(passes)).then_some(4)
}

pub fn faults() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.preflight-key-unmatched",
                "preflight finds the kid but does not compare the key",
                "give 3 unless `x` is the private key's public half",
            ],
            PREFLIGHT.both,
            |s| {
                s.preflight = |keys, artifacts| {
                    check_keys(keys).filter(|code| *code != 3).or(check_artifacts(artifacts))
                }
            },
        ),
        fault(
            [
                "veribiota.preflight-any-kid",
                "preflight accepts the key under any kid",
                "look the key up by the kid that will sign",
            ],
            PREFLIGHT.both,
            |s| {
                s.preflight = |(key, kid, jwks), artifacts| {
                    let entries = Jwks::parse(jwks).map(|set| set.entries).unwrap_or_default();
                    let is_there = entries
                        .iter()
                        .any(|entry| check_keys((key, text(entry, "kid"), jwks)).is_none());
                    check_keys((key, kid, jwks))
                        .filter(|code| *code == 1 || !is_there)
                        .or(check_artifacts(artifacts))
                }
            },
        ),
        fault(
            [
                "veribiota.preflight-last-artifact-only",
                "only the last artifact decides preflight, as in a shell loop",
                "stop at the first that fails",
            ],
            PREFLIGHT.both,
            |s| {
                s.preflight = |keys, artifacts| {
                    check_keys(keys)
                        .or(check_artifacts(&artifacts[artifacts.len().saturating_sub(1)..]))
                }
            },
        ),
        fault(
            [
                "veribiota.preflight-scheme-only",
                "preflight does not look at `newlineTerminated`",
                "demand that it is true",
            ],
            PREFLIGHT.both,
            |s| {
                s.preflight = |keys, artifacts| {
                    check_keys(keys)
                        .or(check_metadata(artifacts, |stated| text(stated, "scheme") == SCHEME))
                }
            },
        ),
        fault(
            [
                "veribiota.preflight-newline-default",
                "preflight takes an absent `newlineTerminated` as true",
                "demand that it is stated",
            ],
            PREFLIGHT.both,
            |s| {
                s.preflight = |keys, artifacts| {
                    check_keys(keys).or(check_metadata(artifacts, |stated| {
                        text(stated, "scheme") == SCHEME
                            && matches!(
                                stated.get("newlineTerminated"),
                                None | Some(Json::Bool(true))
                            )
                    }))
                }
            },
        ),
        fault(
            [
                "veribiota.preflight-artifacts-first",
                "preflight checks the artifacts before the keys",
                "check the key and the JWKS first",
            ],
            PREFLIGHT.both,
            |s| s.preflight = |keys, artifacts| check_artifacts(artifacts).or(check_keys(keys)),
        ),
    ]
}
