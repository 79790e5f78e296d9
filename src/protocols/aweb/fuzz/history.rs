//! Requests about rotation chains and the identity log.

use super::{agent, disorder, flawed, key_bytes, keys, near_did, sometimes_flawed, timestamp};
use crate::engine::primitives::json::Json;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;
use crate::protocols::aweb::ops;
use crate::protocols::aweb::samples::{Agent, cached, unsigned_entry};

/// `honest` signed by `signer`, or now and then with one flaw in it or its signature.
fn sealed(rng: &mut Rng, honest: Json, signer: &Agent, sign: fn(&Agent, Json) -> Json) -> Json {
    match rng.below(20) {
        0 => sign(&agent(rng), honest),
        1 | 2 => sign(signer, flawed(rng, honest)),
        3 | 4 => flawed(rng, sign(signer, honest)),
        5 => sign(signer, honest).with("note", arbitrary::value(rng, 1)),
        _ => sign(signer, honest),
    }
}

/// Links through the keys, nearly always in order.
pub fn links(rng: &mut Rng, keys: &[Agent]) -> Vec<Json> {
    let link = |pair: &[Agent]| {
        let link = pair[0].link(&pair[1]).with("timestamp", timestamp(rng));
        sealed(rng, link, &pair[0], Agent::sign_link)
    };
    let mut links = keys.windows(2).map(link).collect();
    disorder(rng, &mut links);
    links
}

pub fn rotation(rng: &mut Rng) -> (&'static str, Fields) {
    let count = rng.pick(&[1, 2, 2, 2, 3, 3, 4, 6]);
    let keys = keys(rng, count);
    let (first, last) = (&keys[0], &keys[count - 1]);
    let time = if rng.one_in(8) { arbitrary::string(rng) } else { timestamp(rng) };
    let link = fields! { "new_did" => &last.did, "timestamp" => time };
    match rng.below(8) {
        0 => (ops::LINK_PAYLOAD, link.with("old_did", &first.did)),
        1 => (ops::SIGN_LINK, link.with("seed", key_bytes(rng, first.seed))),
        _ => {
            let mut end =
                |usual: &Agent| if rng.one_in(8) { rng.pick(&keys).did } else { usual.did.clone() };
            let ends = fields! { "pinned_did" => end(first), "from_did" => end(last) };
            let links =
                if rng.one_in(40) { arbitrary::value(rng, 2) } else { links(rng, &keys).into() };
            (ops::VERIFY_CHAIN, ends.with("links", links))
        }
    }
}

/// A log and its last key. An entry nearly always names the one before, whatever flaw that has.
fn entries(rng: &mut Rng) -> (Vec<Json>, Agent) {
    let mut current = agent(rng);
    if rng.one_in(6) {
        current.stable_id = current.aw_id();
    }
    let mut entries: Vec<Json> = Vec::new();
    for _ in 0..rng.range(1..=4) {
        let next =
            if entries.is_empty() || rng.one_in(3) { current.clone() } else { current.rotated() };
        let signer = if rng.one_in(16) { agent(rng) } else { current };
        let mut last = entries.last().map(|last| last.clone().with("seq", entries.len()));
        if rng.one_in(12) {
            last = last.map(|last| last.with("entry_hash", hex::encode(rng.bytes::<32>())));
        }
        let entry = signer.entry(last.as_ref(), &next).with("timestamp", timestamp(rng));
        entries.push(sealed(rng, unsigned_entry(entry), &signer, Agent::sign_entry));
        current = next;
    }
    (entries, current)
}

pub fn log(rng: &mut Rng) -> (&'static str, Fields) {
    let (mut entries, current) = entries(rng);
    let entry = rng.pick(&entries);
    let stable_id = match rng.below(16) {
        0 => agent(rng).stable_id,
        1 => current.aw_id(),
        _ => current.stable_id.clone(),
    };
    match rng.below(12) {
        0 => {
            let state = current.mapping().with("handle", arbitrary::string(rng));
            (ops::STATE_HASH, fields! { "state" => sometimes_flawed(rng, 3, state) })
        }
        1 => {
            let seq = rng.u64() >> rng.range(11..=63);
            (ops::ENTRY_PAYLOAD, fields! { "entry" => entry.with("seq", seq) })
        }
        2 => {
            (ops::SIGN_ENTRY, fields! { "seed" => key_bytes(rng, current.seed), "entry" => entry })
        }
        3..=5 => (ops::VERIFY_ENTRY, fields! { "entry" => entry }),
        6..=8 => {
            disorder(rng, &mut entries);
            (ops::VERIFY_LOG, fields! { "stable_id" => stable_id, "entries" => entries })
        }
        _ => (ops::VERIFY_HEAD, head(rng, &entries, &current).with("stable_id", stable_id)),
    }
}

fn head(rng: &mut Rng, entries: &[Json], current: &Agent) -> Fields {
    let at = rng.below(entries.len());
    let did = entries[at]["new_did_key"].as_str().unwrap_or(&current.did);
    let did = match rng.below(20) {
        0 => near_did(rng, did),
        1 => agent(rng).did,
        _ => did.to_owned(),
    };
    let mut input = fields! { "current_did" => did };
    match rng.below(16) {
        0 => {}
        1 => input = input.with("head", Json::Null),
        _ => input = input.with("head", &entries[at]),
    }
    let from = if rng.one_in(2) { at.saturating_sub(1) } else { rng.below(entries.len()) };
    let mut last = cached(&entries[from]).with("seq", from + 1);
    if rng.one_in(6) || last["entry_hash"].as_str().is_none() {
        last = last.with("entry_hash", hex::encode(rng.bytes::<32>()));
    }
    if rng.one_in(8) || last["did"].as_str().is_none() {
        last = last.with("did", agent(rng).did);
    }
    if rng.one_in(4) { input } else { input.with("cached", last) }
}
