//! The registry's answer for a stable ID, against the last head that was verified.

use super::logs::history;
use super::twins::{malformed, mend_each};
use super::words::{alice, alices, choose, impostor, mallory, status};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Fields, VectorFile, fields};
use crate::protocols::aweb::ops::VERIFY_HEAD;
use crate::protocols::aweb::ops::choices::{HEAD_GAP, UNCACHED_HEAD};
use crate::protocols::aweb::samples::cached;

const VERIFIED: &str = "OK_VERIFIED";
const DEGRADED: &str = "OK_DEGRADED";
const ERROR: &str = "HARD_ERROR";

fn answer(head: &Json) -> Fields {
    fields! { "stable_id" => alice().stable_id, "current_did" => &head["new_did_key"], "head" => head }
}

fn after(last: &Json, head: &Json) -> Fields {
    answer(head).with("cached", cached(last))
}

/// Alice's own answer to a client with this cache: the entry after it, or else her first.
fn honest(input: &Fields) -> Fields {
    let entries = history();
    match input.json("cached").ok().and_then(|cached| cached["seq"].as_u64()) {
        Some(seq) => {
            let last = &entries[seq as usize - 1];
            after(last, entries.get(seq as usize).unwrap_or(last))
        }
        None => answer(&entries[0]),
    }
}

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/heads");
    let ([a, b, c, _], [first, second, third, fourth], evil) = (alices(), history(), impostor());
    let (own, missing, cache) = ("aweb.head", "aweb.head-missing", "aweb.head-cache");
    let headless = answer(&first).without("head");
    let other_hash = sha256_hex(b"");
    let forked = a.sign_entry(second.clone().with("prev_entry_hash", &other_hash));
    for (id, rule, why, input, expected) in [
        ("first", own, "The first entry proves itself.", answer(&first), VERIFIED),
        (
            "other-key",
            own,
            "The head is for another key than the answer.",
            answer(&first).with("current_did", &evil.did),
            ERROR,
        ),
        (
            "other-identity",
            own,
            "The head is another identity's.",
            answer(&mallory().entry(None, &mallory())),
            ERROR,
        ),
        (
            "forged",
            own,
            "Mallory signed the head.",
            after(&first, &evil.sign_entry(second.clone())),
            ERROR,
        ),
        (
            "forged-uncached",
            own,
            "A bad signature is an error with nothing cached.",
            answer(&evil.sign_entry(second.clone())),
            ERROR,
        ),
        (
            "forged-same",
            own,
            "A cached hash does not excuse a bad signature.",
            after(&second, &evil.sign_entry(second.clone())),
            ERROR,
        ),
        (
            "bad-hash",
            own,
            "The head's hash is wrong.",
            after(&first, &second.clone().with("entry_hash", other_hash)),
            ERROR,
        ),
        ("missing/absent", missing, "There is no head.", headless.clone(), DEGRADED),
        (
            "missing/null",
            missing,
            "The head is `null`.",
            headless.clone().with("head", Json::Null),
            DEGRADED,
        ),
        (
            "missing/cached",
            missing,
            "There is no head to hold against the cache.",
            headless.clone().with("cached", cached(&first)),
            DEGRADED,
        ),
        (
            "missing/bad-key",
            missing,
            "The answer is no did:key.",
            headless.with("current_did", "did:key:z0"),
            ERROR,
        ),
        ("cache/same-first", cache, "The head is the cached one.", after(&first, &first), VERIFIED),
        ("cache/same", cache, "The head is the cached one.", after(&second, &second), VERIFIED),
        (
            "cache/next-rotation",
            cache,
            "The head follows the cached one.",
            after(&first, &second),
            VERIFIED,
        ),
        (
            "cache/next-update",
            cache,
            "The head follows the cached one.",
            after(&second, &third),
            VERIFIED,
        ),
        (
            "cache/rollback",
            cache,
            "The head is older than the cached one.",
            after(&third, &second),
            ERROR,
        ),
        (
            "cache/rollback-to-first",
            cache,
            "The head is the first entry again.",
            after(&fourth, &first),
            ERROR,
        ),
        (
            "cache/split-view",
            cache,
            "Another entry has the cached `seq`.",
            after(&second, &a.entry(Some(&first), &c)),
            ERROR,
        ),
        ("cache/fork", cache, "The head follows another entry.", after(&first, &forked), ERROR),
    ] {
        file.case(id, rule, why).given(VERIFY_HEAD, input).gives(status(expected));
    }
    let authority = "aweb.head-authority";
    for (id, rule, why, input, expected) in [
        (
            "takeover",
            authority,
            "Mallory authorised the next entry.",
            after(&first, &evil.entry(Some(&first), &evil)),
            ERROR,
        ),
        (
            "retired-key",
            authority,
            "A key that was given up authorised.",
            after(&second, &a.entry(Some(&second), &b)),
            ERROR,
        ),
        (
            "stolen-id",
            authority,
            "The stable ID is not the first key's.",
            answer(&evil.entry(None, &evil)),
            ERROR,
        ),
        (
            "takeover-naming-cached-key",
            authority,
            "Mallory signed, and named the cached key as the previous one.",
            after(
                &first,
                &evil.sign_entry(a.entry(Some(&first), &evil).with("authorized_by", &evil.did)),
            ),
            ERROR,
        ),
    ] {
        file.case(id, rule, why).given(VERIFY_HEAD, input).gives(status(expected));
    }
    let draft =
        file.case("other-prefix", "aweb.stable-id-prefix", "`did:aw:` names the same identity.");
    draft
        .should()
        .given(VERIFY_HEAD, answer(&first).with("stable_id", a.aw_id()))
        .gives(status(VERIFIED));
    malformed(&mut file, "", &["bad-hash"]);
    for (id, choice, why, input, other) in [
        (
            "uncached",
            UNCACHED_HEAD,
            "Nothing ties the signer to the stable ID.",
            answer(&second),
            VERIFIED,
        ),
        ("gap/one", HEAD_GAP, "An entry lies between the two heads.", after(&first, &third), ERROR),
        (
            "gap/two",
            HEAD_GAP,
            "Two entries lie between the two heads.",
            after(&first, &fourth),
            ERROR,
        ),
    ] {
        choose(&mut file, id, choice, why)
            .given(VERIFY_HEAD, input)
            .expect(choice.between_outputs(status(DEGRADED), status(other)));
    }
    mend_each(&mut file, VERIFY_HEAD, honest);
    file
}
