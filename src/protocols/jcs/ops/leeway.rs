//! Where a correct implementation may differ from the reference, for any text.

use super::survey::Survey;
use crate::engine::vector::Fields;
use crate::protocols::Leeway;
use crate::protocols::shared::jcs;

pub fn leeway(_op: &str, input: &Fields) -> Leeway {
    let Some(survey) = Survey::of(input.bytes("json").unwrap_or_default()) else {
        return Leeway::None;
    };
    match (jcs::canonicalize(survey.text.as_bytes()), survey.choice) {
        _ if survey.is_too_deep => Leeway::Open,
        // A parser that drops a repeated member also drops whatever else is wrong inside it.
        _ if survey.repeats_a_name => Leeway::Should,
        _ if survey.turns_on_late_digits => Leeway::Open,
        // Every choice is between this form and a refusal, so the first stands for them all.
        (Ok(canonical), Some(choice)) => Leeway::Allowed(choice.expect(canonical)),
        _ => Leeway::None,
    }
}

/// The checks of the input that RFC 8785, 5 gives to the application, not to the canonicalizer.
pub fn needs(_op: &str, input: &Fields) -> Vec<&'static str> {
    let json = input.bytes("json").unwrap_or_default();
    // Invalid Unicode, NaN and infinity are errors of the canonicalizer itself (3.2.2.2, 3.2.2.3).
    let is_only_ill_formed = |text: &str| {
        let text = text.to_ascii_lowercase();
        let mut words = text.split(|c: char| !c.is_ascii_alphabetic());
        !words.any(|word| matches!(word, "nan" | "inf" | "infinity"))
    };
    match Survey::of(json) {
        Some(survey) if survey.repeats_a_name => vec!["jcs.duplicate-check"],
        None if std::str::from_utf8(json).is_ok_and(is_only_ill_formed) => vec!["jcs.syntax-check"],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::vector::Level;
    use crate::protocols::jcs::cases;
    use crate::protocols::jcs::ops::choices::{NEGATIVE_ZERO, TOP_LEVEL_SCALARS};
    use crate::protocols::jcs::ops::{CANONICALIZE, input};

    #[test]
    fn leeway_is_what_the_cases_allow() {
        for case in cases::files().into_iter().flat_map(|file| file.cases) {
            let found = leeway(&case.op, &case.input);
            let allowed = match (case.rules[0].as_str(), case.level) {
                ("jcs.digits-beyond-20" | "jcs.depth-10000", _) => Leeway::Open,
                // These cases advise one outcome of a policy.
                ("jcs.any-value", _) => {
                    Leeway::Allowed(TOP_LEVEL_SCALARS.expect(case.input.bytes("json").unwrap()))
                }
                (_, Level::Must) => Leeway::None,
                (_, Level::Should) => Leeway::Should,
                (_, Level::Policy) => Leeway::Allowed(case.expect),
            };
            assert_eq!(found, allowed, "{}", case.id);
        }
    }

    #[test]
    fn only_a_refusal_that_the_application_owes_needs_a_part() {
        for case in cases::files().into_iter().flat_map(|file| file.cases) {
            let parts: &[_] = match case.rules[0].as_str() {
                _ if case.twin.is_none() => &[],
                "jcs.duplicate-keys" => &["jcs.duplicate-check"],
                rule if rule.ends_with("grammar") => &["jcs.syntax-check"],
                // With no byte-order mark, these are ASCII with NULs between the tokens.
                _ if case.id.starts_with("utf-") && case.id.ends_with('e') => &["jcs.syntax-check"],
                _ => &[],
            };
            assert_eq!(needs(&case.op, &case.input), parts, "{}", case.id);
        }
    }

    #[test]
    fn a_choice_excuses_no_other_error() {
        for (json, allowed) in [
            (r#"{"a":1e400,"a":1}"#, Leeway::Should),
            (r#"{"a":1,"a":1,}"#, Leeway::None),
            (r#"[-0,"\ud800"]"#, Leeway::None),
            ("\u{feff}[1e400]", Leeway::None),
            ("[-0,1e-400]", Leeway::Allowed(NEGATIVE_ZERO.expect("[0,0]"))),
            ("[1.797693134862315807937289714054e308]", Leeway::Open),
        ] {
            assert_eq!(leeway(CANONICALIZE, &input(json)), allowed, "{json}");
        }
    }
}
