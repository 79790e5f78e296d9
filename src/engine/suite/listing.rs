//! Describing suites, ops, rules, cases, policies, parts and faults.

use std::collections::{BTreeMap, BTreeSet};

use super::Plan;
use crate::engine::primitives::json::{Json, object};
use crate::engine::protocol::{Op, Slot};
use crate::engine::report::table;
use crate::engine::runner::Item;
use crate::engine::runner::select::Selection;
use crate::engine::support::error::Result;
use crate::engine::support::text::{count, excerpt, visible};
use crate::engine::vector::write::as_text;
use crate::engine::vector::{Case, Expect, Field, Fields};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Topic {
    Suites,
    Ops,
    Rules,
    Cases,
    Policies,
    Parts,
    Faults,
}

/// One thing that is listed: as cells of a table, or as a JSON object.
pub struct Row {
    pub cells: Vec<String>,
    pub json: Json,
}

/// What the selected cases add up to.
#[derive(Default)]
struct Index {
    /// With the number of cases, and the ops.
    suites: Vec<(String, u64, BTreeSet<String>)>,
    /// With the number of cases, and an example.
    ops: BTreeMap<String, (u64, Option<Case>)>,
    rules: BTreeMap<String, u64>,
    parts: BTreeMap<String, u64>,
    policies: BTreeMap<String, (BTreeSet<String>, String)>,
}

pub struct Listing<'a> {
    pub plan: &'a Plan,
    pub selection: &'a Selection,
}

impl Listing<'_> {
    pub fn cases(&self) -> impl Iterator<Item = Result<Item<'_>>> {
        self.plan.cases().filter(|item| {
            item.as_ref().map_or(true, |item| self.selection.admits(&item.name, &item.case.op))
        })
    }

    /// Everything but cases, which are streamed.
    pub fn rows(&self, topic: Topic) -> Result<Vec<Row>> {
        let index = self.index()?;
        Ok(match topic {
            Topic::Suites | Topic::Cases => index.suites.iter().map(|row| suite(self.plan, row)).collect(),
            Topic::Ops => index.ops.iter().map(|(name, (cases, example))| op(name, self.plan.ops.get(name), *cases, example.as_ref())).collect(),
            Topic::Rules => self.rules(index.rules),
            Topic::Policies => index.policies.iter().map(|(name, (outcomes, example))| Row {
                cells: vec![visible(name), visible(Vec::from_iter(outcomes.iter().map(String::as_str)).join(" | ")), format!("such as {}", visible(example))],
                json: object! { "name" => name, "outcomes" => outcomes.iter().collect::<Json>(), "example" => example },
            }).collect(),
            Topic::Parts => index.parts.iter().map(|(name, cases)| part(self.plan, name, *cases)).collect(),
            Topic::Faults => self.plan.registry.faults().filter(|fault| fault.ops.iter().any(|op| index.ops.contains_key(*op))).map(|fault| Row {
                cells: vec![fault.name.to_owned(), format!("{}; {}", fault.cause, fault.fix)],
                json: object! { "name" => fault.name, "cause" => fault.cause, "fix" => fault.fix, "ops" => fault.ops.iter().copied().collect::<Json>() },
            }).collect(),
        })
    }

    fn index(&self) -> Result<Index> {
        let mut index = Index::default();
        for item in self.cases() {
            let Item { name, origin, case, .. } = item?;
            if index.suites.last().is_none_or(|suite| suite.0 != origin.suite) {
                index.suites.push((origin.suite.clone(), 0, BTreeSet::new()));
            }
            index
                .suites
                .last_mut()
                .into_iter()
                .for_each(|suite| _ = (suite.1 += 1, suite.2.insert(case.op.clone())));
            case.rules.iter().for_each(|rule| *index.rules.entry(rule.clone()).or_default() += 1);
            case.needs.iter().for_each(|part| *index.parts.entry(part.clone()).or_default() += 1);
            if let Expect::Policy(policy) = &case.expect {
                let outcomes = &mut index
                    .policies
                    .entry(policy.name.clone())
                    .or_insert((BTreeSet::new(), name))
                    .0;
                outcomes.extend(policy.outcomes.iter().map(|outcome| outcome.0.clone()));
            }
            let (cases, example) = index.ops.entry(case.op.clone()).or_default();
            *cases += 1;
            keep_example(example, &case);
        }
        Ok(index)
    }

    fn rules(&self, mut cases: BTreeMap<String, u64>) -> Vec<Row> {
        let known = self.plan.rules();
        let is_filtered = !self.selection.filters.is_empty() || !self.selection.ops.is_empty();
        let own = self
            .plan
            .own_rules()
            .map(|rule| (rule.id.clone(), cases.remove(&rule.id).unwrap_or(0)));
        let own: Vec<_> = own.filter(|(_, cases)| *cases > 0 || !is_filtered).collect();
        let row = |(id, cases): (String, u64)| {
            let (level, text, source) = known
                .get(&id)
                .map_or(("", "", ""), |rule| (rule.level.name(), &rule.text, &rule.source));
            let cited =
                if source.is_empty() { text.to_owned() } else { format!("{text} [{source}]") };
            Row {
                cells: vec![visible(&id), level.to_owned(), count(cases, "case"), visible(cited)],
                json: object! { "id" => &id, "level" => level, "cases" => cases, "text" => text, "source" => source },
            }
        };
        own.into_iter().chain(cases).map(row).collect()
    }
}

fn suite(plan: &Plan, (name, cases, ops): &(String, u64, BTreeSet<String>)) -> Row {
    let about = plan.manifests().find(|suite| suite.name == *name).map_or("", |suite| &suite.about);
    Row {
        cells: vec![visible(name), count(*cases, "case"), count(ops.len(), "op"), about.to_owned()],
        json: object! { "name" => name, "cases" => *cases, "ops" => ops.iter().collect::<Json>(), "about" => about },
    }
}

fn part(plan: &Plan, name: &str, cases: u64) -> Row {
    let about = plan.manifests().find_map(|suite| suite.parts.get(name)).map_or("", String::as_str);
    Row {
        cells: vec![visible(name), count(cases, "case"), visible(about)],
        json: object! { "name" => name, "cases" => cases, "about" => about },
    }
}

/// An op takes several lines, which are all in its one cell.
fn op(name: &str, known: Option<&Op>, cases: u64, example: Option<&Case>) -> Row {
    let (about, input, output) =
        known.map_or(("", &[][..], &[][..]), |op| (op.about, op.input, op.output));
    let kind = |slot: &Slot| if slot.is_bytes { "bytes" } else { "JSON" };
    let cells = |side: &str, slot: &Slot| {
        let kind = format!("{}{}", kind(slot), if slot.is_optional { ", optional" } else { "" });
        vec![format!("  {side}"), slot.name.to_owned(), kind, slot.about.to_owned()]
    };
    let fields = input
        .iter()
        .map(|slot| cells("input", slot))
        .chain(output.iter().map(|slot| cells("output", slot)));
    let mut lines = vec![format!("{} ({}) {about}", visible(name), count(cases, "case"))];
    lines.extend(table::align(&fields.collect::<Vec<_>>()));
    lines.extend(
        example
            .iter()
            .flat_map(|case| example_lines(known, case, 2000))
            .map(|line| format!("  {line}")),
    );
    let slots = |slots: &[Slot]| {
        let slot = |slot: &Slot| object! { "name" => slot.name, "type" => kind(slot).to_lowercase(), "optional" => slot.is_optional, "about" => slot.about };
        slots.iter().map(slot).collect::<Json>()
    };
    let json = object! { "name" => name, "about" => about, "cases" => cases, "input" => slots(input), "output" => slots(output), "example" => example.map(Case::to_json) };
    Row { cells: vec![lines.join("\n") + "\n"], json }
}

/// Keeps the first case that shows most: an output, and then no field of empty bytes.
pub fn keep_example(example: &mut Option<Case>, case: &Case) {
    let is_full = |fields: &Fields| {
        !fields.iter().any(|(_, field)| matches!(field, Field::Bytes(bytes) if bytes.is_empty()))
    };
    let worth = |case: &Case| match &case.expect {
        Expect::Output(output) if !case.is_draft() => Some(is_full(&case.input) && is_full(output)),
        _ => None,
    };
    if example.as_ref().is_none_or(|example| worth(example) < worth(case)) {
        *example = Some(case.clone());
    }
}

/// A request and its answer for people: a field a line, each cut to about `limit` bytes.
pub fn example_lines(known: Option<&Op>, case: &Case, limit: usize) -> Vec<String> {
    let show = |field: &Field| match field {
        Field::Json(value) => excerpt(value.to_string(), limit),
        Field::Bytes(bytes) if bytes.is_empty() => "(no bytes)".to_owned(),
        Field::Bytes(bytes) => match as_text(bytes) {
            Some(text) => excerpt(text, limit),
            None => format!("hex {}", excerpt(hex::encode(bytes), limit)),
        },
    };
    let side = |arrow: &str, fields: &Fields| -> Vec<String> {
        let line = |(name, field)| format!("{arrow} {}: {}", visible(name), show(field));
        fields.iter().map(line).collect()
    };
    let answer = match (known.map(|op| (op.run)(&case.input)), case.expect.choices().next()) {
        (Some(Ok(output)), _) => side("←", &output),
        (_, Some(Expect::Output(output))) => side("←", output),
        (_, Some(Expect::Verify(check))) => {
            vec![format!("← any output that {} accepts", visible(&check.op))]
        }
        _ => vec!["← a refusal".to_owned()],
    };
    [side("→", &case.input), answer].concat()
}
