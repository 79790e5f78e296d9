//! Whether a set of vectors catches the faults of the catalogue. The main type is [`Audit`].

use std::collections::{BTreeMap, HashSet};

use super::faulty::wrong_answer;
use crate::engine::protocol::Fault;
use crate::engine::report::{exit, table};
use crate::engine::runner::judge::judge;
use crate::engine::suite::{Plan, Rule};
use crate::engine::support::error::Result;
use crate::engine::support::text::{count, excerpt};
use crate::engine::vector::Level;

const MAX_LISTED: usize = 20;

#[derive(Default)]
pub struct Audit {
    cases: u64,
    /// The faults in ops that have a case, each with the case that catches it.
    faults: Vec<(Fault, Option<Catch>)>,
    rules: usize,
    untested: Vec<Rule>,
    /// Cases that the reference fails. They would catch any fault, so they count for nothing.
    doubtful: Vec<String>,
}

struct Catch {
    case: String,
    /// Only `should` cases catch it, so it passes a run that is not strict.
    needs_strict: bool,
}

impl Audit {
    pub fn of(plan: &Plan) -> Result<Self> {
        let mut audit = Self {
            faults: plan.registry.faults().map(|fault| (fault, None)).collect(),
            ..Self::default()
        };
        let mut untested: BTreeMap<_, _> =
            plan.own_rules().map(|rule| (rule.id.as_str(), rule)).collect();
        audit.rules = untested.len();
        let mut ops = HashSet::new();
        for item in plan.cases() {
            let item = item?;
            let case = &*item.case;
            audit.cases += 1;
            case.rules.iter().for_each(|rule| _ = untested.remove(rule.as_str()));
            let Some(op) = plan.ops.get(&case.op).filter(|op| plan.ops.is_built_in(op.name)) else {
                continue;
            };
            ops.insert(op.name);
            if !judge(&case.expect, &(op.run)(&case.input), &|op, input| plan.ops.run(op, input))
                .is_met()
            {
                audit.doubtful.push(item.name);
                continue;
            }
            let needs_strict = case.level == Level::Should;
            for (fault, catch) in &mut audit.faults {
                let is_better =
                    catch.as_ref().is_none_or(|catch| catch.needs_strict && !needs_strict);
                if is_better && wrong_answer(&plan.ops, fault, case).is_some() {
                    *catch = Some(Catch { case: item.name.clone(), needs_strict });
                }
            }
        }
        audit.faults.retain(|(fault, _)| fault.ops.iter().any(|op| ops.contains(op)));
        audit.untested = untested.into_values().cloned().collect();
        Ok(audit)
    }

    fn survivors(&self) -> impl Iterator<Item = &Fault> {
        self.faults.iter().filter(|(_, catch)| catch.is_none()).map(|(fault, _)| fault)
    }

    pub fn exit_code(&self) -> u8 {
        if self.survivors().next().is_some()
            || !self.untested.is_empty()
            || !self.doubtful.is_empty()
        {
            exit::FAILED
        } else if self.faults.is_empty() {
            exit::NO_CASE
        } else {
            exit::HOLDS
        }
    }

    pub fn render(&self, verbose: bool) -> String {
        let mut lines = Vec::new();
        let mut by_protocol = BTreeMap::<_, [usize; 3]>::new();
        for (fault, catch) in &self.faults {
            let tally =
                by_protocol.entry(fault.name.split('.').next().unwrap_or_default()).or_default();
            tally[0] += 1;
            if let Some(Catch { case, needs_strict }) = catch {
                tally[1] += 1;
                tally[2] += usize::from(*needs_strict);
                let strict = if *needs_strict { ", with --strict" } else { "" };
                lines.extend(
                    verbose.then(|| {
                        format!("caught: {} by {}{strict}", fault.name, excerpt(case, 200))
                    }),
                );
            }
        }
        lines.extend(
            self.survivors().map(|fault| format!("survives: {}: {}", fault.name, fault.cause)),
        );
        lines.extend(self.untested.iter().map(|rule| {
            format!("no case: rule {}: {}", excerpt(&rule.id, 120), excerpt(&rule.text, 300))
        }));
        lines.extend(
            self.doubtful
                .iter()
                .take(MAX_LISTED)
                .map(|case| format!("the reference fails: {}", excerpt(case, 200))),
        );
        let header =
            ["protocol", "faults", "caught", "only with --strict"].map(str::to_owned).into();
        let rows = by_protocol.iter().map(|(name, tally)| {
            [(*name).to_owned()].into_iter().chain(tally.map(|n| n.to_string())).collect()
        });
        if !by_protocol.is_empty() {
            lines.extend(table::align(&[header].into_iter().chain(rows).collect::<Vec<_>>()));
        }
        lines.push(self.conclusion());
        lines.join("\n")
    }

    fn conclusion(&self) -> String {
        let (all, caught) = (self.faults.len(), self.faults.len() - self.survivors().count());
        let cases = count(self.cases, "case");
        let mut parts = vec![match (100 * caught).checked_div(all) {
            Some(percent) => format!("{caught} of {all} faults caught ({percent}%) by {cases}"),
            None => {
                format!("no fault was measured: the catalogue has none in the ops of the {cases}")
            }
        }];
        parts.extend((self.rules > 0).then(|| {
            format!("{} of {} rules have a case", self.rules - self.untested.len(), self.rules)
        }));
        parts.extend(
            (!self.doubtful.is_empty())
                .then(|| format!("the reference fails {}", count(self.doubtful.len(), "case"))),
        );
        format!(
            "{}: {}",
            if self.exit_code() == exit::HOLDS { "PASS" } else { "FAIL" },
            parts.join("; ")
        )
    }
}
