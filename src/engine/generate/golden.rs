//! The golden files: what the generators make, once it has been checked.

use std::collections::HashSet;

use super::swept;
use crate::engine::adapter::Answer;
use crate::engine::protocol::{Generators, Ops, Role, Slot};
use crate::engine::runner::judge::{Judgement, judge};
use crate::engine::suite::{Manifest, Registry};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Expect, Field, Fields, Level, VectorFile};

/// Runs the generators of the wanted suites. The error lists all that is wrong with what they made.
pub fn files(registry: &Registry, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<VectorFile>> {
    let mut all = Vec::new();
    let mut problems = Vec::new();
    for generators in registry.generators().filter(|generators| is_wanted(generators.suite)) {
        let mut files = (generators.files)();
        for case in files.iter_mut().flat_map(|file| &mut file.cases) {
            complete(registry, generators, case);
        }
        files.push(swept::file(registry, generators, &mut problems));
        problems.extend(check_suite(registry, generators, &files));
        all.extend(files);
    }
    if problems.is_empty() {
        return Ok(all);
    }
    Err(Error::new(format!("the generators made bad cases:\n{}", problems.join("\n"))))
}

/// Marks what a case needs, and gives a draft the reference's answer at a fair level.
fn complete(registry: &Registry, generators: &Generators, case: &mut Case) {
    registry.ops.mark_needs(case);
    if !case.is_draft() {
        return;
    }
    if let Some(fair) = swept::Fair::of(registry, generators, &case.op, &case.input) {
        fair.give(registry, generators, case);
    }
}

fn check_suite(registry: &Registry, generators: &Generators, files: &[VectorFile]) -> Vec<String> {
    let name = generators.suite;
    let Some(suite) = registry.suite(name) else {
        return vec![format!("suites/{name}.toml is missing")];
    };
    let mut problems = Vec::new();
    let paths: Vec<_> = files.iter().map(|file| format!("../vectors/{}.json", file.name)).collect();
    if paths != suite.files {
        problems.push(format!("suites/{name}.toml must have files = {paths:?}"));
    }
    let mut names = HashSet::new();
    let mut tested = HashSet::new();
    for file in files {
        for case in &file.cases {
            let full = format!("{}/{}", file.name, case.id);
            let is_plain =
                |b: u8| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' | b'.' | b'/');
            if !full.starts_with(&format!("{name}/")) || !full.bytes().all(is_plain) {
                problems.push(format!("{full}: a name is `{name}/` and then a-z, 0-9 and `-_./`"));
            }
            if let Err(problem) = check_case(registry, suite, case)
                .and_then(|()| check_twin(registry.ops.role(&case.op), file, case))
            {
                problems.push(format!("{full}: {problem}"));
            }
            if let Some(full) = names.replace(full) {
                problems.push(format!("{full}: the name is repeated"));
            }
            tested.extend(&case.rules);
        }
    }
    let untested = suite.rules.iter().filter(|rule| !tested.contains(&rule.id));
    problems
        .extend(untested.map(|rule| format!("suites/{name}.toml: rule {} has no case", rule.id)));
    problems
}

/// A verifier or a parser that turns everything down must not pass its negative cases.
fn check_twin(role: Role, file: &VectorFile, case: &Case) -> std::result::Result<(), String> {
    let is_negative = role.is_negative(&case.expect);
    let Some(id) = &case.twin else {
        let is_due = is_negative && role != Role::Builder;
        return if is_due {
            Err("a negative case of a verifier or a parser has a twin".into())
        } else {
            Ok(())
        };
    };
    let twin = file
        .cases
        .iter()
        .find(|twin| twin.id == *id)
        .ok_or(format!("no twin `{id}` in its file"))?;
    Err(if !is_negative {
        "only a negative case has a twin".into()
    } else if twin.op != case.op {
        format!("its twin `{id}` has another op")
    } else if twin.expect.choices().any(|choice| role.is_negative(choice)) {
        format!("its twin `{id}` may be turned down too")
    } else if let Some(part) = twin.needs.iter().find(|part| !case.needs.contains(part)) {
        format!("its twin `{id}` needs {part}, and so must it")
    } else {
        return Ok(());
    })
}

fn check_case(
    registry: &Registry,
    suite: &Manifest,
    case: &Case,
) -> std::result::Result<(), String> {
    if case.why.is_empty() || case.rules.is_empty() {
        return Err("a built-in case has a rule and a reason".into());
    }
    for (index, id) in case.rules.iter().enumerate() {
        let rule = suite.rules.iter().find(|rule| rule.id == *id).ok_or(format!("no rule {id}"))?;
        if index == 0 && case.level == Level::Must && rule.level != Level::Must {
            return Err(format!("the case is `must`, but its rule {id} is only `{}`", rule.level));
        }
    }
    if let Some(part) = case.needs.iter().find(|part| !suite.parts.contains_key(*part)) {
        return Err(format!("it needs {part}, which is not in the suite's [parts]"));
    }
    let op = registry.ops.get(&case.op).ok_or(format!("no op `{}`", case.op))?;
    check_fields(op.input, &case.input)?;
    if let Some(slot) = op.input.iter().find(|s| !s.is_optional && case.input.get(s.name).is_none())
    {
        return Err(format!("the input has no `{}`", slot.name));
    }

    let outcomes = match &case.expect {
        Expect::Policy(policy) if policy.outcomes.len() < 2 => {
            return Err("a policy is a choice".into());
        }
        Expect::Policy(policy) => policy.outcomes.iter().map(|outcome| &outcome.1).collect(),
        expect => vec![expect],
    };
    let answer = registry.reference(&case.op, &case.input);
    check_reference(&registry.ops, outcomes[0], &answer)?;
    outcomes.into_iter().try_for_each(|outcome| match outcome {
        Expect::Output(fields) if fields.is_empty() => Err("the expected output is empty".into()),
        Expect::Output(fields) => check_fields(op.output, fields),
        _ => Ok(()),
    })
}

fn check_fields(slots: &[Slot], fields: &Fields) -> std::result::Result<(), String> {
    fields.iter().try_for_each(|(name, field)| {
        let is_bytes = matches!(field, Field::Bytes(_));
        let declared = slots.iter().any(|slot| slot.name == name && slot.is_bytes == is_bytes);
        let kind = if is_bytes { "bytes" } else { "JSON" };
        declared.then_some(()).ok_or(format!("the op has no {kind} field `{name}`"))
    })
}

/// The reference must meet the expectation, and refuse for the stated reason and no other.
fn check_reference(ops: &Ops, expect: &Expect, answer: &Answer) -> std::result::Result<(), String> {
    let right_reason = match (expect, answer) {
        (Expect::Reject(reason), Err(refusal)) => refusal.code() == Some(reason),
        _ => true,
    };
    if right_reason
        && judge(expect, answer, &|op, input| ops.run(op, input)) == Judgement::Met(None)
    {
        return Ok(());
    }
    let got =
        answer.as_ref().map_or_else(|error| format!("{error:?}"), |f| f.to_json().to_string());
    let expected = expect.to_json().to_string();
    Err(format!(
        "expected {}, but the reference gives {}",
        excerpt(expected, 600),
        excerpt(got, 600)
    ))
}
