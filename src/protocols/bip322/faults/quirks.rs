//! Faults of verifiers. Each is one departure of [`Verifier`] from the BIP.

use super::hashing::Recipe;
use super::verifier::Verifier;
use crate::protocols::Fault;
use crate::protocols::bip322::ops::VERIFY;

macro_rules! quirks {
    ($($quirk:ident $name:literal $cause:literal $fix:literal)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Quirk {
            $($quirk),*
        }

        pub fn faults() -> Vec<Fault> {
            vec![$(Fault::new(concat!("bip322.", $name), $cause, $fix, &[VERIFY], |_, input| {
                Verifier { quirk: Some(Quirk::$quirk), recipe: Recipe::RIGHT }.answer(input)
            })),*]
        }
    };
}

quirks! {
    MainnetOnly "mainnet-only"
        "addresses of test networks are not read"
        "verify against the address's script, whatever its network"
    AddressFolded "address-lower-cased"
        "a segwit address is put in lower case before it is decoded"
        "refuse an address that mixes cases"
    LowerCaseOnly "address-lower-case-only"
        "a segwit address in upper case is not read"
        "take an address that is all in one case"

    PrefixRefused "prefix-refused"
        "the variant's prefix is read as base64"
        "take off `smp`, `ful` or `pof` first"
    PrefixRequired "prefix-required"
        "a signature without a prefix is turned down"
        "read it as a simple signature"
    PrefixIgnored "prefix-ignored"
        "the prefix is dropped, and each variant is tried in turn"
        "decode the variant that the prefix names, and no other"
    SimpleOnly "simple-only"
        "the full variant is not read"
        "decode a `ful` signature as the to_sign transaction"
    LaxBase64 "lax-base64"
        "base64 is decoded as Node's Buffer does, which skips what it does not know"
        "refuse any character outside the standard alphabet"
    TrailingBytes "trailing-bytes"
        "bytes after the witness or the transaction are ignored"
        "require the decoder to use every byte"

    OutpointUnchecked "outpoint-unchecked"
        "a full signature may spend anything, so it fits any message"
        "require the first input to spend output 0 of to_spend"
    OutputUnchecked "output-unchecked"
        "the outputs of a full signature are not checked"
        "require one output of 0 to a bare OP_RETURN"
    FurtherInputsIgnored "further-inputs-ignored"
        "inputs after the first are ignored"
        "verify each input, or answer inconclusive"
    VersionUnchecked "version-unchecked"
        "to_sign may have any version"
        "answer inconclusive unless it is 0 or 2"
    LocksReset "locks-reset"
        "a full signature is checked with version, lock time and sequence 0"
        "verify the transaction as it was sent"

    KeyUnbound "key-not-tied-to-address"
        "the key in the witness is not held against the address"
        "require its HASH160 to be the witness program"
    ScriptUnbound "script-not-tied-to-address"
        "the witness or redeem script is not held against the address"
        "require the script's hash to be the address's"
    ScriptSigUnchecked "script-sig-unchecked"
        "the scriptSig of a segwit spend is not checked"
        "require it to be empty, or one push of the program if nested"
    LongPushes "long-pushes"
        "pushes need not be minimal"
        "enforce MINIMALDATA in the scriptSig and in scripts"
    RedeemUnlimited "redeem-script-unlimited"
        "a redeem script may have any size"
        "refuse one of more than 520 bytes"
    DirtyStack "dirty-stack"
        "items below those that the script uses are ignored"
        "enforce CLEANSTACK"
    InconclusiveIsValid "inconclusive-is-valid"
        "an inconclusive answer counts as valid"
        "accept only the state valid"
    UnreadWitnessIsValid "unread-witness-is-valid"
        "a P2SH address with a witness of one item gives no error, which counts as valid"
        "look at the state that the verifier returns, and accept only valid"

    HighS "high-s"
        "an ECDSA signature may have a high s"
        "enforce LOW_S"
    LaxDer "lax-der"
        "an ECDSA signature need not be strict DER"
        "enforce STRICTENC"
    UsualLengthsOnly "short-signature-refused"
        "an ECDSA signature must have 71 or 72 bytes"
        "take DER of any length"
    AnySighash "any-sighash"
        "a signature may use any sighash type"
        "require SIGHASH_ALL, or SIGHASH_DEFAULT in taproot"
    SighashByteIgnored "sighash-byte-ignored"
        "the sighash byte of an ECDSA signature is cut off unread"
        "require it to be 01"
    ExplicitDefault "explicit-default-sighash"
        "a taproot signature of 65 bytes may end in 00"
        "refuse it, as BIP-341 does"
    FirstItemOnly "taproot-first-item-only"
        "the first item of a taproot witness is checked as a key path, and the rest is ignored"
        "take only a witness of one item for a key path without an annex"
    DefaultOnly "taproot-default-only"
        "a taproot signature must have 64 bytes"
        "also take 65 bytes that end in 01"
    AllOnly "taproot-all-only"
        "a taproot signature must have 65 bytes"
        "also take 64 bytes, as SIGHASH_DEFAULT"

    AnyOrder "multisig-any-order"
        "multisig signatures may come in any order"
        "match them to the keys in one pass, as OP_CHECKMULTISIG does"
    KeyReused "multisig-key-reused"
        "one key may make several of a multisig's signatures"
        "move past a key once it has matched"
    ThresholdIgnored "multisig-threshold-ignored"
        "one good signature satisfies any multisig"
        "require as many signatures as the script does"
    DummyUnchecked "multisig-dummy-unchecked"
        "the extra item of OP_CHECKMULTISIG may hold anything"
        "require it to be empty"

    NoLegacy "legacy-unread"
        "a signmessage signature is not read"
        "for P2PKH, recover the key from 65 bytes without a prefix"
    LegacyForSegwit "legacy-for-segwit"
        "a signmessage signature is taken for a segwit address"
        "take it for P2PKH alone"
    LegacyEitherCompression "legacy-either-compression"
        "the recovered key is tried both compressed and uncompressed"
        "use the form that the header names"
    LegacyLengthInUnits "legacy-length-in-utf16"
        "signmessage's length counts UTF-16 units"
        "count the bytes of UTF-8"
    LegacyLengthInOneByte "legacy-length-in-one-byte"
        "signmessage's length is always one byte"
        "write it as a compact size"
}
