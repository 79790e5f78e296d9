//! From a reply to a verdict. The main type is [`Standard`].

use std::collections::BTreeMap;

use super::judge::{self, Judgement};
use super::known::KnownFailures;
use super::referee::Referee;
use super::{Failure, FailureKind, Item, Record, Verdict, Way, mismatch};
use crate::engine::adapter::{Answer, Breakdown, OpError, Reply};
use crate::engine::support::text::{excerpt, quote};
use crate::engine::vector::{Expect, Field, Level};

/// What one adapter is held to.
#[derive(Clone, Copy)]
pub struct Standard<'a> {
    pub strict: bool,
    /// The pinned outcome of each policy, by name.
    pub pins: &'a BTreeMap<String, String>,
    pub known: Option<&'a KnownFailures>,
    pub referee: &'a Referee<'a>,
}

impl Standard<'_> {
    pub fn record<'a>(&self, item: Item<'a>, reply: Reply) -> Record<'a> {
        let case = &*item.case;
        let judgement = self.referee.judge(&case.expect, &reply.answer);
        let mut choice = None;
        let wrong = match (judgement, &case.expect) {
            (Judgement::Met(Some(taken)), Expect::Policy(policy)) => {
                let pin = self.pins.get(&policy.name);
                let pinned = policy.outcomes.iter().find(|outcome| Some(&outcome.0) == pin);
                // Two outcomes can agree on one case. The pinned one then counts as taken.
                let is_met = |expect| self.referee.judge(expect, &reply.answer).is_met();
                let taken =
                    pinned.filter(|pinned| is_met(&pinned.1)).map_or(taken, |pinned| &pinned.0);
                choice = Some(Box::new((policy.name.clone(), taken.to_owned())));
                pinned.filter(|pinned| pinned.0 != taken).map(|(pinned, _)| {
                    let (name, taken, pinned) = (quote(&policy.name), quote(taken), quote(pinned));
                    (
                        FailureKind::Policy,
                        format!(
                            "policy {name} is pinned to {pinned}, but the adapter took {taken}"
                        ),
                    )
                })
            }
            (Judgement::Met(_), _) => None,
            _ => Some(self.explain(&case.expect, &reply)),
        };

        let Some((kind, mut message)) = wrong else {
            let is_listed = self.known.is_some_and(|known| known.lists(&item.name));
            let verdict = if is_listed { Verdict::Stale } else { Verdict::Pass };
            return Record { item, verdict, choice, failure: None, gap: None };
        };
        let role = self.referee.ops.role(&case.op);
        let way = Way::of(kind, role, &case.expect, &reply.answer);
        let verdict = match self.known.and_then(|known| known.excuses(&item.name, way)) {
            // A case that never ran cannot have failed in the known way.
            _ if kind == FailureKind::NotRun => Verdict::Fail,
            Some(Ok(())) => Verdict::Known,
            Some(Err(listed)) => {
                let (listed, way) = (listed.name(), way.name());
                message +=
                    &format!("\nhint: it is a known failure as `{listed}`, and `{way}` is worse");
                Verdict::Fail
            }
            None if case.level == Level::Should && !self.strict && !kind.is_breakdown() => {
                Verdict::Warn
            }
            None => Verdict::Fail,
        };
        let harm = way.harm(role, case, &reply.answer);
        let answer = clip(reply.answer, 8 * case.size() + 4096);
        let failure =
            Some(Box::new(Failure { kind, way, harm, message, answer, stderr: reply.stderr }));
        Record { item, verdict, choice, failure, gap: None }
    }

    fn explain(&self, expect: &Expect, reply: &Reply) -> (FailureKind, String) {
        match (expect, &reply.answer) {
            (_, Err(OpError::Error(message))) => match reply.breakdown {
                None => (
                    FailureKind::Error,
                    format!("the adapter reported an error: {}", excerpt(message, 500)),
                ),
                Some(Breakdown::Crash) => (FailureKind::Crash, message.clone()),
                Some(Breakdown::Timeout) => (FailureKind::Timeout, message.clone()),
                Some(Breakdown::Protocol) => (FailureKind::Protocol, message.clone()),
                Some(Breakdown::NotRun) => (FailureKind::NotRun, message.clone()),
            },
            (Expect::Policy(policy), answer) => {
                let (kind, nearest) = self.explain(mismatch::nearest(expect, answer), reply);
                let allowed: Vec<_> =
                    policy.outcomes.iter().map(|outcome| quote(&outcome.0)).collect();
                let name = quote(&policy.name);
                (kind, format!("{nearest}; policy {name} allows only {}", allowed.join(" or ")))
            }
            (_, Err(OpError::Reject(reason))) => (
                FailureKind::Refused,
                format!("refused, but an output was expected: {}", excerpt(reason, 300)),
            ),
            (Expect::Reject(reason), Ok(_)) => (
                FailureKind::Accepted,
                format!("accepted, but a refusal was expected ({})", excerpt(reason, 200)),
            ),
            (Expect::Output(wanted), Ok(output)) => {
                (FailureKind::Mismatch, mismatch::describe(wanted, output))
            }
            (Expect::Verify(verify), Ok(output)) => {
                let cause =
                    match judge::check(verify, output, &|op, input| self.referee.answer(op, input))
                    {
                        Ok(checked) => mismatch::describe(&verify.output, &checked),
                        Err(error) => excerpt(error.to_string(), 300),
                    };
                (
                    FailureKind::Mismatch,
                    format!("the output does not pass {}: {cause}", quote(&verify.op)),
                )
            }
        }
    }
}

/// Cuts an answer down, so that a run's memory does not depend on what an adapter writes.
fn clip(answer: Answer, limit: usize) -> Answer {
    let shorten = |text: String| if text.len() > limit { excerpt(text, limit) } else { text };
    match answer {
        Ok(output) if output.size() > limit => {
            let clip_field = |field: &Field| match field {
                Field::Bytes(bytes) => Field::bytes(&bytes[..bytes.len().min(limit)]),
                Field::Json(value) if value.size() > limit => {
                    excerpt(value.to_string(), limit).into()
                }
                small => small.clone(),
            };
            Ok(output
                .iter()
                .take(32)
                .map(|(name, field)| (shorten(name.to_owned()), clip_field(field)))
                .collect())
        }
        Ok(output) => Ok(output),
        Err(OpError::Reject(reason)) => Err(OpError::Reject(shorten(reason))),
        Err(OpError::Error(message)) => Err(OpError::Error(shorten(message))),
    }
}
