//! Faults in verifying a challenge that is well formed.

use super::faults;
use super::kit::*;
use crate::engine::vector::{Fields, fields};
use crate::protocols::orangecheck::ops::optional_str;
use crate::protocols::orangecheck::reference::{Rule, Status, auth, check_signature};
use crate::protocols::{Fault, reference};

/// Each test gives whether the challenge fails it.
#[derive(Clone, Copy)]
struct Verifier {
    /// From the clock and `expires_at`.
    is_late: fn(&str, &str) -> bool,
    /// From the clock and `issued_at`.
    is_early: fn(&str, &str) -> bool,
    /// From the name of a line, its value if it is there, and the expected value.
    differs: fn(&str, Option<&str>, &str) -> bool,
    /// The place of a status in the order of checks. Equal ones keep the right order.
    rank: fn(Status) -> u8,
}

const RIGHT: Verifier = Verifier {
    is_late: |now, expiry| millis(now) > millis(expiry),
    is_early: |now, issue| millis(now) < millis(issue),
    differs: |_, found, wanted| found != Some(wanted),
    rank: |_| 0,
};

pub fn faults() -> Vec<Fault> {
    faults! {
        [auth] "expiry-unchecked" on verifiers:
            "a challenge never expires", "give `expired` if `now > expires_at`"
            => Verifier { is_late: |_, _| false, ..RIGHT }.run();
        [auth] "expired-at-expiry" on verifiers:
            "a challenge has expired at the very moment of `expires_at`",
            "compare with `>`, not `>=`"
            => Verifier { is_late: |now, expiry| millis(now) >= millis(expiry), ..RIGHT }.run();
        [auth] "clock-in-seconds" on verifiers:
            "the clock is cut to whole seconds", "compare its milliseconds too"
            => Verifier { is_late: |now, expiry| millis(now) - 999 > millis(expiry), ..RIGHT }
                .run();
        [auth] "issue-unchecked" on verifiers:
            "a challenge from the future is accepted", "give `not_yet_valid` if `now < issued_at`"
            => Verifier { is_early: |_, _| false, ..RIGHT }.run();
        [auth] "early-at-issue" on verifiers:
            "a challenge is not yet valid at the very moment of `issued_at`",
            "compare with `<`, not `<=`"
            => Verifier { is_early: |now, issue| millis(now) <= millis(issue), ..RIGHT }.run();
        [auth] "clock-skew-allowed" on verifiers:
            "both times get a minute's grace", "allow none unless the caller asks for it"
            => Verifier {
                is_late: |now, expiry| millis(now) - 60_000 > millis(expiry),
                is_early: |now, issue| millis(now) + 60_000 < millis(issue),
                ..RIGHT
            }
            .run();
        [auth] "times-compared-as-text" on verifiers:
            "times are compared as text, in which `.` is below `Z`", "compare moments"
            => Verifier {
                is_late: |now, end| now > end,
                is_early: |now, start| now < start,
                ..RIGHT
            }
            .run();
        [auth] "expected-nonce-ignored" on verifiers:
            "the expected nonce is not compared, so a challenge can be replayed", "compare it"
            => Verifier {
                differs: |name, found, wanted| name != "nonce" && found != Some(wanted),
                ..RIGHT
            }
            .run();
        [auth] "empty-expectation-skipped" on verifiers:
            "an expected value that is empty turns its check off", "compare it like any other"
            => Verifier {
                differs: |_, found, wanted| !wanted.is_empty() && found != Some(wanted),
                ..RIGHT
            }
            .run();
        [auth] "unreadable-expiry-accepted" on verifiers:
            "a challenge whose `expires_at` is no time is valid for ever", "give `malformed`"
            => overlooks(|found| found.name == "expires_at" && found.rule == Rule::Timestamp);
        [auth] "missing-line-matches" on verifiers:
            "a challenge without `audience` or `purpose` meets any expectation",
            "count it as a mismatch"
            => Verifier {
                differs: |_, found, wanted| found.is_some_and(|found| found != wanted),
                ..RIGHT
            }
            .run();
        [auth] "expectation-prefix" on verifiers:
            "a value need only start with what is expected", "compare the whole value"
            => Verifier {
                differs: |_, found, wanted| !found.is_some_and(|f| f.starts_with(wanted)),
                ..RIGHT
            }
            .run();
        [auth] "expectation-case-folded" on verifiers:
            "expected values are compared without their case", "compare them exactly"
            => Verifier {
                differs: |_, found, wanted| {
                    !found.is_some_and(|found| found.eq_ignore_ascii_case(wanted))
                },
                ..RIGHT
            }
            .run();
        [auth] "audience-as-origin" on verifiers:
            "audiences are compared as URLs", "compare them exactly"
            => Verifier {
                differs: |name, found, wanted| {
                    let origin = |url: &str| url.trim_end_matches('/').to_lowercase();
                    if name == "audience" {
                        found.map(origin) != Some(origin(wanted))
                    } else {
                        found != Some(wanted)
                    }
                },
                ..RIGHT
            }
            .run();
        [auth] "signature-checked-first" on verifiers:
            "the signature is checked before the times and expectations", "check it last"
            => Verifier { rank: |status| u8::from(status != Status::SigInvalid), ..RIGHT }.run();
        [auth] "times-checked-last" on verifiers:
            "the times are checked after everything else", "check them right after the form"
            => Verifier {
                rank: |s| u8::from(matches!(s, Status::Expired | Status::NotYetValid)),
                ..RIGHT
            }
            .run();
    }
}

fn millis(time: &str) -> i64 {
    let civil = time.trim_end_matches('Z').parse::<jiff::civil::DateTime>().unwrap_or_default();
    civil.duration_since(jiff::civil::DateTime::ZERO).as_millis() as i64
}

impl Verifier {
    fn run(self) -> impl Run {
        move |op: &str, input: &Fields| {
            let bytes = input.bytes("message")?;
            let Ok(message) = auth::GRAMMAR.parse(bytes) else { return reference(op, input) };
            let (now, address) = (input.str("now")?, message.value("address"));
            let differs = |name| {
                let wanted = optional_str(input, &format!("expected_{name}")).unwrap_or_default();
                wanted.is_some_and(|wanted| (self.differs)(name, message.get(name), wanted))
            };
            let is_forged = check_signature(address, bytes, input.str("signature")?) != Status::Ok;
            let tests = [
                (Status::Expired, (self.is_late)(now, message.value("expires_at"))),
                (Status::NotYetValid, (self.is_early)(now, message.value("issued_at"))),
                (Status::NonceMismatch, differs("nonce")),
                (Status::AudienceMismatch, differs("audience")),
                (Status::PurposeMismatch, differs("purpose")),
                (Status::SigInvalid, is_forged),
            ];
            let failed = tests.into_iter().filter_map(|(status, fails)| fails.then_some(status));
            Ok(match failed.min_by_key(|status| (self.rank)(*status)) {
                Some(status) => fields! { "status" => status.name() },
                None => fields! { "status" => Status::Ok.name(), "address" => address },
            })
        }
    }
}
