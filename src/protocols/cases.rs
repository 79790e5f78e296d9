//! The words in which case generators are written.
//!
//! ```text
//! file.case("sorted", "jcs.key-order", "Members are sorted by name.")
//!     .given("jcs.canonicalize", fields! { "json" => Field::bytes(r#"{"b":1,"a":2}"#) })
//!     .gives(fields! { "canonical" => Field::bytes(r#"{"a":2,"b":1}"#) });
//! ```
//!
//! `generate` holds every expectation against the reference, and a refusal against its reason.

use crate::vector::{Case, Expect, Fields, Level, VectorFile};

impl VectorFile {
    pub fn named(name: impl Into<String>) -> Self {
        Self::new(name, Vec::new())
    }

    /// Starts a `must` case.
    pub fn case(&mut self, id: impl Into<String>, rule: &str, why: impl Into<String>) -> Draft<'_> {
        let mut case = Case::new(id, "", Fields::new(), Expect::Output(Fields::new()));
        case.rules.push(rule.to_owned());
        case.why = why.into();
        Draft { file: self, case }
    }
}

/// A case that joins its file once it has an expectation.
#[must_use]
pub struct Draft<'a> {
    file: &'a mut VectorFile,
    case: Case,
}

impl Draft<'_> {
    /// Names another rule that the case tests.
    pub fn also(mut self, rule: &str) -> Self {
        self.case.rules.push(rule.to_owned());
        self
    }

    pub fn should(mut self) -> Self {
        self.case.level = Level::Should;
        self
    }

    pub fn given(mut self, op: &str, input: Fields) -> Self {
        op.clone_into(&mut self.case.op);
        self.case.input = input;
        self
    }

    pub fn gives(self, output: Fields) {
        self.expect(Expect::Output(output));
    }

    /// Expects a refusal. The reference's must have this code.
    pub fn refused(self, code: &str) {
        self.expect(Expect::reject(code));
    }

    /// Expects anything else. A policy's first outcome is the reference's.
    pub fn expect(mut self, expect: Expect) {
        if matches!(expect, Expect::Policy(_)) {
            self.case.level = Level::Policy;
        }
        self.case.expect = expect;
        self.file.cases.push(self.case);
    }
}
