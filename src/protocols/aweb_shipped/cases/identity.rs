//! did:key and did:aw.

use super::book::Book;
use crate::engine::primitives::digest::sha256;
use crate::engine::vector::{Expect, VectorFile, fields};
use crate::protocols::aweb_shipped::ops::{DECODE_DID, IDENTITY};
use crate::protocols::aweb_shipped::samples::{ALICE, Key};

pub fn file() -> VectorFile {
    let mut book = Book::new("identity", IDENTITY);
    let find = |fits: fn(Key) -> bool| (1..).map(Key).find(|key| fits(*key)).unwrap_or(ALICE);
    let keys = [
        ("plain", "An ordinary key.", ALICE),
        ("key-starts-with-zero", "A zero byte is kept.", find(|key| key.public()[0] == 0)),
        (
            "hash-starts-with-zero",
            "A leading zero byte is the digit `1`.",
            find(|key| sha256(&key.public())[0] == 0),
        ),
        (
            "short-id",
            "A did:aw is not padded to a fixed length.",
            find(|key| key.id().len() < 35 && sha256(&key.public())[0] != 0),
        ),
    ];
    for (name, why, key) in keys {
        let input = fields! { "public_key" => key.public() };
        book.op(IDENTITY).rule("stable-id").built(&format!("derive/{name}"), why, input);
    }

    let (did, key) = (ALICE.did(), ALICE.public());
    let input = fields! { "did" => &did };
    book.op(DECODE_DID).rule("did-key");
    book.base("decode/plain", "An ordinary did:key.", input, fields! { "public_key" => key });
    let of = |parts: &[&[u8]]| format!("did:key:z{}", bs58::encode(parts.concat()).into_string());
    for (name, why, did, code) in [
        ("other-method", "Only did:key holds a key.", did.replace(":key:", ":web:"), "did-prefix"),
        ("other-base", "`z` means base58btc.", did.replacen(":z", ":u", 1), "did-prefix"),
        ("x25519", "`ec 01` is another kind of key.", of(&[&[0xec, 1], &key]), "did-codec"),
        ("second-codec-byte", "Both bytes count.", of(&[&[0xed, 2], &key]), "did-codec"),
        ("short", "A key has 32 bytes.", of(&[&[0xed, 1], &key[1..]]), "did-length"),
        ("long", "A key has 32 bytes.", of(&[&[0xed, 1], &key, &[0]]), "did-length"),
        ("zero-digit", "`0` is not base58.", format!("{}0", &did[..did.len() - 1]), "did-base58"),
        ("trailing-space", "One key has one spelling.", format!("{did} "), "did-base58"),
    ] {
        book.add(&format!("decode/{name}"), why, fields! { "did" => did }, Expect::reject(code));
    }
    book.file
}
