//! How one failure looks, apart from the particulars of its case. The main type is [`Symptom`].

use std::borrow::Cow;

use super::edit::Edit;
use crate::engine::adapter::OpError;
use crate::engine::primitives::json::Json;
use crate::engine::runner::{Failure, FailureKind, Record, mismatch};
use crate::engine::support::text::{excerpt, quote};
use crate::engine::vector::{Case, Expect, Field, Harm};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Symptom {
    /// No answer, with the gist of the message.
    Broke(FailureKind, String),
    /// An allowed outcome of this policy, but not the pinned one.
    Unpinned(String),
    /// A refusal, with the gist of the adapter's reason.
    Refused {
        gist: String,
        /// If not, the input is to be turned down, but by an output.
        is_valid: bool,
    },
    /// No refusal, with the gist of the reference's reason.
    Accepted(String),
    /// A yes, a no or a code in place of another.
    Status {
        field: String,
        wanted: String,
        found: String,
    },
    Missing(String),
    Differs {
        field: String,
        edit: Edit,
    },
    /// The output does not pass this checking op.
    Unverified(String),
}

/// What a failure shares with all others of its op that look the same. It reads as a sentence.
pub fn key(record: &Record) -> String {
    let case = &*record.item.case;
    record
        .failure
        .as_ref()
        .map_or(String::new(), |failure| Symptom::of(case, failure).key(&case.op))
}

impl Symptom {
    pub fn of(case: &Case, failure: &Failure) -> Self {
        let output = match (&failure.answer, &case.expect) {
            (_, Expect::Policy(policy)) if failure.kind == FailureKind::Policy => {
                return Self::Unpinned(quote(&policy.name));
            }
            (Err(OpError::Reject(reason)), _) => {
                return Self::Refused {
                    gist: gist(reason),
                    is_valid: failure.harm != Harm::WrongStatus,
                };
            }
            (Err(OpError::Error(message)), _) if failure.kind == FailureKind::Error => {
                return Self::Broke(failure.kind, gist(message));
            }
            (Err(_), _) => return Self::Broke(failure.kind, String::new()),
            (Ok(output), _) => output,
        };
        let wrong = match mismatch::nearest(&case.expect, &failure.answer) {
            Expect::Output(wanted) => mismatch::first_wrong(wanted, output),
            Expect::Verify(verify) => return Self::Unverified(quote(&verify.op)),
            Expect::Reject(reason) => return Self::Accepted(excerpt(reason, 60)),
            Expect::Policy(_) => None,
        };
        let Some((name, wanted, Some(found))) = wrong else {
            return Self::Missing(quote(wrong.map_or("", |wrong| wrong.0)));
        };
        let field = quote(name);
        // What a builder makes is data, however short it is.
        match word(wanted).zip(word(found)).filter(|_| failure.harm != Harm::WrongBytes) {
            Some((wanted, found)) => Self::Status { field, wanted, found },
            None => {
                let is_text =
                    |field: &Field| matches!(field, Field::Bytes(_) | Field::Json(Json::String(_)));
                let edit = Some(Edit::between(&contents(wanted), &contents(found)));
                let edit = edit.filter(|edit| is_text(wanted) || *edit == Edit::Reordered);
                Self::Differs { field, edit: edit.unwrap_or(Edit::Other) }
            }
        }
    }

    pub fn key(&self, op: &str) -> String {
        let op = quote(op);
        match self {
            Self::Broke(FailureKind::Error, gist) => format!("{op} reports an error: {gist}"),
            Self::Broke(FailureKind::Timeout, _) => format!("{op} hangs"),
            Self::Broke(FailureKind::Protocol, _) => format!("{op} gets no well-formed reply"),
            // The op had no part in it.
            Self::Broke(FailureKind::NotRun, _) => {
                "nothing was run, as the adapter was given up on".to_owned()
            }
            Self::Broke(..) => format!("{op} crashes the adapter"),
            Self::Unpinned(policy) => format!("{op} does not take the pinned outcome of {policy}"),
            Self::Refused { gist, is_valid: true } => format!("{op} refuses valid input: {gist}"),
            Self::Refused { gist, .. } => {
                format!("{op} refuses where its output must say no: {gist}")
            }
            Self::Accepted(reason) => format!("{op} accepts what it must refuse ({reason})"),
            Self::Status { field, wanted, found } => {
                format!("{op} gives {field} {found} where {wanted} is due")
            }
            Self::Missing(field) => format!("{op} gives no {field}"),
            Self::Differs { field, edit } => format!("{field} of {op} {}", edit.phrase()),
            Self::Unverified(check) => format!("the output of {op} does not pass {check}"),
        }
    }

    pub fn is_not_run(&self) -> bool {
        matches!(self, Self::Broke(FailureKind::NotRun, _))
    }

    /// Whether it shows the wrong bytes themselves, and not only what follows from them.
    pub fn is_legible(&self) -> bool {
        matches!(self, Self::Differs { edit, .. } if *edit != Edit::Digest)
    }
}

/// A field's bytes or text, without the quotes of a string.
pub fn contents(field: &Field) -> Cow<'_, [u8]> {
    match field {
        Field::Bytes(bytes) => bytes.into(),
        Field::Json(Json::String(text)) => text.as_bytes().into(),
        Field::Json(value) => value.to_string().into_bytes().into(),
    }
}

fn word(field: &Field) -> Option<String> {
    let Field::Json(value) = field else { return None };
    let is_word = match value {
        Json::Null | Json::Bool(_) => true,
        Json::Number(code) => code.as_str().len() <= 3,
        Json::String(text) => text.len() <= 32 && !text.contains(|c: char| c.is_ascii_digit()),
        _ => false,
    };
    is_word.then(|| excerpt(value.to_string(), 80))
}

/// The first words of a message, up to where it starts to quote the input.
fn gist(message: &str) -> String {
    let line = message.lines().next().unwrap_or_default().trim();
    let is_plain = |c: char| c.is_ascii_alphabetic() || " :._-".contains(c);
    let start = line.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(0);
    let line = &line[start..];
    let end = line.find(|c| !is_plain(c)).unwrap_or(line.len());
    // A word that runs into a digit is a value, or part of a name such as UTF-8.
    let is_cut = line[end..].starts_with(|c: char| c.is_ascii_digit());
    let end = if is_cut { line[..end].rfind(' ').unwrap_or(end) } else { end };
    let words: Vec<_> = line[..end].split_whitespace().take(8).collect();
    excerpt(words.join(" ").trim_end_matches([':', '.', '-']), 100)
}
