//! The words in which OrangeCheck cases are written. The main type is [`Sheet`].

use crate::engine::vector::{Expect, Fields, Harm, Level, VectorFile, fields};
use crate::protocols::orangecheck::ops::leeway::leeway;
use crate::protocols::orangecheck::ops::levels::{self, Stance};
use crate::protocols::orangecheck::ops::{DECODE_ERROR, parser};
use crate::protocols::orangecheck::reference::{Timestamp, lock};
use crate::protocols::orangecheck::samples::{Format, Request, Sample, alice, sign};
use crate::protocols::{Leeway, Role, reference};

/// A case's id, its rule without `orangecheck.<protocol>.`, and why its expectation is right.
pub type About<'a> = (&'a str, &'a str, &'a str);

/// A vector file in the making. A case takes the level of its rule, and its op's name ends its id.
pub struct Sheet {
    protocol: &'static str,
    file: VectorFile,
    /// Starts the id of each new case.
    prefix: String,
    /// A case whose id lacks this is left out.
    only: &'static str,
    /// The harm of each negative case, if its status does not tell.
    harm: Option<Harm>,
    /// The input of the next case's twin.
    mended: Option<Fields>,
}

impl Sheet {
    /// The file `orangecheck-<protocol>/<topic>`, with the cases that `fill` writes.
    pub fn file(protocol: &'static str, topic: &str, fill: impl FnOnce(&mut Self)) -> VectorFile {
        let file = VectorFile::named(format!("orangecheck-{protocol}/{topic}"));
        let mut sheet =
            Self { protocol, file, prefix: String::new(), only: "", harm: None, mended: None };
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

    /// Keeps those of the cases that `fill` writes whose ids hold `text`.
    pub fn only(&mut self, text: &'static str, fill: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.only, text);
        fill(self);
        self.only = outer;
    }

    /// Says what it means to fail the negative cases that `fill` writes.
    pub fn harming(&mut self, harm: Harm, fill: impl FnOnce(&mut Self)) {
        let outer = self.harm.replace(harm);
        fill(self);
        self.harm = outer;
    }

    /// To accept a case that `fill` writes is to let a forged line or a replay through.
    pub fn forging(&mut self, fill: impl FnOnce(&mut Self)) {
        self.harming(Harm::AcceptsForgery, fill);
    }

    /// The next case differs from this valid request in one thing.
    pub fn unlike(&mut self, valid: &Request) -> &mut Self {
        self.mended = Some(valid.1.clone());
        self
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

    pub fn expects(&mut self, about: About, request: Request, expect: Expect) {
        self.add(about, about.1, request, expect);
    }

    /// `binding` is the rule that gives the case its level.
    fn add(&mut self, about: About, binding: &str, (op, input): Request, mut expect: Expect) {
        let ((id, rule, why), role, mended) = (about, levels::role(op), self.mended.take());
        let id = format!("{}{id}/{}", self.prefix, op.rsplit('.').next().unwrap_or(op));
        if !id.contains(self.only) {
            return;
        }
        let status = match &expect {
            Expect::Output(output) => output.str("status").unwrap_or_default().to_owned(),
            _ => String::new(),
        };
        let (is_should, is_negative) = (self.is(binding, Level::Should), role.is_negative(&expect));
        let any = levels::any_refusal(op, &input, &status).filter(|_| is_negative && !is_should);
        let full = |rule| levels::rule_id(self.protocol, rule);
        let mut draft = self.file.case(id, &full(binding), why).given(op, input);
        if is_should {
            draft = draft.should();
        }
        if let Some(policy) = any {
            (expect, draft) = (policy, draft.also(&full("refusal-code")));
        }
        if binding != rule {
            draft = draft.also(&full(rule));
        }
        let is_malformed = status == parser(op).map_or(DECODE_ERROR, |parser| parser.malformed);
        let harm = self.harm.or(is_malformed.then_some(Harm::AcceptsMalformed));
        if let Some(harm) = harm.filter(|_| is_negative) {
            draft = draft.harm(harm);
        }
        if let Some(mended) = mended.filter(|_| is_negative && role != Role::Builder) {
            draft = draft.mended(mended);
        }
        draft.expect(expect);
    }

    /// The reference accepts the request and gives `output`, or refuses one that would give it.
    pub fn settle(&mut self, about: About, stance: Stance, request: Request, output: Fields) {
        let (rule, op) = (about.1, request.0);
        let (binding, expect) = match stance {
            _ if self.is(rule, Level::Policy) => {
                (rule, levels::accept_or_refuse(op, rule, stance, output))
            }
            Stance::Accepts => (rule, Expect::Output(output)),
            Stance::Refuses => (levels::binding(op, rule), levels::refusal(op, rule)),
        };
        self.add(about, binding, request, expect);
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
        self.receiving(about, stance, sample, sample.text(), Way::Read);
    }

    /// No builder can be asked for the sample. Neither the parser nor the verifier takes it.
    pub fn unreadable(&mut self, about: About, sample: &Sample) {
        self.garbled(about, sample, sample.text());
    }

    /// Neither the parser nor the verifier takes `bytes` for the sample, though they are well signed.
    pub fn garbled(&mut self, about: About, sample: &Sample, bytes: impl AsRef<[u8]>) {
        self.both_ways(about, Stance::Refuses, sample, bytes);
    }

    /// The parser and the verifier take one stance on `bytes`, which are well signed.
    pub fn both_ways(
        &mut self,
        about: About,
        stance: Stance,
        sample: &Sample,
        bytes: impl AsRef<[u8]>,
    ) {
        if sample.format != Format::Auth {
            self.receiving(about, stance, sample, &bytes, Way::Read);
        }
        self.receiving(about, stance, sample, &bytes, Way::Verify);
    }

    fn receiving(
        &mut self,
        (id, rule, why): About,
        stance: Stance,
        sample: &Sample,
        bytes: impl AsRef<[u8]>,
        way: Way,
    ) {
        let Some(request) = way.request(sample, bytes.as_ref()) else { return };
        let is_undated = sample.format == Format::Revocation
            && sample.header == lock::REVOKE
            && Timestamp::parse(sample.get("revoked_at")).is_err();
        let rule = if is_undated { "undated-revocation" } else { rule };
        if stance == Stance::Refuses {
            self.mended = way.last_valid(sample);
        }
        let output = if way == Way::Read { sample.parsed() } else { sample.verified() };
        self.settle((id, rule, why), stance, request, output);
    }
}

/// How a message is received.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Read,
    Verify,
}

impl Way {
    fn request(self, sample: &Sample, bytes: &[u8]) -> Option<Request> {
        match self {
            Self::Read => sample.read(bytes),
            Self::Verify => sample.verify(bytes, &sign(alice(), bytes)),
        }
    }

    /// The input for the sample with its changes undone, until every implementation must take it.
    fn last_valid(self, sample: &Sample) -> Option<Fields> {
        let is_valid = |(op, input): &Request| {
            reference(op, input).is_ok_and(|output| levels::role(op).accepts(&output))
                && leeway(op, input) == Leeway::None
        };
        let requests = sample.history().map(|each| self.request(each, each.text().as_bytes()));
        requests.flatten().find(is_valid).map(|(_, input)| input)
    }
}
