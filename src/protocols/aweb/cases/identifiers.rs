//! did:keys and stable IDs.

use super::twins::all_spoil;
use super::words::{alice, choose};
use crate::engine::primitives::digest::sha256;
use crate::engine::vector::{Expect, VectorFile, fields};
use crate::protocols::aweb::ops::choices::OFF_CURVE_KEY;
use crate::protocols::aweb::ops::{DECODE_DID, ENCODE_DID, STABLE_ID_AW, STABLE_ID_CLAW};
use crate::protocols::aweb::samples::{self, Agent, base58, base64, did_key};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/identifiers");
    keys(&mut file);
    bad_dids(&mut file);
    all_spoil(&mut file, DECODE_DID, &fields! { "did" => alice().did });
    bad_keys(&mut file);
    file
}

/// The first of an endless list of agents whose key has a property.
fn search(wanted: impl Fn(&[u8; 32]) -> bool) -> Agent {
    let mut agents = (0_u32..).map(|index| Agent::at(&format!("search/{index}")));
    agents.find(|agent| wanted(&agent.key)).expect("the list has no end")
}

fn keys(file: &mut VectorFile) {
    for (id, why, agent) in [
        ("plain", "An ordinary key.", alice()),
        ("first-byte-zero", "A key's leading zero is part of it.", search(|key| key[0] == 0)),
        ("last-byte-zero", "A key's trailing zero is part of it.", search(|key| key[31] == 0)),
        ("first-byte-ed", "A key may start like its prefix.", search(|key| key[0] == 0xed)),
        ("first-byte-01", "A key may start as its prefix ends.", search(|key| key[0] == 1)),
        (
            "digest-starts-with-zero",
            "base58btc writes a leading zero byte of the digest as `1`.",
            search(|key| sha256(key)[0] == 0),
        ),
        (
            "short-stable-id",
            "A stable ID with 27 digits is not padded to 28.",
            search(|key| sha256(key)[0] == 1),
        ),
    ] {
        let (key, did) = (fields! { "public_key" => agent.key }, fields! { "did" => &agent.did });
        file.case(format!("{id}/encode"), "aweb.did-key", why)
            .given(ENCODE_DID, key.clone())
            .gives(did.clone());
        file.case(format!("{id}/decode"), "aweb.did-key", why)
            .given(DECODE_DID, did)
            .gives(key.clone());
        file.case(format!("{id}/claw"), "aweb.stable-id", why)
            .given(STABLE_ID_CLAW, key.clone())
            .gives(fields! { "stable_id" => &agent.stable_id });
        file.case(format!("{id}/aw"), "aweb.stable-id", why)
            .given(STABLE_ID_AW, key)
            .gives(fields! { "stable_id" => agent.aw_id() });
    }
}

/// Strings that start with `did:key:z`, hold Alice's key or nearly, and do not decode.
/// Each has an id, what is wrong, and the reference's reason.
pub fn undecodable() -> Vec<(&'static str, &'static str, &'static str, String)> {
    let Agent { key, did, .. } = alice();
    let (longer, stem) = ([&key[..], &[0]].concat(), &did[..did.len() - 1]);
    let (codec, length, digits) = ("did-codec", "did-length", "did-base58");
    vec![
        ("no-digits", "Nothing follows the prefix.", codec, "did:key:z".into()),
        ("no-codec", "The key has no multicodec.", codec, did_key(&[], &key)),
        ("one-byte-codec", "The multicodec is `ed`, not `ed 01`.", codec, did_key(&[0xed], &key)),
        ("second-byte", "The multicodec is `ed 02`.", codec, did_key(&[0xed, 2], &key)),
        ("x25519", "`ec 01` marks an X25519 key.", codec, did_key(&[0xec, 1], &key)),
        ("secp256k1", "`e7 01` marks a secp256k1 key.", codec, did_key(&[0xe7, 1, 2], &key)),
        ("long-varint", "A varint has one spelling.", codec, did_key(&[0xed, 0x81, 0], &key)),
        ("leading-one", "A leading `1` is a zero byte.", codec, did_key(&[0, 0xed, 1], &key)),
        ("key-31-bytes", "The key is a byte short.", length, did_key(&[0xed, 1], &key[..31])),
        ("key-33-bytes", "A byte follows the key.", length, did_key(&[0xed, 1], &longer)),
        ("key-twice", "The key is 64 bytes.", length, did_key(&[0xed, 1], &key.repeat(2))),
        ("digit-zero", "`0` is not a base58btc digit.", digits, format!("{stem}0")),
        ("capital-o", "`O` is not a base58btc digit.", digits, format!("{stem}O")),
        ("capital-i", "`I` is not a base58btc digit.", digits, format!("{stem}I")),
        ("small-l", "`l` is not a base58btc digit.", digits, format!("{stem}l")),
        ("not-ascii", "`é` is not a base58btc digit.", digits, format!("{stem}é")),
        ("trailing-space", "A space is not a base58btc digit.", digits, format!("{did} ")),
        ("trailing-line-feed", "A line feed is not a base58btc digit.", digits, format!("{did}\n")),
        ("trailing-nul", "NUL is not a base58btc digit.", digits, format!("{did}\0")),
    ]
}

/// Strings that do not start with `did:key:z`.
pub fn other_methods() -> Vec<(&'static str, &'static str, String)> {
    let Agent { key, did, stable_id, .. } = alice();
    let bytes = [&[0xed, 1], &key[..]].concat();
    vec![
        ("empty", "The string is empty.", String::new()),
        ("did-web", "The method is `web`.", "did:web:example.com".into()),
        ("stable-id", "A stable ID holds no key.", stable_id),
        ("bare-multibase", "`did:key:` is missing.", did.replace("did:key:", "")),
        ("no-multibase", "The `z` is missing.", format!("did:key:{}", base58(&bytes))),
        ("base64-multibase", "`m` marks base64.", format!("did:key:m{}", base64(&bytes))),
        ("flickr-multibase", "`Z` marks another alphabet.", did.replace("key:z", "key:Z")),
        ("upper-case-method", "The prefix is lower case.", did.replace("did:key", "DID:KEY")),
        ("leading-space", "A space precedes the prefix.", format!(" {did}")),
    ]
}

fn bad_dids(file: &mut VectorFile) {
    let others = other_methods().into_iter().map(|(id, why, did)| (id, why, "did-prefix", did));
    for (id, why, reason, did) in undecodable().into_iter().chain(others) {
        file.case(format!("bad-did/{id}"), "aweb.did-key-form", why)
            .given(DECODE_DID, fields! { "did" => did })
            .refused(reason);
    }
    file.case("bad-did/fragment", "aweb.did-url", "With a fragment it is a DID URL, not a DID.")
        .should()
        .given(DECODE_DID, fields! { "did" => format!("{}#key-1", alice().did) })
        .refused("did-base58");
    let key = samples::OFF_CURVE_KEY;
    choose(file, "off-curve", OFF_CURVE_KEY, "These 32 bytes are no point of the curve.")
        .given(DECODE_DID, fields! { "did" => did_key(&[0xed, 1], &key) })
        .expect(
            OFF_CURVE_KEY.between(
                Expect::Output(fields! { "public_key" => key }),
                Expect::reject("off-curve"),
            ),
        );
}

fn bad_keys(file: &mut VectorFile) {
    for (name, op) in [("encode", ENCODE_DID), ("claw", STABLE_ID_CLAW), ("aw", STABLE_ID_AW)] {
        for length in [0, 31, 33, 64] {
            let key = alice().key.repeat(2)[..length].to_vec();
            file.case(
                format!("key-{length}-bytes/{name}"),
                "aweb.key-length",
                "A key is 32 bytes.",
            )
            .should()
            .given(op, fields! { "public_key" => key })
            .refused("key-length");
        }
    }
}
