//! Where the spec leaves a choice, or its owners' code differs from it on purpose.

use super::names::*;
use super::request::{self, Examined, examine, optional, verdict};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Field, Fields, fields};
use crate::protocols::Leeway;
use crate::protocols::orangecheck_agent::reference::registry::{self, Type, integer};
use crate::protocols::orangecheck_agent::reference::scope::{Constraint, Operator};
use crate::protocols::orangecheck_agent::reference::{
    Check, Envelope, Failure, Kind, Scope, envelope, message,
};

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let Ok(examined) = examine(op, input) else { return Leeway::Open };
    let has = |check| examined.failures.iter().any(|it| it.check == check);
    if has(Check::NotChecked) || has(Check::Unclear) || trusts_a_bad_grant(op, input) {
        return Leeway::Open;
    }
    if let (PARSE_SCOPE, Ok(text), []) = (op, input.str("scope"), &examined.failures[..])
        && text.ends_with("()")
    {
        return choice("empty-list", [("dropped", Expect::Output(examined.output)), refused()]);
    }
    if op != CANONICALIZE && has_unclear_scopes(op, input) {
        return Leeway::Open;
    }
    match op {
        CANONICALIZE => of_canonicalize(optional(input, "envelope")),
        PARSE_SCOPE | IS_SUBSCOPE => Leeway::None,
        IDENTIFY if examined.failures.is_empty() => {
            Leeway::Allowed(Expect::Output(examined.output.without("not_checked")))
        }
        IDENTIFY if examined.failures.iter().all(is_advice) => Leeway::Should,
        IDENTIFY => Leeway::None,
        _ if VERIFIERS.contains(&op) => of_verifier(op, input, &examined.failures),
        _ => of_author(op, input, examined),
    }
}

/// Whether a grant that the op takes as verified could not have been.
fn trusts_a_bad_grant(op: &str, input: &Fields) -> bool {
    let name = match op {
        VERIFY_SUBDELEGATION => "parent",
        VERIFY_REVOCATION => "delegation",
        _ => return false,
    };
    let document = fields! { "document" => Field::bytes(optional(input, name).to_string()) };
    !examine(IDENTIFY, &document).is_ok_and(|it| it.failures.is_empty())
}

fn choice<const N: usize>(name: &str, outcomes: [(&str, Expect); N]) -> Leeway {
    Leeway::Allowed(Expect::policy(&format!("orangecheck.agent.{name}"), outcomes))
}

fn refused() -> (&'static str, Expect) {
    ("refused", Expect::reject("E_MALFORMED"))
}

fn gives(code: Option<&str>) -> Expect {
    Expect::Output(verdict(code))
}

/// The spec describes the form, but no sentence tells a verifier to refuse another.
fn is_advice(failure: &Failure) -> bool {
    use Check::*;
    matches!(failure.check, Decimals | LeapSecond | Network | EmptyContent | NotCanonical | Reason)
}

/// Section 6 sorts the `scopes` of a delegation, and says nothing of any other list.
fn of_canonicalize(json: &Json) -> Leeway {
    match envelope::kind_of(json).filter(|kind| Envelope::read(*kind, json).is_ok()) {
        None => Leeway::Open,
        Some(Kind::Subdelegation) if !envelope::scopes(json).is_sorted() => Leeway::Should,
        Some(_) => Leeway::None,
    }
}

fn of_author(op: &str, input: &Fields, examined: Examined) -> Leeway {
    let has = |check| examined.failures.iter().any(|it| it.check == check);
    let forges_a_line = request::scope_texts(input).iter().any(|text| text.contains('\n'));
    match &examined.failures[..] {
        _ if has(Check::LineBreak) || forges_a_line || (op == SIGN && has(Check::Reason)) => {
            Leeway::None
        }
        // A signer must not write such a reason, but a verifier must build its message.
        [only] if only.check == Check::Reason => {
            choice("odd-reason", [refused(), ("built", Expect::Output(examined.output))])
        }
        [_, ..] => Leeway::Should,
        [] if op == SIGN => {
            let signer = &optional(input, "envelope")["sig"]["pubkey"];
            let id = Field::bytes(examined.output.str("id").unwrap_or_default());
            let claim = fields! { "address" => signer, "message" => id };
            let valid = fields! { "valid" => true };
            Leeway::Allowed(Expect::verify("bip322.verify", claim, &["signature"], valid))
        }
        // A builder may hold scopes against the registry.
        [] if request::scopes(input).iter().any(is_unregistered) => Leeway::Open,
        [] => Leeway::None,
    }
}

fn is_unregistered(scope: &Scope) -> bool {
    !registry::failures(scope, registry::Mode::Strict).is_empty()
}

fn of_verifier(op: &str, input: &Fields, failures: &[Failure]) -> Leeway {
    let is_unsorted = request::envelopes(input).any(|json| !envelope::scopes(json).is_sorted());
    let is_tied = revokes_at_the_same_instant(input);
    let only_since = failures.iter().all(|it| it.check == Check::RevokedSince);
    let is_unclear = has_unclear_members(op, input);
    let any_code = Leeway::Allowed(Expect::Output(fields! { "valid" => false }));
    match failures {
        [] if is_unclear || (is_unsorted && is_tied) => Leeway::Open,
        [] if is_unsorted => choice(
            "unsorted-scopes",
            [("sorted", gives(None)), ("refused", Expect::Output(fields! { "valid" => false }))],
        ),
        [] if is_tied => {
            choice("same-instant", [("stands", gives(None)), ("revoked", gives(Some("E_REVOKED")))])
        }
        [] => Leeway::None,
        _ if failures.iter().all(is_advice) => Leeway::Should,
        _ if is_unclear && failures.iter().any(|it| it.code() == "E_REVOKED") => Leeway::Open,
        _ if is_unclear || is_unsorted || (is_tied && !only_since) => any_code,
        [only] if only.in_action && only.check != Check::Signature && has_one_code(only) => choice(
            "action-code",
            [("stamp", gives(Some(only.code()))), ("own", gives(Some(only.specific_code())))],
        ),
        _ if has_one_verdict(op, input, failures) => Leeway::None,
        _ => any_code,
    }
}

/// Whether the spec names the code of this failure.
fn has_one_code(failure: &Failure) -> bool {
    !is_advice(failure)
        && !matches!(failure.check, Check::NoScopes | Check::Algorithm | Check::Pubkey)
}

/// Whether the spec names the first failure's code, and puts that failure first.
fn has_one_verdict(op: &str, input: &Fields, failures: &[Failure]) -> bool {
    let first = &failures[0];
    let is_exercised = |failure: &Failure| {
        let text = optional(input, "action")["scope_exercised"].as_str();
        let mode = request::mode(input).ok();
        text.zip(mode).is_some_and(|(text, mode)| registry::read(text, mode).1.contains(failure))
    };
    let is_named = match op {
        VERIFY_REVOCATION => matches!(first.check, Check::Revoker | Check::Signature),
        // 7.2 and step 12 give a malformed exercised scope different codes.
        _ => !is_exercised(first) && (!first.in_action || first.check == Check::Signature),
    };
    // Vector v09 has the grammar before the ID, and the pages order an action's steps differently.
    let is_loose = |it: &Failure| {
        it.in_action || matches!(it.code(), "E_REVOKED" | "E_BAD_ID") || op == VERIFY_REVOCATION
    };
    let is_first = failures.iter().all(|it| it.code() == first.code())
        || (first.code() != "E_MALFORMED" || first.check == Check::Backwards)
            && !failures.iter().any(is_loose);
    has_one_code(first) && is_named && is_first
}

/// 9.3 wants the revocation before the action; the owners' code takes the same instant too.
fn revokes_at_the_same_instant(input: &Fields) -> bool {
    let time = |json: &Json| message::millis(json["signed_at"].as_str()?);
    let signed = time(optional(input, "action"));
    signed.is_some() && request::revocations(input).any(|json| time(json) == signed)
}

/// Whether a member is absent or odd that the schema shows, but that no step reads.
fn has_unclear_members(op: &str, input: &Fields) -> bool {
    let is_odd = |json: &Json| match envelope::kind_of(json) {
        _ if request::revocations(input).any(|it| std::ptr::eq(it, json)) => false,
        Some(Kind::Delegation) => json.get("bond").is_none(),
        Some(Kind::Action) => {
            let is_anchor = json["ots"].as_object().is_some_and(|members| members.len() == 6);
            json["content"].get("ref").is_none()
                || !(is_anchor || json.get("ots").is_some_and(Json::is_null))
        }
        _ => false,
    };
    let is_odd_revocation = |json: &Json| {
        let Ok(it) = Envelope::read(Kind::Revocation, json) else { return op != VERIFY_REVOCATION };
        let failures = message::failures(it.kind, &it.message);
        json["signer"]["alg"].as_str() != Some("bip322")
            || failures.iter().any(|it| it.check != Check::Reason)
    };
    request::envelopes(input).any(is_odd) || request::revocations(input).any(is_odd_revocation)
}

fn has_unclear_scopes(op: &str, input: &Fields) -> bool {
    let is_unclear = |text: &&str| {
        let Ok(scope) = Scope::parse(text) else { return false };
        // Sorting keeps the length, so this is `()` or `key*`.
        let is_respelled = scope.to_string().len() != text.len();
        let is_recorded = optional(input, "action")["scope_exercised"].as_str() == Some(text);
        is_respelled
            || (is_recorded && scope.to_string() != *text)
            || text.contains(|c: char| c.is_control() || c == '\u{feff}')
    };
    let scopes = request::scopes(input);
    let all: Vec<_> = scopes.iter().flat_map(|scope| &scope.constraints).collect();
    let compares = op == IS_SUBSCOPE || VERIFIERS.contains(&op);
    request::scope_texts(input).iter().any(is_unclear)
        || all.iter().any(|it| is_unclear_constraint(it))
        || (compares && all.iter().any(|a| all.iter().any(|b| are_two_spellings(a, b))))
}

/// An ordering on what is no integer key, or a value that only looks like its type.
fn is_unclear_constraint(it: &Constraint) -> bool {
    let is_ordering = !matches!(it.operator, Operator::Any | Operator::Equal | Operator::NotEqual);
    match Type::of(&it.key) {
        Type::Integer => false,
        _ if is_ordering => true,
        Type::Address | Type::Url => !it.value.is_ascii() || (it.is_quoted && it.value.is_empty()),
        _ => false,
    }
}

/// The spec does not say whether `"a"` is `a`, nor whether `=` compares integers as numbers.
fn are_two_spellings(a: &Constraint, b: &Constraint) -> bool {
    let are_equalities = a.operator == Operator::Equal && b.operator == Operator::Equal;
    let is_one_number = Type::of(&a.key) == Type::Integer
        && integer(&a.value).is_some_and(|number| integer(&b.value) == Some(number));
    a.key == b.key
        && match a.value == b.value {
            true => a.is_quoted != b.is_quoted,
            false => are_equalities && is_one_number,
        }
}
