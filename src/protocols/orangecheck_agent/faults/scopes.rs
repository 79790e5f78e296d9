//! Wrong readings of scopes, and wrong comparisons.

use crate::engine::adapter::Answer;
use crate::engine::vector::{Fields, fields};
use crate::protocols::Fault;
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::ops::request::{examine, run};
use crate::protocols::orangecheck_agent::reference::registry::{self, integer};
use crate::protocols::orangecheck_agent::reference::scope::Constraint;
use crate::protocols::orangecheck_agent::reference::scope::Operator::*;
use crate::protocols::orangecheck_agent::reference::subscope::meets;
use crate::protocols::orangecheck_agent::reference::{Check, Scope};

/// Whether an exercised scope meets a granted constraint; `None` where the fault has no effect.
type Meets = fn(&Scope, &Constraint) -> Option<bool>;

const COMPARISONS: &[(&str, &str, &str, Meets)] = &[
    (
        "orangecheck.agent.omitted-key-passes",
        "a key that the exercised scope omits counts as met",
        "demand every granted key but a wildcard's",
        |own, granted| own.get(&granted.key).is_none().then_some(true),
    ),
    (
        "orangecheck.agent.exercised-wildcard-passes",
        "an exercised wildcard meets any constraint",
        "let only a granted wildcard match anything",
        |own, granted| (own.get(&granted.key)?.operator == Any).then_some(true),
    ),
    (
        "orangecheck.agent.wildcard-needs-key",
        "a granted wildcard demands its key",
        "demand nothing of it",
        |own, granted| (granted.operator == Any).then(|| own.get(&granted.key).is_some()),
    ),
    (
        "orangecheck.agent.values-ignoring-case",
        "values are compared without regard to case",
        "compare them byte for byte",
        |own, granted| {
            Some(equalities(own, granted)?.eq_ignore_ascii_case(&granted.value))
                .filter(|same| *same)
        },
    ),
    (
        "orangecheck.agent.every-key-a-prefix",
        "any value that starts with the granted one meets it",
        "do so for `content_hash_prefix` alone",
        |own, granted| Some(equalities(own, granted)?.starts_with(&granted.value)),
    ),
    (
        "orangecheck.agent.no-prefix-key",
        "`content_hash_prefix` must be equal",
        "take any value that starts with it",
        |own, granted| Some(equalities(own, granted)? == granted.value),
    ),
    (
        "orangecheck.agent.not-equal-by-bytes",
        "`!=` compares integers as text",
        "compare them as numbers",
        |own, granted| {
            let own = own.get(&granted.key).filter(|_| granted.operator == NotEqual)?;
            integer(&own.value)?;
            Some(own.operator == if own.value == granted.value { NotEqual } else { Equal })
        },
    ),
    (
        "orangecheck.agent.any-exclusion-passes",
        "any `!=` meets a granted `!=`",
        "demand the same value",
        |own, granted| {
            (granted.operator == NotEqual && own.get(&granted.key)?.operator == NotEqual)
                .then_some(true)
        },
    ),
    (
        "orangecheck.agent.strict-bound-included",
        "`<` and `>` admit their own bound",
        "stop one short of it",
        |own, granted| {
            let operator =
                [(Below, AtMost), (Above, AtLeast)].iter().find(|it| it.0 == granted.operator)?.1;
            Some(meets(own, &Constraint { operator, ..granted.clone() }))
        },
    ),
    (
        "orangecheck.agent.numbers-as-text",
        "bounds are compared as text",
        "compare them as integers",
        |own, granted| {
            let own = own.get(&granted.key).filter(|it| it.operator == Equal)?;
            (granted.operator == AtMost).then(|| own.value <= granted.value)
        },
    ),
    (
        "orangecheck.agent.operator-ignored",
        "the exercised operator is ignored under a bound",
        "compare ranges, not numbers",
        |own, granted| renumbered(own, granted, |it| Some(integer(&it.value)?.to_string()), true),
    ),
    ("orangecheck.agent.numbers-wrap", "numbers wrap at 32 bits", "use 64 bits", |own, granted| {
        integer(&granted.value).filter(|bound| i32::try_from(*bound).is_ok())?;
        renumbered(own, granted, |it| Some((integer(&it.value)? as i32).to_string()), false)
    }),
    (
        "orangecheck.agent.unregistered-key-dropped",
        "permissive mode drops a granted key that it does not know",
        "let every granted key bind",
        |own, granted| (!registry::keys(own)?.contains(&granted.key.as_str())).then_some(true),
    ),
];

pub fn all() -> Vec<Fault> {
    let comparison = |&(name, cause, fix, wrong): &(_, _, _, Meets)| {
        Fault::new(name, cause, fix, &[IS_SUBSCOPE], move |_, input| compared(input, &[], wrong))
    };
    let mut all: Vec<_> = COMPARISONS.iter().map(comparison).collect();
    all.extend([
        Fault::new(
            "orangecheck.agent.loose-numbers",
            "hex, exponents and fractions count as numbers under a bound",
            "take decimal integers only",
            &[IS_SUBSCOPE],
            |_, input| {
                compared(input, &[Check::Spelling], |own, granted| {
                    renumbered(own, granted, loose_number, false)
                })
            },
        ),
        Fault::new(
            "orangecheck.agent.values-lowered",
            "bare values are put in lower case",
            "keep them as written",
            &[PARSE_SCOPE],
            |_, input| {
                respelled(input, |all| {
                    all.iter_mut()
                        .filter(|it| !it.is_quoted)
                        .for_each(|it| it.value.make_ascii_lowercase());
                })
            },
        ),
        Fault::new(
            "orangecheck.agent.quotes-dropped",
            "quotes are dropped where a value needs none",
            "keep them as written",
            &[PARSE_SCOPE],
            |_, input| {
                respelled(input, |all| {
                    let is_plain = |text: &str| {
                        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric())
                    };
                    all.iter_mut()
                        .filter(|it| is_plain(&it.value))
                        .for_each(|it| it.is_quoted = false);
                })
            },
        ),
        Fault::new(
            "orangecheck.agent.constraints-as-text",
            "constraints are sorted by their whole text",
            "sort them by key",
            &[PARSE_SCOPE],
            |_, input| respelled(input, |all| all.sort_by_key(Constraint::to_string)),
        ),
        Fault::new(
            "orangecheck.agent.spaces-removed",
            "white space in a scope is removed",
            "refuse it",
            &[PARSE_SCOPE],
            |op, input| {
                run(
                    op,
                    &input
                        .clone()
                        .with("scope", input.str("scope")?.replace(char::is_whitespace, "")),
                )
            },
        ),
    ]);
    all
}

/// The exercised value, if both constraints are equalities.
fn equalities<'a>(own: &'a Scope, granted: &Constraint) -> Option<&'a str> {
    let own = own.get(&granted.key)?;
    (own.operator == Equal && granted.operator == Equal).then_some(&own.value)
}

/// Under a bound, compares the exercised value as `read` gives it.
fn renumbered(
    own: &Scope,
    granted: &Constraint,
    read: fn(&Constraint) -> Option<String>,
    drops_operator: bool,
) -> Option<bool> {
    let it = own.get(&granted.key).filter(|it| drops_operator || it.operator == Equal)?;
    let is_bound = matches!(granted.operator, Below | AtMost | Above | AtLeast);
    is_bound.then_some(meets(&own.clone().with(&it.key, &read(it)?), granted))
}

fn loose_number(it: &Constraint) -> Option<String> {
    let number = match it.value.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok()?,
        None if it.value.is_empty() => 0,
        None => it.value.parse::<f64>().ok()?.ceil() as i64,
    };
    Some(number.to_string())
}

fn compared(input: &Fields, overlooked: &[Check], wrong: Meets) -> Answer {
    let failures = examine(IS_SUBSCOPE, input)?.failures;
    let parses =
        failures.iter().all(|it| it.check == Check::Denied || overlooked.contains(&it.check));
    let is_within =
        match (Scope::parse(input.str("exercised")?), Scope::parse(input.str("granted")?)) {
            (Ok(own), Ok(granted)) if parses && own.name == granted.name => granted
                .constraints
                .iter()
                .all(|it| wrong(&own, it).unwrap_or_else(|| meets(&own, it))),
            _ => false,
        };
    Ok(fields! { "within" => is_within })
}

fn respelled(input: &Fields, change: fn(&mut [Constraint])) -> Answer {
    let output = run(PARSE_SCOPE, input)?;
    let Ok(mut scope) = Scope::parse(input.str("scope")?) else { return Ok(output) };
    change(&mut scope.constraints);
    Ok(fields! { "canonical" => scope.to_string() })
}
