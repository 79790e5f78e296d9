//! An honest signature with one thing changed.

use curve25519_dalek::Scalar;

use super::endings::{Verify, choose};
use crate::engine::vector::VectorFile;
use crate::protocols::ed25519::ops::choices::{KEY_LENGTH, OFF_CURVE_KEY, SIGNATURE_LENGTH};
use crate::protocols::ed25519::samples::curve::{
    Signed, Signer, add_order, decode, encode, sha512,
};
use crate::protocols::ed25519::samples::{MESSAGE, search, seed, signer};

const EQUATION: &str = "ed25519.equation";
const S_RANGE: &str = "ed25519.s-range";

type Change = fn(&mut Vec<u8>);

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("ed25519/tampering");
    let signed = signer().sign(MESSAGE);
    file.case("untouched", "ed25519.accept", "The signature that the other cases change is valid.")
        .verifies(&signed, true);
    signature(&mut file, &signed);
    r_comparison(&mut file);
    s_range(&mut file, &signed);
    message(&mut file, &signed);
    key(&mut file, &signed);
    lengths(&mut file, &signed);
    file
}

fn signature(file: &mut VectorFile, signed: &Signed) {
    for at in 0..64 {
        file.case(format!("signature-byte/{at}"), EQUATION, "Every byte of a signature counts.")
            .verifies(&signed.changed(|signed| signed.signature[at] ^= 1 << (at % 8)), false);
    }
    let changes: [(&str, &str, Change); 6] = [
        ("zeros", "A blank signature is no signature.", |bytes| bytes.fill(0)),
        ("ones", "A blank signature is no signature.", |bytes| bytes.fill(0xff)),
        ("s-zero", "S = 0 is no shortcut.", |bytes| bytes[32..].fill(0)),
        ("halves-swapped", "R comes first.", |bytes| bytes.rotate_left(32)),
        ("s-big-endian", "S is little-endian.", |bytes| bytes[32..].reverse()),
        ("reversed", "A signature has one byte order.", |bytes| bytes.reverse()),
    ];
    for (id, why, change) in changes {
        file.case(format!("signature/{id}"), EQUATION, why)
            .verifies(&signed.changed(|signed| change(&mut signed.signature)), false);
    }
}

/// A changed R changes the challenge, and so all of the point that a verifier computes. Here S is
/// made for the changed R, so that the computed point differs from it in one bit alone.
fn r_comparison(file: &mut VectorFile) {
    let signer = signer();
    let bits = (0..32).map(|at| (at.to_string(), at, 1)).chain([("sign".to_owned(), 31, 0x80)]);
    for (id, at, bit) in bits {
        let signed = signer.sign_with(MESSAGE, signer.nonce(MESSAGE), |r| {
            let mut r = encode(r);
            r[at] ^= bit;
            r
        });
        let why = "R differs in one bit from the point that the equation gives.";
        file.case(format!("r-compared/{id}"), EQUATION, why).verifies(&signed, false);
    }
    let negated = signer.sign(MESSAGE).changed(|signed| {
        let s = Scalar::from_bytes_mod_order(std::array::from_fn(|at| signed.signature[32 + at]));
        signed.signature[32..].copy_from_slice((-s).as_bytes());
    });
    file.case("signature/s-negated", EQUATION, "Unlike in ECDSA, L - S is not a second signature.")
        .verifies(&negated, false);
}

fn s_range(file: &mut VectorFile, signed: &Signed) {
    let mut larger = signed.clone();
    for times in 1..=15 {
        add_order(&mut larger.signature[32..]);
        let why = "S plus a multiple of L meets the equation, but is out of range.";
        file.case(format!("s-plus-l/{times}"), S_RANGE, why).verifies(&larger, false);
    }
    let small = search(&signer(), |signed| signed.signature[63] == 0);
    file.case("s-plus-l/same-top-byte", S_RANGE, "S + L has the same top byte as L.")
        .verifies(&small.changed(|signed| add_order(&mut signed.signature[32..])), false);
    for bit in 252..256 {
        file.case(format!("s-bit/{bit}"), S_RANGE, "The top bits of S are not masked off.")
            .verifies(&signed.changed(|signed| signed.signature[63] |= 1 << (bit % 8)), false);
    }
}

fn message(file: &mut VectorFile, signed: &Signed) {
    let changes: [(&str, Change); 9] = [
        ("first-bit", |bytes| bytes[0] ^= 1),
        ("last-bit", |bytes| bytes[MESSAGE.len() - 1] ^= 0x80),
        ("upper-case", |bytes| bytes.make_ascii_uppercase()),
        ("shorter", |bytes| _ = bytes.pop()),
        ("empty", Vec::clear),
        ("nul-added", |bytes| bytes.push(0)),
        ("line-feed-added", |bytes| bytes.push(b'\n')),
        ("space-before", |bytes| bytes.insert(0, b' ')),
        ("hashed", |bytes| *bytes = sha512(&[bytes]).into()),
    ];
    let why = "A signature is for one message.";
    for (id, change) in changes {
        file.case(format!("message/{id}"), EQUATION, why)
            .verifies(&signed.changed(|signed| change(&mut signed.message)), false);
    }
    let long = [b'a'; 4097];
    let pairs: [(&str, &[u8], &[u8]); 5] = [
        ("after-nul", b"a\0b", b"a\0c"),
        ("other-invalid-utf8", "\u{fffd}".as_bytes(), b"\xff"),
        ("other-normal-form", "\u{e9}".as_bytes(), "e\u{301}".as_bytes()),
        ("signed-as-hash", &sha512(&[MESSAGE]), MESSAGE),
        ("longer-than-a-buffer", &long[..4096], &long),
    ];
    for (id, signed, shown) in pairs {
        file.case(format!("message/{id}"), EQUATION, why)
            .verifies(&Signed { message: shown.into(), ..signer().sign(signed) }, false);
    }
}

fn key(file: &mut VectorFile, signed: &Signed) {
    let with_key = |key: &[u8]| Signed { public_key: key.into(), ..signed.clone() };
    let why = "A signature is for one key.";
    file.case("key/other", EQUATION, why)
        .verifies(&with_key(&Signer::from_seed(&seed(1)).public_key), false);
    let mut negated = signer();
    negated.public_key[31] ^= 0x80;
    file.case("key/negated", EQUATION, why).verifies(&with_key(&negated.public_key), false);
    file.case("key/negated-in-hash-too", EQUATION, "The sign bit of a key picks the point.")
        .verifies(&negated.sign(MESSAGE), false);

    // Of the keys that differ in one byte, one in 16 is in the prime-order group, and half are no
    // point at all.
    for at in 0..32 {
        let keys = (1..=255).map(|mask| signed.changed(|signed| signed.public_key[at] ^= mask));
        let in_group = |key: &Signed| decode(&key.public_key).is_some_and(|a| a.is_torsion_free());
        let changed = keys.clone().find(in_group).expect("one of 255 is in the group");
        file.case(format!("key-byte/{at}"), EQUATION, "Every byte of a key counts.")
            .verifies(&changed, false);
        if at % 8 == 0 {
            let off = keys.clone().find(|key| decode(&key.public_key).is_none());
            let why = "No point of the curve has this y.";
            choose(
                file,
                format!("key-off-curve/{at}"),
                OFF_CURVE_KEY,
                why,
                &off.expect("half are"),
            );
        }
    }
}

fn lengths(file: &mut VectorFile, signed: &Signed) {
    let changes: [(&str, Change); 7] = [
        ("empty", Vec::clear),
        ("half", |bytes| bytes.truncate(bytes.len() / 2)),
        ("one-short", |bytes| _ = bytes.pop()),
        ("zero-after", |bytes| bytes.push(0)),
        ("zero-before", |bytes| bytes.insert(0, 0)),
        ("twice", |bytes| bytes.extend_from_within(..)),
        ("as-hex", |bytes| *bytes = hex::encode(&bytes).into()),
    ];
    let (of_signature, of_key) = ("A signature has 64 bytes.", "A public key has 32 bytes.");
    for (id, change) in changes {
        let changed = signed.changed(|signed| change(&mut signed.signature));
        choose(file, format!("signature-length/{id}"), SIGNATURE_LENGTH, of_signature, &changed);
        let changed = signed.changed(|signed| change(&mut signed.public_key));
        choose(file, format!("key-length/{id}"), KEY_LENGTH, of_key, &changed);
    }
    let attached = signed.changed(|signed| signed.signature.extend(MESSAGE));
    choose(file, "signature-length/message-attached", SIGNATURE_LENGTH, of_signature, &attached);
    // NaCl's interface verifies the signature and the message as one string.
    let shifted = signed.changed(|signed| signed.signature.push(signed.message.remove(0)));
    choose(file, "signature-length/takes-from-message", SIGNATURE_LENGTH, of_signature, &shifted);
    let prefixed = signed.changed(|signed| _ = signed.public_key.splice(..0, [0xed, 0x01]));
    choose(file, "key-length/multicodec-prefix", KEY_LENGTH, of_key, &prefixed);

    // Padding these with a zero would make them valid.
    let mut cut = search(&signer(), |signed| signed.signature[63] == 0);
    cut.signature.pop();
    choose(file, "signature-length/last-zero-dropped", SIGNATURE_LENGTH, of_signature, &cut);
    let mut signers = (0..).map(|index| Signer::from_seed(&seed(index)));
    let mut cut = signers.find(|signer| signer.public_key[31] == 0).expect("endless").sign(MESSAGE);
    cut.public_key.pop();
    choose(file, "key-length/last-zero-dropped", KEY_LENGTH, of_key, &cut);
}
