//! The vector files of `awebai/aweb`.
//!
//! No op takes a seed to a did:key, so a seed is checked through the key that it derives. Where the
//! owners' revisions disagree on a vector, it becomes the policy that has its answer.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;

use super::ops::request::pin_list;
use super::ops::*;
use super::reference::announcement::Announcement;
use super::reference::log::{self, ENTRY_FIELDS};
use super::reference::text;
use super::samples::NOW;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, object};
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Case, Field, Fields, Level, VectorFile, fields};
use crate::protocols::aweb::reference::verify::Pin;
use crate::protocols::aweb::reference::{did, signature};
use crate::protocols::shared::ed25519::{Seed, public_key};
use crate::protocols::shared::jcs;

type Read = fn(&mut Cases, &Node) -> Result<()>;

pub fn read(source: &Source) -> Result<Option<Published>> {
    let root = source.root();
    let has = |json: &Json, names: &[&str]| names.iter().all(|name| json.get(name).is_some());
    let is_id = |vector: &Json| has(vector, &["stable_id", "public_key_hex", "did_key"]);
    let (name, read): (&str, Read) = match text(root.json, "schema") {
        "aweb.trust.crypto-sig.v1" => ("crypto-sig", |c, root| c.pass(root, signature_pass)),
        "aweb.trust.recipient-binding.v1" => ("recipient", |c, root| c.pass(root, recipient_pass)),
        "aweb.trust.registry.v1" => ("registry", |c, root| c.pass(root, registry_pass)),
        "aweb.trust.tofu.v1" => ("tofu", |c, root| c.pass(root, pin_pass)),
        _ if has(root.json, &["key_seeds", "mapping"]) => ("identity-log", identity_log),
        _ if has(root.json, &["seed", "stableID", "vectors"]) => ("channel", channel),
        _ if root.json.as_array().is_some_and(|all| all.iter().any(is_id)) => {
            ("stable-id", |cases, root| cases.each(root, stable_id))
        }
        _ => return Ok(None),
    };
    let file = VectorFile::named(format!("aweb-shipped-published/{name}"));
    let mut cases = Cases { file, vector: String::new() };
    read(&mut cases, &root)?;
    Ok(Some(cases.file.into()))
}

struct Cases {
    file: VectorFile,
    /// Starts the id of each case.
    vector: String,
}

impl Cases {
    fn add(&mut self, id: &str, op: &str, input: Fields, output: Fields) {
        let id = [self.vector.as_str(), id].join("/");
        let expect = widened(op, &input, output);
        let level = if expect.choices().count() > 1 { Level::Policy } else { Level::Must };
        self.file.cases.push(Case { level, ..Case::new(id.trim_matches('/'), op, input, expect) });
    }

    fn each(&mut self, list: &Node, read: impl Fn(&mut Self, &Node) -> Result<()>) -> Result<()> {
        for vector in list.items()? {
            string(&vector, "name")?.clone_into(&mut self.vector);
            read(self, &vector)?;
        }
        self.vector.clear();
        Ok(())
    }

    fn pass(&mut self, root: &Node, read: Read) -> Result<()> {
        self.has_checked(root, "schema description vectors");
        self.each(&root.get("vectors")?, read)
    }

    fn key_gives(&mut self, id: &str, key: [u8; 32], output: Fields) {
        self.add(id, IDENTITY, fields! { "public_key" => key }, output);
    }

    fn has_checked(&mut self, node: &Node, members: &str) {
        self.file.not_checked.extend(node.others(&members.split_whitespace().collect::<Vec<_>>()));
    }
}

fn string<'a>(node: &Node<'a>, name: &str) -> Result<&'a str> {
    node.get(name)?.str()
}

/// String members as fields of the same names.
fn strings(node: &Node, names: &str) -> Result<Fields> {
    names.split(' ').map(|name| Ok((name, string(node, name)?))).collect()
}

fn members<'a>(node: &Node<'a>, name: &str) -> Result<Vec<(&'a str, Node<'a>)>> {
    let node = node.get(name)?;
    let wrong = || node.error(format!("expected an object, found {}", node.json.kind()));
    let names = node.json.as_object().ok_or_else(wrong)?.iter();
    names.map(|(name, _)| Ok((name, node.get(name)?))).collect()
}

fn bytes32(node: &Node, name: &str) -> Result<Seed> {
    let node = node.get(name)?;
    let bytes = if name.ends_with("_hex") {
        node.hex()?
    } else {
        BASE64_STANDARD_NO_PAD
            .decode(node.str()?)
            .map_err(|e| node.error(format!("bad base64: {e}")))?
    };
    bytes.try_into().map_err(|_| node.error("expected 32 bytes"))
}

fn stable_id(cases: &mut Cases, vector: &Node) -> Result<()> {
    let (key, did) = (bytes32(vector, "public_key_hex")?, string(vector, "did_key")?);
    cases.key_gives("seed", public_key(&bytes32(vector, "seed_hex")?), fields! { "did" => did });
    cases.key_gives("derive", key, strings(vector, "stable_id")?.with("did", did));
    cases.add("decode", DECODE_DID, fields! { "did" => did }, fields! { "public_key" => key });
    cases.has_checked(vector, "name seed_hex did_key public_key_hex stable_id");
    Ok(())
}

fn channel(cases: &mut Cases, root: &Node) -> Result<()> {
    let (seed, did) = (bytes32(root, "seed")?, strings(root, "did")?);
    cases.key_gives("seed", public_key(&seed), did.clone());
    let identity = did.with("stable_id", string(root, "stableID")?);
    cases.key_gives("identity", bytes32(root, "publicKey")?, identity);
    cases.has_checked(root, "seed publicKey did stableID vectors");
    cases.each(&root.get("vectors")?, |cases, vector| {
        let envelope = vector.get("envelope")?.json;
        let input = fields! { "envelope" => envelope };
        let payload = fields! { "payload" => Field::bytes(string(vector, "canonical")?) };
        cases.add("payload", PAYLOAD, input.clone(), payload);
        cases.add("sign", SIGN, input.with("seed", seed), strings(vector, "signature")?);
        let signed = envelope.clone().with("signature", string(vector, "signature")?);
        let verified = fields! { "status" => "verified" };
        cases.add("verify", VERIFY_ENVELOPE, fields! { "envelope" => signed }, verified);
        cases.has_checked(vector, "name envelope canonical signature");
        Ok(())
    })
}

fn identity_log(cases: &mut Cases, root: &Node) -> Result<()> {
    let (keys, mapping, list) =
        (root.get("key_seeds")?, root.get("mapping")?, root.get("entries")?);
    let seeds = [bytes32(&keys, "initial_seed_hex")?, bytes32(&keys, "rotated_seed_hex")?];
    let (did_aw, last) = (string(&mapping, "did_aw")?, string(&mapping, "rotated_did_key")?);
    let first = fields! { "did" => string(&mapping, "initial_did_key")?, "stable_id" => did_aw };
    cases.key_gives("initial-key", public_key(&seeds[0]), first);
    cases.key_gives("rotated-key", public_key(&seeds[1]), fields! { "did" => last });
    cases.each(&list, |cases, published| entry(cases, published, &seeds))?;

    let mut entries: Vec<Json> = Vec::new();
    for published in list.items()? {
        let entry = published.get("entry_payload")?.json.clone();
        let entry = entry.with("entry_hash", string(&published, "entry_hash")?);
        let entry = entry.with("signature", string(&published, "signature_b64")?);
        let head = fields! { "resolution" => super::samples::resolution(&entry) };
        let known = entries.last().map(super::samples::cached);
        let input = known.into_iter().fold(head, |head, known| head.with("cached", known));
        let id = format!("{}/head", string(&published, "name")?);
        cases.add(&id, VERIFY_HEAD, input, fields! { "outcome" => log::OK_VERIFIED });
        entries.push(entry);
    }
    let input = fields! { "did_aw" => did_aw, "entries" => entries };
    cases.add("log", VERIFY_LOG, input, fields! { "valid" => true, "current_did_key" => last });
    cases.has_checked(root, "key_seeds mapping entries");
    cases.has_checked(&keys, "initial_seed_hex rotated_seed_hex");
    cases.has_checked(&mapping, "did_aw initial_did_key rotated_did_key");
    Ok(())
}

fn entry(cases: &mut Cases, published: &Node, seeds: &[Seed]) -> Result<()> {
    let (state, entry) = (published.get("state_payload")?, published.get("entry_payload")?);
    let input = strings(&state, "did_aw current_did_key")?;
    cases.add("state-hash", STATE_HASH, input.clone(), strings(published, "state_hash")?);
    // No SDK exposes the state's bytes, so they are checked through their hash.
    let hash = sha256_hex(string(published, "canonical_state_payload")?.as_bytes());
    cases.add("state-payload", STATE_HASH, input, fields! { "state_hash" => hash });

    let input = fields! { "entry" => entry.json };
    let payload = Field::bytes(string(published, "canonical_entry_payload")?);
    cases.add("payload", ENTRY_PAYLOAD, input.clone(), fields! { "payload" => payload });
    // If neither seed is the signer's, `head` still checks the signature.
    let signer = string(&entry, "authorized_by")?;
    if let Some(seed) = seeds.iter().find(|seed| did::of_seed(seed) == signer) {
        let signature = string(published, "signature_b64")?;
        let output = strings(published, "entry_hash")?.with("signature", signature);
        cases.add("sign", SIGN_ENTRY, input.with("seed", *seed), output);
    }
    cases.has_checked(&state, "did_aw current_did_key");
    cases.has_checked(&entry, &ENTRY_FIELDS.join(" "));
    cases.has_checked(
        published,
        "name comment state_payload canonical_state_payload state_hash entry_payload \
         canonical_entry_payload entry_hash signature_b64",
    );
    Ok(())
}

fn expected(vector: &Node) -> Result<Fields> {
    Ok(fields! { "status" => string(vector, "expected_status")? })
}

fn signature_pass(cases: &mut Cases, vector: &Node) -> Result<()> {
    let input = strings(vector, "signature from_did")?
        .with("signed_payload", Field::bytes(string(vector, "signed_payload")?))
        .with("signing_key_id", &vector.json["signing_key_id"]);
    cases.add("", CHECK_SIGNATURE, input, expected(vector)?);
    cases.has_checked(
        vector,
        "name signed_payload signature from_did signing_key_id expected_status",
    );
    Ok(())
}

fn recipient_pass(cases: &mut Cases, vector: &Node) -> Result<()> {
    let names = "self_did self_stable_id to_did to_stable_id";
    let input = strings(vector, names)?.with("status", string(vector, "initial_status")?);
    cases.add("", CHECK_RECIPIENT, input, expected(vector)?);
    cases.has_checked(vector, &format!("name initial_status expected_status {names}"));
    Ok(())
}

/// The members that the last two passes share.
const SENDER: &str = "name initial_status expected_status trust_address from_did from_stable_id";

fn sender(vector: &Node) -> Result<Fields> {
    let input = strings(vector, "from_did from_stable_id")?;
    let input = input.with("status", string(vector, "initial_status")?);
    Ok(input.with("address", string(vector, "trust_address")?))
}

fn registry_pass(cases: &mut Cases, vector: &Node) -> Result<()> {
    let input = sender(vector)?.with("registry", vector.get("registry_state")?.json);
    let confirmed = vector.get("expected_confirmed_current_key")?.json;
    cases.add(
        "",
        CHECK_REGISTRY,
        input,
        expected(vector)?.with("confirmed_current_key", confirmed),
    );
    cases.has_checked(vector, &format!("{SENDER} registry_state expected_confirmed_current_key"));
    Ok(())
}

fn pin_pass(cases: &mut Cases, vector: &Node) -> Result<()> {
    let before = store(&vector.get("pin_store_before")?)?;
    let after = vector.get("expected_pin_store_after")?;
    let after = if after.json.is_null() { before.clone() } else { store(&after)? };
    let mut input = sender(vector)?
        .with("agent", vector.get("agent_meta")?.json)
        .with("confirmed_current_key", vector.get("registry_confirmed_current_key")?.json)
        .with("pins", before)
        .with("now", NOW);
    let mut announcements = object! {};
    for kind in Announcement::BOTH {
        if let Some(recipe) = vector.optional(kind.member()).filter(|node| !node.json.is_null()) {
            announcements = announcements.with(kind.member(), announcement(cases, kind, &recipe)?);
            input = input.with("announcements", &announcements);
        }
    }
    cases.add("", CHECK_PIN, input, expected(vector)?.with("pins", after));
    let is_same = vector.json["raw_address"] == vector.json["trust_address"];
    let known = "rotation_announcement replacement_announcement agent_meta pin_store_before \
                 registry_confirmed_current_key expected_pin_store_after";
    let raw = if is_same { "raw_address" } else { "" };
    cases.has_checked(vector, &format!("{SENDER} {known} {raw}"));
    let dates = "tofu: each pin's first_seen, last_seen and server".to_owned();
    if !cases.file.not_checked.contains(&dates) {
        cases.file.not_checked.push(dates);
    }
    Ok(())
}

/// A store's two maps as one list, if they agree with each other.
fn store(node: &Node) -> Result<Json> {
    let (pins, addresses) = (members(node, "pins")?, members(node, "addresses")?);
    let mut list = Vec::new();
    for (key, pin) in &pins {
        let (address, is_stable) = (string(pin, "address")?, key.starts_with(did::AW_PREFIX));
        let is_indexed =
            addresses.iter().any(|(at, to)| *at == address && to.json.as_str() == Some(key));
        if !is_indexed || addresses.len() != pins.len() {
            return Err(node.error("`addresses` and `pins` do not agree"));
        }
        let (id, own_key) = (text(pin.json, "stable_id"), text(pin.json, "did_key"));
        if if is_stable { id != *key } else { !id.is_empty() || !own_key.is_empty() } {
            return Err(pin.error("only a pin named by its `stable_id` has that and a `did_key`"));
        }
        let did = if is_stable { own_key } else { key }.to_owned();
        list.push(Pin { address: address.into(), did, stable_id: is_stable.then(|| id.into()) });
    }
    Ok(pin_list(&list))
}

/// Signs the announcement that a recipe describes.
fn announcement(cases: &mut Cases, kind: Announcement, recipe: &Node) -> Result<Json> {
    let seed_name = kind.proof().0.replace("_did", "_seed_byte");
    let (byte, delta) = (recipe.get(&seed_name)?, recipe.get("timestamp_delta_seconds")?);
    let seed = byte.json.as_u64().and_then(|byte| u8::try_from(byte).ok());
    let seed = [seed.ok_or_else(|| byte.error("expected a number from 0 to 255"))?; 32];
    let time = delta.json.as_number().and_then(|delta| NOW.checked_add(delta.as_i64()?));
    let time = time.and_then(|time| jiff::Timestamp::from_second(time).ok());
    let time = time.ok_or_else(|| delta.error("expected whole seconds, within a few centuries"))?;
    let mut body = object! { "timestamp" => time.to_string() };
    for name in kind.signed_fields().iter().filter(|name| **name != "timestamp") {
        body = body.with(name, string(recipe, name)?);
    }
    let is_corrupt = recipe.json["corrupt_signature"].as_bool() == Some(true);
    let signed = if is_corrupt { jcs::to_bytes(&Json::Null) } else { kind.payload(&body) };
    let known = kind.signed_fields().join(" ");
    cases.has_checked(
        recipe,
        &format!("{known} {seed_name} mode timestamp_delta_seconds corrupt_signature"),
    );
    Ok(body.with(kind.proof().1, signature::sign(&seed, &signed)))
}
