//! `canoncheck orangecheck build`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use jiff::{SignedDuration, Timestamp};

use super::{Profile, REFUSED, content, emit, explain};
use crate::engine::primitives::json::{Json, Object, array, object};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::support::{console, files};
use crate::engine::vector::Fields;
use crate::protocols::orangecheck::ops::{self, *};
use crate::protocols::orangecheck::reference::{Line, auth};
use crate::protocols::{self, Slot, bip322};

/// Print a canonical message, exactly as a wallet must sign it
///
/// A nonce that is not given is random, a time is now, and a challenge expires in five minutes.
#[derive(clap::Args)]
pub struct Args {
    #[arg(default_value = "attest")]
    kind: Kind,
    /// [default: documented]
    #[arg(long)]
    profile: Option<Profile>,
    /// A JSON object of values by name, to which the flags add
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The signer's Bitcoin address
    #[arg(long)]
    address: Option<String>,
    /// An identity to bind; repeatable
    #[arg(long, value_name = "PROTOCOL:IDENTIFIER")]
    identity: Vec<String>,
    /// What the message is for
    #[arg(long)]
    purpose: Option<String>,
    /// The relying party of a challenge
    #[arg(long)]
    audience: Option<String>,
    /// 32 lower-case hex digits
    #[arg(long)]
    nonce: Option<String>,
    /// A UTC timestamp, which is written as it is given
    #[arg(long, value_name = "TIMESTAMP")]
    issued_at: Option<String>,
    /// Any other value, such as `device_id=…` or `ack=…`; repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = line)]
    field: Vec<Line>,
    /// An extension; repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = line)]
    extension: Vec<Line>,
    /// The file that a stamp is about, which gives `content_hash` and `content_length`
    #[arg(long, value_name = "FILE")]
    content: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// An attestation
    Attest,
    /// An auth challenge
    Auth,
    /// The statement that binds a device
    Lock,
    /// The statement that revokes a device; only in the shipped profile
    LockRevocation,
    /// The message of a stamp
    Stamp,
    /// The page's lines for a vote; in the shipped profile, those of a commitment
    Vote,
}

fn line(text: &str) -> std::result::Result<Line, &'static str> {
    text.split_once('=').map(|(name, value)| Line::new(name, value)).ok_or("expected NAME=VALUE")
}

/// What the user has said, whichever op it is for.
#[derive(Default)]
struct Values {
    fields: Vec<Line>,
    identities: Vec<String>,
    extensions: Vec<Line>,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        for input in self.content.iter().chain(&self.input) {
            files::spare(self.out.as_deref(), input, "an input")?;
        }
        let profile = self.profile.unwrap_or(Profile::Documented);
        let (op, header) = op_for(self.kind, profile)?;
        let mut values = self.values()?;
        values.fill_in(self.kind, profile)?;
        let input = values.into_input(op, header)?;

        let builder = ops::builder(op).expect("each kind has a builder");
        let wrong_type = |error: crate::FieldError| Error::new(error.to_string());
        let message = (builder.assemble)(&input).map_err(wrong_type)?;
        let deviations = builder.deviations(&input, &message).map_err(wrong_type)?;
        if self.profile.is_none() {
            console::note(
                "note: this is the documented profile; the SDKs differ from it, and need --profile shipped",
            );
        }
        if let Some(deviation) = deviations.first() {
            let reason = explain(builder.grammar.protocol, &deviation.flaw);
            console::note(format_args!("refused: {reason}"));
            return Ok(REFUSED);
        }
        warn_of_address(message.get("address"));
        emit(self.out.as_deref(), &message.join(builder.grammar.ending))
    }

    fn values(&self) -> Result<Values> {
        let mut values = self.input.as_deref().map_or(Ok(Values::default()), Values::read)?;
        let named = [
            ("address", &self.address),
            ("purpose", &self.purpose),
            ("audience", &self.audience),
            ("nonce", &self.nonce),
            ("issued_at", &self.issued_at),
        ];
        let named =
            named.into_iter().filter_map(|(name, value)| Some(Line::new(name, value.as_ref()?)));
        values.fields.extend(named.chain(self.field.clone()));
        if let Some(path) = &self.content {
            let (hash, length) = content::measure(path)?;
            values.fields.push(Line::new("content_hash", hash));
            values.fields.push(Line::new("content_length", length.to_string()));
        }
        values.identities.extend(self.identity.clone());
        values.extensions.extend(self.extension.clone());

        let mut names = std::collections::HashSet::new();
        match values.fields.iter().chain(&values.extensions).find(|line| !names.insert(&line.name))
        {
            Some(line) => Err(Error::new(format!("{} is given twice", quote(&line.name)))),
            None => Ok(values),
        }
    }
}

/// The grammar takes any text as an address, so a mistyped one would show only when signing.
fn warn_of_address(address: Option<&str>) {
    if let Some(address) = address.filter(|text| bip322::address(text).is_err()) {
        let address = quote(address);
        console::note(format_args!(
            "warning: {address} is not a Bitcoin address, so no key can sign this"
        ));
    }
}

/// The op, and the header if the op takes one.
fn op_for(kind: Kind, profile: Profile) -> Result<(&'static str, &'static str)> {
    Ok(match (profile, kind) {
        (Profile::Documented, Kind::Attest) => (DOCUMENTED_BUILD_ATTEST, ""),
        (Profile::Documented, Kind::Auth) => (DOCUMENTED_BUILD, auth::HEADER),
        (Profile::Documented, Kind::Lock) => (DOCUMENTED_BUILD, "oc-lock-device-binding-v0"),
        (Profile::Documented, Kind::Stamp) => (DOCUMENTED_BUILD, "oc-stamp"),
        (Profile::Documented, Kind::Vote) => (DOCUMENTED_BUILD, "oc-vote"),
        (Profile::Documented, Kind::LockRevocation) => {
            return Err(Error::new("the page has no revocation; pass --profile shipped"));
        }
        (Profile::Shipped, Kind::Attest) => (ATTEST_BUILD, ""),
        (Profile::Shipped, Kind::Auth) => (AUTH_BUILD, ""),
        (Profile::Shipped, Kind::Lock) => (LOCK_BUILD_BINDING, ""),
        (Profile::Shipped, Kind::LockRevocation) => (LOCK_BUILD_REVOCATION, ""),
        (Profile::Shipped, Kind::Stamp) => (STAMP_BUILD, ""),
        (Profile::Shipped, Kind::Vote) => (VOTE_COMMIT, ""),
    })
}

impl Values {
    fn read(path: &Path) -> Result<Self> {
        let json = files::read_json(path)?;
        let wrong =
            |name: &str, wanted| Error::in_file(path, format!("{} must be {wanted}", quote(name)));
        let line = |(name, value): (&str, &Json)| match value {
            Json::String(text) => Ok(Line::new(name, text)),
            Json::Number(number) => Ok(Line::new(name, number.as_str())),
            _ => Err(wrong(name, "a string or a number")),
        };
        let members = json.as_object().ok_or_else(|| Error::in_file(path, "expected an object"))?;
        let mut values = Self::default();
        for (name, value) in members.iter() {
            match name {
                "identities" => {
                    let list =
                        value.as_array().and_then(|list| list.iter().map(identity).collect());
                    let wanted = "an array of `protocol:identifier`, or of objects with those two";
                    values.identities = list.ok_or_else(|| wrong(name, wanted))?;
                }
                "extensions" => {
                    let members = value.as_object().ok_or_else(|| wrong(name, "an object"))?;
                    values.extensions = members.iter().map(line).collect::<Result<_>>()?;
                }
                _ => values.fields.push(line((name, value))?),
            }
        }
        Ok(values)
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|line| line.name == name).map(|line| line.value.as_str())
    }

    fn take(&mut self, name: &str) -> Option<String> {
        let at = self.fields.iter().position(|line| line.name == name)?;
        Some(self.fields.remove(at).value)
    }

    /// Adds the values that the user need not give.
    fn fill_in(&mut self, kind: Kind, profile: Profile) -> Result<()> {
        let names: &[&str] = match (kind, profile) {
            (Kind::Attest, _) => &["nonce", "issued_at"],
            (Kind::Auth, Profile::Documented) => &["nonce", "issued_at", "expires_at", "ack"],
            (Kind::Auth, _) => &["nonce", "issued_at", "expires_at"],
            (Kind::Lock, Profile::Shipped) => &["created_at"],
            (Kind::LockRevocation, _) => &["revoked_at"],
            (Kind::Stamp, Profile::Shipped) => &["content_mime", "signed_at"],
            _ => &[],
        };
        let (now, decimals) =
            (Timestamp::now(), if profile == Profile::Documented { 3 } else { 0 });
        for name in names.iter().filter(|name| self.get(name).is_none()).collect::<Vec<_>>() {
            let value = match *name {
                "nonce" => random_nonce()?,
                "ack" => auth::ACK.to_owned(),
                "content_mime" => "application/octet-stream".to_owned(),
                "expires_at" => {
                    // The grammar will name an `issued_at` that is no time.
                    let issued = self.get("issued_at").and_then(|time| time.parse().ok());
                    let expiry = issued.unwrap_or(now).checked_add(SignedDuration::from_mins(5));
                    format!("{:.decimals$}", expiry.unwrap_or(Timestamp::MAX))
                }
                _ => format!("{now:.decimals$}"),
            };
            self.fields.push(Line::new(*name, value));
        }
        Ok(())
    }

    /// A value that the op has no place for is an error: leaving it out would sign less than asked.
    fn into_input(mut self, op: &str, header: &str) -> Result<Fields> {
        let slots = protocols::op(op).map_or(&[][..], |op| op.input);
        let has = |name: &str| slots.iter().any(|slot| slot.name == name);
        if !self.identities.is_empty() && !has("identities") {
            self.fields.push(Line::new("identities", self.identities.join(",")));
        }
        let is_structure = |name: &str| matches!(name, "identities" | "extensions") && has(name);
        let is_stray =
            |line: &&Line| !has("fields") && (!has(&line.name) || is_structure(&line.name));
        if let Some(Line { name, .. }) = self.fields.iter().find(is_stray) {
            let others = slots.iter().map(|slot| slot.name).filter(|other| other != name);
            let hint = did_you_mean(name, others);
            return Err(Error::new(format!("this message takes no field {}{hint}", quote(name))));
        }
        if !self.extensions.is_empty() && !has("extensions") {
            return Err(Error::new("this message takes no extensions"));
        }
        // `fields` is what the other slots leave.
        let mut input = Fields::new();
        for slot in slots.iter().filter(|slot| slot.name != "fields") {
            if let Some(value) = self.value_for(slot, op, header)? {
                input = input.with(slot.name, value);
            }
        }
        let rest = self.fields.iter().map(|line| array![&line.name, &line.value]);
        Ok(if has("fields") { input.with("fields", rest.collect::<Json>()) } else { input })
    }

    fn value_for(&mut self, slot: &Slot, op: &str, header: &str) -> Result<Option<Json>> {
        let binding = |item: &String| {
            let (protocol, identifier) = item.split_once(':').unwrap_or((item, ""));
            object! { "protocol" => protocol, "identifier" => identifier }
        };
        Ok(Some(match slot.name {
            "header" => header.into(),
            "identities" if op == ATTEST_BUILD => self.identities.iter().map(binding).collect(),
            "identities" => self.identities.iter().collect(),
            "extensions" => {
                let members = self.extensions.iter().map(|line| (&line.name, &line.value));
                members.collect::<Object>().into()
            }
            name => match self.take(name) {
                Some(text) if name == "content_length" => text.parse().unwrap_or(text.into()),
                Some(text) => text.into(),
                None if slot.is_optional => return Ok(None),
                None => {
                    return Err(Error::new(format!(
                        "`{name}` is missing; pass {}",
                        flag_for(name)
                    )));
                }
            },
        }))
    }
}

fn flag_for(name: &str) -> String {
    match name {
        "address" | "purpose" => format!("--{name}"),
        "content_hash" => "--content FILE".to_owned(),
        _ => format!("--field {name}=VALUE"),
    }
}

fn identity(item: &Json) -> Option<String> {
    let of_parts = || {
        let protocol = item["protocol"].as_str().filter(|protocol| !protocol.contains(':'))?;
        Some(format!("{protocol}:{}", item["identifier"].as_str()?))
    };
    item.as_str().map(str::to_owned).or_else(of_parts)
}

fn random_nonce() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|cause| Error::new(format!("cannot draw a nonce: {cause}; pass --nonce")))?;
    Ok(hex::encode(bytes))
}
