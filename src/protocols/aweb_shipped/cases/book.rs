//! How these generators write a case. The main type is [`Book`].

use crate::engine::vector::{Case, Expect, Fields, Level, VectorFile};
use crate::protocols::aweb_shipped::ops::{self, OPS};
use crate::protocols::{Leeway, Role};

/// A vector file in the making. Levels and policies come from the leeway, so that the corpus and
/// the fuzzer cannot disagree on what is demanded.
pub struct Book {
    pub file: VectorFile,
    op: &'static str,
    rule: String,
    /// The twin of the negative cases that follow.
    base: String,
}

impl Book {
    pub fn new(topic: &str, op: &'static str) -> Self {
        let file = VectorFile::named(format!("aweb-shipped/{topic}"));
        Self { file, op, rule: String::new(), base: String::new() }
    }

    /// The op of the cases that follow.
    pub fn op(&mut self, op: &'static str) -> &mut Self {
        self.op = op;
        self
    }

    /// The rule of the cases that follow. A policy cites its own.
    pub fn rule(&mut self, rule: &str) -> &mut Self {
        self.rule = format!("aweb-shipped.{rule}");
        self
    }

    /// A valid case, from which each negative case that follows differs in one thing.
    pub fn base(&mut self, id: &str, why: &str, input: Fields, output: Fields) {
        self.case(id, why, input, output);
        id.clone_into(&mut self.base);
    }

    pub fn case(&mut self, id: &str, why: &str, input: Fields, output: Fields) -> &mut Case {
        let expect = ops::widened(self.op, &input, output);
        self.add(id, why, input, expect)
    }

    /// A builder's case, whose bytes are the reference's.
    pub fn built(&mut self, id: &str, why: &str, input: Fields) {
        let output = ops::answer(self.op, &input).expect("a builder's sample is valid");
        self.case(id, why, input, output);
    }

    pub fn add(&mut self, id: &str, why: &str, input: Fields, expect: Expect) -> &mut Case {
        let role = OPS.iter().find(|op| op.name == self.op).map_or(Role::Builder, |op| op.role);
        let (level, rule) = match (&expect, ops::leeway(self.op, &input)) {
            (Expect::Policy(policy), _) => (Level::Policy, policy.name.clone()),
            (_, Leeway::None) => (Level::Must, self.rule.clone()),
            (_, Leeway::Should) => (Level::Should, self.rule.clone()),
            (_, leeway) => panic!("{id} states an answer, but its leeway is {leeway:?}"),
        };
        let twin = role.is_negative(&expect).then(|| self.base.clone());
        let case = Case::new(id, self.op, input, expect);
        self.file.cases.push(Case { level, rules: vec![rule], why: why.into(), twin, ..case });
        self.file.cases.last_mut().expect("one was just added")
    }
}
