//! `canoncheck aweb verify`.

use std::path::PathBuf;

use super::profile::{Choice, Profile};
use super::state::StateFile;
use super::{REFUSED, parse_did, parse_stable_id};
use crate::engine::support::console;
use crate::engine::support::error::Result;
use crate::engine::support::files::{self, Encoding};
use crate::engine::support::text::quote;
use crate::protocols::aweb::reference::envelope::Envelope;
use crate::protocols::aweb::reference::verify::{
    self, Context, Custody, Lifetime, Receiver, State, Status, Stop, Trust, Verified,
};

const A_WEEK: u64 = 7 * 24 * 60 * 60;

/// Verify a message, and print its status and the reason
///
/// Exits 0 for VERIFIED, VERIFIED_CUSTODIAL and VERIFIED_LEGACY, 1 for any other status, and 2 if a
/// file cannot be read or written.
#[derive(clap::Args)]
pub struct Args {
    /// The envelope, or `-` for standard input
    file: PathBuf,
    /// The receiver's did:key
    #[arg(long, value_name = "DID", value_parser = parse_did)]
    me: String,
    /// A did:key that the receiver had before (repeatable)
    #[arg(long, value_name = "DID", value_parser = parse_did)]
    previous: Vec<String>,
    /// The receiver's stable ID
    #[arg(long, value_name = "ID", value_parser = parse_stable_id)]
    stable_id: Option<String>,
    /// Where pins and seen message IDs are kept; created when missing
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// The sender's lifetime
    #[arg(long, value_enum, default_value = "persistent")]
    lifetime: Lifetime,
    /// Who holds the sender's key
    #[arg(long, value_enum, default_value = "self")]
    custody: Custody,
    /// The key that the registry gives for the sender's stable ID
    #[arg(long, value_name = "DID", value_parser = parse_did)]
    registry_did: Option<String>,
    /// How long a message ID is remembered
    #[arg(long, value_name = "SECONDS", default_value_t = A_WEEK)]
    window: u64,
    /// The time, in seconds since 1970 [default: the system's]
    #[arg(long, value_name = "SECONDS")]
    now: Option<u64>,
    /// Trust this sender's key in place of the pinned one, if the message is otherwise verified
    #[arg(long, requires = "state")]
    repin: bool,
    /// With --profile shipped: the controller of the sender's namespace, who may replace its key
    #[cfg(feature = "aweb-shipped")]
    #[arg(long, value_name = "DID", value_parser = parse_did)]
    controller_did: Option<String>,
    #[command(flatten)]
    rules: Choice,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        // Read first: a slow pipe must not keep the state locked.
        let bytes = files::read_bytes(&self.file)?;
        let file = self.state.as_deref().map(StateFile::lock).transpose()?;
        let stored = file.as_ref().map(StateFile::read).transpose()?.flatten();
        let is_new = stored.is_none();
        let state = stored.unwrap_or_default();
        let outcome = self.verify(self.rules.profile, &bytes, state.clone());
        // The status waits for the write, so that no message is verified and then forgotten.
        match (file, &outcome) {
            (Some(file), Ok((state, _))) => file.write(state)?,
            (Some(file), Err(_)) if is_new => file.write(&State::default())?,
            _ => {}
        }
        let stop = match outcome {
            Ok((_, line)) => return console::say(line).map(|()| 0),
            Err(stop) => stop,
        };
        console::say(format_args!("{} {}", stop.status.name(), stop.reason))?;
        self.rules.profile.suggest_other(|other| self.verify(other, &bytes, state.clone()).is_ok());
        Ok(REFUSED)
    }

    /// The new state and the line to print.
    fn verify(
        &self,
        profile: Profile,
        bytes: &[u8],
        mut state: State,
    ) -> std::result::Result<(State, String), Stop> {
        let envelope = Envelope::parse(bytes).map_err(|cause| {
            let cause = match files::sniff(bytes).0 {
                Encoding::Utf8 => cause.detail,
                Encoding::Utf16 { .. } => "the text is UTF-16, not UTF-8".to_owned(),
                Encoding::Utf32 => "the text is UTF-32 or binary data, not UTF-8".to_owned(),
            };
            Stop { status: Status::Failed, reason: format!("not an envelope: {cause}") }
        })?;
        match profile {
            Profile::Documented => {
                let [from, did] =
                    ["from", "from_did"].map(|name| envelope.text(name).unwrap_or_default());
                if self.repin && self.lifetime == Lifetime::Persistent {
                    state.pins.retain(|pin| pin.address != from);
                }
                let verified = verify::verify(&envelope, &self.context(), &state)?;
                let line = self.line(verified.status.name(), from, did, &verified);
                Ok((verified.state, line))
            }
            #[cfg(feature = "aweb-shipped")]
            Profile::Shipped => {
                // A large message must not be in memory twice.
                drop(envelope);
                let message = crate::engine::primitives::json::parse(bytes).unwrap_or_default();
                let controller = self.controller_did.as_deref().unwrap_or_default();
                let found = super::shipped::verify(
                    &message,
                    &self.context(),
                    controller,
                    self.repin,
                    state,
                )?;
                let line = self.line(&found.status, &found.address, &found.did, &found.verified);
                let unbound = if found.is_bound { "" } else { "; no signed recipient was checked" };
                Ok((found.verified.state, line + unbound))
            }
        }
    }

    fn line(&self, status: &str, from: &str, did: &str, verified: &Verified) -> String {
        let trust = match verified.trust {
            Trust::Ephemeral => "an ephemeral key, which is not pinned",
            Trust::FirstContact if self.state.is_none() => "a key that no --state file pins",
            Trust::FirstContact => "a key that is now pinned",
            Trust::Pinned => "the pinned key",
            Trust::Rotated => "a rotated key, which is now pinned",
        };
        let degraded =
            if verified.degraded { "; degraded: its stable ID was not cross-checked" } else { "" };
        format!("{status} {} signed with {trust}: {did}{degraded}", quote(from))
    }

    fn context(&self) -> Context {
        let clock = || jiff::Timestamp::now().as_second().try_into().unwrap_or(0);
        Context {
            receiver: Receiver {
                did: self.me.clone(),
                previous_dids: self.previous.clone(),
                stable_id: self.stable_id.clone(),
            },
            now: self.now.unwrap_or_else(clock),
            window: self.window,
            lifetime: self.lifetime,
            custody: self.custody,
            registry_did: self.registry_did.clone(),
        }
    }
}
