//! Public test keys, messages and signatures.

pub mod curve;

use curve::{Signed, Signer, halves, sha512};

use crate::engine::vector::{Fields, fields};

pub const MESSAGE: &[u8] = b"canoncheck";

/// One of an endless list of public test seeds.
pub fn seed(index: u32) -> [u8; 32] {
    halves(&sha512(&[b"canoncheck ed25519 seed ", &index.to_be_bytes()])).0
}

pub fn signer() -> Signer {
    Signer::from_seed(&seed(0))
}

/// The first of an endless list of messages whose signature has a property.
pub fn search(signer: &Signer, wanted: impl Fn(&Signed) -> bool) -> Signed {
    let mut tries = (0_u32..).map(|index| signer.sign(format!("canoncheck {index}").as_bytes()));
    tries.find(wanted).expect("the list has no end")
}

pub fn filler(length: usize) -> Vec<u8> {
    (b'a'..=b'w').cycle().take(length).collect()
}

pub fn contents() -> [(&'static str, Vec<u8>); 10] {
    [
        ("nul", b"\0".into()),
        ("inner-nul", b"a\0b".into()),
        ("every-byte", (0..=255).collect()),
        ("not-utf8", b"caf\xe9".into()),
        ("decomposed", "cafe\u{301} \u{1f600}".into()),
        ("outer-space", b" a \n".into()),
        ("crlf", b"a\r\nb".into()),
        ("bom", "\u{feff}a".into()),
        ("hex-digits", b"deadbeef".into()),
        ("json", br#"{"b": 1, "a": 2}"#.into()),
    ]
}

/// What `interop` has each adapter sign.
pub fn to_sign() -> Vec<(String, Fields)> {
    let sample = |((id, message), index): ((&str, Vec<u8>), u32)| {
        (id.to_owned(), fields! { "seed" => seed(index), "message" => message })
    };
    let lengths = [("empty", Vec::new()), ("long", filler(1000))];
    lengths.into_iter().chain(contents()).zip(0..).map(sample).collect()
}
