//! How far a correct implementation may differ from the reference on any request.
//!
//! A [`Survey`] lists the rules that a request touches, and their levels in the suite decide.

mod lines;
mod objects;
mod survey;

use survey::Survey;

use crate::engine::vector::{Fields, Level};
use crate::protocols::Leeway;
use crate::protocols::orangecheck::ops::{self, *};

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    survey(op, input).map_or(Leeway::Open, |survey| survey.weigh(op, input))
}

/// The `must` rules for which the request is turned down.
pub fn demands(op: &str, input: &Fields) -> Vec<&'static str> {
    survey(op, input).map(|survey| survey.broken_at(op, Level::Must)).unwrap_or_default()
}

/// The rule that decides a request that is not plainly valid.
pub fn main_rule(op: &str, input: &Fields) -> Option<String> {
    let survey = survey(op, input)?;
    let broken = [Level::Must, Level::Should].map(|level| survey.broken_at(op, level)).concat();
    let rule = broken.first().map(|rule| levels::binding(op, rule));
    let rule = rule.or(survey.doubts.first().copied())?;
    Some(format!("orangecheck.{}.{rule}", protocol_of(op)))
}

/// `None` if the request breaks its op's contract, or the spec leaves all of it open.
fn survey(op: &str, input: &Fields) -> Option<Survey> {
    match (ops::builder(op), ops::parser(op), op) {
        (Some(builder), ..) => lines::of_builder(builder, input),
        (_, Some(parser), _) => lines::of_parser(parser, input),
        (.., DOCUMENTED_ID | ATTEST_ID) => lines::of_id(op, input),
        (.., ATTEST_FORMAT_IDENTITIES | ATTEST_PARSE_IDENTITIES) => lines::of_list(op, input),
        (.., ATTEST_BOND) => Some(Survey::default()),
        (.., ATTEST_SCORE) => of_score(input),
        _ => objects::survey(op, input),
    }
}

/// Logarithms differ in their last bit, and languages in how they round a half.
fn of_score(input: &Fields) -> Option<Survey> {
    let number = |name| Some(input.json(name).ok()?.as_number()?.as_f64());
    let (sats, days) = (number("sats_bonded")?, number("days_unspent")?);
    if sats < 0.0 || days < 0.0 {
        return Some(Survey { broken: vec!["score-range"], ..Survey::default() });
    }
    let hundredths = sats.ln_1p() * (1.0 + days / 30.0) * 100.0;
    let is_near_a_half = (hundredths.fract() - 0.5).abs() <= hundredths * 1e-13;
    (sats < 2_f64.powi(53) && !is_near_a_half).then(Survey::default)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::vector::Case;
    use crate::protocols::orangecheck::PROTOCOL;

    fn cases() -> impl Iterator<Item = (String, Case)> {
        let files = PROTOCOL.suites.iter().flat_map(|suite| (suite.files)());
        files.flat_map(|file| {
            file.cases.into_iter().map(move |case| (format!("{}/{}", file.name, case.id), case))
        })
    }

    /// The cases state their levels, and the survey works them out from the input alone.
    #[test]
    fn leeway_is_never_stricter_than_a_case_nor_looser_than_a_must() {
        let disagrees = |case: &Case| match (case.level, leeway(&case.op, &case.input)) {
            (Level::Must, Leeway::None) | (Level::Should, Leeway::Should) => false,
            (Level::Must | Level::Policy, Leeway::Allowed(expect)) => expect != case.expect,
            (Level::Should | Level::Policy, Leeway::Open) => false,
            _ => true,
        };
        let wrong = cases().filter(|(_, case)| disagrees(case));
        let wrong: Vec<_> = wrong
            .map(|(name, case)| {
                format!("{name}: {:?}", survey(&case.op, &case.input).map(|s| (s.broken, s.doubts)))
            })
            .collect();
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }

    /// `generate` checks the reason of a refusal, but a status has none to check.
    #[test]
    fn a_malformed_message_breaks_the_rule_that_its_case_names() {
        // These say where a line belongs or which format it is of; the grammar sees only the lines.
        let broad = ["message", "replay", "extension-place", "precedence"];
        let mut checked = 0;
        let mut wrong = Vec::new();
        for (name, case) in cases().filter(|(_, case)| ops::parser(&case.op).is_some()) {
            let rule = case.rules.last().unwrap().rsplit('.').next().unwrap();
            if case.expect == levels::refusal(&case.op, rule) && !broad.contains(&rule) {
                let broken = survey(&case.op, &case.input).unwrap().broken;
                wrong.extend((!broken.contains(&rule)).then(|| format!("{name}: {broken:?}")));
                checked += 1;
            }
        }
        assert!(wrong.is_empty() && checked > 1000, "{checked}\n{}", wrong.join("\n"));
    }
}
