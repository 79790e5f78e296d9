//! OC Vote: polls, ballots and reveals, and the commitment of a secret ballot.

use super::object::{self, Verified};
use super::{Deviation, Ending, Flaw, Grammar, Message, Rule, values};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;

/// The lines whose ID is a commitment.
pub const GRAMMAR: Grammar = Grammar { protocol: "vote", ending: Ending::Lf, check };

pub const COMMIT: &str = "oc-vote/v0/commit";
pub const FIELDS: [&str; 3] = ["poll_id", "voter", "option"];

pub const POLL: &str = "oc-vote/poll";
pub const BALLOT: &str = "oc-vote/ballot";
pub const REVEAL: &str = "oc-vote/reveal";

fn check(message: &Message) -> Vec<Deviation> {
    let mut found = Vec::from_iter(message.check_header(&[COMMIT]));
    found.extend(message.check_exactly(&FIELDS));
    found.extend(message.each(|line| match line.name.as_str() {
        "poll_id" => values::hex(Rule::Hex, line, 64),
        _ => Ok(()),
    }));
    found
}

pub fn id(object: &Json) -> Result<String, Flaw> {
    Ok(sha256_hex(&object::canonical(&object::with_signature(object, "")?)))
}

/// A reveal names no signer: it counts only if its poll's `creator` signed it.
pub fn signer<'a>(object: &'a Json, creator: &'a str) -> Result<&'a str, Flaw> {
    match object::string(object, "kind")? {
        POLL => object::string(object, "creator"),
        BALLOT => object::string(object, "voter"),
        REVEAL => Ok(creator),
        _ => Err(Rule::Members.broken("`kind` is not that of a poll, ballot or reveal")),
    }
}

pub fn verify(object: &Json, creator: &str) -> Result<Verified, Flaw> {
    object::version(object, 0)?;
    object::verify(object, signer(object, creator)?, id(object)?, None)
}
