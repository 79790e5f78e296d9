//! Faults of signers.

use bitcoin::PrivateKey;

use crate::engine::adapter::Answer;
use crate::engine::vector::{Fields, fields};
use crate::protocols::bip322::ops::{self, SIGN};
use crate::protocols::bip322::reference::address;
use crate::protocols::bip322::samples::{Claim, Kind, Unsigned, Wallet, Wrapping, der, public_key};
use crate::protocols::{Fault, reference};

/// Refuses what the reference refuses, and signs the rest in its own way.
pub fn sign_with(input: &Fields, sign: impl FnOnce(Kind, Unsigned) -> Claim) -> Answer {
    let right = reference(SIGN, input)?;
    let Some((kind, mut wallet)) = Wallet::of_request(input) else { return Ok(right) };
    let script = wallet.script_code.to_bytes();
    wallet.signers.sort_by_key(|key| memchr::memmem::find(&script, &public_key(key)));
    Ok(fields! { "signature" => sign(kind, wallet.unsigned(input.bytes("message")?)).signature })
}

pub fn faults() -> Vec<Fault> {
    let fault = |name, cause, fix, sign: fn(Kind, Unsigned) -> Claim| {
        Fault::new(name, cause, fix, &[SIGN], move |_, input| sign_with(input, sign))
    };
    vec![
        fault(
            "bip322.sign-without-prefix",
            "the signature has no prefix, as before the BIP asked for one",
            "begin it with `smp` or `ful`",
            |_, unsigned| unsigned.sign().claim().prefix(""),
        ),
        fault(
            "bip322.sign-untweaked",
            "taproot is signed with the internal key",
            "tweak the key as BIP-341 does for an output with no scripts",
            |kind, mut unsigned| {
                if kind == Kind::P2tr {
                    unsigned.wallet.wrapping = Wrapping::Untweaked;
                }
                unsigned.sign().claim()
            },
        ),
        fault(
            "bip322.sign-high-s",
            "s is left as it comes, and is high half the time",
            "replace an s above n/2 with n - s",
            |kind, unsigned| {
                // One bit of r stands in for the half that libsecp256k1 has already folded.
                let unfold = |signature: &mut Vec<u8>| {
                    if kind != Kind::P2tr && signature[10] & 1 == 1 {
                        der::negate_s(signature);
                    }
                };
                unsigned.sign().signature(unfold).claim()
            },
        ),
        fault(
            "bip322.sign-explicit-default",
            "a taproot signature gets a sighash byte of 00",
            "leave SIGHASH_DEFAULT out, so that the signature has 64 bytes",
            |kind, unsigned| {
                let byte = (kind == Kind::P2tr).then_some(0);
                unsigned.sign().signature(|signature| signature.extend(byte)).claim()
            },
        ),
        fault(
            "bip322.sign-legacy-for-segwit",
            "a segwit address gets a signmessage signature",
            "keep the legacy format for P2PKH, and sign to_sign for the rest",
            |kind, unsigned| match kind {
                Kind::P2wpkh | Kind::P2shP2wpkh => unsigned.wallet.legacy(&unsigned.message),
                _ => unsigned.sign().claim(),
            },
        ),
        fault(
            "bip322.sign-always-simple",
            "a scriptSig's items are written as a simple signature",
            "use the full variant for an address that is not segwit",
            |_, unsigned| unsigned.sign().simple(),
        ),
        Fault::new(
            "bip322.sign-keys-in-given-order",
            "multisig signatures follow the order of the keys given",
            "order them as their keys stand in the script",
            &[SIGN],
            |_, input| {
                let given =
                    Wallet::of_request(input).map(|(_, wallet)| wallet.signers).unwrap_or_default();
                sign_with(input, |_, mut unsigned| {
                    unsigned.wallet.signers = given;
                    unsigned.sign().claim()
                })
            },
        ),
        Fault::new(
            "bip322.sign-taproot-with-any-key",
            "the key is not held against a taproot address",
            "refuse a key whose tweaked form is not the address's",
            &[SIGN],
            |_, input| any_taproot_key(input).map_or_else(|| reference(SIGN, input), Ok),
        ),
    ]
}

fn any_taproot_key(input: &Fields) -> Option<Fields> {
    let challenge = address(input.str("address").ok()?).ok()?.script_pubkey();
    let [wif] = ops::private_keys(input).ok()?[..] else { return None };
    let keys = [PrivateKey::from_wif(wif).ok().filter(|_| challenge.is_p2tr())?];
    let signed =
        Wallet::new(Kind::P2tr.wrapping(), challenge, &keys).sign(input.bytes("message").ok()?);
    Some(fields! { "signature" => signed.simple().signature })
}
