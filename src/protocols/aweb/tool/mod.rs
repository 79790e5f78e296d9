//! `canoncheck aweb`: one file for each command, and the state file.

mod identity;
mod profile;
mod rotate;
#[cfg(feature = "aweb-shipped")]
mod shipped;
mod sign;
mod state;
mod verify;
mod verify_log;

use std::fmt::Display;
use std::path::Path;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use super::reference::did;
use crate::engine::primitives::json::Json;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::is_hidden;
use crate::protocols::Tool;
use crate::protocols::shared::ed25519::Seed;
use crate::protocols::shared::keys;

pub const TOOL: Tool = Tool { command: Command::command, run, error_code: 2 };

/// The exit code for a message, chain or log that is refused.
const REFUSED: u8 = 1;

/// Sign and verify aWeb messages, key rotations and identity logs
#[derive(Parser)]
#[command(name = "aweb")]
enum Command {
    Did(identity::Args),
    Sign(sign::Args),
    Rotate(rotate::Args),
    Verify(verify::Args),
    VerifyLog(verify_log::Args),
}

fn run(matches: &ArgMatches) -> Result<u8> {
    match Command::from_arg_matches(matches)? {
        Command::Did(args) => args.run(),
        Command::Sign(args) => args.run(),
        Command::Rotate(args) => args.run(),
        Command::Verify(args) => args.run(),
        Command::VerifyLog(args) => args.run(),
    }
}

fn refuse(path: &Path, cause: impl Display) -> Result<u8> {
    console::note(format_args!("refused: {}", Error::in_file(path, cause)));
    Ok(REFUSED)
}

/// Prints a value as JSON that is safe on a terminal: hidden characters are escaped.
fn print(value: &Json) -> Result<u8> {
    let mut text = String::new();
    for c in value.pretty().chars() {
        if c == '\n' || !is_hidden(c) {
            text.push(c);
        } else {
            text.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    console::write_bytes(text.as_bytes()).map(|()| 0)
}

/// The links in a file that holds one link, or an array of them.
fn links_in(json: &Json) -> &[Json] {
    json.as_array().unwrap_or(std::slice::from_ref(json))
}

/// Reads a key file. A key that was passed in place of its path stays out of the error.
fn read_key(path: &Path) -> Result<Seed> {
    let text = path.to_string_lossy();
    let digits = text.trim().trim_start_matches("0x");
    let is_key = text.contains("-----BEGIN ")
        || (digits.len() >= 32 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
    if is_key && !path.exists() {
        return Err(Error::new(
            "a key was given in place of a path; save it in a file and name that",
        ));
    }
    keys::read_seed(path)
}

fn parse_did(text: &str) -> std::result::Result<String, String> {
    did::decode(text).map(|_| text.to_owned()).map_err(|cause| format!("not a did:key: {cause}"))
}

fn parse_stable_id(text: &str) -> std::result::Result<String, &'static str> {
    let digits = did::stable_digits(text).unwrap_or_default();
    match bs58::decode(digits).onto(&mut [0; 20]) {
        Ok(20) => Ok(text.to_owned()),
        _ => Err("a stable ID is `did:claw:` or `did:aw:` and the base58btc of 20 bytes"),
    }
}

/// The present moment, as a message or a link states it.
fn timestamp() -> String {
    jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}
