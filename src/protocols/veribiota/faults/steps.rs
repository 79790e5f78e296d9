//! An implementation as a table of steps, any of which a fault can replace. Verifying is a list of
//! checks, which a fault can shorten, reorder or change.

use std::cmp::Ordering;

use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::{self, Json, Object, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519;
use crate::protocols::veribiota::ops::{self, Verb, exit_code};
use crate::protocols::veribiota::reference::artifact::Artifact;
use crate::protocols::veribiota::reference::jwks::{self, Jwks};
use crate::protocols::veribiota::reference::layout::Form;
use crate::protocols::veribiota::reference::verify::{Mode, read_jwks};
use crate::protocols::veribiota::reference::{
    Profile, Refusal, SCHEME, advertises_scheme, hash_tag, jws, preflight, sign, text,
};
use crate::protocols::veribiota::samples::expected::spell;

/// A value on its way out, with where it is and what the file had there.
pub struct Node<'a> {
    pub profile: Profile,
    /// Member names from the top. Array indexes are left out.
    pub path: &'a [&'a str],
    /// `null` if the file had nothing there.
    pub source: &'a Json,
}

/// Applied to every value of an artifact, from the leaves up.
pub type Pass = fn(&Node, Json) -> Json;

/// A parsed artifact.
pub struct Read<'a> {
    pub profile: Profile,
    pub document: &'a [u8],
    pub source: Json,
    pub whole: Json,
}

/// Preflight's key, kid and JWKS.
pub type Keys<'a> = (Option<&'a [u8]>, &'a str, Option<&'a [u8]>);

pub struct Steps {
    pub profile: fn(Profile) -> Profile,
    pub parse: fn(&[u8]) -> Result<Json, Refusal>,
    pub read: fn(Profile, &Json) -> Result<Json, Refusal>,
    pub adjust: Pass,
    pub order: Pass,
    pub respell: fn(Profile, Form, String) -> String,
    pub payload: fn(&Steps, &Read) -> String,
    pub tag: fn(&[u8]) -> String,
    pub header: fn(Profile, &str) -> String,
    pub encode: fn(&[u8]) -> String,
    /// What is signed, from the signing input and the payload.
    pub message: for<'a> fn(&'a str, &'a str) -> &'a str,
    pub block_alg: &'static str,
    pub check_time: fn(&str) -> Result<(), Refusal>,
    pub split: fn(&str) -> Vec<&str>,
    pub decode: fn(&str) -> Option<Vec<u8>>,
    /// The public keys to try, or the exit code.
    pub keys: fn(&Attempt) -> Result<Vec<[u8; 32]>, u8>,
    pub unparsed: fn(&Refusal) -> u8,
    pub checks: Vec<(Stage, Check)>,
    pub preflight: fn(Keys, &[&[u8]]) -> Option<u8>,
}

impl Steps {
    /// Answers as the reference does.
    pub fn right() -> Self {
        Self {
            profile: |profile| profile,
            parse: |document| Ok(json::parse(document)?),
            read,
            adjust: |_, value| value,
            order,
            respell: |_, _, text| text,
            payload: |steps, read| steps.render(read, Form::Pretty, read.body()),
            tag: hash_tag,
            header: jws::header,
            encode: |bytes| jws::encode(bytes),
            message: |signing_input, _| signing_input,
            block_alg: sign::ALG,
            check_time: sign::check_issued_at,
            split: |jws| jws.split('.').collect(),
            decode: jws::decode,
            keys: |attempt| attempt.key_of(attempt.kid()),
            unparsed: |_| 1,
            checks: in_order(),
            preflight: |keys, artifacts| check_keys(keys).or_else(|| check_artifacts(artifacts)),
        }
    }

    pub fn answer(&self, op: &str, input: &Fields) -> Answer {
        if op == ops::ACCEPT {
            let output = self.answer(Verb::Verify.op(Profile::Shipped), input)?;
            return Ok(ops::accepted(ops::is_success(&output)));
        }
        let (profile, verb) = Verb::of(op).ok_or(OpError::Error(format!("no op `{op}`")))?;
        let read =
            || Ok::<_, OpError>(self.load((self.profile)(profile), input.bytes("document")?)?);
        Ok(match verb {
            Verb::Canonicalize => {
                let read = read()?;
                let text = self.render(&read, ops::form(input)?, read.whole.clone());
                fields! { "canonical" => Field::bytes(text) }
            }
            Verb::Hash => {
                fields! { "payload_hash" => (self.tag)((self.payload)(self, &read()?).as_bytes()) }
            }
            Verb::SigningInput => {
                let (read, kid) = (read()?, input.str("kid")?);
                let text = self.signing_input(&read, kid)?;
                let header = Field::bytes((self.header)(read.profile, kid));
                fields! { "header" => header, "signing_input" => Field::bytes(text) }
            }
            Verb::Sign => fields! { "signed" => Field::bytes(self.sign(&read()?, input)?) },
            Verb::Verify => {
                let (mode, jwks) = (ops::mode(input)?, ops::file(input, "jwks")?);
                exit_code(match self.load((self.profile)(profile), input.bytes("document")?) {
                    Ok(read) => Attempt::new(self, &read, mode, jwks).exit_code(),
                    Err(refusal) => (self.unparsed)(&refusal),
                })
            }
            Verb::Preflight => {
                let keys = (ops::file(input, "key")?, input.str("kid")?, ops::file(input, "jwks")?);
                exit_code((self.preflight)(keys, &ops::artifacts(input)?).unwrap_or(0))
            }
        })
    }

    fn load<'a>(&self, profile: Profile, document: &'a [u8]) -> Result<Read<'a>, Refusal> {
        let source = (self.parse)(document)?;
        let whole = apply(self.adjust, profile, &source, (self.read)(profile, &source)?);
        Ok(Read { profile, document, source, whole })
    }

    pub fn render(&self, read: &Read, form: Form, value: Json) -> String {
        let ordered = apply(self.order, read.profile, &read.source, value);
        (self.respell)(read.profile, form, spell(read.profile, form, &ordered))
    }

    fn signing_input(&self, read: &Read, kid: &str) -> Result<String, Refusal> {
        sign::check_kid(kid)?;
        let parts = [(self.header)(read.profile, kid), (self.payload)(self, read)];
        Ok(parts.map(|part| (self.encode)(part.as_bytes())).join("."))
    }

    fn sign(&self, read: &Read, input: &Fields) -> Result<String, OpError> {
        let (kid, issued_at) = (input.str("kid")?, input.str("issued_at")?);
        let seed = sign::private_key(input.bytes("key")?)?;
        (self.check_time)(issued_at)?;
        let (signing_input, payload) = (self.signing_input(read, kid)?, (self.payload)(self, read));
        let signature = ed25519::sign(&seed, (self.message)(&signing_input, &payload).as_bytes());
        let block = object! { "alg" => self.block_alg, "kid" => kid, "issuedAt" => issued_at }
            .with("payloadHash", (self.tag)(payload.as_bytes()))
            .with("canonicalization", &read.whole["canonicalization"])
            .with("jws", [signing_input, (self.encode)(&signature)].join("."));
        Ok(self.render(read, Form::Pretty, read.body().with("signature", block)))
    }
}

impl Read<'_> {
    pub fn body(&self) -> Json {
        self.whole.clone().without("signature")
    }
}

pub fn read(profile: Profile, source: &Json) -> Result<Json, Refusal> {
    Ok(Artifact::read(profile, source)?.whole())
}

pub fn order(node: &Node, value: Json) -> Json {
    match node.profile {
        Profile::Documented => value,
        Profile::Shipped => sorted(value, |a, b| b.cmp(a)),
    }
}

pub fn check_keys((key, kid, jwks): Keys) -> Option<u8> {
    preflight::check_keys(key, kid, jwks).err().map(|failure| failure.exit_code())
}

pub fn check_artifacts(artifacts: &[&[u8]]) -> Option<u8> {
    let failure = artifacts.iter().find_map(|artifact| preflight::check_artifact(artifact).err());
    failure.map(|failure| failure.exit_code())
}

pub fn apply(pass: Pass, profile: Profile, source: &Json, value: Json) -> Json {
    descend(pass, &Node { profile, path: &[], source }, &value)
}

fn descend(pass: Pass, node: &Node, value: &Json) -> Json {
    let value = match value {
        Json::Array(items) => {
            let sources = node.source.as_array().unwrap_or_default().iter();
            let pairs = items.iter().zip(sources.chain(std::iter::repeat(&Json::Null)));
            pairs.map(|(item, source)| descend(pass, &Node { source, ..*node }, item)).collect()
        }
        Json::Object(members) => {
            let member = |(name, value)| {
                let path = &[node.path, &[name]].concat();
                (name, descend(pass, &Node { path, source: &node.source[name], ..*node }, value))
            };
            Object::from_iter(members.iter().map(member)).into()
        }
        scalar => scalar.clone(),
    };
    pass(node, value)
}

/// An object with its members in this order. The sort is stable.
pub fn sorted(value: Json, order: impl Fn(&str, &str) -> Ordering) -> Json {
    let Json::Object(members) = &value else { return value };
    let mut members: Vec<_> = members.iter().collect();
    members.sort_by(|a, b| order(a.0, b.0));
    Object::from_iter(members).into()
}

/// An object with only some of its members.
pub fn filtered(value: Json, keep: impl Fn(&str, &Json) -> bool) -> Json {
    let Json::Object(members) = &value else { return value };
    Object::from_iter(members.iter().filter(|member| keep(member.0, member.1))).into()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Mode,
    KeySet,
    Presence,
    BlockAlg,
    BlockScheme,
    Hash,
    Segments,
    HeaderAlg,
    HeaderKid,
    HeaderScheme,
    Critical,
    Payload,
    Signature,
}

/// Gives an exit code to end the verification, or `None` to go on.
pub type Check = fn(&Attempt) -> Option<u8>;

pub fn in_order() -> Vec<(Stage, Check)> {
    vec![
        (Stage::Mode, |a| (a.mode == Mode::Unsigned).then_some(0)),
        (Stage::KeySet, |a| a.jwks.is_none().then_some(1)),
        (Stage::Presence, |a| {
            let is_optional = a.profile == Profile::Documented && a.mode == Mode::SignedSoft;
            a.block.is_null().then_some(if is_optional { 0 } else { 5 })
        }),
        (Stage::BlockAlg, |a| (text(a.block, "alg") != sign::ALG).then_some(4)),
        (Stage::BlockScheme, |a| (!advertises_scheme(a.block)).then_some(4)),
        (Stage::Hash, |a| {
            (text(a.block, "payloadHash") != (a.steps.tag)(a.payload.as_bytes())).then_some(3)
        }),
        (Stage::Segments, |a| a.segments.is_none().then_some(4)),
        (Stage::HeaderAlg, |a| a.header_differs("alg", jws::ALG)),
        (Stage::HeaderKid, |a| a.header_differs("kid", a.kid())),
        (Stage::HeaderScheme, |a| a.header_differs("veribiotaCanon", SCHEME)),
        (Stage::Critical, |a| a.header.get("crit").map(|_| 4)),
        (Stage::Payload, |a| (a.segment(1) != a.payload.as_bytes()).then_some(4)),
        (Stage::Signature, |a| a.check_signature(&a.signing_input, a.segment(2))),
    ]
}

impl Steps {
    pub fn skip(&mut self, stage: Stage) {
        self.checks.retain(|check| check.0 != stage);
    }

    pub fn replace(&mut self, stage: Stage, check: Check) {
        self.checks.iter_mut().filter(|old| old.0 == stage).for_each(|old| old.1 = check);
    }

    pub fn postpone(&mut self, stage: Stage) {
        self.checks.sort_by_key(|check| check.0 == stage);
    }
}

/// One verification, with everything that could be decoded.
pub struct Attempt<'a> {
    steps: &'a Steps,
    pub profile: Profile,
    pub mode: Mode,
    /// `null` if there is none.
    pub block: &'a Json,
    pub payload: String,
    pub header: Json,
    pub signing_input: String,
    pub segments: Option<[Vec<u8>; 3]>,
    jwks: Option<Jwks>,
}

impl<'a> Attempt<'a> {
    pub fn new(steps: &'a Steps, read: &'a Read, mode: Mode, jwks: Option<&[u8]>) -> Self {
        let (profile, block) = (read.profile, &read.whole["signature"]);
        let parts = (steps.split)(text(block, "jws"));
        let decoded: Option<Vec<_>> = parts.iter().map(|part| (steps.decode)(part)).collect();
        let segments: Option<[_; 3]> = decoded.and_then(|decoded| decoded.try_into().ok());
        let header = segments.as_ref().and_then(|segments| json::parse(&segments[0]).ok());
        Self {
            steps,
            profile,
            mode,
            block,
            payload: (steps.payload)(steps, read),
            header: header.unwrap_or_default(),
            signing_input: parts[..parts.len().min(2)].join("."),
            segments,
            jwks: read_jwks(profile, jwks).ok(),
        }
    }

    pub fn exit_code(&self) -> u8 {
        self.steps.checks.iter().find_map(|check| check.1(self)).unwrap_or(0)
    }

    pub fn kid(&self) -> &str {
        text(self.block, "kid")
    }

    pub fn segment(&self, index: usize) -> &[u8] {
        self.segments.as_ref().map_or(&[], |segments| &segments[index])
    }

    pub fn entries(&self) -> &[Json] {
        self.jwks.as_ref().map_or(&[], |jwks| &jwks.entries)
    }

    pub fn entry(&self, kid: &str) -> Option<&Json> {
        self.jwks.as_ref()?.entry(kid).ok()
    }

    pub fn key_of(&self, kid: &str) -> Result<Vec<[u8; 32]>, u8> {
        Ok(usable(self.entry(kid)))
    }

    pub fn header_differs(&self, name: &str, wanted: &str) -> Option<u8> {
        (self.header[name].as_str() != Some(wanted)).then_some(4)
    }

    pub fn check_signature(&self, message: &str, signature: &[u8]) -> Option<u8> {
        let holds = |key: &[u8; 32]| ed25519::verify(key, message.as_bytes(), signature);
        (self.steps.keys)(self).map_or_else(Some, |keys| (!keys.iter().any(holds)).then_some(2))
    }
}

/// The Ed25519 keys among these entries.
pub fn usable<'a>(entries: impl IntoIterator<Item = &'a Json>) -> Vec<[u8; 32]> {
    entries.into_iter().filter_map(|entry| jwks::verifying_key(entry).ok()).collect()
}
