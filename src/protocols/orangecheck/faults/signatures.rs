//! Faults in verifying the signature of a line message.

use super::faults;
use super::kit::*;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::vector::{Fields, fields};
use crate::protocols::orangecheck::ops::{self, AUTH_VERIFY};
use crate::protocols::orangecheck::reference::{Line, Status, check_signature, signmessage};
use crate::protocols::{Fault, reference};

pub fn faults() -> Vec<Fault> {
    faults! {
        [documented attest auth lock] "signature-unchecked" on verifiers:
            "any signature that is not empty passes", "verify it with BIP-322"
            => verifies(|_, _, signature| !signature.is_empty());
        [documented attest auth lock] "inconclusive-accepted" on verifiers:
            "a signature that BIP-322 calls inconclusive passes",
            "accept only a verdict of valid"
            => verifies(|address, text, signature| {
                holds(address, text, signature) || is_inconclusive(address, text, signature)
            });
        [documented attest auth lock] "trimmed-text-verified" on verifiers:
            "the signature is checked against the text without its final LF",
            "check the bytes as they are"
            => verifies(|address, text, signature| holds(address, text.trim_end(), signature));
        [documented attest auth] "either-ending-verified" on verifiers:
            "a signature of the text without its final LF passes too",
            "check only the bytes as they are"
            => verifies(|address, text, signature| {
                holds(address, text, signature) || holds(address, text.trim_end(), signature)
            });
        [documented attest lock] "id-verified" on verifiers:
            "the signature is checked against the ID, as in Stamp and Vote",
            "check it against the message"
            => verifies(|address, text, signature| {
                holds(address, &sha256_hex(text.as_bytes()), signature)
            });
        [documented attest auth lock] "legacy-signer-unchecked" on verifiers:
            "a signature of 65 bytes passes whoever made it",
            "derive the address from the key that it recovers"
            => verifies(|address, text, signature| {
                holds(address, text, signature) || signmessage::decode(signature).is_some()
            });
        [attest] "form-unchecked" on verifiers:
            "any signed text that names the address passes, so a login challenge is an attestation",
            "parse the message as an attestation first"
            => |op, input| {
                let (address, signature) = (input.str("address")?, input.str("signature")?);
                let text = std::str::from_utf8(input.bytes("message")?).unwrap_or_default();
                let named = text.lines().filter_map(|row| row.split_once(':')).find(|(name, _)| {
                    name.trim_start().eq_ignore_ascii_case("address")
                });
                match named.is_some_and(|(_, named)| named.trim() == address) {
                    true if holds(address, text, signature) => Ok(fields! { "status" => "ok" }),
                    _ => reference(op, input),
                }
            };
        [attest] "extensions-unsigned" on verifiers:
            "the signature is checked against the first seven lines",
            "check it against the whole message"
            => verifies(|address, text, signature| {
                holds(
                    address,
                    &text.split_inclusive('\n').take(7).collect::<String>(),
                    signature,
                )
            });
        [attest auth] "taproot-refused" on verifiers:
            "only P2WPKH and P2PKH signatures verify", "verify P2TR too"
            => verifies(|address, text, sig| {
                !address.starts_with("bc1p") && holds(address, text, sig)
            });
        [documented attest] "address-line-ignored" on verifiers:
            "the signer's address is not held against the `address` line", "give `address_mismatch`"
            => |op, input| {
                let is_named = |line: &Line| line.name == "address";
                let Some(parser) = ops::parser(op) else { return reference(op, input) };
                let mut parsed = parser.grammar.parse(input.bytes("message")?).ok();
                parsed
                    .iter_mut()
                    .for_each(|message| message.lines.retain(|line| !is_named(line)));
                parser.conclude(parsed, input)
            };
        [documented attest] "given-address-ignored" on verifiers:
            "the signature is checked for the `address` line, whoever the caller asks about",
            "give `address_mismatch` if the two differ"
            => |op, input| {
                let bytes = input.bytes("message")?;
                let parsed =
                    ops::parser(op).and_then(|parser| parser.grammar.parse(bytes).ok());
                match parsed.as_ref().and_then(|message| message.get("address")) {
                    Some(named) => reference(op, &input.clone().with("address", named)),
                    None => reference(op, input),
                }
            };
    }
}

pub fn holds(address: &str, text: &str, signature: &str) -> bool {
    check_signature(address, text.as_bytes(), signature) == Status::Ok
}

/// What the `bip322` crate says when it is called without the reference's guards.
pub fn is_inconclusive(address: &str, text: &str, signature: &str) -> bool {
    let verdict = ::bip322::verify_simple_encoded(address, text, signature);
    matches!(verdict, Ok(::bip322::Verification::Inconclusive))
}

/// A verifier that is right up to the signature, which passes if `accepts(address, text, signature)`.
fn verifies(accepts: fn(&str, &str, &str) -> bool) -> impl Run {
    move |op: &str, input: &Fields| {
        let answer = reference(op, input)?;
        if !matches!(answer.str("status")?, "ok" | "sig_invalid") {
            return Ok(answer);
        }
        let text = String::from_utf8_lossy(input.bytes("message")?);
        let named = text.lines().find_map(|row| row.strip_prefix("address: ")).unwrap_or_default();
        let address = input.str("address").unwrap_or(named);
        Ok(match accepts(address, &text, input.str("signature")?) {
            true if op == AUTH_VERIFY => fields! { "status" => "ok", "address" => address },
            true => fields! { "status" => "ok" },
            false => fields! { "status" => "sig_invalid" },
        })
    }
}
