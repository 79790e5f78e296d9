//! The words in which OrangeCheck cases are written. The main type is [`Sheet`].

use crate::engine::vector::{Fields, Level, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::orangecheck::ops::levels::{self, Stance};
use crate::protocols::orangecheck::samples::{Format, Request, Sample, alice, sign};

/// A vector file in the making. A case takes the level of its rule, and its op's name ends its id.
pub struct Sheet {
    protocol: &'static str,
    file: VectorFile,
    /// Starts the id of each new case.
    prefix: String,
}

impl Sheet {
    /// The file `orangecheck-<protocol>/<topic>`, with the cases that `fill` writes.
    pub fn file(protocol: &'static str, topic: &str, fill: impl FnOnce(&mut Self)) -> VectorFile {
        let file = VectorFile::named(format!("orangecheck-{protocol}/{topic}"));
        let mut sheet = Self { protocol, file, prefix: String::new() };
        fill(&mut sheet);
        sheet.file
    }

    /// Puts the cases that `fill` writes under `name/`.
    pub fn group(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        let inner = format!("{}{name}/", self.prefix);
        let outer = std::mem::replace(&mut self.prefix, inner);
        fill(self);
        self.prefix = outer;
    }

    fn is(&self, rule: &str, level: Level) -> bool {
        levels::level(self.protocol, rule) == Some(level)
    }

    /// The rule for a case with valid input. Where refusing bad input is only advice, taking good
    /// input is still a must.
    pub fn firm<'a>(&self, rule: &'a str) -> &'a str {
        match self.protocol {
            _ if self.is(rule, Level::Must) => rule,
            "vote" => "commit",
            _ => "message",
        }
    }

    pub fn case(&mut self, id: &str, rule: &str, why: &str, (op, input): Request) -> Draft<'_> {
        let id = format!("{}{id}/{}", self.prefix, op.rsplit('.').next().unwrap_or(op));
        let is_should = self.is(rule, Level::Should);
        let draft = self.file.case(id, &levels::rule_id(self.protocol, rule), why).given(op, input);
        if is_should { draft.should() } else { draft }
    }

    /// The reference accepts the request and gives `output`, or refuses one that would give it.
    pub fn settle(&mut self, about: About, stance: Stance, request: Request, output: Fields) {
        let ((id, rule, why), op) = (about, request.0);
        let is_policy = self.is(rule, Level::Policy);
        let draft = self.case(id, rule, why, request);
        match stance {
            _ if is_policy => draft.expect(levels::accept_or_refuse(op, rule, stance, output)),
            Stance::Accepts => draft.gives(output),
            Stance::Refuses => draft.expect(levels::refusal(op, rule)),
        }
    }

    pub fn gives(&mut self, about: About, request: Request, output: Fields) {
        self.settle(about, Stance::Accepts, request, output);
    }

    pub fn status(&mut self, about: About, request: Request, status: &str) {
        self.gives(about, request, fields! { "status" => status });
    }

    /// The request is refused, under a rule that leaves no choice.
    pub fn denies(&mut self, about: About, request: Request) {
        self.settle(about, Stance::Refuses, request, Fields::new());
    }

    /// Builders write the sample, and the parser reads it.
    pub fn accepts(&mut self, about: About, sample: &Sample) {
        self.building(about, Stance::Accepts, sample);
        self.reading(about, Stance::Accepts, sample);
    }

    /// Builders will not write the sample, and the parser will not read it.
    pub fn refuses(&mut self, about: About, sample: &Sample) {
        self.building(about, Stance::Refuses, sample);
        self.reading(about, Stance::Refuses, sample);
    }

    pub fn building(&mut self, about: About, stance: Stance, sample: &Sample) {
        for request in sample.builds() {
            self.settle(about, stance, request, sample.built());
        }
    }

    pub fn reading(&mut self, about: About, stance: Stance, sample: &Sample) {
        if let Some(request) = sample.read(sample.text()) {
            self.settle(about, stance, request, sample.parsed());
        }
    }

    /// No builder can be asked for the sample. Neither the parser nor the verifier takes it.
    pub fn unreadable(&mut self, about: About, sample: &Sample) {
        self.garbled(about, sample, sample.text());
    }

    /// Neither the parser nor the verifier takes `bytes` for the sample, though they are well signed.
    pub fn garbled(&mut self, about: About, sample: &Sample, bytes: impl AsRef<[u8]>) {
        if let Some(request) = sample.read(&bytes).filter(|_| sample.format != Format::Auth) {
            self.settle(about, Stance::Refuses, request, sample.parsed());
        }
        if let Some(request) = sample.verify(&bytes, &sign(alice(), &bytes)) {
            self.settle(about, Stance::Refuses, request, sample.verified());
        }
    }
}

/// A case's id, its rule without `orangecheck.<protocol>.`, and why its expectation is right.
pub type About<'a> = (&'a str, &'a str, &'a str);
