//! Telling what a file holds. The main type is [`Document`].

use std::path::Path;

use super::{Profile, explain};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::text::quote;
use crate::protocols::orangecheck::ops::DECODE_ERROR;
use crate::protocols::orangecheck::reference::object::{self, Verified};
use crate::protocols::orangecheck::reference::{
    Deviation, Flaw, Grammar, Message, Rule, attest, auth, documented, lock, stamp, vote,
};

/// The largest line message. A wallet has to show it, so real ones are a thousand times smaller.
const MAX_MESSAGE: usize = 1 << 20;

pub enum Document {
    Lines(Lines),
    Object(Object),
}

/// A well-formed line message.
pub struct Lines {
    pub bytes: Vec<u8>,
    pub message: Message,
    /// Each profile that takes it.
    pub profiles: Vec<Profile>,
    /// The JSON envelope of an attestation, if the message came in one.
    pub envelope: Option<Json>,
}

/// A Lock envelope, a Stamp envelope or a Vote object, with nothing checked but that it is JSON.
pub struct Object {
    pub protocol: &'static str,
    pub json: Json,
    pub is_canonical: bool,
}

/// Why a file is refused: one `decode_error` line, or one for each profile.
pub type Refusal = String;

pub type Decoded<T> = std::result::Result<T, Refusal>;

impl Document {
    pub fn read(path: &Path, profile: Option<Profile>) -> Result<Decoded<Self>> {
        Self::decode(path, files::read_bytes(path)?, profile)
    }

    pub fn decode(path: &Path, bytes: Vec<u8>, profile: Option<Profile>) -> Result<Decoded<Self>> {
        let is_json = start_of(&bytes).starts_with('{');
        if !is_json && bytes.len() > MAX_MESSAGE {
            let cause = format!("larger than the limit of {} MiB for a message", MAX_MESSAGE >> 20);
            return Err(Error::in_file(path, cause));
        }
        Ok(if is_json {
            Self::of_json(&bytes, profile)
        } else {
            Lines::parse(bytes, profile).map(Self::Lines)
        })
    }

    fn of_json(bytes: &[u8], profile: Option<Profile>) -> Decoded<Self> {
        let json = object::parse(bytes).map_err(|flaw| refusal("", &flaw))?;
        if let Some(text) = json["message"].as_str().filter(|_| json.get("kind").is_none())
            && text.len() <= MAX_MESSAGE
        {
            let lines = Lines::parse(text.into(), profile)?;
            return Ok(Self::Lines(Lines { envelope: Some(json), ..lines }));
        }
        if profile == Some(Profile::Documented) {
            let detail = "this is JSON, and the documented profile has only lines";
            return Err(refusal("documented", &Rule::Header.broken(detail)));
        }
        let protocol = match json["kind"].as_str().unwrap_or_default() {
            "stamp" => "stamp",
            kind if kind.starts_with("oc-vote/") => "vote",
            _ if json.get("recipients").is_some() => "lock",
            _ => {
                let detail =
                    "this is no attestation, Lock or Stamp envelope, poll, ballot or reveal";
                return Err(refusal("", &Rule::Members.broken(detail)));
            }
        };
        let canonical = match protocol {
            "lock" => lock::canonical(&json).map_err(|flaw| refusal(protocol, &flaw))?,
            _ => object::canonical(&json),
        };
        Ok(Self::Object(Object { protocol, json, is_canonical: canonical == bytes }))
    }
}

/// The first characters of a file, however it is encoded. It only picks the grammar to complain with.
fn start_of(bytes: &[u8]) -> String {
    let visible = bytes.iter().filter(|byte| byte.is_ascii_graphic());
    visible.take(32).map(|byte| char::from(byte.to_ascii_lowercase())).collect()
}

fn refusal(protocol: &str, flaw: &Flaw) -> Refusal {
    format!("{DECODE_ERROR}: {}", explain(protocol, flaw))
}

const SHIPPED: [(&str, &Grammar); 5] = [
    (auth::HEADER, &auth::GRAMMAR),
    (attest::HEADER, &attest::GRAMMAR),
    ("oc-lock:", &lock::GRAMMAR),
    ("oc-stamp:", &stamp::GRAMMAR),
    ("oc-vote/", &vote::GRAMMAR),
];

impl Lines {
    pub fn parse(bytes: Vec<u8>, profile: Option<Profile>) -> Decoded<Self> {
        let start = start_of(&bytes);
        let shipped = SHIPPED.into_iter().find(|(header, _)| start.starts_with(header));
        let candidates = match (profile, shipped) {
            (Some(Profile::Shipped), None) => return Err(unknown_header(&bytes)),
            (Some(Profile::Documented), _) | (None, None) => {
                vec![(Profile::Documented, &documented::GRAMMAR)]
            }
            (None, Some((attest::HEADER | auth::HEADER, grammar))) => {
                vec![(Profile::Documented, &documented::GRAMMAR), (Profile::Shipped, grammar)]
            }
            (_, Some((_, grammar))) => vec![(Profile::Shipped, grammar)],
        };
        let (mut parsed, mut profiles, mut deviations) = (None, Vec::new(), Vec::new());
        for (profile, grammar) in candidates {
            match grammar.parse(&bytes) {
                Ok(message) => {
                    parsed = Some(message);
                    profiles.push(profile);
                }
                Err(deviation) => deviations.push((profile, grammar.protocol, deviation)),
            }
        }
        let message = parsed.ok_or_else(|| reasons(deviations))?;
        Ok(Self { bytes, message, profiles, envelope: None })
    }

    pub fn id(&self) -> String {
        sha256_hex(&self.bytes)
    }

    /// The ID that the envelope states, if that is not the message's.
    pub fn false_id(&self) -> Option<String> {
        let stated = self.envelope.as_ref()?.get("attestation_id")?;
        (stated.as_str() != Some(&self.id())).then(|| stated.to_string())
    }

    /// What a wallet signs: the message, or for a stamp its ID. A commitment is not signed.
    pub fn signed_bytes(&self) -> Result<Vec<u8>> {
        match self.message.header.as_str() {
            stamp::HEADER => Ok(self.id().into()),
            vote::COMMIT => {
                Err(Error::new("a commitment is not signed; the ballot that holds it is"))
            }
            _ => Ok(self.bytes.clone()),
        }
    }

    /// The address to sign or verify for: the one given, or else the one that the message names.
    pub fn signer<'a>(&'a self, given: Option<&'a str>) -> Result<&'a str> {
        let nobody = || Error::new("the message has no `address` line; pass --address");
        given.or(self.message.get("address")).ok_or_else(nobody)
    }
}

fn unknown_header(bytes: &[u8]) -> Refusal {
    let first = bytes.split(|byte| *byte == b'\n').next().unwrap_or_default();
    let headers = [
        attest::HEADER,
        auth::HEADER,
        lock::BIND_V2,
        lock::BIND_V3,
        lock::REVOKE,
        stamp::HEADER,
        vote::COMMIT,
    ];
    let (first, headers) = (quote(&String::from_utf8_lossy(first)), headers.join("` or `"));
    format!("{DECODE_ERROR}: line 1: the header is {first}, not `{headers}` (rule header)")
}

fn reasons(mut deviations: Vec<(Profile, &str, Deviation)>) -> Refusal {
    deviations.dedup_by(|a, b| a.2 == b.2);
    let is_split = deviations.len() > 1;
    let reason = |(profile, protocol, Deviation { line, flaw }): &(Profile, &str, Deviation)| {
        let profile = if is_split { format!("as {}, ", profile.name()) } else { String::new() };
        format!("{DECODE_ERROR}: {profile}line {line}: {}", explain(protocol, flaw))
    };
    deviations.iter().map(reason).collect::<Vec<_>>().join("\n")
}

impl Object {
    /// `creator` is the signer of a reveal, which does not name its own.
    pub fn verify(&self, creator: &str) -> Decoded<Verified> {
        let verified = match self.protocol {
            "lock" => lock::verify(&self.json),
            "stamp" => stamp::verify(&self.json),
            _ => vote::verify(&self.json, creator),
        };
        verified.map_err(|flaw| refusal(self.protocol, &flaw))
    }

    /// Who must have signed it; `None` for a reveal.
    pub fn signer(&self) -> Option<&str> {
        match self.protocol {
            "lock" => self.json["from"]["address"].as_str(),
            "stamp" => self.json["signer"]["address"].as_str(),
            _ if self.json["kind"].as_str() == Some(vote::REVEAL) => None,
            _ => vote::signer(&self.json, "").ok(),
        }
    }

    pub fn pubkey(&self) -> &str {
        self.json["sig"]["pubkey"].as_str().unwrap_or_default()
    }
}

pub fn id_mismatch(stated: &str, id: &str) -> Refusal {
    format!(
        "id_mismatch: the file states the ID {}, but its contents give {id}",
        quote(stated.trim_matches('"'))
    )
}
