//! The four vector files of `awebai/clawdid`.
//!
//! No op takes a seed to a did:key, so a seed is checked by encoding the key that it derives.

use super::ops::{
    DECODE_DID, ENCODE_DID, ENTRY_PAYLOAD, LINK_PAYLOAD, PAYLOAD, SIGN, SIGN_ENTRY, SIGN_LINK,
    STABLE_ID_AW, STABLE_ID_CLAW, STATE_HASH, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG,
    VERIFY_SIGNATURE,
};
use super::reference::did;
use super::reference::log::{ENTRY_FIELDS, STATE_FIELDS};
use crate::engine::primitives::json::{Json, object};
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Case, Expect, Field, Fields, VectorFile, fields};
use crate::protocols::shared::ed25519::{Seed, public_key};

type ReadVector = fn(&mut Cases, &Node) -> Result<()>;

/// The files that are arrays of vectors: a name, members that only its vectors have, and a reader.
const LISTS: [(&str, [&str; 2], ReadVector); 3] = [
    ("message-signing", ["signing_seed_hex", "signing_did_key"], message),
    ("stable-id", ["stable_id_claw", "stable_id_aw"], stable_id),
    ("rotation-announcements", ["pinned_did_key", "envelope_from_did_key"], chain),
];

pub fn read(source: &Source) -> Result<Option<Published>> {
    let root = source.root();
    // A log whose mapping has `did_aw` in place of `did_claw` is identity log v1, as shipped.
    let is_shipped =
        |mapping: &Json| mapping.get("did_aw").is_some() && mapping.get("did_claw").is_none();
    if root.json.get("key_seeds").is_some()
        && root.json.get("mapping").is_some_and(|m| !is_shipped(m))
    {
        let mut cases = Cases::new("clawdid-log");
        log(&mut cases, &root)?;
        return Ok(Some(cases.file.into()));
    }
    let vectors = root.json.as_array().unwrap_or_default();
    let is_in_file = |name: &&str| vectors.iter().any(|vector| vector.get(name).is_some());
    let Some((name, _, read)) = LISTS.iter().find(|list| list.1.iter().any(is_in_file)) else {
        return Ok(None);
    };
    let mut cases = Cases::new(name);
    for vector in root.items()? {
        cases.vector = vector.get("name")?.str()?.to_owned();
        read(&mut cases, &vector)?;
    }
    Ok(Some(cases.file.into()))
}

struct Cases {
    file: VectorFile,
    /// Starts the id of each case.
    vector: String,
}

impl Cases {
    fn new(name: &str) -> Self {
        Self { file: VectorFile::named(format!("aweb-published/{name}")), vector: String::new() }
    }

    fn add(&mut self, id: &str, op: &str, input: Fields, output: Fields) {
        let id = format!("{}/{id}", self.vector);
        self.file.cases.push(Case::new(id, op, input, Expect::Output(output)));
    }

    fn seed_gives(&mut self, id: &str, seed: &Seed, did: &str) {
        let input = fields! { "public_key" => public_key(seed) };
        self.add(id, ENCODE_DID, input, fields! { "did" => did });
    }

    fn has_checked(&mut self, node: &Node, members: &[&str]) {
        self.file.not_checked.extend(node.others(members));
    }
}

fn text<'a>(node: &Node<'a>, name: &str) -> Result<&'a str> {
    node.get(name)?.str()
}

fn object<'a>(node: &Node<'a>, name: &str) -> Result<&'a Json> {
    let node = node.get(name)?;
    let wrong = || node.error(format!("expected an object, found {}", node.json.kind()));
    node.json.as_object().map(|_| node.json).ok_or_else(wrong)
}

fn seed(node: &Node, name: &str) -> Result<Seed> {
    let node = node.get(name)?;
    node.hex()?.try_into().map_err(|_| node.error("a seed has 32 bytes"))
}

fn payload(node: &Node, name: &str) -> Result<Fields> {
    Ok(fields! { "payload" => Field::bytes(text(node, name)?) })
}

fn message(cases: &mut Cases, vector: &Node) -> Result<()> {
    let (seed, message) = (seed(vector, "signing_seed_hex")?, object(vector, "message")?);
    let signature = text(vector, "signature_b64")?;
    let envelope = |json: &Json| fields! { "envelope" => Field::bytes(json.to_string()) };
    cases.seed_gives("did", &seed, text(vector, "signing_did_key")?);
    cases.add("payload", PAYLOAD, envelope(message), payload(vector, "canonical_payload")?);
    let input = envelope(message).with("seed", seed);
    cases.add("sign", SIGN, input, fields! { "signature" => signature });
    let signed = envelope(&message.clone().with("signature", signature));
    cases.add("verify", VERIFY_SIGNATURE, signed, fields! { "status" => "VERIFIED" });
    cases.has_checked(
        vector,
        &[
            "name",
            "signing_seed_hex",
            "signing_did_key",
            "message",
            "canonical_payload",
            "signature_b64",
        ],
    );
    Ok(())
}

fn stable_id(cases: &mut Cases, vector: &Node) -> Result<()> {
    let did = text(vector, "did_key")?;
    let key = fields! { "public_key" => vector.get("public_key_hex")?.hex()? };
    cases.seed_gives("seed", &seed(vector, "seed_hex")?, did);
    cases.add("encode", ENCODE_DID, key.clone(), fields! { "did" => did });
    cases.add("decode", DECODE_DID, fields! { "did" => did }, key.clone());
    for (id, op) in [("claw", STABLE_ID_CLAW), ("aw", STABLE_ID_AW)] {
        if let Some(stated) = vector.optional(&format!("stable_id_{id}")) {
            cases.add(id, op, key.clone(), fields! { "stable_id" => stated.str()? });
        }
    }
    cases.has_checked(
        vector,
        &["name", "seed_hex", "did_key", "public_key_hex", "stable_id_claw", "stable_id_aw"],
    );
    Ok(())
}

fn chain(cases: &mut Cases, vector: &Node) -> Result<()> {
    let mut links = Vec::new();
    for (link, number) in vector.get("links")?.items()?.iter().zip(1..) {
        let (seed, old_did) = (seed(link, "old_seed_hex")?, text(link, "old_did_key")?);
        let (new_did, timestamp) = (text(link, "new_did_key")?, text(link, "timestamp")?);
        let signature = text(link, "signature_b64")?;
        let input = fields! { "new_did" => new_did, "timestamp" => timestamp };
        cases.seed_gives(&format!("{number}/did"), &seed, old_did);
        let (whole, bytes) =
            (input.clone().with("old_did", old_did), payload(link, "canonical_payload")?);
        cases.add(&format!("{number}/payload"), LINK_PAYLOAD, whole, bytes);
        let signed = fields! { "signature" => signature };
        cases.add(&format!("{number}/sign"), SIGN_LINK, input.with("seed", seed), signed);
        cases.has_checked(
            link,
            &[
                "old_seed_hex",
                "old_did_key",
                "new_did_key",
                "timestamp",
                "canonical_payload",
                "signature_b64",
            ],
        );
        links.push(object! {
            "old_did" => old_did,
            "new_did" => new_did,
            "timestamp" => timestamp,
            "old_key_signature" => signature,
        });
    }
    let input = fields! {
        "pinned_did" => text(vector, "pinned_did_key")?,
        "from_did" => text(vector, "envelope_from_did_key")?,
        "links" => links,
    };
    cases.add("verify", VERIFY_CHAIN, input, fields! { "valid" => true });
    cases.has_checked(vector, &["name", "links", "pinned_did_key", "envelope_from_did_key"]);
    Ok(())
}

/// An entry of the published log as one signed object, as the registry serves it.
pub fn signed_entry(published: &Json) -> Json {
    let hashed = published["entry_payload"].clone().with("entry_hash", &published["entry_hash"]);
    hashed.with("signature", &published["signature_b64"])
}

fn log(cases: &mut Cases, root: &Node) -> Result<()> {
    let (keys, mapping) = (root.get("key_seeds")?, root.get("mapping")?);
    let seeds = [seed(&keys, "initial_seed_hex")?, seed(&keys, "rotated_seed_hex")?];
    let (stable_id, current_did) =
        (text(&mapping, "did_claw")?, text(&mapping, "rotated_did_key")?);
    let mut entries = Vec::new();
    for published in root.get("entries")?.items()? {
        entry(cases, &published, mapping.json, &seeds)?;
        entries.push(signed_entry(published.json));
    }
    "log".clone_into(&mut cases.vector);
    cases.seed_gives("initial-did", &seeds[0], text(&mapping, "initial_did_key")?);
    cases.seed_gives("rotated-did", &seeds[1], current_did);
    let op = if stable_id.starts_with(did::AW_PREFIX) { STABLE_ID_AW } else { STABLE_ID_CLAW };
    let key = fields! { "public_key" => public_key(&seeds[0]) };
    cases.add("stable-id", op, key, fields! { "stable_id" => stable_id });
    let input = fields! { "stable_id" => stable_id, "entries" => entries };
    cases.add(
        "verify",
        VERIFY_LOG,
        input,
        fields! { "valid" => true, "current_did" => current_did },
    );

    cases.has_checked(root, &["key_seeds", "mapping", "entries"]);
    cases.has_checked(&keys, &["initial_seed_hex", "rotated_seed_hex"]);
    let known = ["did_claw", "initial_did_key", "rotated_did_key", "server", "address", "handle"];
    cases.has_checked(&mapping, &known);
    Ok(())
}

fn entry(cases: &mut Cases, published: &Node, mapping: &Json, seeds: &[Seed]) -> Result<()> {
    text(published, "name")?.clone_into(&mut cases.vector);
    let (entry, members) = (object(published, "entry_payload")?, published.get("entry_payload")?);
    let state = mapping.clone().with("current_did_key", text(&members, "new_did_key")?);
    let state = Json::Object(STATE_FIELDS.iter().map(|name| (*name, &state[*name])).collect());
    let hash = fields! { "state_hash" => text(published, "state_hash")? };
    cases.add("state-hash", STATE_HASH, fields! { "state" => state }, hash);

    let output = payload(published, "canonical_entry_payload")?
        .with("entry_hash", text(published, "entry_hash")?);
    cases.add("payload", ENTRY_PAYLOAD, fields! { "entry" => entry }, output);
    let (signer, signature) = (text(&members, "authorized_by")?, text(published, "signature_b64")?);
    // If neither seed is the signer's, `verify` still checks the signature.
    if let Some(seed) = seeds.iter().find(|seed| did::of_seed(seed) == signer) {
        let input = fields! { "seed" => *seed, "entry" => entry };
        cases.add("sign", SIGN_ENTRY, input, fields! { "signature" => signature });
    }
    let signed = fields! { "entry" => signed_entry(published.json) };
    cases.add("verify", VERIFY_ENTRY, signed, fields! { "valid" => true });
    cases.has_checked(&members, &ENTRY_FIELDS);
    cases.has_checked(
        published,
        &[
            "name",
            "state_hash",
            "entry_payload",
            "canonical_entry_payload",
            "entry_hash",
            "signature_b64",
        ],
    );
    Ok(())
}
