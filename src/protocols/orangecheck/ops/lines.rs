//! The ops that build and read line messages. The main types are [`Builder`] and [`Parser`].

use super::input::{self, identifiers_of, identities_of, optional_str, refuse};
use super::names::*;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Object, array, object};
use crate::engine::vector::{FieldError, Fields, fields};
use crate::protocols::orangecheck::reference::{
    self, Deviation, Grammar, Line, Message, Status, Timestamp, attest, auth, documented, lock,
    stamp, vote,
};

/// An op that puts its input into lines, has a grammar check them, and gives the bytes or their ID.
pub struct Builder {
    pub op: &'static str,
    pub grammar: &'static Grammar,
    /// Checks nothing but the types of the fields.
    pub assemble: fn(&Fields) -> Result<Message, FieldError>,
    pub output: fn(Vec<u8>) -> Fields,
}

impl Builder {
    pub fn run(&self, input: &Fields) -> Answer {
        let message = (self.assemble)(input)?;
        match self.deviations(input, &message)?.into_iter().next() {
            Some(deviation) => Err(refuse(deviation.flaw)),
            None => Ok(self.finish(&message)),
        }
    }

    /// The identities are checked one by one first, as a comma in one cannot be seen in the list.
    pub fn deviations(
        &self,
        input: &Fields,
        message: &Message,
    ) -> Result<Vec<Deviation>, FieldError> {
        let checks: Vec<_> = match self.op {
            ATTEST_BUILD => {
                identities_of(input)?.into_iter().map(attest::Identity::check).collect()
            }
            DOCUMENTED_BUILD_ATTEST => {
                identifiers_of(input)?.into_iter().map(documented::list_item).collect()
            }
            _ => Vec::new(),
        };
        let in_identities = checks.into_iter().filter_map(|check| Some(check.err()?.at(2)));
        Ok(in_identities.chain(self.grammar.deviations(message)).collect())
    }

    pub fn finish(&self, message: &Message) -> Fields {
        (self.output)(message.join(self.grammar.ending))
    }
}

/// An op that has a grammar parse `message`, and then answers from the lines.
pub struct Parser {
    pub op: &'static str,
    pub grammar: &'static Grammar,
    /// The status of a message that deviates.
    pub malformed: &'static str,
    pub answer: fn(&Message, &Fields) -> Answer,
}

impl Parser {
    pub fn run(&self, input: &Fields) -> Answer {
        self.conclude(self.grammar.parse(input.bytes("message")?).ok(), input)
    }

    pub fn conclude(&self, parsed: Option<Message>, input: &Fields) -> Answer {
        // A request that lacks a field is an error, whatever its message is.
        let nothing = || Message::new("", &[]);
        let is_parsed = parsed.is_some();
        let answer = (self.answer)(&parsed.unwrap_or_else(nothing), input)?;
        Ok(if is_parsed {
            answer
        } else {
            fields! { "status" => self.malformed }
        })
    }
}

pub fn builder(op: &str) -> Option<&'static Builder> {
    BUILDERS.iter().find(|builder| builder.op == op)
}

pub fn parser(op: &str) -> Option<&'static Parser> {
    PARSERS.iter().find(|parser| parser.op == op)
}

/// The reference's answer to any op in [`BUILDERS`] or [`PARSERS`].
pub(super) fn run(op: &str, input: &Fields) -> Answer {
    match (builder(op), parser(op)) {
        (Some(builder), _) => builder.run(input),
        (_, Some(parser)) => parser.run(input),
        _ => Err(OpError::Error(format!("`{op}` is not an op on line messages"))),
    }
}

static BUILDERS: [Builder; 8] = [
    Builder {
        op: DOCUMENTED_BUILD,
        grammar: &documented::GRAMMAR,
        assemble: |input| {
            let (fields, extensions) = (input::pairs(input)?, input::extensions(input)?);
            Ok(documented::message(input.str("header")?, fields, extensions, input.str("ack")?))
        },
        output: message,
    },
    Builder {
        op: DOCUMENTED_BUILD_ATTEST,
        grammar: &documented::GRAMMAR,
        assemble: |input| {
            let mut fields = input::lines(input, &["address", "purpose", "nonce", "issued_at"])?;
            let extensions = input::extensions(input)?;
            let list = documented::identifier_list(&identifiers_of(input)?);
            fields.insert(0, Line::new("identities", list));
            Ok(documented::message(attest::HEADER, fields, extensions, attest::ACK))
        },
        output: message,
    },
    Builder {
        op: ATTEST_BUILD,
        grammar: &attest::GRAMMAR,
        assemble: |input| {
            let (address, nonce) = (input.str("address")?, input.str("nonce")?);
            let (issued_at, extensions) = (input.str("issued_at")?, input::extensions(input)?);
            let list = attest::join_identities(&identities_of(input)?);
            Ok(attest::message(&list, address, nonce, issued_at, extensions))
        },
        output: message,
    },
    Builder {
        op: AUTH_BUILD,
        grammar: &auth::GRAMMAR,
        assemble: |input| {
            let (address, nonce) = (input.str("address")?, input.str("nonce")?);
            let (issued_at, expires_at) = (input.str("issued_at")?, input.str("expires_at")?);
            let mut given = vec!["audience", "purpose"];
            given.retain(|name| input.get(name).is_some());
            Ok(auth::message(address, nonce, issued_at, expires_at, input::lines(input, &given)?))
        },
        output: message,
    },
    Builder {
        op: LOCK_BUILD_BINDING,
        grammar: &lock::GRAMMAR,
        assemble: |input| {
            let is_v3 = input.get("nostr_pk").is_some();
            statement(if is_v3 { lock::BIND_V3 } else { lock::BIND_V2 }, input)
        },
        output: message,
    },
    Builder {
        op: LOCK_BUILD_REVOCATION,
        grammar: &lock::GRAMMAR,
        assemble: |input| statement(lock::REVOKE, input),
        output: message,
    },
    Builder {
        op: STAMP_BUILD,
        grammar: &stamp::GRAMMAR,
        assemble: stamp_message,
        output: |bytes| fields! { "message" => bytes.clone(), "id" => sha256_hex(&bytes) },
    },
    Builder {
        op: VOTE_COMMIT,
        grammar: &vote::GRAMMAR,
        assemble: |input| {
            Ok(Message { header: vote::COMMIT.into(), lines: input::lines(input, &vote::FIELDS)? })
        },
        output: |bytes| fields! { "commit" => sha256_hex(&bytes) },
    },
];

fn message(bytes: Vec<u8>) -> Fields {
    fields! { "message" => bytes }
}

fn statement(header: &str, input: &Fields) -> Result<Message, FieldError> {
    let lines = input::lines(input, lock::fields(header).unwrap_or_default())?;
    Ok(Message { header: header.to_owned(), lines })
}

pub fn stamp_message(input: &Fields) -> Result<Message, FieldError> {
    Ok(stamp::message(
        input.str("address")?,
        input.str("content_hash")?,
        input::number(input, "content_length")?,
        input.str("content_mime")?,
        input.str("signed_at")?,
    ))
}

static PARSERS: [Parser; 8] = [
    decoder(DOCUMENTED_PARSE, &documented::GRAMMAR, all_lines),
    decoder(DOCUMENTED_VERIFY, &documented::GRAMMAR, verify_for_address),
    decoder(ATTEST_PARSE, &attest::GRAMMAR, attestation),
    decoder(ATTEST_VERIFY, &attest::GRAMMAR, verify_for_address),
    Parser { op: AUTH_VERIFY, grammar: &auth::GRAMMAR, malformed: "malformed", answer: challenge },
    decoder(LOCK_PARSE_STATEMENT, &lock::GRAMMAR, all_lines),
    decoder(LOCK_VERIFY_STATEMENT, &lock::GRAMMAR, |message, input| {
        let (bytes, signature) = (input.bytes("message")?, input.str("signature")?);
        Ok(fields! { "status" => lock::verify_statement(message, bytes, signature).name() })
    }),
    decoder(STAMP_PARSE, &stamp::GRAMMAR, |message, _| {
        let length = message.value("content_length").parse::<u64>().ok();
        Ok(ok_with(message, &stamp::FIELDS).with("content_length", Json::from(length)))
    }),
];

const fn decoder(
    op: &'static str,
    grammar: &'static Grammar,
    answer: fn(&Message, &Fields) -> Answer,
) -> Parser {
    Parser { op, grammar, malformed: DECODE_ERROR, answer }
}

fn ok_with(message: &Message, names: &[&str]) -> Fields {
    let ok = fields! { "status" => Status::Ok.name() };
    names.iter().fold(ok, |output, name| output.with(*name, message.value(name)))
}

fn all_lines(message: &Message, _: &Fields) -> Answer {
    let lines: Json = message.lines.iter().map(|line| array![&line.name, &line.value]).collect();
    Ok(ok_with(message, &[]).with("header", &message.header).with("fields", lines))
}

fn attestation(message: &Message, _: &Fields) -> Answer {
    let extensions = message.extensions(&attest::FIELDS).into_iter();
    let extensions: Object = extensions.map(|(_, line)| (&line.name, &line.value)).collect();
    Ok(ok_with(message, &["address", "nonce", "issued_at"])
        .with("identities", identities_json(message.value("identities")))
        .with("extensions", extensions))
}

/// A list of bindings as the ops give it, with nothing checked.
pub fn identities_json(list: &str) -> Json {
    let bindings = list.split(',').filter_map(|binding| binding.split_once(':'));
    bindings.map(|(a, b)| object! { "protocol" => a, "identifier" => b }).collect()
}

fn verify_for_address(message: &Message, input: &Fields) -> Answer {
    let signer = input.str("address")?;
    let (bytes, signature) = (input.bytes("message")?, input.str("signature")?);
    Ok(fields! { "status" => reference::verify(message, bytes, signature, signer).name() })
}

pub fn expected_of(input: &Fields) -> Result<auth::Expected<'_>, FieldError> {
    let now = Timestamp::parse(input.str("now")?);
    Ok(auth::Expected {
        now: now.map_err(|_| FieldError::new("now", "must be a UTC timestamp"))?,
        nonce: optional_str(input, "expected_nonce")?,
        audience: optional_str(input, "expected_audience")?,
        purpose: optional_str(input, "expected_purpose")?,
    })
}

fn challenge(message: &Message, input: &Fields) -> Answer {
    let (bytes, signature) = (input.bytes("message")?, input.str("signature")?);
    Ok(match auth::verify(message, bytes, signature, &expected_of(input)?) {
        Status::Ok => ok_with(message, &["address"]),
        status => fields! { "status" => status.name() },
    })
}
