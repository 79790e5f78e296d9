//! Whole identity logs.

use super::twins::malformed;
use super::words::{alice, alices, impostor, mallory, valid};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{Fields, VectorFile, fields};
use crate::protocols::aweb::ops::VERIFY_LOG;
use crate::protocols::aweb::samples::Agent;

/// Alice's log: she registers, rotates, moves to another server, and rotates again.
pub fn history() -> [Json; 4] {
    let [a, b, c, _] = alices();
    let first = a.entry(None, &a);
    let second = a.entry(Some(&first), &b);
    let third = b.sign_entry(b.entry(Some(&second), &b).with("state_hash", sha256_hex(b"moved")));
    let fourth = b.entry(Some(&third), &c);
    [first, second, third, fourth]
}

fn log(entries: Json) -> Fields {
    fields! { "stable_id" => alice().stable_id, "entries" => entries }
}

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/logs");
    let ([a, b, c, _], entries) = (alices(), history());
    for (length, current) in [(1, &a), (2, &b), (3, &b), (4, &c)] {
        file.case(
            format!("valid/{length}"),
            "aweb.log-chain",
            "The last entry gives the current key.",
        )
        .also("aweb.log-start")
        .also("aweb.log-authority")
        .given(VERIFY_LOG, log(entries[..length].iter().collect()))
        .gives(valid(true).with("current_did", &current.did));
    }
    file.case("valid/other-prefix", "aweb.stable-id-prefix", "`did:aw:` names the same identity.")
        .should()
        .given(VERIFY_LOG, log(entries.iter().collect()).with("stable_id", a.aw_id()))
        .gives(valid(true).with("current_did", &c.did));
    for (id, rule, why, entries) in broken() {
        let length = entries.as_array().map_or(1, <[_]>::len).max(1);
        file.case(format!("broken/{id}"), rule, why)
            .twin(format!("valid/{length}"))
            .given(VERIFY_LOG, log(entries))
            .gives(valid(false));
    }
    file.case("type/object", "aweb.field-types", "The log is an entry, not an array.")
        .twin("valid/1")
        .should()
        .given(VERIFY_LOG, log(entries[0].clone()))
        .gives(valid(false));
    malformed(&mut file, "broken/", &["first-not-create", "repeated", "seq-skips", "bad-hash"]);
    file
}

fn broken() -> Vec<(&'static str, &'static str, &'static str, Json)> {
    let ([a, b, c, _], [first, second, third, fourth], evil) = (alices(), history(), impostor());
    let (start, chain, authority) = ("aweb.log-start", "aweb.log-chain", "aweb.log-authority");
    let rotate = |name, value: Json| array![&first, a.sign_entry(second.clone().with(name, value))];
    let forged = |entry: &Json| evil.sign_entry(entry.clone());
    let foreign = Agent { stable_id: mallory().stable_id, ..b.clone() };
    let rewritten = a.sign_entry(first.clone().with("timestamp", "2026-01-01T00:00:00Z"));
    vec![
        ("empty", start, "There is no entry.", array![]),
        ("no-start", start, "The first entry is missing.", array![&second, &third]),
        (
            "other-identity",
            start,
            "The log is Mallory's own.",
            array![mallory().entry(None, &mallory())],
        ),
        (
            "stolen-id",
            start,
            "The stable ID does not derive from the first key.",
            array![evil.entry(None, &evil)],
        ),
        (
            "first-by-another",
            start,
            "Mallory authorised the first entry.",
            array![evil.entry(None, &a)],
        ),
        (
            "first-not-create",
            start,
            "The first entry is not `create`.",
            array![a.sign_entry(first.clone().with("operation", "rotate_key"))],
        ),
        ("missing-entry", chain, "An entry is missing.", array![&first, &second, &fourth]),
        ("reordered", chain, "Two entries changed places.", array![&first, &third, &second]),
        ("repeated", chain, "An entry is there twice.", array![&first, &second, &second]),
        ("restarted", chain, "The log starts again.", array![&first, &second, &first]),
        ("seq-skips", chain, "`seq` goes from 1 to 3.", rotate("seq", 3.into())),
        (
            "other-hash",
            chain,
            "The entry names another hash.",
            rotate("prev_entry_hash", sha256_hex(b"").into()),
        ),
        ("rewritten", chain, "The first entry was replaced.", array![rewritten, &second]),
        (
            "id-changes",
            chain,
            "A later entry is for another stable ID.",
            array![&first, a.entry(Some(&first), &foreign)],
        ),
        (
            "bad-hash",
            "aweb.entry-seal",
            "The last entry's hash is wrong.",
            array![&first, second.clone().with("entry_hash", sha256_hex(b""))],
        ),
        (
            "takeover",
            authority,
            "Mallory authorised her own key.",
            array![&first, evil.entry(Some(&first), &evil)],
        ),
        (
            "by-new-key",
            authority,
            "The new key authorised itself.",
            array![&first, b.entry(Some(&first), &b)],
        ),
        (
            "by-retired-key",
            authority,
            "A key that was given up authorised.",
            array![&first, &second, a.entry(Some(&second), &c)],
        ),
        (
            "claims-previous-key",
            authority,
            "Mallory signed, and named Alice's key as the previous one.",
            array![&first, forged(&a.entry(Some(&first), &evil).with("authorized_by", &evil.did))],
        ),
        (
            "first-forged",
            authority,
            "The first signature is Mallory's.",
            array![forged(&first), &second],
        ),
        (
            "middle-forged",
            authority,
            "The middle signature is Mallory's.",
            array![&first, forged(&second), &third],
        ),
        (
            "last-forged",
            authority,
            "The last signature is Mallory's.",
            array![&first, forged(&second)],
        ),
    ]
}
