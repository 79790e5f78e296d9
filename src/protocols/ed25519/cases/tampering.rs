//! An honest signature with one thing changed.

use curve25519_dalek::Scalar;

use super::endings::{Verify, spoil};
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
    r_comparison(&mut file, &signed);
    s_range(&mut file, &signed);
    message(&mut file, &signed);
    key(&mut file, &signed);
    lengths(&mut file, &signed);
    file
}

fn signature(file: &mut VectorFile, signed: &Signed) {
    for at in 0..64 {
        spoil(
            file,
            signed,
            format!("signature-byte/{at}"),
            EQUATION,
            "Every byte of a signature counts.",
        )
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
        spoil(file, signed, format!("signature/{id}"), EQUATION, why)
            .verifies(&signed.changed(|signed| change(&mut signed.signature)), false);
    }
}

/// A changed R changes the challenge, and so all of the point that a verifier computes. Here S is
/// made for the changed R, so that the computed point differs from it in one bit alone.
fn r_comparison(file: &mut VectorFile, signed: &Signed) {
    let signer = signer();
    let bits = (0..32).map(|at| (at.to_string(), at, 1)).chain([("sign".to_owned(), 31, 0x80)]);
    for (id, at, bit) in bits {
        let crafted = signer.sign_with(MESSAGE, signer.nonce(MESSAGE), |r| {
            let mut r = encode(r);
            r[at] ^= bit;
            r
        });
        let why = "R differs in one bit from the point that the equation gives.";
        spoil(file, signed, format!("r-compared/{id}"), EQUATION, why).verifies(&crafted, false);
    }
    let negated = signed.changed(|signed| {
        let s = Scalar::from_bytes_mod_order(std::array::from_fn(|at| signed.signature[32 + at]));
        signed.signature[32..].copy_from_slice((-s).as_bytes());
    });
    spoil(
        file,
        signed,
        "signature/s-negated",
        EQUATION,
        "Unlike in ECDSA, L - S is not a second signature.",
    )
    .verifies(&negated, false);
}

fn s_range(file: &mut VectorFile, signed: &Signed) {
    let mut larger = signed.clone();
    for times in 1..=15 {
        add_order(&mut larger.signature[32..]);
        let why = "S plus a multiple of L meets the equation, but is out of range.";
        spoil(file, signed, format!("s-plus-l/{times}"), S_RANGE, why)
            .ill_formed()
            .verifies(&larger, false);
    }
    let small = search(&signer(), |signed| signed.signature[63] == 0);
    spoil(file, &small, "s-plus-l/same-top-byte", S_RANGE, "S + L has the same top byte as L.")
        .ill_formed()
        .verifies(&small.changed(|signed| add_order(&mut signed.signature[32..])), false);
    for bit in 252..256 {
        spoil(
            file,
            signed,
            format!("s-bit/{bit}"),
            S_RANGE,
            "The top bits of S are not masked off.",
        )
        .ill_formed()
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
        spoil(file, signed, format!("message/{id}"), EQUATION, why)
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
    for (id, message, shown) in pairs {
        let signed = signer().sign(message);
        spoil(file, &signed, format!("message/{id}"), EQUATION, why)
            .verifies(&Signed { message: shown.into(), ..signed.clone() }, false);
    }
}

fn key(file: &mut VectorFile, signed: &Signed) {
    let with_key = |key: &[u8]| Signed { public_key: key.into(), ..signed.clone() };
    let why = "A signature is for one key.";
    spoil(file, signed, "key/other", EQUATION, why)
        .verifies(&with_key(&Signer::from_seed(&seed(1)).public_key), false);
    let mut negated = signer();
    negated.public_key[31] ^= 0x80;
    spoil(file, signed, "key/negated", EQUATION, why)
        .verifies(&with_key(&negated.public_key), false);
    spoil(
        file,
        signed,
        "key/negated-in-hash-too",
        EQUATION,
        "The sign bit of a key picks the point.",
    )
    .verifies(&negated.sign(MESSAGE), false);

    // Of the keys that differ in one byte, one in 16 is in the prime-order group, and half are no
    // point at all.
    for at in 0..32 {
        let keys = (1..=255).map(|mask| signed.changed(|signed| signed.public_key[at] ^= mask));
        let in_group = |key: &Signed| decode(&key.public_key).is_some_and(|a| a.is_torsion_free());
        let changed = keys.clone().find(in_group).expect("one of 255 is in the group");
        spoil(file, signed, format!("key-byte/{at}"), EQUATION, "Every byte of a key counts.")
            .verifies(&changed, false);
        if at % 8 == 0 {
            let off = keys.clone().find(|key| decode(&key.public_key).is_none());
            let why = "No point of the curve has this y.";
            spoil(file, signed, format!("key-off-curve/{at}"), OFF_CURVE_KEY.name, why)
                .chooses(OFF_CURVE_KEY, &off.expect("half are"));
        }
    }
}

fn lengths(file: &mut VectorFile, signed: &Signed) {
    // `is_whole` if all that was signed, and all of the signature and the key, is still there.
    let mut resized = |id: &str, valid: &Signed, changed: Signed, is_whole: bool| {
        let (topic, choice, why) = if changed.public_key == valid.public_key {
            ("signature-length", SIGNATURE_LENGTH, "A signature has 64 bytes.")
        } else {
            ("key-length", KEY_LENGTH, "A public key has 32 bytes.")
        };
        let case = spoil(file, valid, format!("{topic}/{id}"), choice.name, why);
        if is_whole { case.ill_formed() } else { case }.chooses(choice, &changed);
    };
    let changes: &[(&str, Change)] = &[
        ("empty", Vec::clear),
        ("half", |bytes| bytes.truncate(bytes.len() / 2)),
        ("one-short", |bytes| _ = bytes.pop()),
        ("zero-after", |bytes| bytes.push(0)),
        ("two-zeros-after", |bytes| bytes.extend([0, 0])),
        ("many-zeros-after", |bytes| bytes.extend([0; 32])),
        ("one-after", |bytes| bytes.push(1)),
        ("line-feed-after", |bytes| bytes.push(b'\n')),
        ("zero-in-the-middle", |bytes| bytes.insert(bytes.len() / 2, 0)),
        ("zero-before", |bytes| bytes.insert(0, 0)),
        ("twice", |bytes| bytes.extend_from_within(..)),
        ("as-hex", |bytes| *bytes = hex::encode(&bytes).into()),
    ];
    for (id, change) in changes {
        let changed = signed.changed(|signed| change(&mut signed.signature));
        let is_longer = changed.signature.len() > 64;
        resized(id, signed, changed, is_longer);
        resized(id, signed, signed.changed(|signed| change(&mut signed.public_key)), is_longer);
    }
    resized("message-attached", signed, signed.changed(|s| s.signature.extend(MESSAGE)), true);
    // NaCl's interface verifies the signature and the message as one string.
    let shifted = signed.changed(|signed| signed.signature.push(signed.message.remove(0)));
    resized("takes-from-message", signed, shifted, false);
    let prefixed = signed.changed(|signed| _ = signed.public_key.splice(..0, [0xed, 0x01]));
    resized("multicodec-prefix", signed, prefixed, true);

    // Padding these with a zero would make them valid.
    let valid = search(&signer(), |signed| signed.signature[63] == 0);
    resized("last-zero-dropped", &valid, valid.changed(|s| _ = s.signature.pop()), true);
    let mut signers = (0..).map(|index| Signer::from_seed(&seed(index)));
    let valid = signers.find(|signer| signer.public_key[31] == 0).expect("endless").sign(MESSAGE);
    resized("last-zero-dropped", &valid, valid.changed(|s| _ = s.public_key.pop()), true);
}
