//! Single entries of the identity log.

use super::logs::history;
use super::twins::{all_spoil, malformed};
use super::words::{alice, alices, choose, mallory, payload, string, valid};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::aweb::ops::choices::{PADDED_SIGNATURE, SMALL_ORDER_KEY};
use crate::protocols::aweb::ops::{ENTRY_PAYLOAD, SIGN_ENTRY, STATE_HASH, VERIFY_ENTRY};
use crate::protocols::aweb::samples::{self, TIMESTAMP, plus_order, unsigned_entry};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/entries");
    states(&mut file);
    payloads(&mut file);
    seals(&mut file);
    shapes(&mut file);
    all_spoil(&mut file, VERIFY_ENTRY, &fields! { "entry" => &history()[1] });
    malformed(&mut file, "broken/", &["hash", "upper-case-hash", "no-hash", "s-plus-l"]);
    file
}

fn states(file: &mut VectorFile) {
    let (did, id, mapping) = (alice().did, alice().stable_id, alice().mapping());
    let handle = |handle: Json| mapping.clone().with("handle", handle);
    for (name, why, state, handle) in [
        ("plain", "The five members are sorted.", mapping.clone(), r#""@alice""#),
        ("null-handle", "`null` is written.", handle(Json::Null), "null"),
        (
            "no-handle",
            "An absent member is written as `null`.",
            mapping.clone().without("handle"),
            "null",
        ),
        ("empty-handle", "An empty string is not `null`.", handle("".into()), r#""""#),
        (
            "awkward-handle",
            "Text is written as in a message.",
            handle("@zoë<&>".into()),
            r#""@zoë<&>""#,
        ),
        (
            "other-member",
            "Other members are not hashed.",
            mapping.clone().with("created_at", TIMESTAMP),
            r#""@alice""#,
        ),
    ] {
        let written = [
            format!(r#"{{"address":"mycompany/researcher","current_did_key":"{did}","#),
            format!(r#""did_claw":"{id}","handle":{handle},"server":"https://aweb.example.com"}}"#),
        ];
        file.case(format!("state/{name}"), "aweb.state-hash", why)
            .given(STATE_HASH, fields! { "state" => state })
            .gives(fields! { "state_hash" => sha256_hex(written.concat().as_bytes()) });
    }
}

/// An entry's payload, written out. None of its strings needs an escape.
fn written(entry: &Json, seq: &str) -> String {
    let members = |names: &[&str]| -> String {
        names.iter().map(|name| format!("\"{name}\":{},", entry[*name])).collect()
    };
    let before = members(&["authorized_by", "did_claw", "new_did_key", "operation"])
        + &members(&["prev_entry_hash", "previous_did_key"]);
    format!(r#"{{{before}"seq":{seq},{}"timestamp":"{TIMESTAMP}"}}"#, members(&["state_hash"]))
}

fn payloads(file: &mut VectorFile) {
    let [first, second, ..] = history().map(unsigned_entry);
    let bare = first.clone().without("prev_entry_hash").without("previous_did_key");
    let seq = |text: &str| second.clone().with("seq", text.parse::<Json>().unwrap_or_default());
    let (entry, numbers) = ("aweb.entry-payload", "aweb.numbers");
    for (id, rule, why, entry, seq) in [
        ("create", entry, "The two nulls are written.", first, "1"),
        ("absent-members", entry, "An absent member is written as `null`.", bare, "1"),
        ("rotate", entry, "The nine members are sorted.", second.clone(), "2"),
        (
            "signed",
            entry,
            "The hash and the signature are not part of it.",
            history()[1].clone(),
            "2",
        ),
        ("seq-million", numbers, "A whole number has no exponent.", seq("1000000"), "1000000"),
        (
            "seq-beyond-32-bits",
            numbers,
            "`seq` is not cut to 32 bits.",
            seq("4294967297"),
            "4294967297",
        ),
        ("seq-largest", numbers, "2^53 - 1 is exact.", seq("9007199254740991"), "9007199254740991"),
    ] {
        let (bytes, input) = (written(&entry, seq), fields! { "entry" => entry });
        file.case(format!("{id}/payload"), rule, why)
            .given(ENTRY_PAYLOAD, input.clone())
            .gives(payload(&bytes).with("entry_hash", sha256_hex(bytes.as_bytes())));
        file.case(format!("{id}/sign"), rule, why)
            .given(SIGN_ENTRY, input.with("seed", alice().seed))
            .gives(fields! { "signature" => alice().signature(bytes.as_bytes()) });
    }
    file.case("seq-with-point/payload", numbers, "`2.0` is written as `2`.")
        .should()
        .given(ENTRY_PAYLOAD, fields! { "entry" => seq("2.0") })
        .gives(payload(written(&second, "2")));
}

fn judged(draft: Draft, entry: Json, is_valid: bool) {
    let spoils_first = !is_valid
        && (entry["seq"].as_u64() == Some(1)
            || entry["previous_did_key"].is_null() && entry["prev_entry_hash"].is_null());
    let draft = if spoils_first { draft.twin("valid/create") } else { draft };
    draft.given(VERIFY_ENTRY, fields! { "entry" => entry }).gives(valid(is_valid));
}

fn seals(file: &mut VectorFile) {
    let rule = "aweb.entry-seal";
    let [first, second, third, _] = history();
    for (id, entry) in [
        ("create", first.clone()),
        ("rotate", second.clone()),
        ("update", third),
        ("absent-members", first.without("prev_entry_hash").without("previous_did_key")),
        ("other-member", second.clone().with("created_at", TIMESTAMP)),
    ] {
        judged(
            file.case(format!("valid/{id}"), rule, "The hash and the signature hold."),
            entry,
            true,
        );
    }
    let (hash, signature) = (string(&second["entry_hash"]), string(&second["signature"]));
    let with = |name, value: String| second.clone().with(name, value);
    let digest = hex::decode(hash).unwrap_or_default();
    for (id, why, entry) in [
        ("hash", "`entry_hash` is another hash.", with("entry_hash", sha256_hex(b""))),
        ("upper-case-hash", "`entry_hash` is lower case.", with("entry_hash", hash.to_uppercase())),
        ("no-hash", "`entry_hash` is absent.", second.clone().without("entry_hash")),
        ("no-signature", "`signature` is absent.", second.clone().without("signature")),
        ("other-key", "Mallory signed.", mallory().sign_entry(second.clone())),
        ("new-key", "The new key signed.", alice().rotated().sign_entry(second.clone())),
        (
            "over-hash",
            "The hash was signed, not the payload.",
            with("signature", alice().signature(hash.as_bytes())),
        ),
        (
            "over-digest",
            "The digest was signed, not the payload.",
            with("signature", alice().signature(&digest)),
        ),
        ("s-plus-l", "S is not below the group order.", with("signature", plus_order(signature))),
    ] {
        judged(file.case(format!("broken/{id}"), rule, why), entry, false);
    }
    for (name, value) in [
        ("did_claw", Json::from(mallory().stable_id)),
        ("new_did_key", mallory().did.into()),
        ("operation", "update_server".into()),
        ("prev_entry_hash", sha256_hex(b"").into()),
        ("seq", 3.into()),
        ("state_hash", sha256_hex(b"").into()),
        ("timestamp", "2026-02-22T10:00:01Z".into()),
    ] {
        let entry =
            alice().sign_entry(second.clone().with(name, value)).with("signature", signature);
        let why = format!("`{name}` was changed, and the hash made to fit.");
        judged(file.case(format!("changed/{name}"), rule, why), entry, false);
    }
    let weak = samples::did_key(&[0xed, 1], &samples::NEUTRAL_KEY);
    let entry = second.clone().with("authorized_by", &weak).with("previous_did_key", weak);
    let keyless = alice().sign_entry(entry).with("signature", samples::keyless_signature());
    choose(file, "small-order-key", SMALL_ORDER_KEY, "Anyone can sign for `authorized_by`.")
        .given(VERIFY_ENTRY, fields! { "entry" => keyless })
        .expect(SMALL_ORDER_KEY.between_outputs(valid(false), valid(true)));
    choose(file, "padded", PADDED_SIGNATURE, "The signature ends in `==`.")
        .given(VERIFY_ENTRY, fields! { "entry" => with("signature", format!("{signature}==")) })
        .expect(PADDED_SIGNATURE.between_outputs(valid(false), valid(true)));
}

/// Each of these has the right hash, and a signature by its `authorized_by`.
fn shapes(file: &mut VectorFile) {
    let ([first, second, ..], [a, b, ..]) = (history(), alices());
    let create = |name, value: Json| a.sign_entry(first.clone().with(name, value));
    let rotate = |name, value: Json| a.sign_entry(second.clone().with(name, value));
    let hash = &first["entry_hash"];
    for (id, why, entry) in [
        (
            "hash-with-line-feed",
            "`prev_entry_hash` is hex.",
            rotate("prev_entry_hash", format!("{}\n", string(hash)).into()),
        ),
        ("seq-zero", "`seq` starts at 1.", rotate("seq", 0.into())),
        ("seq-negative", "`seq` starts at 1.", rotate("seq", (-2).into())),
        (
            "first-not-create",
            "The first entry is `create`.",
            create("operation", "rotate_key".into()),
        ),
        (
            "first-with-hash",
            "No entry precedes the first.",
            create("prev_entry_hash", hash.clone()),
        ),
        (
            "first-with-key",
            "No key precedes the first.",
            create("previous_did_key", (&a.did).into()),
        ),
        (
            "later-without-hash",
            "A later entry names the one before.",
            rotate("prev_entry_hash", Json::Null),
        ),
        (
            "hash-not-hex",
            "`prev_entry_hash` is hex.",
            rotate("prev_entry_hash", "z".repeat(64).into()),
        ),
    ] {
        judged(file.case(format!("shape/{id}"), "aweb.entry-shape", why), entry, false);
    }
    let stranger = mallory().sign_entry(first.clone().with("authorized_by", mallory().did));
    for (id, why, entry) in [
        ("first-by-another", "The first key signs its own entry.", stranger),
        (
            "first-other-id",
            "The stable ID derives from the first key.",
            create("did_claw", mallory().stable_id.into()),
        ),
    ] {
        judged(file.case(format!("shape/{id}"), "aweb.log-start", why), entry, false);
    }
    for (id, why, entry) in [
        ("later-create", "Only the first entry is `create`.", rotate("operation", "create".into())),
        (
            "previous-key",
            "`previous_did_key` is the signer.",
            rotate("previous_did_key", (&b.did).into()),
        ),
        (
            "no-previous-key",
            "A later entry names the key before.",
            rotate("previous_did_key", Json::Null),
        ),
        (
            "bad-new-key",
            "The new key is no did:key.",
            rotate("new_did_key", "did:web:example.com".into()),
        ),
        (
            "long-hash",
            "A hash has 64 digits.",
            rotate("prev_entry_hash", format!("{}00", string(hash)).into()),
        ),
        (
            "short-hash",
            "A hash has 64 digits.",
            rotate("prev_entry_hash", string(hash)[2..].into()),
        ),
        (
            "upper-case-hash",
            "A hash is lower case.",
            rotate("prev_entry_hash", string(hash).to_uppercase().into()),
        ),
        (
            "seq-too-large",
            "Doubles cannot count past 2^53 - 1.",
            rotate("seq", (1_u64 << 53).into()),
        ),
    ] {
        judged(
            file.case(format!("shape/{id}"), "aweb.entry-consistency", why).should(),
            entry,
            false,
        );
    }
    let largest = rotate("seq", ((1_u64 << 53) - 1).into());
    judged(file.case("shape/seq-largest", "aweb.numbers", "2^53 - 1 is exact."), largest, true);
    let why = "`did:aw:` derives from the key as `did:claw:` does.";
    let draft = file.case("shape/other-prefix", "aweb.stable-id-prefix", why);
    judged(draft.should(), create("did_claw", a.aw_id().into()), true);
    for (id, why, entry) in [
        ("seq-string", "`seq` is a string.", rotate("seq", "2".into())),
        ("seq-true", "`seq` is `true`.", create("seq", true.into())),
        ("seq-fraction", "`seq` is not whole.", rotate("seq", "2.5".parse().unwrap_or_default())),
        ("null-timestamp", "`timestamp` is `null`.", rotate("timestamp", Json::Null)),
        ("null-state-hash", "`state_hash` is `null`.", rotate("state_hash", Json::Null)),
        ("null-operation", "`operation` is `null`.", rotate("operation", Json::Null)),
        (
            "false-for-null",
            "`prev_entry_hash` is `false`.",
            create("prev_entry_hash", false.into()),
        ),
        ("string", "The entry is a string.", "create".into()),
    ] {
        judged(file.case(format!("type/{id}"), "aweb.field-types", why).should(), entry, false);
    }
}
