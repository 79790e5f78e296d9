//! Rotation chains and logs: long ones, high numbers, and hashes with zeros.

use super::messages::{STABLE_ID, alice, bob, bytes_of, numbered, signer_of};
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, array};
use crate::engine::protocol::sweep::{Sweep, near};
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::ops::pairings::PAIRINGS;
use crate::protocols::aweb::ops::*;
use crate::protocols::aweb::samples::{Agent, TIMESTAMP, cached, inbox, unsigned_entry};
use crate::protocols::shared::jcs;
use crate::protocols::shared::search::{Derived, ENDS, paired};

pub fn all() -> Vec<Sweep> {
    let mut all = links();
    all.extend(entries());
    all.extend([chains(), announced(), logs(), heads(), near_heads()]);
    all
}

/// Alice's keys, from her first.
fn keys(count: usize) -> Vec<Agent> {
    std::iter::successors(Some(alice()), |key| Some(key.rotated())).take(count).collect()
}

/// One of many times, in order.
fn time(number: u32) -> String {
    format!("2026-03-01T{:02}:{:02}:{:02}Z", number / 3600, number / 60 % 60, number % 60)
}

fn links() -> Vec<Sweep> {
    let (old, new) = (alice(), alice().rotated());
    let link = fields! { "new_did" => &new.did, "timestamp" => TIMESTAMP };
    let signing = |name, op| {
        let sample = link.clone().with("seed", old.seed);
        let sweep = Sweep::new(name, op, "aweb.link", sample.clone()).only(&["seed", "timestamp"]);
        sweep.brief().searched(Derived::Signature, |n| {
            let link = old.sign_link(old.link(&new).with("timestamp", time(n)));
            (sample.clone().with("timestamp", time(n)), bytes_of(&link["old_key_signature"]))
        })
    };
    vec![
        Sweep::new(
            "link-payload",
            LINK_PAYLOAD,
            "aweb.link",
            link.clone().with("old_did", &old.did),
        ),
        signing("sign-link", SIGN_LINK),
        signing("verify-link", VERIFY_CHAIN).finished(paired(&PAIRINGS[1])),
    ]
}

fn chain(keys: &[Agent]) -> Vec<Json> {
    keys.windows(2).map(|pair| pair[0].link(&pair[1])).collect()
}

fn chains() -> Sweep {
    let request = |keys: &[Agent], links: Vec<Json>| {
        fields! { "pinned_did" => &keys[0].did, "from_did" => &keys[keys.len() - 1].did, "links" => links }
    };
    let sweep =
        Sweep::new("chain", VERIFY_CHAIN, "aweb.chain-order", request(&keys(2), chain(&keys(2))));
    let mut sweep = sweep.only(&["pinned_did", "from_did"]);
    for count in [11, 33] {
        let keys = keys(count + 1);
        sweep.valid(
            format!("{count}-links"),
            format!("A chain has {count} links."),
            request(&keys, chain(&keys)),
        );
        for at in [5, 10].into_iter().filter(|_| count == 11) {
            let mut links = chain(&keys);
            links[at] = bob().sign_link(links[at].clone());
            let why = format!("A stranger signed the link at index {at}.");
            sweep.invalid(format!("{count}-links/forged-{at}"), why, request(&keys, links));
        }
    }
    let keys = keys(4);
    let back = [0, 1, 0, 2].map(|at| keys[at].clone());
    sweep.any("key-returns", "An earlier key is taken up again.", request(&back, chain(&back)));
    let round = [0, 1, 0, 1].map(|at| keys[at].clone());
    let mut links = chain(&round);
    sweep.any("hop-again", "One rotation takes place twice.", request(&round, links.clone()));
    links[2] = bob().sign_link(links[2].clone());
    sweep.any("hop-again/forged", "A stranger signed a rotation's repeat.", request(&round, links));
    let dated = keys.windows(2).zip([9, 10, 86_399]);
    let links = dated
        .map(|(pair, at)| pair[0].sign_link(pair[0].link(&pair[1]).with("timestamp", time(at))));
    sweep.valid("own-times", "Each link has a time of its own.", request(&keys, links.collect()));
    sweep
}

fn announced() -> Sweep {
    let request = |count: usize| {
        let keys = keys(count + 1);
        let mail =
            keys[count].sign(keys[count].mail(&bob())).with("rotation_announcements", chain(&keys));
        let pins =
            array![numbered(1).pin().with("address", "acme/zoe"), keys[0].pin(), bob().pin()];
        inbox(&mail, &bob()).with("pins", pins)
    };
    let mut sweep = Sweep::new("announced", VERIFY, "aweb.pin-rotation", request(1)).only(&[]);
    sweep.valid("11-links", "Eleven links move one pin of three.", request(11));
    let keys = keys(3);
    let late = keys[0].sign_link(keys[0].link(&keys[1]).with("timestamp", time(0)));
    let mail = keys[2].sign(keys[2].mail(&bob()));
    let mail = mail.with("rotation_announcements", array![late, keys[1].link(&keys[2])]);
    let input = inbox(&mail, &bob()).with("pins", array![keys[0].pin()]);
    sweep.valid("skewed", "The first link has the later time, which no step compares.", input);
    sweep
}

fn hash_of(entry: &Json) -> Vec<u8> {
    hex::decode(entry["entry_hash"].as_str().unwrap_or_default()).unwrap_or_default()
}

fn entries() -> Vec<Sweep> {
    let agent = alice();
    let first = agent.entry(None, &agent);
    let entry = unsigned_entry(agent.entry(Some(&first), &agent.rotated()));
    let of_entries = |name, op, rule, input: &dyn Fn(Json) -> Fields| {
        let at = |n| entry.clone().with("timestamp", time(n));
        let sweep = Sweep::new(name, op, rule, input(entry.clone()));
        let sweep = sweep
            .searched(Derived::Hash, |n| (input(at(n)), sha256(&jcs::to_bytes(&at(n))).into()));
        match op {
            ENTRY_PAYLOAD => sweep.except(&["entry", "entry.operation"]),
            _ => sweep
                .only(&["entry.seq", "entry.timestamp", "*_hash"])
                .brief()
                .searched(Derived::Signature, |n| {
                    (input(at(n)), bytes_of(&agent.sign_entry(at(n))["signature"]))
                }),
        }
    };
    let seeded = |entry| fields! { "seed" => agent.seed, "entry" => entry };
    let state = |n: u32| agent.mapping().with("handle", format!("@alice{n}"));
    vec![
        Sweep::new("state-hash", STATE_HASH, "aweb.state-hash", fields! { "state" => agent.mapping() })
            .except(&["state"])
            .searched(Derived::Hash, |n| (fields! { "state" => state(n) }, sha256(&jcs::to_bytes(&state(n))).into())),
        of_entries("entry-payload", ENTRY_PAYLOAD, "aweb.entry-payload", &|entry| fields! { "entry" => entry }),
        of_entries("sign-entry", SIGN_ENTRY, "aweb.entry-payload", &seeded),
        of_entries("verify-entry", VERIFY_ENTRY, "aweb.entry-seal", &seeded)
            .refused_by("aweb.entry-consistency")
            .finished(|input| {
                Some(fields! { "entry" => signer_of(input)?.sign_entry(input.json("entry").ok()?.clone()) })
            }),
        Sweep::new("entry-hash", VERIFY_ENTRY, "aweb.entry-seal", fields! { "entry" => first })
            .only(&["entry.entry_hash"])
            .after_signing().retyped(&["entry.*"]),
        Sweep::new("entry-types", VERIFY_ENTRY, "aweb.entry-shape", fields! { "entry" => agent.entry(None, &agent) })
            .only(&[])
            .retyped(&["entry.seq", "entry.operation"])
            .finished(|input| Some(fields! { "entry" => alice().sign_entry(input.json("entry").ok()?.clone()) })),
    ]
}

/// A log in which every third entry keeps its key, and the key that signed each entry.
fn log(count: usize) -> Vec<(Json, Agent)> {
    let (mut log, mut key) = (Vec::<(Json, Agent)>::new(), alice());
    for at in 0..count {
        let new = if at % 3 == 0 { key.clone() } else { key.rotated() };
        log.push((key.entry(log.last().map(|last| &last.0), &new), key));
        key = new;
    }
    log
}

fn logs() -> Sweep {
    let request = |log: &[(Json, Agent)]| {
        fields! { "stable_id" => alice().stable_id, "entries" => log.iter().map(|it| &it.0).collect::<Json>() }
    };
    let mut sweep =
        Sweep::new("log", VERIFY_LOG, "aweb.log-chain", request(&log(1))).only(&["stable_id"]);
    let long = log(34);
    sweep.valid("34-entries", "A log has 34 entries.", request(&long));
    sweep.valid("11-entries", "`seq` goes from 9 to 10 and 11.", request(&long[..11]));
    let (last, signer) = &long[10];
    let mut spoil = |label: &str, why: &str, at: usize, entry: Json| {
        let mut log = long[..11].to_vec();
        log[at].0 = entry;
        sweep.invalid(format!("11-entries/{label}"), why, request(&log));
    };
    let forged = |at: usize| bob().sign_entry(long[at].0.clone());
    spoil("forged-6", "A stranger signed entry 6.", 5, forged(5));
    spoil("forged-11", "A stranger signed entry 11.", 10, forged(10));
    let with = |name, value: Json| signer.sign_entry(last.clone().with(name, value));
    spoil(
        "wrapped",
        "The last `seq` is 11 only in its low 32 bits.",
        10,
        with("seq", ((1_u64 << 32) + 11).into()),
    );
    let hash = long[9].0["entry_hash"].as_str().unwrap_or_default();
    let nearly = format!("{}{}", &hash[..63], if hash.ends_with('0') { '1' } else { '0' });
    spoil(
        "near-hash",
        "The last link is wrong in its last digit.",
        10,
        with("prev_entry_hash", nearly.into()),
    );
    let (id, second) = (alice().stable_id, &long[1]);
    sweep.valid("2-entries", "A log has two entries.", request(&long[..2]));
    for id in near(&id).into_iter().take(1) {
        let entry = second.1.sign_entry(second.0.clone().with("did_claw", id.value));
        let log = [long[0].clone(), (entry, alice())];
        sweep.invalid(
            "2-entries/near-id",
            format!("The second stable ID {}.", id.what),
            request(&log),
        );
    }
    let created = |agent: &Agent| fields! { "stable_id" => &agent.stable_id, "entries" => array![agent.entry(None, agent)] };
    sweep
        .searched(Derived::Other("key", ENDS), |n| {
            (created(&numbered(n)), sha256(&numbered(n).key)[..20].into())
        })
        .searched(STABLE_ID, |n| {
            let agent = numbered(n);
            let agent = Agent { stable_id: agent.aw_id(), ..agent };
            (created(&agent), sha256(&agent.key)[..20].into())
        })
        .searched(Derived::Hash, |n| {
            let agent = &long[0].1;
            let first = agent.sign_entry(long[0].0.clone().with("timestamp", time(n)));
            let second =
                agent.sign_entry(agent.entry(Some(&first), agent).with("timestamp", time(n + 1)));
            (request(&[(first.clone(), agent.clone()), (second, agent.clone())]), hash_of(&first))
        })
}

/// An entry of Alice's first key with this `seq`, and the answer whose head follows it.
fn head_after(seq: u64) -> (Json, Fields) {
    let (old, new) = (alice(), alice().rotated());
    let last = old.sign_entry(old.entry(Some(&old.entry(None, &old)), &old).with("seq", seq));
    let head = old.entry(Some(&last), &new);
    let input = fields! { "stable_id" => &old.stable_id, "current_did" => &new.did, "head" => &head, "cached" => cached(&last) };
    (head, input)
}

fn heads() -> Sweep {
    let mut sweep = Sweep::new("head", VERIFY_HEAD, "aweb.head-cache", head_after(2).1).only(&[]);
    for seq in
        [9, 10, 99, 255, 65_535, 999_999, 1 << 24, (1 << 31) - 1, (1 << 32) - 1, (1 << 53) - 3]
    {
        let (head, input) = head_after(seq);
        let next = seq + 1;
        let with_seq = |seq: u64| input.clone().with("cached", cached(&head).with("seq", seq));
        sweep.valid(
            format!("{next}/after-{seq}"),
            format!("Head {next} follows the cached {seq}."),
            input.clone(),
        );
        sweep.valid(
            format!("{next}/again"),
            format!("Head {next} is the cached one."),
            with_seq(next),
        );
        sweep.invalid(
            format!("{next}/behind"),
            format!("Head {next} is behind the cached one."),
            with_seq(next + 1),
        );
    }
    for (seq, ahead) in [(9, 10), (3, 20), (99, 100), (5, (1_u64 << 32) + 5)] {
        let (head, input) = head_after(seq - 1);
        let with_seq = |seq: u64| input.clone().with("cached", cached(&head).with("seq", seq));
        sweep.valid(
            format!("{seq}/cached"),
            format!("Head {seq} is the cached one."),
            with_seq(seq),
        );
        sweep.invalid(
            format!("{seq}/behind-{ahead}"),
            format!("Head {seq} is behind the cached {ahead}."),
            with_seq(ahead),
        );
    }
    // A fault counts whichever way the cache leads, even where that is lenient.
    let (head, input) = head_after(20);
    let other = head_after(5).0;
    for (state, cache) in
        [("gap", Some(cached(&other))), ("same", Some(cached(&head))), ("uncached", None)]
    {
        let input = cache
            .map_or(input.clone().without("cached"), |cache| input.clone().with("cached", cache));
        for (fault, spoilt) in [
            ("signature", head.clone().with("signature", &other["signature"])),
            ("timestamp", head.clone().with("timestamp", time(1))),
        ] {
            let why =
                format!("The head's {fault} was changed after signing; the cache is `{state}`.");
            sweep.any(format!("21/{state}/{fault}"), why, input.clone().with("head", spoilt));
        }
    }
    let (head, input) = head_after(11);
    let hash = head["entry_hash"].as_str().unwrap_or_default();
    sweep.valid(
        "12/again",
        "Head 12 is the cached one.",
        input.clone().with("cached", cached(&head)),
    );
    for hash in near(hash).into_iter().filter(|it| it.name.starts_with("other")) {
        let rival = input.clone().with("cached", cached(&head).with("entry_hash", hash.value));
        sweep.invalid(
            format!("12/rival/{}", hash.name),
            format!("The cached hash {}.", hash.what),
            rival,
        );
    }
    sweep
}

fn near_heads() -> Sweep {
    Sweep::new("near-head", VERIFY_HEAD, "aweb.head", head_after(9).1).only(&[
        "stable_id",
        "current_did",
        "cached.entry_hash",
        "cached.did",
    ])
}
