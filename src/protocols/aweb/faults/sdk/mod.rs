//! An SDK that can be given habits. The main type is [`Sdk`].
//!
//! One wrong habit shows in many ops at once: an encoder that escapes `<` spoils payloads,
//! signatures and verification alike. So the faults and the other side of each policy are all this
//! one implementation, kept apart from the reference. With no habit it answers as that does.

mod encoding;
mod habit;
mod history;
mod inbox;
mod messages;

pub use habit::Habit;

use std::cell::RefCell;

use crate::engine::adapter::{Answer, OpError};
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::ops;
use crate::protocols::aweb::ops::request::{key, list, object};
use crate::protocols::aweb::reference::did::{AW_PREFIX, CLAW_PREFIX};
use crate::protocols::aweb::reference::verify::Status;

/// The answer of an SDK with these habits.
pub fn answer(habits: &[Habit], op: &str, input: &Fields) -> Answer {
    Sdk(&|habit| habits.contains(&habit)).call(op, input)
}

/// The habits that are asked about on the way to the right answer. No other can change it alone.
///
/// The list stays short, and fuzzing quick, because a condition asks about its habit last.
pub fn habits_in_play(op: &str, input: &Fields) -> Vec<Habit> {
    let asked = RefCell::new(Vec::new());
    let note = |habit| {
        asked.borrow_mut().push(habit);
        false
    };
    let _ = Sdk(&note).call(op, input);
    asked.into_inner()
}

/// Says whether the SDK has a habit.
#[derive(Clone, Copy)]
struct Sdk<'a>(&'a dyn Fn(Habit) -> bool);

impl Sdk<'_> {
    fn has(self, habit: Habit) -> bool {
        (self.0)(habit)
    }

    /// A check that a habit leaves out.
    fn checks(self, holds: bool, skipped_by: Habit) -> bool {
        holds || self.has(skipped_by)
    }

    fn call(self, op: &str, input: &Fields) -> Answer {
        let envelope = || self.parse(input.bytes("envelope")?);
        let public_key = || key(input, "public_key");
        Ok(match op {
            ops::ENCODE_DID => fields! { "did" => self.encode_did(&public_key()?) },
            ops::DECODE_DID => {
                let key = self.decode_did(input.str("did")?);
                fields! { "public_key" => key.ok_or_else(|| OpError::reject("no did:key"))? }
            }
            ops::STABLE_ID_CLAW | ops::STABLE_ID_AW => {
                let prefix = if op == ops::STABLE_ID_AW { AW_PREFIX } else { CLAW_PREFIX };
                fields! { "stable_id" => self.stable_id(prefix, &public_key()?) }
            }
            ops::PAYLOAD => fields! { "payload" => self.payload(&envelope()?)? },
            ops::SIGN => fields! { "signature" => self.sign_message(&envelope()?, input)? },
            ops::VERIFY_SIGNATURE => {
                let status = self.received(input)?.map_or(Status::Failed, |it| self.offline(&it));
                fields! { "status" => status.name() }
            }
            ops::VERIFY => self.receive(input)?,
            ops::CHECK_PEER => fields! { "decision" => self.check_peer(input)? },
            ops::CHECK_RELAY => fields! { "changed" => self.check_relay(input)? },
            ops::LINK_PAYLOAD => {
                fields! { "payload" => self.new_link(input.str("old_did")?, input)? }
            }
            ops::SIGN_LINK => {
                let seed = key(input, "seed")?;
                let payload = self.new_link(&self.did_of(&seed), input)?;
                fields! { "signature" => self.sign(&seed, &payload) }
            }
            ops::VERIFY_CHAIN => {
                let (pinned, from) = (input.str("pinned_did")?, input.str("from_did")?);
                let is_list = input.json("links")?.as_array().is_some();
                fields! { "valid" => is_list && self.chain_holds(pinned, from, list(input, "links")?) }
            }
            ops::STATE_HASH => fields! { "state_hash" => self.state_hash(object(input, "state")?) },
            ops::ENTRY_PAYLOAD => {
                let payload = self.entry_payload(object(input, "entry")?);
                fields! { "entry_hash" => self.hash(&payload), "payload" => payload }
            }
            ops::SIGN_ENTRY => {
                let signed = self.entry_signs(self.entry_payload(object(input, "entry")?));
                fields! { "signature" => self.sign(&key(input, "seed")?, &signed) }
            }
            ops::VERIFY_ENTRY => fields! { "valid" => self.entry_holds(input.json("entry")?) },
            ops::VERIFY_LOG => {
                match self.current_key(input.str("stable_id")?, list(input, "entries")?) {
                    Some(did) => fields! { "valid" => true, "current_did" => did },
                    None => fields! { "valid" => false },
                }
            }
            ops::VERIFY_HEAD => fields! { "status" => self.check_head(input)?.name() },
            _ => return Err(OpError::Error(format!("no op `{op}`"))),
        })
    }
}

/// Whether two answers look the same from outside, where a refusal's words play no part.
pub fn alike(a: &Answer, b: &Answer) -> bool {
    match (a, b) {
        (Err(a), Err(b)) => std::mem::discriminant(a) == std::mem::discriminant(b),
        _ => a == b,
    }
}
