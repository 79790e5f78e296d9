//! Honest keys and signatures: each is made, and then verified.

use curve25519_dalek::Scalar;

use super::endings::Verify;
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::ed25519::ops::{DERIVE, SIGN};
use crate::protocols::ed25519::samples::curve::{Signer, encode, sha512};
use crate::protocols::ed25519::samples::{MESSAGE, contents, filler, search, seed, signer};

const BYTES: &str = "ed25519.message-bytes";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("ed25519/signing");
    keys(&mut file);
    seed_lengths(&mut file);
    messages(&mut file);
    signatures(&mut file);
    file
}

fn signs(file: &mut VectorFile, id: &str, rule: &str, why: &str, seed: [u8; 32], message: &[u8]) {
    let signed = Signer::from_seed(&seed).sign(message);
    file.case(format!("{id}/sign"), rule, why)
        .given(SIGN, fields! { "seed" => seed, "message" => message })
        .gives(fields! { "signature" => &signed.signature[..] });
    let rule = if rule == BYTES { BYTES } else { "ed25519.accept" };
    file.case(format!("{id}/verify"), rule, why).verifies(&signed, true);
}

fn keys(file: &mut VectorFile) {
    let mut key = |id: &str, why: &str, seed: [u8; 32]| {
        file.case(format!("{id}/derive"), "ed25519.derive", why)
            .given(DERIVE, fields! { "seed" => seed })
            .gives(fields! { "public_key" => Signer::from_seed(&seed).public_key });
        signs(file, id, "ed25519.sign", why, seed, MESSAGE);
    };
    let with = |at: usize, byte| {
        let mut seed = seed(0);
        seed[at] = byte;
        seed
    };
    let seeds = [
        ("zeros", [0; 32]),
        ("ones", [0xff; 32]),
        ("first-byte-zero", with(0, 0)),
        ("last-byte-zero", with(31, 0)),
        ("last-byte-line-feed", with(31, b'\n')),
        ("hex-digits", *b"0123456789abcdef0123456789abcdef"),
    ];
    for (id, seed) in seeds {
        key(&format!("seed/{id}"), "Any 32 bytes are a seed.", seed);
    }

    let find = |wanted: &dyn Fn(&[u8; 32]) -> bool| (0..).map(seed).find(wanted).expect("endless");
    for (top, low) in [(0b00, 0b001), (0b01, 0b000), (0b01, 0b010), (0b10, 0b100), (0b11, 0b111)] {
        let seed = find(&|seed| {
            let hash = sha512(&[seed]);
            (hash[31] >> 6, hash[0] & 7) == (top, low)
        });
        let why =
            format!("The hash has top bits {top:02b} and low bits {low:03b} before clamping.");
        key(&format!("clamp/{top:02b}-{low:03b}"), &why, seed);
    }
    let edges = [
        ("first-byte-zero", 0, 0x00),
        ("last-byte-zero", 31, 0x00),
        ("last-byte-80", 31, 0x80),
        ("last-byte-7f", 31, 0x7f),
        ("last-byte-ff", 31, 0xff),
        ("first-byte-ed", 0, 0xed),
    ];
    for (id, at, byte) in edges {
        let seed = find(&|seed| Signer::from_seed(seed).public_key[at] == byte);
        key(&format!("key/{id}"), "A public key has 32 bytes, whatever its ends are.", seed);
    }
}

fn seed_lengths(file: &mut VectorFile) {
    for length in [0, 16, 31, 33, 48] {
        let seed = &[seed(0), seed(1)].concat()[..length];
        let (rule, why) = ("ed25519.seed-length", "A seed is not padded, cut or hashed to fit.");
        file.case(format!("seed-length/{length}/derive"), rule, why)
            .given(DERIVE, fields! { "seed" => seed })
            .should()
            .refused("seed-length");
        file.case(format!("seed-length/{length}/sign"), rule, why)
            .given(SIGN, fields! { "seed" => seed, "message" => MESSAGE })
            .should()
            .refused("seed-length");
    }
}

fn messages(file: &mut VectorFile) {
    // SHA-512 spills its padding at 112 bytes and fills a block at 128. The nonce's hash has 32
    // bytes before the message, and the challenge's has 64.
    let blocks = [48, 64, 80, 96, 112, 128, 176, 192, 208, 224, 256];
    let lengths = blocks.into_iter().flat_map(|length| [length - 1, length, length + 1]);
    for length in [0, 1, 31, 32, 33].into_iter().chain(lengths).chain([4097, 65_537]) {
        let why = format!("A message of length {length} is hashed whole.");
        signs(file, &format!("length/{length}"), BYTES, &why, seed(0), &filler(length));
    }
    for (id, message) in contents() {
        signs(
            file,
            &format!("message/{id}"),
            BYTES,
            "A message is bytes, not text.",
            seed(0),
            &message,
        );
    }
}

fn signatures(file: &mut VectorFile) {
    let signer = signer();
    let edges = [
        ("r-first-byte-zero", 0, 0x00),
        ("r-last-byte-zero", 31, 0x00),
        ("r-last-byte-ff", 31, 0xff),
        ("s-first-byte-zero", 32, 0x00),
        ("s-first-byte-ff", 32, 0xff),
        ("s-last-byte-zero", 63, 0x00),
        ("s-last-byte-0f", 63, 0x0f),
        ("looks-like-der", 0, 0x30),
    ];
    for (id, at, byte) in edges {
        let message = search(&signer, |signed| signed.signature[at] == byte).message;
        let why = "R and S have 32 bytes each, whatever their ends are.";
        signs(file, &format!("signature/{id}"), "ed25519.sign", why, seed(0), &message);
    }
    let nonces = [("one", Scalar::ONE), ("minus-one", -Scalar::ONE), ("other", signer.nonce(b""))];
    for (id, nonce) in nonces {
        file.case(format!("nonce/{id}"), "ed25519.accept", "A verifier cannot know the nonce.")
            .verifies(&signer.sign_with(MESSAGE, nonce, encode), true);
    }
}
