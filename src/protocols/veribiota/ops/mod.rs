//! The six ops of each profile, one more for engines, and the optional parts.

pub mod leeway;
pub mod pairings;

use super::reference::artifact::Artifact;
use super::reference::layout::Form;
use super::reference::schema::{CERTIFICATE_SCHEMA, kind_of};
use super::reference::verify::{self, Mode};
use super::reference::{Profile, hash_tag, jws, preflight, sign};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::{self, Json};
use crate::engine::vector::{Field, FieldError, Fields, fields};
use crate::protocols::{Op, Role, Slot};

/// What an op does, whatever its profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Canonicalize,
    Hash,
    SigningInput,
    Sign,
    Verify,
    Preflight,
}

impl Verb {
    pub const ALL: [Self; 6] = [
        Self::Canonicalize,
        Self::Hash,
        Self::SigningInput,
        Self::Sign,
        Self::Verify,
        Self::Preflight,
    ];

    pub const fn op(self, profile: Profile) -> &'static str {
        NAMES[profile as usize][self as usize]
    }

    pub fn of(op: &str) -> Option<(Profile, Self)> {
        let mut all = Profile::BOTH.into_iter().flat_map(|p| Self::ALL.map(|verb| (p, verb)));
        all.find(|(profile, verb)| verb.op(*profile) == op)
    }
}

const NAMES: [[&str; 6]; 2] = [
    [
        "veribiota.documented.canonicalize",
        "veribiota.documented.hash",
        "veribiota.documented.signing_input",
        "veribiota.documented.sign",
        "veribiota.documented.verify",
        "veribiota.documented.preflight",
    ],
    [
        "veribiota.shipped.canonicalize",
        "veribiota.shipped.hash",
        "veribiota.shipped.signing_input",
        "veribiota.shipped.sign",
        "veribiota.shipped.verify",
        "veribiota.shipped.preflight",
    ],
];

const DOCUMENT: Slot = Slot::bytes("document", "A checks bundle or a certificate, in any layout");
const KEY: Slot = Slot::bytes("key", "An Ed25519 private key in PKCS#8 PEM");
const KID: Slot = Slot::json("kid", "The key's ID");
const JWKS: Slot = Slot::bytes("jwks", "The key set; absent for a missing file").optional();
const EXIT_CODE: Slot = Slot::json("exit_code", "VeriBiota's exit code");
const TO_VERIFY: &[Slot] = &[
    DOCUMENT,
    Slot::json("kind", "`checks` or `cert`, for a command that must be told"),
    Slot::json("mode", "`unsigned`, `signed-soft` or `signed-enforced`"),
    JWKS,
];

pub const BY_EXIT_CODE: Role = Role::Verifier("exit_code", &["0"]);

/// `verify` in the `shipped` profile, for a library that gives no exit code.
pub const ACCEPT: &str = "veribiota.engine.accept";

/// An op's `run` is a plain function, so each profile needs its own.
macro_rules! ops {
    ($($profile:expr),*) => {&[$(
        Op {
            name: Verb::Canonicalize.op($profile),
            about: "Renders an artifact in its canonical layout.",
            role: Role::Builder,
            input: &[DOCUMENT, Slot::json("compact", "`true` for the compact form").optional()],
            output: &[Slot::bytes("canonical", "The rendering")],
            run: |input| canonicalize($profile, input),
        },
        Op {
            name: Verb::Hash.op($profile),
            about: "Gives the hash tag of an artifact's payload.",
            role: Role::Builder,
            input: &[DOCUMENT],
            output: &[Slot::json("payload_hash", "`sha256:` and 64 hex digits")],
            run: |input| hash($profile, input),
        },
        Op {
            name: Verb::SigningInput.op($profile),
            about: "Gives the JWS header and the bytes that are signed.",
            role: Role::Builder,
            input: &[DOCUMENT, KID],
            output: &[
                Slot::bytes("header", "The JWS header"),
                Slot::bytes("signing_input", "The first two segments of the JWS"),
            ],
            run: |input| signing_input($profile, input),
        },
        Op {
            name: Verb::Sign.op($profile),
            about: "Signs an artifact.",
            role: Role::Builder,
            input: &[DOCUMENT, KEY, KID, Slot::json("issued_at", "A UTC time")],
            output: &[Slot::bytes("signed", "The pretty rendering with its signature block")],
            run: |input| sign($profile, input),
        },
        Op {
            name: Verb::Verify.op($profile),
            about: "Verifies an artifact against a key set.",
            role: BY_EXIT_CODE,
            input: TO_VERIFY,
            output: &[EXIT_CODE],
            run: |input| verify($profile, input),
        },
        Op {
            name: Verb::Preflight.op($profile),
            about: "Checks a key, a key set and artifacts before signing.",
            role: BY_EXIT_CODE,
            input: &[KEY.optional(), KID, JWKS, Slot::json("artifacts", "The text of each file")],
            output: &[EXIT_CODE],
            run: preflight,
        },
    )* Op {
        name: ACCEPT,
        about: "Says whether an artifact verifies in the `shipped` profile, with no exit code.",
        role: Role::Verifier("accepted", &["true"]),
        input: TO_VERIFY,
        output: &[Slot::json("accepted", "`true` or `false`")],
        run: |input| Ok(accepted(is_success(&verify(Profile::Shipped, input)?))),
    }]};
}

pub const OPS: &[Op] = ops![Profile::Documented, Profile::Shipped];

fn artifact(profile: Profile, input: &Fields) -> Result<Artifact, OpError> {
    Ok(Artifact::parse(profile, input.bytes("document")?)?)
}

fn canonicalize(profile: Profile, input: &Fields) -> Answer {
    let form = form(input)?;
    Ok(fields! { "canonical" => Field::bytes(artifact(profile, input)?.render(form)) })
}

fn hash(profile: Profile, input: &Fields) -> Answer {
    Ok(fields! { "payload_hash" => hash_tag(artifact(profile, input)?.payload().as_bytes()) })
}

fn signing_input(profile: Profile, input: &Fields) -> Answer {
    let kid = input.str("kid")?;
    let payload = artifact(profile, input)?.payload();
    sign::check_kid(kid)?;
    let header = jws::header(profile, kid);
    let signing_input = Field::bytes(jws::signing_input(&header, &payload));
    Ok(fields! { "header" => Field::bytes(header), "signing_input" => signing_input })
}

fn sign(profile: Profile, input: &Fields) -> Answer {
    let (key, kid, issued_at) = (input.bytes("key")?, input.str("kid")?, input.str("issued_at")?);
    let signed = sign::sign(artifact(profile, input)?, &sign::private_key(key)?, kid, issued_at)?;
    Ok(fields! { "signed" => Field::bytes(signed.render(Form::Pretty)) })
}

fn verify(profile: Profile, input: &Fields) -> Answer {
    let verdict =
        verify::verify(profile, input.bytes("document")?, file(input, "jwks")?, mode(input)?);
    Ok(exit_code(verdict.err().map_or(0, |failure| failure.exit_code())))
}

fn preflight(input: &Fields) -> Answer {
    let artifacts = artifacts(input)?;
    let verdict =
        preflight::check_keys(file(input, "key")?, input.str("kid")?, file(input, "jwks")?)
            .and_then(|()| artifacts.into_iter().try_for_each(preflight::check_artifact));
    Ok(exit_code(verdict.err().map_or(0, |failure| failure.exit_code())))
}

pub fn exit_code(code: u8) -> Fields {
    fields! { "exit_code" => u32::from(code) }
}

pub fn is_success(output: &Fields) -> bool {
    *output == exit_code(0)
}

pub fn accepted(is_accepted: bool) -> Fields {
    fields! { "accepted" => is_accepted }
}

pub fn needs(_: &str, input: &Fields) -> Vec<&'static str> {
    // By its text, since the document may not parse.
    let has = |text: &str| {
        memchr::memmem::find(input.bytes("document").unwrap_or_default(), text.as_bytes()).is_some()
    };
    let parsed = input.bytes("document").ok().and_then(|document| json::parse(document).ok());
    let is_certificate = has(CERTIFICATE_SCHEMA)
        || has("\"theorems\"")
        || parsed.is_some_and(|artifact| kind_of(&artifact) == "cert");
    let parts = [
        ("veribiota.certificates", is_certificate),
        ("veribiota.compact", form(input) == Ok(Form::Compact)),
    ];
    parts.into_iter().filter_map(|(part, is_needed)| is_needed.then_some(part)).collect()
}

pub fn form(input: &Fields) -> Result<Form, FieldError> {
    match input.get("compact") {
        None | Some(Field::Json(Json::Bool(false))) => Ok(Form::Pretty),
        Some(Field::Json(Json::Bool(true))) => Ok(Form::Compact),
        Some(_) => Err(FieldError::new("compact", "must be `true` or `false`")),
    }
}

pub fn mode(input: &Fields) -> Result<Mode, FieldError> {
    let name = input.str("mode")?;
    Mode::ALL.into_iter().find(|mode| mode.name() == name).ok_or_else(|| {
        FieldError::new("mode", "must be `unsigned`, `signed-soft` or `signed-enforced`")
    })
}

/// A field whose absence stands for a missing file.
pub fn file<'a>(input: &'a Fields, name: &str) -> Result<Option<&'a [u8]>, FieldError> {
    input.get(name).map(|_| input.bytes(name)).transpose()
}

pub fn artifacts(input: &Fields) -> Result<Vec<&[u8]>, FieldError> {
    let texts = input.json("artifacts")?.as_array().and_then(|items| {
        items.iter().map(|item| item.as_str().map(str::as_bytes)).collect::<Option<_>>()
    });
    texts.ok_or_else(|| FieldError::new("artifacts", "must be an array of strings"))
}

/// The id of a rule, which is also the name of its policy.
pub fn rule_id(profile: Profile, rule: &str) -> String {
    format!("veribiota.{}.{rule}", profile.name())
}
