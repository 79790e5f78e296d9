//! Identity log v1: entries, heads and whole logs.

use super::book::Book;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Fields, Harm, VectorFile, fields};
use crate::protocols::aweb_shipped::ops::{
    ENTRY_PAYLOAD, SIGN_ENTRY, STATE_HASH, VERIFY_HEAD, VERIFY_LOG,
};
use crate::protocols::aweb_shipped::reference::envelope::MAX_INTEGER;
use crate::protocols::aweb_shipped::reference::log::{self, HARD_ERROR, OK_DEGRADED, OK_VERIFIED};
use crate::protocols::aweb_shipped::reference::text;
use crate::protocols::aweb_shipped::samples::{
    ALICE, BOB, Key, NEXT, NOW, STRANGER, after, cached, entry_at, first, history, naming,
    resolution, sealed, timestamp,
};

/// A wrong entry: its name, rule, reason, and what it would mean to accept it.
type Spoiled = (&'static str, &'static str, &'static str, Harm, Json);

const FORGERY: Harm = Harm::AcceptsForgery;
const MALFORMED: Harm = Harm::AcceptsMalformed;

/// Each differs in one thing from Alice's first entry.
fn spoiled_first() -> Vec<Spoiled> {
    let with = |name, value: String| sealed(first(ALICE).with(name, value), ALICE);
    let claimed = naming(first(STRANGER).with("did_aw", ALICE.id()), &STRANGER.did());
    let vouched = first(ALICE).with("authorized_by", STRANGER.did());
    let rule = "first-entry";
    vec![
        (
            "takeover",
            rule,
            "A stranger registers Alice's did:aw.",
            FORGERY,
            sealed(claimed, STRANGER),
        ),
        (
            "stranger-authorizes",
            rule,
            "Its own key did not sign it.",
            FORGERY,
            sealed(vouched, STRANGER),
        ),
        ("rotates", rule, "It is a rotation.", MALFORMED, with("operation", "rotate_key".into())),
        (
            "previous-key",
            rule,
            "It names an earlier key.",
            MALFORMED,
            with("previous_did_key", BOB.did()),
        ),
        (
            "previous-hash",
            rule,
            "It names an earlier entry.",
            MALFORMED,
            with("prev_entry_hash", "0".repeat(64)),
        ),
    ]
}

/// Each differs in one thing from the entry that follows `before`, which `owner` may sign.
fn spoiled_rotation(before: &Json, owner: Key) -> Vec<Spoiled> {
    let entry = after(before, STRANGER);
    let good = sealed(entry.clone(), owner);
    let with = |name, value: &str| sealed(entry.clone().with(name, value), owner);
    let by = |key: Key| entry.clone().with("authorized_by", key.did());
    let unrelated = by(STRANGER).with("previous_did_key", STRANGER.did());
    let other_state = log::state_hash(&ALICE.id(), &BOB.did());
    let shouted = good.clone().with("entry_hash", text(&good, "entry_hash").to_uppercase());
    let (signer, chain, hashes, time) = ("rotation-signer", "chain", "entry-hashes", "entry-time");
    vec![
        (
            "takeover",
            signer,
            "A stranger signs the identity over to its own key.",
            FORGERY,
            sealed(by(STRANGER), STRANGER),
        ),
        (
            "takeover-by-third-key",
            signer,
            "A third key authorizes it.",
            FORGERY,
            sealed(by(BOB), BOB),
        ),
        (
            "takeover-as-previous",
            chain,
            "A stranger names itself as the key before.",
            FORGERY,
            sealed(unrelated, STRANGER),
        ),
        (
            "other-chain",
            chain,
            "It follows another entry.",
            FORGERY,
            with("prev_entry_hash", &other_state),
        ),
        (
            "wrong-signature",
            hashes,
            "The key that it names did not sign it.",
            FORGERY,
            sealed(entry.clone(), STRANGER),
        ),
        (
            "unsigned",
            hashes,
            "Its signature is empty.",
            FORGERY,
            good.clone().with("signature", ""),
        ),
        (
            "redated",
            hashes,
            "Its time was changed.",
            FORGERY,
            good.clone().with("timestamp", timestamp(NOW + 1)),
        ),
        (
            "entry-hash",
            hashes,
            "Its hash is not its own.",
            FORGERY,
            good.with("entry_hash", &other_state),
        ),
        ("upper-case-hash", hashes, "A hash is in lower case.", MALFORMED, shouted),
        (
            "state-hash",
            hashes,
            "The state is another key's.",
            MALFORMED,
            with("state_hash", &other_state),
        ),
        (
            "operation",
            signer,
            "A later entry is a rotation.",
            MALFORMED,
            with("operation", "register_did"),
        ),
        (
            "time/fraction",
            time,
            "Its time has a fraction.",
            MALFORMED,
            with("timestamp", "2026-08-20T12:00:00.5Z"),
        ),
        (
            "time/no-zone",
            time,
            "Its time has no zone.",
            MALFORMED,
            with("timestamp", "2026-08-20T12:00:00"),
        ),
        (
            "time/no-such-day",
            time,
            "2100 is no leap year.",
            MALFORMED,
            with("timestamp", "2100-02-29T00:00:00Z"),
        ),
    ]
}

/// Valid entries that follow `before`.
fn unusual(before: &Json, owner: Key) -> Vec<(&'static str, &'static str, Json)> {
    let at = |time: &str| sealed(after(before, STRANGER).with("timestamp", time), owner);
    let mut later = (NOW..).map(|seconds| at(&timestamp(seconds)));
    let zero = later.find(|entry| text(entry, "entry_hash").starts_with("00")).unwrap_or_default();
    vec![
        ("time/offset", "A time may have an offset.", at("2026-08-20T17:30:00+05:30")),
        ("time/leap-day", "2028 is a leap year.", at("2028-02-29T23:59:59Z")),
        ("hash-starts-with-zero", "A hash keeps its leading zeros.", zero),
        (
            "unknown-member",
            "Unknown members are ignored.",
            at(&timestamp(NOW)).with("witness", "w"),
        ),
    ]
}

pub fn entries() -> VectorFile {
    let mut book = Book::new("entries", STATE_HASH);
    book.rule("entry-payload");
    let is_zero = |key: &Key| log::state_hash(&ALICE.id(), &key.did()).starts_with('0');
    let zero = (2..).map(Key).find(is_zero).unwrap_or(ALICE);
    for (id, why, key) in [("plain", "Two members.", ALICE), ("zero", "It starts with 0.", zero)] {
        let input = fields! { "did_aw" => ALICE.id(), "current_did_key" => key.did() };
        book.built(&format!("state/{id}"), why, input);
    }
    let start = entry_at(1);
    let mut samples = vec![
        ("first", "Both links are written as null.", first(ALICE)),
        ("rotation", "A rotation has nine members too.", after(&start, NEXT)),
        ("largest-seq", "`seq` is in plain digits.", after(&start, NEXT).with("seq", MAX_INTEGER)),
    ];
    samples.extend(unusual(&start, ALICE));
    for (id, why, entry) in samples {
        let input = fields! { "entry" => entry };
        book.op(ENTRY_PAYLOAD).built(&format!("payload/{id}"), why, input.clone());
        book.op(SIGN_ENTRY).built(&format!("sign/{id}"), why, input.with("seed", ALICE.seed()));
    }
    book.file
}

fn lookup(head: &Json, known: Option<&Json>) -> Fields {
    let input = fields! { "resolution" => resolution(head) };
    known.into_iter().fold(input, |input, known| input.with("cached", cached(known)))
}

fn outcome(outcome: &str) -> Fields {
    fields! { "outcome" => outcome }
}

pub fn heads() -> VectorFile {
    let mut book = Book::new("heads", VERIFY_HEAD);
    let (ok, degraded, error) =
        (|| outcome(OK_VERIFIED), || outcome(OK_DEGRADED), || outcome(HARD_ERROR));
    let start = entry_at(1);
    book.rule("first-entry");
    let created = lookup(&sealed(first(ALICE).with("operation", "create"), ALICE), None);
    book.case("first/create", "An older log starts with `create`.", created, ok());
    book.base("first/valid", "The first entry needs no cache.", lookup(&start, None), ok());
    for (id, rule, why, harm, head) in spoiled_first() {
        book.rule(rule).case(&format!("first/{id}"), why, lookup(&head, None), error()).harm =
            Some(harm);
    }

    let good = sealed(after(&start, STRANGER), ALICE);
    let next = |head: &Json| lookup(head, Some(&start));
    book.rule("rotation-signer").base(
        "rotation/valid",
        "The retiring key signs.",
        next(&good),
        ok(),
    );
    for (id, rule, why, harm, head) in spoiled_rotation(&start, ALICE) {
        book.rule(rule).case(&format!("rotation/{id}"), why, next(&head), error()).harm =
            Some(harm);
    }
    for (id, why, head) in unusual(&start, ALICE) {
        book.rule("entry-hashes").case(&format!("rotation/{id}"), why, next(&head), ok());
    }
    let answering = |resolution| next(&good).with("resolution", resolution);
    let with = |name, value: String| answering(resolution(&good).with(name, value));
    book.rule("head");
    book.case(
        "other-current-key",
        "The head names another key.",
        with("current_did_key", BOB.did()),
        error(),
    );
    book.case("other-identity", "The head is Alice's.", with("did_aw", BOB.id()), error());
    let headless = answering(resolution(&good).without("log_head"));
    book.rule("anchoring").case("no-head", "Nothing can be verified.", headless, degraded());
    let why = "With nothing cached, nothing ties the retiring key to the identity.";
    book.case("uncached", why, lookup(&good, None), degraded());

    for seq in [2, 9, 99, 255, (1 << 31) - 1, MAX_INTEGER - 2] {
        let (known, id) = (entry_at(seq), |id: &str| format!("seq-{seq}/{id}"));
        let head = sealed(after(&known, NEXT), ALICE);
        book.rule("cache").base(
            &id("next"),
            "The head follows.",
            lookup(&head, Some(&known)),
            ok(),
        );
        book.case(&id("back"), "The two are swapped.", lookup(&known, Some(&head)), error());
        let beyond = lookup(&sealed(after(&head, BOB), NEXT), Some(&known));
        book.rule("anchoring").case(&id("gap"), "An entry is skipped.", beyond, degraded());
    }
    book.rule("cache").base("same", "The cached head again.", lookup(&good, Some(&good)), ok());
    let fork = lookup(&sealed(after(&start, BOB), ALICE), Some(&good));
    book.case("split-view", "Another entry has the same number.", fork, error());
    let on = |seq| lookup(&sealed(after(&entry_at(seq), NEXT), ALICE), Some(&entry_at(seq)));
    book.rule("head").base("largest-seq", "2^53 - 1.", on(MAX_INTEGER - 1), ok());
    book.case("unsafe-seq", "JavaScript cannot count on from 2^53.", on(MAX_INTEGER), error())
        .harm = Some(MALFORMED);
    book.file
}

fn whole(entries: &[Json]) -> Fields {
    fields! { "did_aw" => ALICE.id(), "entries" => entries.to_vec() }
}

fn ends_at(key: Key) -> Fields {
    fields! { "valid" => true, "current_did_key" => key.did() }
}

pub fn logs() -> VectorFile {
    let mut book = Book::new("logs", VERIFY_LOG);
    let (all, invalid) = (history(40), || fields! { "valid" => false });
    book.rule("first-entry").base("first/valid", "One entry.", whole(&all[..1]), ends_at(ALICE));
    for (id, rule, why, harm, entry) in spoiled_first() {
        book.rule(rule).case(&format!("first/{id}"), why, whole(&[entry]), invalid()).harm =
            Some(harm);
    }
    book.rule("chain").case("empty", "A log has a first entry.", whole(&[]), invalid());

    let ending = |entry: Json| whole(&[&all[..2], &[entry]].concat());
    let by = |key: Key| sealed(after(&all[1], STRANGER).with("authorized_by", key.did()), key);
    book.rule("rotation-signer").base(
        "rotation/valid",
        "Two rotations.",
        ending(by(NEXT)),
        ends_at(STRANGER),
    );
    book.case(
        "rotation/takeover-by-retired-key",
        "The first key is retired.",
        ending(by(ALICE)),
        invalid(),
    );
    for (id, rule, why, harm, entry) in spoiled_rotation(&all[1], NEXT) {
        book.rule(rule).case(&format!("rotation/{id}"), why, ending(entry), invalid()).harm =
            Some(harm);
    }
    for (id, why, entry) in unusual(&all[1], NEXT) {
        book.rule("entry-hashes").case(
            &format!("rotation/{id}"),
            why,
            ending(entry),
            ends_at(STRANGER),
        );
    }
    let skipping = ending(sealed(after(&all[1], STRANGER).with("seq", 4), NEXT));
    book.rule("chain")
        .case("rotation/skips-a-number", "`seq` goes up by one.", skipping, invalid())
        .harm = Some(MALFORMED);

    let picked =
        |places: &[usize]| whole(&places.iter().map(|at| all[*at].clone()).collect::<Vec<_>>());
    book.base("order/valid", "Three entries in order.", picked(&[0, 1, 2]), ends_at(Key(3)));
    for (id, why, input) in [
        ("no-first", "It starts at the second entry.", picked(&[1, 2])),
        ("gap", "An entry is left out.", picked(&[0, 2])),
        ("swapped", "Two entries are swapped.", picked(&[0, 2, 1])),
        ("repeated", "An entry comes twice.", picked(&[0, 1, 1, 2])),
        ("other-identity", "It is not Bob's log.", picked(&[0, 1, 2]).with("did_aw", BOB.id())),
    ] {
        book.case(&format!("order/{id}"), why, input, invalid());
    }

    book.case("long/forty", "Forty entries.", whole(&all), ends_at(Key(40)));
    book.base("long/twelve", "Entry 10 follows entry 9.", whole(&all[..12]), ends_at(Key(12)));
    let mut forged = all[..12].to_vec();
    forged[5] = sealed(forged[5].clone(), STRANGER);
    book.rule("entry-hashes").case(
        "long/middle-signature",
        "Entry 6 is forged.",
        whole(&forged),
        invalid(),
    );

    let since = |entries: &[Json]| whole(entries).with("checkpoint", cached(&all[1]));
    book.rule("checkpoint");
    book.case("checkpoint/passed", "The log goes on from it.", since(&all[..3]), ends_at(Key(3)));
    book.base("checkpoint/last", "The log ends with it.", since(&all[..2]), ends_at(NEXT));
    book.case("checkpoint/cut", "A retired key would come back.", since(&all[..1]), invalid());
    let fork = [all[0].clone(), sealed(after(&all[0], BOB), ALICE)];
    book.case("checkpoint/fork", "The retired key signed another entry.", since(&fork), invalid());
    book.file
}
