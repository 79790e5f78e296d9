//! The words in which case generators are written.
//!
//! ```text
//! file.case("sorted", "jcs.key-order", "Members are sorted by name.")
//!     .given("jcs.canonicalize", fields! { "json" => Field::bytes(r#"{"b":1,"a":2}"#) })
//!     .gives(fields! { "canonical" => Field::bytes(r#"{"a":2,"b":1}"#) });
//! ```
//!
//! `generate` holds every expectation against the reference, and a refusal against its reason.

use crate::engine::vector::{Case, Expect, Fields, Harm, Level, VectorFile};

impl VectorFile {
    pub fn named(name: impl Into<String>) -> Self {
        Self::new(name, Vec::new())
    }

    /// Starts a `must` case.
    pub fn case(&mut self, id: impl Into<String>, rule: &str, why: impl Into<String>) -> Draft<'_> {
        let mut case = Case::new(id, "", Fields::new(), Expect::Output(Fields::new()));
        case.rules.push(rule.to_owned());
        case.why = why.into();
        Draft { file: self, case, mended: None }
    }

    /// The id of the case that has this input, which is added as a draft if there is none.
    pub fn twin_for(&mut self, negative: &Case, input: Fields) -> String {
        let is_it = |case: &&Case| case.op == negative.op && case.input == input;
        if let Some(known) = self.cases.iter().find(is_it) {
            return known.id.clone();
        }
        let id = format!("twin/{}", negative.id);
        self.cases.push(Case {
            rules: negative.rules.clone(),
            why: format!("The valid input from which `{}` differs in one thing.", negative.id),
            ..Case::new(&id, &negative.op, input, Expect::Output(Fields::new()))
        });
        id
    }
}

/// A case that joins its file once it has an expectation.
#[must_use]
pub struct Draft<'a> {
    file: &'a mut VectorFile,
    case: Case,
    mended: Option<Fields>,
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

    /// Names an optional part that the protocol's `needs` cannot tell from the input.
    pub fn needs(mut self, part: &str) -> Self {
        self.case.needs.push(part.to_owned());
        self
    }

    pub fn harm(mut self, harm: Harm) -> Self {
        self.case.harm = Some(harm);
        self
    }

    /// Names the valid case of this file from which this one differs in one thing.
    pub fn twin(mut self, id: impl Into<String>) -> Self {
        self.case.twin = Some(id.into());
        self
    }

    /// Gives the twin as this input with the one thing put right. If the file has no such case,
    /// it gains `twin/<id>`, which expects what the reference answers.
    pub fn mended(mut self, input: Fields) -> Self {
        self.mended = Some(input);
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
        if let Some(input) = self.mended {
            self.case.twin = Some(self.file.twin_for(&self.case, input));
        }
        self.file.cases.push(self.case);
    }
}
