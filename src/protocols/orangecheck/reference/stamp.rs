//! OC Stamp: six lines with no final LF, and an envelope that carries their values.

use super::object::{self, Verified};
use super::{Deviation, Ending, Flaw, Grammar, Line, Message, Rule, Timestamp, values};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Number, object};
use crate::engine::support::text::quote;

pub const GRAMMAR: Grammar = Grammar { protocol: "stamp", ending: Ending::Bare, check };

pub const HEADER: &str = "oc-stamp:v1";
pub const FIELDS: [&str; 5] =
    ["address", "content_hash", "content_length", "content_mime", "signed_at"];

pub fn message(address: &str, hash: &str, length: &Number, mime: &str, signed_at: &str) -> Message {
    // Any other number stays as it is written, for the grammar to refuse.
    let length = length.as_u64().map_or_else(|| length.to_string(), |whole| whole.to_string());
    let lines = FIELDS.into_iter().zip([address, hash, &length, mime, signed_at]);
    Message::new(HEADER, &lines.collect::<Vec<_>>())
}

fn check(message: &Message) -> Vec<Deviation> {
    let mut found = Vec::from_iter(message.check_header(&[HEADER]));
    found.extend(message.check_exactly(&FIELDS));
    found.extend(message.each(|line| match line.name.as_str() {
        "address" => values::token(Rule::Address, line),
        "content_hash" => content_hash(line),
        "content_length" => content_length(&line.value).map(drop),
        "signed_at" => Timestamp::check_with_decimals(line, &[0, 3]),
        _ => Ok(()),
    }));
    found
}

fn content_hash(line: &Line) -> Result<(), Flaw> {
    let holds = line.value.strip_prefix("sha256:").is_some_and(|hex| values::is_hex(hex, 64));
    Rule::ContentHash.demand(holds, || {
        let form = "`sha256:` and 64 lower-case hex digits";
        format!("`content_hash` is {form}, not {}", quote(&line.value))
    })
}

pub fn content_length(text: &str) -> Result<u64, Flaw> {
    values::whole_number(text).filter(|length| length.to_string() == text).ok_or_else(|| {
        let form = "ASCII digits up to 2^53 - 1 with no leading zero";
        Rule::ContentLength.broken(format!("`content_length` is {form}, not {}", quote(text)))
    })
}

pub fn id(message: &Message) -> Result<String, Flaw> {
    Ok(sha256_hex(&GRAMMAR.build(message).map_err(|deviation| deviation.flaw)?))
}

/// The members of an envelope that neither the ID nor the signature covers.
#[derive(Debug, Clone, Default)]
pub struct Unsigned {
    pub content_ref: Json,
    pub stake: Json,
    pub ots: Json,
}

pub fn envelope(message: &Message, unsigned: Unsigned, signature: &str) -> Result<Json, Flaw> {
    let address = message.value("address");
    Ok(object! {
        "v" => 1,
        "kind" => "stamp",
        "id" => id(message)?,
        "content" => object! {
            "hash" => message.value("content_hash"),
            "length" => content_length(message.value("content_length"))?,
            "mime" => message.value("content_mime"),
            "ref" => unsigned.content_ref,
        },
        "signer" => object! { "address" => address, "alg" => "bip322" },
        "signed_at" => message.value("signed_at"),
        "stake" => unsigned.stake,
        "ots" => unsigned.ots,
        "sig" => object! { "alg" => "bip322", "pubkey" => address, "value" => signature },
    })
}

/// The message whose values an envelope carries.
pub fn message_of(envelope: &Json) -> Result<Message, Flaw> {
    let string = |path| object::string(envelope, path);
    let no_length = || Rule::Members.broken("`content.length` is missing or not a number");
    Ok(message(
        string("signer.address")?,
        string("content.hash")?,
        envelope["content"]["length"].as_number().ok_or_else(no_length)?,
        string("content.mime")?,
        string("signed_at")?,
    ))
}

pub fn verify(envelope: &Json) -> Result<Verified, Flaw> {
    object::version(envelope, 1)?;
    object::constant(envelope, "kind", "stamp")?;
    object::constant(envelope, "signer.alg", "bip322")?;
    let claimed = object::string(envelope, "id")?;
    let message = message_of(envelope)?;
    object::verify(envelope, message.value("address"), id(&message)?, Some(claimed))
}
