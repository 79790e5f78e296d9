//! The `test-vectors/` of orangecheck/oc-agent-protocol.
//!
//! Most have made-up addresses and a placeholder for a signature, so their cases skip signatures.

use std::path::Path;

use super::ops::leeway::leeway;
use super::ops::names::*;
use super::ops::request::{examine, run, value_names, verdict};
use super::reference::message::millis;
use super::reference::{Check, Kind, envelope};
use super::samples::{after, sealed, unsigned, values};
use crate::engine::primitives::json::{self, Json};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Case, Expect, Field, Fields, Level, VectorFile, fields};
use crate::protocols::Leeway;
use crate::protocols::orangecheck::reference::object;

const MALFORMED: &str = "additional_malformed_examples_for_implementer_smoke_tests";
/// Members that are prose, or that repeat what others say.
const PROSE: [&str; 8] = [
    "description",
    "negative",
    "live",
    "cross_refs",
    "harness_assertion",
    "notes",
    "spec_reference",
    "rejection_reason",
];
/// More than any chain that a verifier takes; it ends a loop of files that name each other.
const MOST_LINKS: usize = 32;

pub fn read(source: &Source) -> Result<Option<Published>> {
    let (json, inputs) = (source.json, &source.json["inputs"]);
    let name = json["kind"].as_str().unwrap_or_default();
    let kind = Kind::named(name);
    let is_ours = ["agent", "delegation_id", "guardians"].iter().any(|it| inputs.get(it).is_some());
    if !is_ours || (kind.is_none() && !name.starts_with("federation")) {
        return Ok(None);
    }
    let file = VectorFile::named("orangecheck-published/agent");
    let mut vector = Vector { source, file };
    let is_federated =
        |name: &&str| inputs[name].as_str().is_some_and(|it| it.starts_with("federation:"));
    match kind.filter(|_| !["principal", "address"].iter().any(is_federated)) {
        None => vector.not_checked("federation")?,
        Some(_) if inputs.get("scopes_plaintext").is_some() => {
            vector.not_checked("private scopes")?
        }
        Some(kind) => vector.read(kind)?,
    }
    Ok(Some(vector.file.into()))
}

struct Vector<'a> {
    source: &'a Source<'a>,
    file: VectorFile,
}

impl Vector<'_> {
    /// Says why a part of the file gets no case, which is no error.
    fn not_checked(&mut self, what: &str) -> Result<()> {
        let name = self.source.path.file_name().unwrap_or_default().to_string_lossy();
        self.file.not_checked.push(format!("{name}: {what}"));
        Ok(())
    }

    fn rest(&mut self, node: &Node, checked: &[&str]) {
        self.file.not_checked.extend(node.others(&[checked, &PROSE].concat()));
    }

    fn expect(&mut self, id: &str, op: &str, input: Fields, expect: Expect) {
        let mut case = Case::new(format!("{}/{id}", self.source.stem()), op, input, expect);
        self.source.json["description"].as_str().unwrap_or_default().clone_into(&mut case.why);
        if matches!(case.expect, Expect::Policy(_)) {
            case.level = Level::Policy;
        }
        self.file.cases.push(case);
    }

    fn read(&mut self, kind: Kind) -> Result<()> {
        let root = self.source.root();
        let (inputs, expected) = (root.get("inputs")?, root.get("expected")?);
        let values = value_names(kind).map(|name| Ok((name, value(&inputs, name)?)));
        self.message(kind, values.collect::<Result<_>>()?, &expected)?;
        self.verdicts(kind, &root)?;
        if let Some(examples) = root.optional(MALFORMED) {
            for (number, example) in (1..).zip(examples.items()?) {
                let input = fields! { "scope" => example.get("scope")?.str()? };
                let refusal = Expect::reject("E_BAD_SCOPE_GRAMMAR");
                self.expect(&format!("malformed-{number}"), PARSE_SCOPE, input, refusal);
            }
        }
        let more = ["content_ref", "scope_mode", "verified_at", "max_skew_seconds", "revocations"];
        let no_anchor = inputs.json["ots"].is_null().then_some("ots");
        self.rest(&inputs, &Vec::from_iter(value_names(kind).chain(more).chain(no_anchor)));
        let message = ["canonical_message", "canonical_message_bytes_len", "id", "envelope"];
        let verdicts = [
            "verification_outcome",
            "verdict",
            "error_code",
            "strict_outcome",
            "delegation_outcome",
        ];
        self.rest(&expected, &[&message[..], &verdicts].concat());
        self.rest(&root, &["kind", "inputs", "expected", "signature_check", MALFORMED]);
        Ok(())
    }

    fn message(&mut self, kind: Kind, values: Fields, expected: &Node) -> Result<()> {
        let Some(message) = expected.optional("canonical_message") else { return Ok(()) };
        let message = message.str()?;
        if let Some(stated) = expected.optional("canonical_message_bytes_len")
            && stated.json.as_u64() != Some(message.len() as u64)
        {
            return Err(stated.error(format!("`canonical_message` has {} bytes", message.len())));
        }
        let id = expected.get("id")?.str()?;
        let built = fields! { "message" => Field::bytes(message), "id" => id };
        // The message of an envelope that no verifier takes is one that a builder may refuse.
        let examined = examine(builder(kind), &values).unwrap_or_default();
        let expect = match examined.failures.first().filter(|_| examined.output == built) {
            None => Expect::Output(built),
            Some(failure) => {
                let name = match failure.check {
                    Check::Reason => "orangecheck.agent.odd-reason",
                    _ => "orangecheck.agent.invalid-values",
                };
                let refused = Expect::reject(failure.code());
                Expect::policy(name, [("refused", refused), ("built", Expect::Output(built))])
            }
        };
        self.expect("build", builder(kind), values, expect);
        if let Some(json) = expected.optional("envelope") {
            let output = fields! { "canonical" => object::canonical(json.json) };
            let input = fields! { "envelope" => json.json };
            self.expect("envelope", CANONICALIZE, input, Expect::Output(output));
        }
        Ok(())
    }

    fn verdicts(&mut self, kind: Kind, root: &Node) -> Result<()> {
        let (inputs, expected) = (root.get("inputs")?, root.get("expected")?);
        let stated = code_of(&expected)?;
        let own = envelope_of(kind, root.json);
        let links = match self.links(root)? {
            Ok(links) if kind == Kind::Delegation || !links.is_empty() => links,
            Ok(_) => return self.not_checked("the verdict, as `cross_refs` names no grant"),
            Err(name) => return self.not_checked(&format!("the verdict, without {name}")),
        };
        let code = match root.optional("signature_check") {
            Some(check) => {
                let signed = check.get("signed_message")?;
                if *signed.json != own["id"] {
                    return Err(signed.error("this is not the envelope's ID"));
                }
                self.rest(&check, &["address_type", "format", "signed_message", "expected"]);
                code_of(&check.get("expected")?)?
            }
            None => stated,
        };
        let (op, mut input) = request(kind, &own, &links, &inputs)?;
        if root.optional("signature_check").is_none() {
            input = input.with("skip_signatures", true);
        }
        let is_agent =
            links.last().is_some_and(|it| it["agent"]["address"] == inputs.json["address"]);
        if code == Some("E_REVOKER_UNAUTHORIZED") && is_agent {
            return self.not_checked("the verdict, since the agent may revoke as of 1.8.0");
        }
        if let Some(strict) = expected.optional("strict_outcome") {
            self.verdict("strict", op, input.clone(), Some(strict.str()?));
        }
        if let Some(mode) = inputs.optional("scope_mode").filter(|_| op != VERIFY_REVOCATION) {
            input = input.with("mode", mode.str()?);
        }
        self.verdict("verify", op, input, code);
        if let (Some(outcome), [grant]) = (expected.optional("delegation_outcome"), &links[..]) {
            let action = action_after(&own, grant);
            let input = fields! { "action" => &action, "delegation" => grant }
                .with("revocations", vec![own])
                .with("now", &action["signed_at"])
                .with("skip_signatures", true);
            self.verdict("revokes", VERIFY_ACTION, input, Some(outcome.str()?));
        }
        Ok(())
    }

    /// Where the suite allows other codes beside the file's, so does this case.
    fn verdict(&mut self, id: &str, op: &str, input: Fields, code: Option<&str>) {
        let stated = Expect::Output(verdict(code));
        let agrees = run(op, &input) == Ok(verdict(code));
        let expect = match leeway(op, &input) {
            Leeway::Allowed(wider) if agrees || wider.choices().any(|it| *it == stated) => wider,
            _ => stated,
        };
        self.expect(id, op, input, expect);
    }

    /// The grants above this vector, from the root down; or the name of a file that is not there.
    fn links(&self, root: &Node) -> Result<std::result::Result<Vec<Json>, String>> {
        let (mut links, mut next) = (Vec::new(), parent_name(root.json));
        while let Some(name) = next {
            let is_beside = Path::new(&name).file_name().is_some_and(|it| *it == *name);
            if !is_beside || links.len() == MOST_LINKS {
                return Err(root.get("cross_refs")?.error("this leads to no root in this folder"));
            }
            let path = self.source.path.with_file_name(&name);
            if !path.is_file() {
                return Ok(Err(name));
            }
            let text = files::decode(files::read_bytes(&path)?);
            let text = text.map_err(|cause| Error::in_file(&path, cause))?;
            let json =
                json::parse(text.as_bytes()).map_err(|cause| Error::in_file(&path, cause))?;
            let kind = json["kind"].as_str().and_then(Kind::named).filter(|it| it.is_grant());
            let kind =
                kind.ok_or_else(|| Error::in_file(&path, "`kind` is not that of a grant"))?;
            links.insert(0, envelope_of(kind, &json));
            next = parent_name(&json);
        }
        Ok(Ok(links))
    }
}

/// One of a builder's values. A reason may be left out.
fn value(inputs: &Node, name: &str) -> Result<Json> {
    match name {
        "reason" if inputs.json[name].is_null() => Ok("".into()),
        "bond" => Ok(inputs.json[name].clone()),
        "scopes" => inputs.get(name)?.items()?.iter().map(Node::str).collect(),
        "content_length" => Ok(inputs.get(name)?.json.clone()),
        _ => Ok(inputs.get(name)?.str()?.into()),
    }
}

/// The code with which a vector must be refused, if it must.
fn code_of<'a>(expected: &Node<'a>) -> Result<Option<&'a str>> {
    let names = ["verification_outcome", "outcome", "verdict"];
    let outcome = names.into_iter().find_map(|name| expected.optional(name));
    let code = expected.optional("error_code").map(|code| code.str()).transpose()?;
    match outcome {
        Some(outcome) if ["REJECT", "invalid"].contains(&outcome.str()?) != code.is_some() => {
            Err(outcome.error("a refusal and an `error_code` go together"))
        }
        _ => Ok(code),
    }
}

fn parent_name(vector: &Json) -> Option<String> {
    let refs = &vector["cross_refs"];
    let name = refs["parent_vector"].as_str().or(refs["delegation_vector"].as_str())?;
    (vector["kind"].as_str() != Some("delegation")).then(|| name.to_owned())
}

/// The envelope that a vector has, or else the one that its inputs make.
fn envelope_of(kind: Kind, vector: &Json) -> Json {
    let made = || sealed(kind, &envelope::unsigned(kind, &vector["inputs"]), false);
    vector["expected"].get("envelope").map_or_else(made, Json::clone)
}

fn request(
    kind: Kind,
    own: &Json,
    links: &[Json],
    inputs: &Node,
) -> Result<(&'static str, Fields)> {
    let now = inputs.json.get("verified_at").unwrap_or(&own["issued_at"]);
    let leaf = Json::from(links.last());
    Ok(match kind {
        Kind::Delegation => (VERIFY_DELEGATION, fields! { "delegation" => own, "now" => now }),
        Kind::Subdelegation => (
            VERIFY_SUBDELEGATION,
            fields! { "subdelegation" => own, "parent" => leaf, "now" => now },
        ),
        Kind::Revocation => {
            (VERIFY_REVOCATION, fields! { "revocation" => own, "delegation" => leaf })
        }
        Kind::Action => {
            let revocations = inputs.optional("revocations").map(|it| it.items()).transpose()?;
            let revocation = |values: &Node| {
                values.get("signed_at")?;
                let values = values.json.clone().with("delegation_id", &leaf["id"]);
                Ok(sealed(Kind::Revocation, &envelope::unsigned(Kind::Revocation, &values), false))
            };
            let revocations = revocations.iter().flatten().map(revocation);
            let input = fields! { "action" => own, "delegation" => &links[0] }
                .with("chain", links[1..].to_vec())
                .with("revocations", revocations.collect::<Result<Json>>()?);
            match inputs.optional("max_skew_seconds") {
                _ if now.is_null() => (AUDIT_ACTION, input),
                None => (VERIFY_ACTION, input.with("now", now)),
                Some(it) => {
                    (VERIFY_ACTION, input.with("now", now).with("max_skew_seconds", it.json))
                }
            }
        }
    })
}

/// An action that a grant allows, just after a revocation of it.
fn action_after(revocation: &Json, grant: &Json) -> Json {
    let time = revocation["signed_at"].as_str().filter(|time| millis(time).is_some());
    let values = values(Kind::Action)
        .with("address", &grant["agent"]["address"])
        .with("delegation_id", &grant["id"])
        .with("signed_at", Json::from(time.map(|time| after(time, 1000))))
        .with("scope_exercised", Json::from(envelope::scopes(grant).first().copied()));
    sealed(Kind::Action, &unsigned(Kind::Action, &values), false)
}
