//! Wrong bytes.

use crate::engine::adapter::Answer;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::Fault;
use crate::protocols::orangecheck::reference::wallet;
use crate::protocols::orangecheck::reference::{Ending, object};
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::ops::request::{run, scopes};
use crate::protocols::orangecheck_agent::reference::{Envelope, Scope, envelope};

const GRANTS: &[&str] = &[BUILD_DELEGATION, BUILD_SUBDELEGATION];

pub fn all() -> Vec<Fault> {
    vec![
        Fault::new(
            "orangecheck.agent.final-lf",
            "a message ends in LF",
            "leave the last line bare",
            BUILDERS,
            |op, input| rewritten(op, input, |text| format!("{text}\n")),
        ),
        Fault::new(
            "orangecheck.agent.reason-trimmed",
            "the space after an empty reason is dropped",
            "write `reason: ` with its space",
            &[BUILD_REVOCATION],
            |op, input| rewritten(op, input, |text| text.replace("reason: \n", "reason:\n")),
        ),
        Fault::new(
            "orangecheck.agent.zero-decimals-dropped",
            "timestamps are written anew, without `.000`",
            "keep them as they are given",
            BUILDERS,
            |op, input| rewritten(op, input, |text| text.replace(".000Z", "Z")),
        ),
        Fault::new(
            "orangecheck.agent.zero-bond-dropped",
            "a bond of 0 loses its attestation",
            "write `none` only where there is no bond",
            &[BUILD_DELEGATION],
            |op, input| match input.json("bond")?["sats"].as_u64() {
                Some(0) => run(op, &input.clone().with("bond", Json::Null)),
                _ => run(op, input),
            },
        ),
        Fault::new(
            "orangecheck.agent.id-loses-zeros",
            "an ID loses its leading zeros",
            "pad it to 64 digits",
            BUILDERS,
            |op, input| {
                let output = run(op, input)?;
                Ok(output.clone().with("id", output.str("id")?.trim_start_matches('0')))
            },
        ),
        Fault::new(
            "orangecheck.agent.scopes-unsorted",
            "scopes stay in the caller's order",
            "sort them by bytes",
            GRANTS,
            |op, input| with_scopes(op, input, |all| all.join(",")),
        ),
        Fault::new(
            "orangecheck.agent.scopes-by-utf16",
            "scopes are sorted by UTF-16 code unit",
            "sort them by their UTF-8 bytes",
            GRANTS,
            |op, input| sorted_by(op, input, |it| Vec::from_iter(it.encode_utf16())),
        ),
        Fault::new(
            "orangecheck.agent.scopes-ignoring-case",
            "scopes are sorted without regard to case",
            "sort them by bytes",
            GRANTS,
            |op, input| sorted_by(op, input, str::to_lowercase),
        ),
        Fault::new(
            "orangecheck.agent.scopes-spaced",
            "a space follows each comma between scopes",
            "join them with a bare comma",
            GRANTS,
            |op, input| {
                with_scopes(op, input, |mut all| {
                    all.sort();
                    all.join(", ")
                })
            },
        ),
        Fault::new(
            "orangecheck.agent.envelope-unsorted",
            "an envelope's `scopes` keep their order",
            "sort that one array",
            &[CANONICALIZE],
            |_, input| Ok(fields! { "canonical" => object::canonical(input.json("envelope")?) }),
        ),
        Fault::new(
            "orangecheck.agent.envelope-without-lf",
            "canonical envelope bytes have no final LF",
            "add one",
            &[CANONICALIZE],
            |op, input| {
                Ok(fields! { "canonical" => run(op, input)?.bytes("canonical")?.trim_ascii_end() })
            },
        ),
        Fault::new(
            "orangecheck.agent.message-signed",
            "the message is signed, not its ID",
            "sign the ID's 64 characters",
            &[SIGN],
            signs_the_message,
        ),
        Fault::new(
            "orangecheck.agent.document-trimmed",
            "white space at the end of a message is ignored",
            "read the bytes as they are",
            &[IDENTIFY],
            |op, input| {
                run(op, &fields! { "document" => input.bytes("document")?.trim_ascii_end() })
            },
        ),
    ]
}

fn rewritten(op: &str, input: &Fields, rewrite: impl Fn(&str) -> String) -> Answer {
    let text = rewrite(&String::from_utf8_lossy(run(op, input)?.bytes("message")?));
    Ok(fields! { "message" => Field::bytes(&text), "id" => sha256_hex(text.as_bytes()) })
}

/// The message with another `scopes` line, made from the canonical scopes in the caller's order.
fn with_scopes(op: &str, input: &Fields, join: impl Fn(Vec<String>) -> String) -> Answer {
    let line = format!("scopes: {}", join(scopes(input).iter().map(Scope::to_string).collect()));
    rewritten(op, input, |text| {
        let lines = text.split('\n').map(|it| if it.starts_with("scopes: ") { &line } else { it });
        Vec::from_iter(lines).join("\n")
    })
}

fn sorted_by<K: Ord>(op: &str, input: &Fields, key: impl Fn(&str) -> K) -> Answer {
    with_scopes(op, input, |mut all| {
        all.sort_by_key(|it| key(it));
        all.join(",")
    })
}

fn signs_the_message(op: &str, input: &Fields) -> Answer {
    let (output, json) = (run(op, input)?, input.json("envelope")?);
    let Some(Ok(it)) = envelope::kind_of(json).map(|kind| Envelope::read(kind, json)) else {
        return Ok(output);
    };
    let text = String::from_utf8_lossy(&it.message.join(Ending::Bare)).into_owned();
    Ok(output
        .with("signature", wallet::sign(it.signer(), text.as_bytes(), input.str("private_key")?)?))
}
