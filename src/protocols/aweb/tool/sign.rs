//! `canoncheck aweb sign`.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use super::profile::{Choice, Profile};
#[cfg(feature = "aweb-shipped")]
use super::shipped;
use super::{links_in, parse_stable_id, print, read_key, refuse, timestamp};
use crate::engine::primitives::json::{self, Json};
use crate::engine::support::error::Result;
use crate::engine::support::{console, files};
use crate::protocols::aweb::reference::envelope::Envelope;
use crate::protocols::aweb::reference::{Refusal, did, rotation};
use crate::protocols::shared::ed25519::Seed;

/// Sign a message, and print the envelope
///
/// Exits 1 if the message is refused, and 2 if a file cannot be read.
#[derive(clap::Args)]
pub struct Args {
    /// The message as a JSON object, or `-` for standard input
    file: PathBuf,
    /// The private key: PKCS#8 PEM, or a seed of 64 hex digits
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    /// The sender's registered stable ID, which `from_stable_id` must then be
    #[arg(long, value_name = "ID", value_parser = parse_stable_id)]
    stable_id: Option<String>,
    /// Supply `from_did`, `from_stable_id`, `message_id` and `timestamp` where they are absent
    #[arg(long)]
    fill: bool,
    /// Attach a link or a chain from `rotate` that ends at this key
    #[arg(long, value_name = "FILE")]
    announce: Option<PathBuf>,
    /// Print the exact bytes that are signed instead
    #[arg(long, conflicts_with = "announce")]
    payload: bool,
    #[command(flatten)]
    rules: Choice,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let seed = read_key(&self.key)?;
        let own_did = did::of_seed(&seed);
        let mut message = match json::parse(files::read_text(&self.file)?.as_bytes()) {
            Ok(message) => message,
            Err(cause) => return refuse(&self.file, cause),
        };
        let stable_id = match self.rules.profile {
            Profile::Documented => self.stable_id.clone(),
            #[cfg(feature = "aweb-shipped")]
            Profile::Shipped => self.stable_id.as_deref().map(shipped::as_did_aw),
        };
        if self.fill {
            message = filled(message, &own_did, stable_id.clone());
        }
        let signed = match self.rules.profile {
            Profile::Documented => sign(message, &seed, stable_id.as_deref()),
            #[cfg(feature = "aweb-shipped")]
            Profile::Shipped => shipped::sign(message, &seed, stable_id.as_deref()),
        };
        let mut message = match signed {
            Err(cause) => return refuse(&self.file, cause),
            Ok((_, payload)) if self.payload => return console::write_bytes(&payload).map(|()| 0),
            Ok((message, _)) => message,
        };
        if !message["signing_key_id"].is_null() {
            // One that is left from an earlier signing would make some receivers fail the message.
            message = message.with("signing_key_id", &own_did);
        }
        let Some(path) = &self.announce else { return print(&message) };
        let chain = files::read_json(path)?;
        let announced = match self.rules.profile {
            Profile::Documented => announcing(message, chain, &own_did),
            #[cfg(feature = "aweb-shipped")]
            Profile::Shipped => shipped::announcing(message, links_in(&chain), &own_did),
        };
        announced.map_or_else(|cause| refuse(path, cause), |message| print(&message))
    }
}

/// The message with its signature, and the bytes that were signed.
fn sign(
    message: Json,
    seed: &Seed,
    stable_id: Option<&str>,
) -> std::result::Result<(Json, Vec<u8>), Refusal> {
    let envelope = Envelope::new(message.clone())?;
    let signature = envelope.sign(seed, stable_id)?;
    #[cfg(feature = "aweb-shipped")]
    shipped::note_unsigned(&message);
    Ok((message.with("signature", signature), envelope.payload()?))
}

fn announcing(message: Json, chain: Json, own_did: &str) -> std::result::Result<Json, String> {
    check_ends_at(links_in(&chain), own_did)?;
    let (one, many) = ("rotation_announcement", "rotation_announcements");
    let name = if chain.as_array().is_some() { many } else { one };
    Ok(message.without(one).without(many).with(name, chain))
}

fn filled(message: Json, own_did: &str, stable_id: Option<String>) -> Json {
    let values = [
        ("from_did", Some(own_did.to_owned())),
        ("from_stable_id", stable_id),
        ("message_id", Some(new_uuid())),
        ("timestamp", Some(timestamp())),
    ];
    values.into_iter().fold(message, |message, (name, value)| match value {
        Some(value) if message[name].is_null() => message.with(name, value),
        _ => message,
    })
}

/// Checks a chain from wherever it starts.
pub fn check_ends_at(links: &[Json], did: &str) -> std::result::Result<(), String> {
    let start = links.first().and_then(|link| link["old_did"].as_str());
    rotation::check_chain(start.unwrap_or_default(), did, links)
}

/// A message ID has to be unique, not secret, and the system seeds std's hasher at random.
fn new_uuid() -> String {
    let random = RandomState::new();
    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|part| random.hash_one(part));
    let variant = 0x8000 | (d >> 50);
    format!("{:08x}-{:04x}-4{:03x}-{variant:04x}-{:012x}", a >> 32, b >> 48, c >> 52, e >> 16)
}
