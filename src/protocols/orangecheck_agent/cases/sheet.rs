//! The words in which this suite's cases are written. The main type is [`Sheet`].

use crate::engine::vector::{Expect, Fields, Harm, VectorFile, fields};
use crate::protocols::Leeway;
use crate::protocols::orangecheck_agent::ops::leeway::leeway;
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::ops::needs::needs;
use crate::protocols::orangecheck_agent::ops::request::{examine, run, verdict};
use crate::protocols::orangecheck_agent::reference::{Check, Failure};
use crate::protocols::orangecheck_agent::samples::Scene;

/// A vector file, with the op and the rule of the cases that come next.
pub struct Sheet {
    pub file: VectorFile,
    op: &'static str,
    rule: &'static str,
}

impl Sheet {
    pub fn new(topic: &str) -> Self {
        Self { file: VectorFile::named(format!("orangecheck-agent/{topic}")), op: "", rule: "" }
    }

    pub fn about(&mut self, op: &'static str, rule: &'static str) {
        (self.op, self.rule) = (op, rule);
    }

    pub fn accepts(&mut self, id: &str, why: &str, scene: &Scene) {
        self.put(id, why, scene.input(self.op), Expect::Output(verdict(None)), None);
    }

    /// `twin` is the scene with the one thing put right.
    pub fn refuses(&mut self, id: &str, why: &str, code: &str, twin: &Scene, scene: &Scene) {
        let stated = Expect::Output(verdict(Some(code)));
        self.put(id, why, scene.input(self.op), stated, Some(twin.input(self.op)));
    }

    /// Expects the reference's output.
    pub fn builds(&mut self, id: &str, why: &str, input: Fields) {
        let output = run(self.op, &input).unwrap_or_default();
        self.put(id, why, input, Expect::Output(output), None);
    }

    /// Adds a case that expects what is stated, give or take the leeway.
    pub fn put(
        &mut self,
        id: &str,
        why: &str,
        input: Fields,
        stated: Expect,
        twin: Option<Fields>,
    ) {
        let op = self.op;
        let is_as_stated = match (run(op, &input), &stated) {
            (Ok(output), Expect::Output(fields)) => output.includes(fields),
            (Err(refusal), Expect::Reject(code)) => refusal.code() == Some(code),
            _ => false,
        };
        let failures = examine(op, &input).map(|it| it.failures).unwrap_or_default();
        let room = if is_as_stated { leeway(op, &input) } else { Leeway::None };
        let mut draft = self.file.case(id, &format!("orangecheck.agent.{}", self.rule), why);
        let expect = match room {
            // Where the reference differs from what is stated, `generate` says so.
            Leeway::None => stated,
            Leeway::Allowed(expect) => expect,
            Leeway::Should | Leeway::Open => {
                draft = draft.should();
                match VERIFIERS.contains(&op) {
                    true => Expect::Output(fields! { "valid" => failures.is_empty() }),
                    false => stated,
                }
            }
        };
        if let Some(twin) = twin {
            for part in needs(op, &twin) {
                draft = draft.needs(part);
            }
            draft = draft.mended(twin);
            if (op == IS_SUBSCOPE || VERIFIERS.contains(&op)) && failures.iter().all(is_of_form) {
                draft = draft.harm(Harm::AcceptsMalformed);
            }
        } else if failures.iter().any(|it| it.check == Check::LineBreak) {
            draft = draft.harm(Harm::AcceptsForgery);
        }
        draft.given(op, input).expect(expect);
    }
}

/// Whether overlooking it gives nobody an authority that was not signed for.
fn is_of_form(failure: &Failure) -> bool {
    let code = failure.specific_code();
    ["E_MALFORMED", "E_UNSUPPORTED_VERSION", "E_BAD_SCOPE_GRAMMAR", "E_SCOPES_NEITHER_PROVIDED"]
        .contains(&code)
}
