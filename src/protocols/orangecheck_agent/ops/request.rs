//! From a request to the reference and back. The main type is [`Examined`].

use super::names::*;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::{Json, Object};
use crate::engine::vector::{Field, FieldError, Fields, fields};
use crate::protocols::orangecheck::reference::wallet;
use crate::protocols::orangecheck::reference::{Ending, object};
use crate::protocols::orangecheck_agent::reference::verify::{Claim, Verifier};
use crate::protocols::orangecheck_agent::reference::{
    Check, Envelope, Failure, Kind, Mode, Scope, envelope, message, registry, subscope,
};

/// The recommended freshness bound.
const MAX_SKEW_SECONDS: u32 = 120;

/// All that is wrong with a request. Leeway, needs and faults are worked out from it too.
#[derive(Default)]
pub struct Examined {
    pub failures: Vec<Failure>,
    /// What a builder or a parser gives if it overlooks them, as far as it can.
    pub output: Fields,
}

impl From<Failure> for Examined {
    fn from(failure: Failure) -> Self {
        Self { failures: vec![failure], output: Fields::new() }
    }
}

impl Examined {
    pub fn answer(self, op: &str) -> Answer {
        match self.failures.first() {
            _ if op == IS_SUBSCOPE => Ok(fields! { "within" => self.failures.is_empty() }),
            None if VERIFIERS.contains(&op) => Ok(verdict(None)),
            None => Ok(self.output),
            Some(first) if VERIFIERS.contains(&op) && first.check != Check::NotChecked => {
                Ok(verdict(Some(first.code())))
            }
            Some(first) => Err(OpError::refuse(first.specific_code(), &first.detail)),
        }
    }
}

/// A verifier's output, with this error code or none.
pub fn verdict(code: Option<&str>) -> Fields {
    code.map_or(fields! { "valid" => true }, |code| fields! { "valid" => false, "code" => code })
}

pub fn run(op: &str, input: &Fields) -> Answer {
    examine(op, input)?.answer(op)
}

pub fn examine(op: &str, input: &Fields) -> Result<Examined, OpError> {
    if let Some(kind) = built_by(op) {
        return Ok(build(kind, input)?.unwrap_or_else(Examined::from));
    }
    Ok(match op {
        CANONICALIZE => {
            let output = fields! { "canonical" => envelope::canonical(input.json("envelope")?) };
            Examined { failures: Vec::new(), output }
        }
        SIGN => sign(input.json("envelope")?, input.str("private_key")?)?,
        IDENTIFY => identify(input.bytes("document")?).unwrap_or_else(Examined::from),
        PARSE_SCOPE => {
            let (scope, failures) = registry::read(input.str("scope")?, mode(input)?);
            let output = scope.map(|scope| fields! { "canonical" => scope.to_string() });
            Examined { failures, output: output.unwrap_or_default() }
        }
        IS_SUBSCOPE => {
            let (exercised, mut failures) = registry::read(input.str("exercised")?, mode(input)?);
            let (granted, more) = registry::read(input.str("granted")?, mode(input)?);
            let holds = exercised.zip(granted).is_none_or(|(a, b)| subscope::is_within(&a, &b));
            failures.extend(more.into_iter().chain(Check::Denied.unless(holds, "it is wider")));
            Examined { failures, ..Examined::default() }
        }
        _ => Examined { failures: verify(op, input)?, ..Examined::default() },
    })
}

fn build(kind: Kind, input: &Fields) -> Result<Result<Examined, Failure>, OpError> {
    let mut values = Object::new();
    for name in value_names(kind) {
        values.insert(name, input.json(name)?);
    }
    Ok(build_from(kind, values.into()))
}

/// The input fields of a kind's builder.
pub fn value_names(kind: Kind) -> impl Iterator<Item = &'static str> {
    let names = kind.lines().iter().filter(|name| **name != "bond_attestation");
    names.map(|name| if *name == "bond_sats" { "bond" } else { *name })
}

fn build_from(kind: Kind, mut values: Json) -> Result<Examined, Failure> {
    if let Some(scopes) = values["scopes"].as_array() {
        let canonical = |scope: &Json| match scope.as_str() {
            Some(text) => Ok(Json::from(Scope::parse(text)?.to_string())),
            None => Ok(scope.clone()),
        };
        let scopes = scopes.iter().map(canonical).collect::<Result<Json, Failure>>()?;
        values = values.with("scopes", scopes);
    }
    let json = envelope::unsigned(kind, &values);
    let it = Envelope::read(kind, &json)?;
    let output = fields! { "message" => it.message.join(Ending::Bare), "id" => &it.id };
    Ok(Examined { failures: authoring_failures(&it), output })
}

/// Why the signed members of an envelope should not be written.
fn authoring_failures(it: &Envelope) -> Vec<Failure> {
    let mut found = message::failures(it.kind, &it.message);
    let scopes = it.message.get("scope_exercised").map_or_else(|| it.scopes(), |one| vec![one]);
    found.extend(message::scope_failures(&scopes, Mode::Permissive));
    found
}

fn read_any(json: &Json) -> Result<Envelope<'_>, Failure> {
    let unknown = || Check::Kind.fails("`kind` is none of OC Agent's four");
    Envelope::read(envelope::kind_of(json).ok_or_else(unknown)?, json)
}

fn sign(json: &Json, private_key: &str) -> Result<Examined, OpError> {
    let it = match read_any(json) {
        Ok(it) => it,
        Err(failure) => return Ok(failure.into()),
    };
    let signature = wallet::sign(it.signer(), it.id.as_bytes(), private_key)?;
    let output = fields! { "id" => &it.id, "signature" => signature };
    Ok(Examined { failures: authoring_failures(&it), output })
}

fn identify(document: &[u8]) -> Result<Examined, Failure> {
    let (mut failures, mut not_checked) = (Vec::new(), Vec::new());
    let message = if document.trim_ascii_start().starts_with(b"{") {
        let json = object::parse(document)?;
        let it = read_any(&json)?;
        let offline =
            Verifier { mode: Mode::Permissive, checks_signatures: false, now: None, max_skew: 0 };
        offline.envelope(it.kind, &json, &mut failures);
        failures.extend(authoring_failures(&it));
        not_checked.extend((!json["ots"].is_null()).then_some("anchor"));
        it.message
    } else {
        let (message, found) = message::parse(document)?;
        failures = found;
        message
    };
    let has_bond = message.get("bond_attestation").is_some_and(|id| id != "none");
    not_checked.extend(has_bond.then_some("bond"));
    let not_checked = Json::from_iter(not_checked);
    let output = fields! { "id" => message::id(&message), "not_checked" => not_checked };
    Ok(Examined { failures, output })
}

fn verify(op: &str, input: &Fields) -> Result<Vec<Failure>, OpError> {
    let no_time = || FieldError::new("now", "is not a UTC timestamp");
    let no_bound = || FieldError::new("max_skew_seconds", "is not a whole number below 2^32");
    let seconds = match optional(input, "max_skew_seconds") {
        Json::Null => MAX_SKEW_SECONDS,
        bound => bound.as_u64().and_then(|it| it.try_into().ok()).ok_or_else(no_bound)?,
    };
    let verifier = Verifier {
        mode: mode(input)?,
        checks_signatures: checks_signatures(input),
        now: match op {
            AUDIT_ACTION | VERIFY_REVOCATION => None,
            _ => Some(message::millis(input.str("now")?).ok_or_else(no_time)?),
        },
        max_skew: i64::from(seconds) * 1000,
    };
    let mut found = Vec::new();
    match op {
        VERIFY_DELEGATION => {
            verifier.envelope(Kind::Delegation, input.json("delegation")?, &mut found);
        }
        VERIFY_SUBDELEGATION => {
            let parent = verified_grant(input, "parent")?;
            verifier.link(input.json("subdelegation")?, &parent, &mut found);
        }
        VERIFY_REVOCATION => {
            let target = verified_grant(input, "delegation")?;
            found = verifier.revocation(input.json("revocation")?, &target);
        }
        _ => {
            let claim = Claim {
                action: input.json("action")?,
                root: input.json("delegation")?,
                chain: list(input, "chain")?,
                revocations: list(input, "revocations")?,
            };
            verifier.action(&claim, &mut found);
        }
    }
    Ok(found)
}

fn verified_grant<'a>(input: &'a Fields, name: &str) -> Result<Envelope<'a>, FieldError> {
    let grant = read_any(input.json(name)?).ok().filter(|it| it.kind.is_grant());
    grant.ok_or_else(|| FieldError::new(name, "is not the envelope of a grant"))
}

/// A JSON field, or null.
pub fn optional<'a>(input: &'a Fields, name: &str) -> &'a Json {
    input.json(name).unwrap_or(&Json::Null)
}

pub fn list<'a>(input: &'a Fields, name: &str) -> Result<&'a [Json], FieldError> {
    match optional(input, name) {
        Json::Null => Ok(&[]),
        other => other.as_array().ok_or_else(|| FieldError::new(name, "is not an array")),
    }
}

pub fn checks_signatures(input: &Fields) -> bool {
    optional(input, "skip_signatures").as_bool() != Some(true)
}

pub fn mode(input: &Fields) -> Result<Mode, FieldError> {
    match input.get("mode").map(|_| input.str("mode")).transpose()? {
        None | Some("strict") => Ok(Mode::Strict),
        Some("permissive") => Ok(Mode::Permissive),
        Some(_) => Err(FieldError::new("mode", "is neither `strict` nor `permissive`")),
    }
}

/// Every envelope of a request.
pub fn envelopes(input: &Fields) -> impl Iterator<Item = &Json> {
    let members = input.iter().flat_map(|(_, field)| match field {
        Field::Json(json) => json.as_array().unwrap_or(std::slice::from_ref(json)),
        Field::Bytes(_) => &[],
    });
    members.filter(|json| json.as_object().is_some())
}

/// Every revocation of a request.
pub fn revocations(input: &Fields) -> impl Iterator<Item = &Json> {
    list(input, "revocations").unwrap_or_default().iter().chain(input.json("revocation").ok())
}

/// The grant of a request that a revocation names.
pub fn target<'a>(input: &'a Fields, revocation: &Json) -> Option<&'a Json> {
    envelopes(input).find(|grant| grant["id"] == revocation["delegation_id"])
}

/// Every scope string of a request.
pub fn scope_texts(input: &Fields) -> Vec<&str> {
    let own = ["scope", "exercised", "granted", "scope_exercised"];
    let mut texts: Vec<_> = own.iter().filter_map(|name| input.str(name).ok()).collect();
    texts.extend(list(input, "scopes").unwrap_or_default().iter().filter_map(Json::as_str));
    for json in envelopes(input) {
        texts.extend(envelope::scopes(json).into_iter().chain(json["scope_exercised"].as_str()));
    }
    texts
}

/// Every scope of a request that parses.
pub fn scopes(input: &Fields) -> Vec<Scope> {
    scope_texts(input).into_iter().filter_map(|text| Scope::parse(text).ok()).collect()
}
