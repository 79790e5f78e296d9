//! The cases of both suites. A generator is written once, and branches where the profiles differ.

mod fields;
mod jws;
mod keys;
mod layout;
mod normal_form;
mod numbers;
mod preflight;
mod signing;
mod strings;
mod syntax;
mod verify;

use super::ops::{Verb, exit_code, rule_id};
use super::reference::Profile;
use super::samples::{self, KID, SEED, Scene, expected, json, set, unset};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Field, Fields, VectorFile, fields};
use crate::protocols::Draft;

type Generator = fn(&mut Page);

const TOPICS: &[(&str, Generator)] = &[
    ("layout", layout::write),
    ("normal-form", normal_form::write),
    ("strings", strings::write),
    ("numbers", numbers::write),
    ("syntax", syntax::write),
    ("fields", fields::write),
    ("signing", signing::write),
    ("verify", verify::write),
    ("jws", jws::write),
    ("keys", keys::write),
    ("preflight", preflight::write),
];

pub fn files(profile: Profile) -> Vec<VectorFile> {
    let file = |(topic, write): &(&str, Generator)| {
        let file = VectorFile::named(format!("veribiota-{}/{topic}", profile.name()));
        let mut page = Page { profile, file };
        write(&mut page);
        page.file
    };
    TOPICS.iter().map(file).collect()
}

/// One vector file of one profile. Rules are named without their prefix.
struct Page {
    profile: Profile,
    file: VectorFile,
}

/// A case that waits for its request.
#[must_use]
struct Entry<'a> {
    profile: Profile,
    rule: &'static str,
    draft: Draft<'a>,
}

impl Page {
    fn case(
        &mut self,
        id: impl Into<String>,
        rule: &'static str,
        why: impl Into<String>,
    ) -> Entry<'_> {
        let draft = self.file.case(id, &rule_id(self.profile, rule), why);
        Entry { profile: self.profile, rule, draft }
    }

    fn is_documented(&self) -> bool {
        self.profile == Profile::Documented
    }

    fn pick<T>(&self, documented: T, shipped: T) -> T {
        if self.is_documented() { documented } else { shipped }
    }

    fn pretty(&self, normal: &Json) -> String {
        expected::pretty(self.profile, normal)
    }

    /// An artifact in normal form, honestly signed.
    fn signed(&self, normal: Json) -> Scene {
        let (payload, header) = (self.pretty(&normal), samples::header(self.profile, KID));
        Scene::signed(normal, payload, header.to_string(), KID, SEED)
    }
}

impl<'a> Entry<'a> {
    fn should(self) -> Self {
        Self { draft: self.draft.should(), ..self }
    }

    fn also(self, rule: &str) -> Self {
        Self { draft: self.draft.also(&rule_id(self.profile, rule)), ..self }
    }

    fn given(self, verb: Verb, input: Fields) -> Draft<'a> {
        self.draft.given(verb.op(self.profile), input)
    }

    /// `canonicalize` turns `source` into the pretty rendering of `normal`.
    fn renders(self, source: impl ToString, normal: &Json) {
        let output = expected::pretty(self.profile, normal);
        self.given(Verb::Canonicalize, document(source)).expect(canonical(output));
    }

    fn refuses(self, source: impl ToString, code: &str) {
        self.given(Verb::Canonicalize, document(source)).refused(code);
    }

    /// `verify` of the scene, whose artifact is in the canonical layout.
    fn verifying(self, scene: &Scene) -> Draft<'a> {
        let input = scene.fields(expected::pretty(self.profile, &scene.artifact));
        self.given(Verb::Verify, input)
    }

    fn exits(self, scene: &Scene, code: u8) {
        self.verifying(scene).gives(exit_code(code));
    }

    /// A policy of exit codes, the reference's first. With `is_open` false, only that one is right.
    fn exits_by_choice(self, is_open: bool, scene: &Scene, outcomes: &[(&str, u8)]) {
        let codes = outcomes.iter().map(|(name, code)| (*name, Expect::Output(exit_code(*code))));
        let expect = self.choice(is_open, codes.collect());
        self.verifying(scene).expect(expect);
    }

    /// The policy named after this case's rule, or with `is_open` false its first outcome.
    fn choice(&self, is_open: bool, mut outcomes: Vec<(&str, Expect)>) -> Expect {
        if is_open {
            return Expect::policy(&rule_id(self.profile, self.rule), outcomes);
        }
        outcomes.swap_remove(0).1
    }

    fn renders_by_choice(
        self,
        is_open: bool,
        source: impl ToString,
        outcomes: Vec<(&str, Expect)>,
    ) {
        let expect = self.choice(is_open, outcomes);
        self.given(Verb::Canonicalize, document(source)).expect(expect);
    }
}

fn document(source: impl ToString) -> Fields {
    fields! { "document" => Field::bytes(source.to_string()) }
}

fn canonical(text: impl AsRef<[u8]>) -> Expect {
    Expect::Output(fields! { "canonical" => Field::bytes(text) })
}
