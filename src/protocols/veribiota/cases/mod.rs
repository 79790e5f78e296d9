//! The cases of both suites. A generator is written once, and branches where the profiles differ.

pub mod engine;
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

use super::ops::{BY_EXIT_CODE, Verb, exit_code, rule_id};
use super::reference::Profile;
use super::samples::artifacts::small_bundle;
use super::samples::{self, KID, SEED, Scene, expected, json, set, unset};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Field, Fields, Harm, VectorFile, fields};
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

    /// A bundle whose payload has a digest that starts with a zero byte.
    fn with_zeros_in_tag(&self) -> Json {
        let bundle = |build: u32| set(&small_bundle(), "toolchain.tactics", build.to_string());
        let fits = |bundle: &Json| samples::tag(&self.pretty(bundle)).starts_with("sha256:00");
        (0..u32::MAX).map(bundle).find(fits).unwrap_or_default()
    }

    /// The case that most others of the file change in one thing.
    fn start(&mut self) -> Scene {
        let good = self.signed(small_bundle());
        self.case("valid", "valid", "An honest signature verifies.").exits(&good, 0);
        good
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
        self.refusing(code).given(Verb::Canonicalize, document(source)).refused(code);
    }

    /// The page binds only a signer to refuse an artifact. The schemas bind whoever writes one.
    fn refusing(self, code: &str) -> Self {
        let is_json = !["invalid-json", "invalid-utf8"].contains(&code);
        if self.profile == Profile::Documented && is_json { self.should() } else { self }
    }

    /// `verify` of the scene, whose artifact is in the canonical layout.
    fn verifies(mut self, scene: &Scene, expect: Expect) {
        let profile = self.profile;
        let input = |scene: &Scene| scene.fields(expected::pretty(profile, &scene.artifact));
        if BY_EXIT_CODE.is_negative(&expect) {
            self.draft = self.draft.mended(input(&scene.mended()));
            if !scene.is_forged() {
                self.draft = self.draft.harm(Harm::AcceptsMalformed);
            }
        }
        self.given(Verb::Verify, input(scene)).expect(expect);
    }

    fn exits(self, scene: &Scene, code: u8) {
        self.verifies(scene, Expect::Output(exit_code(code)));
    }

    /// A policy of exit codes, the reference's first. With `is_open` false, only that one is right.
    fn exits_by_choice(self, is_open: bool, scene: &Scene, outcomes: &[(&str, u8)]) {
        let codes = outcomes.iter().map(|(name, code)| (*name, Expect::Output(exit_code(*code))));
        let expect = self.choice(is_open, codes.collect());
        self.verifies(scene, expect);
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
