//! Whether a set of vectors catches faults. The main type is [`Audit`].

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::faulty::wrong_answer;
use crate::engine::report::{exit, table};
use crate::engine::runner::judge::judge;
use crate::engine::suite::{Plan, Rule};
use crate::engine::support::error::Result;
use crate::engine::support::order;
use crate::engine::support::text::{count, excerpt};
use crate::engine::vector::write::ascii;
use crate::engine::vector::{Case, Level};

const MAX_LISTED: usize = 20;
const MAX_BREAKS: usize = 5;

#[derive(Default)]
pub struct Audit {
    cases: u64,
    rules: usize,
    untested: Vec<Rule>,
    measured: Measured,
    /// Whether the user named a reference.
    is_wrapped: bool,
}

/// What came of holding cases against the faults of a reference.
#[derive(Default)]
pub struct Measured {
    pub faults: Vec<Tested>,
    /// Cases that the reference fails. They would catch any fault, so they count for nothing.
    pub doubtful: Vec<String>,
    /// Requests on which the reference breaks, and so hides what a fault would do.
    pub breaks: Vec<String>,
    /// Ops that have cases, and that the reference does not have.
    pub absent: BTreeSet<String>,
    /// Ops and fields that have no case.
    pub gaps: Vec<String>,
}

/// A fault, and how the cases did against it.
pub struct Tested {
    /// Its row in the table.
    pub group: &'static str,
    pub name: String,
    pub cause: String,
    pub catch: Option<Catch>,
    /// A new case that catches it.
    pub offer: Option<Case>,
}

pub struct Catch {
    pub case: String,
    /// Only `should` cases catch it, so it passes a run that is not strict.
    pub needs_strict: bool,
}

impl Audit {
    /// Against the faults of the catalogue in the ops that have a case.
    pub fn of(plan: &Plan) -> Result<Self> {
        let mut audit = Self::default();
        let mut faults: Vec<(_, Option<Catch>)> =
            plan.registry.faults().map(|fault| (fault, None)).collect();
        let mut untested: BTreeMap<_, _> =
            order::gather(plan.own_rules().map(|rule| (rule.id.as_str(), rule)));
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
                audit.measured.doubtful.push(item.name);
                continue;
            }
            let needs_strict = case.level == Level::Should;
            for (fault, catch) in &mut faults {
                let is_better =
                    catch.as_ref().is_none_or(|catch| catch.needs_strict && !needs_strict);
                if is_better && wrong_answer(&plan.ops, fault, case).is_some() {
                    *catch = Some(Catch { case: item.name.clone(), needs_strict });
                }
            }
        }
        faults.retain(|(fault, _)| fault.ops.iter().any(|op| ops.contains(op)));
        audit.measured.faults.extend(faults.into_iter().map(|(fault, catch)| Tested {
            group: fault.name.split('.').next().unwrap_or_default(),
            name: fault.name.to_owned(),
            cause: fault.cause.to_owned(),
            catch,
            offer: None,
        }));
        audit.untested = untested.into_values().cloned().collect();
        Ok(audit)
    }

    /// Takes in what was measured with the user's own reference.
    pub fn add(&mut self, mut more: Measured) {
        more.faults.splice(..0, std::mem::take(&mut self.measured.faults));
        let known: HashSet<_> = more.doubtful.iter().cloned().collect();
        more.doubtful.extend(self.measured.doubtful.drain(..).filter(|case| !known.contains(case)));
        (self.measured, self.is_wrapped) = (more, true);
    }

    fn survivors(&self) -> impl Iterator<Item = &Tested> {
        self.measured.faults.iter().filter(|fault| fault.catch.is_none())
    }

    /// For each survivor that has one, a case that catches it.
    pub fn offers(&self) -> impl Iterator<Item = &Case> {
        self.survivors().filter_map(|fault| fault.offer.as_ref())
    }

    /// Whether the reference passes the cases, so that its other answers are worth recording.
    pub fn has_sound_reference(&self) -> bool {
        self.measured.doubtful.is_empty()
    }

    pub fn exit_code(&self) -> u8 {
        if self.survivors().next().is_some()
            || !self.untested.is_empty()
            || !self.has_sound_reference()
            || !self.measured.breaks.is_empty()
            || !self.measured.gaps.is_empty()
        {
            exit::FAILED
        } else if self.measured.faults.is_empty() || !self.measured.absent.is_empty() {
            exit::NO_CASE
        } else {
            exit::HOLDS
        }
    }

    pub fn render(&self, verbose: bool) -> String {
        let mut lines = Vec::new();
        let mut by_protocol = BTreeMap::<_, [usize; 3]>::new();
        let Measured { faults, doubtful, breaks, absent, gaps } = &self.measured;
        for fault in faults {
            let tally = by_protocol.entry(fault.group).or_default();
            tally[0] += 1;
            if let Some(Catch { case, needs_strict }) = &fault.catch {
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
        for Tested { name, cause, offer, .. } in self.survivors() {
            lines.push(format!("survives: {name}: {cause}"));
            lines.extend(offer.iter().map(|case| match verbose {
                true => format!("  offered: {}", ascii(&case.to_json().to_string())),
                false => {
                    format!("  offered: {}", excerpt(ascii(&case.input.to_json().to_string()), 200))
                }
            }));
        }
        lines.extend(gaps.iter().map(|gap| format!("no case: {}", excerpt(gap, 300))));
        lines.extend(self.untested.iter().map(|rule| {
            format!("no case: rule {}: {}", excerpt(&rule.id, 120), excerpt(&rule.text, 300))
        }));
        lines.extend(
            doubtful
                .iter()
                .take(MAX_LISTED)
                .map(|case| format!("the reference fails: {}", excerpt(case, 200))),
        );
        lines.extend(
            breaks.iter().take(MAX_BREAKS).map(|one| format!("the reference breaks: {one}")),
        );
        lines.extend(
            absent
                .iter()
                .map(|op| format!("not measured: the reference has no op {}", excerpt(op, 120))),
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
        let Measured { faults, doubtful, breaks, absent, gaps } = &self.measured;
        let (all, caught) = (faults.len(), faults.len() - self.survivors().count());
        let cases = count(self.cases, "case");
        let mut parts = vec![match (100 * caught).checked_div(all) {
            Some(percent) => format!("{caught} of {all} faults caught ({percent}%) by {cases}"),
            None if self.is_wrapped => format!("no fault was measured on the {cases}"),
            None => {
                format!(
                    "no fault was measured: the catalogue has none in the ops of the {cases}; --cmd 'COMMAND' wraps your own implementation in generic ones"
                )
            }
        }];
        parts.extend((self.rules > 0).then(|| {
            format!("{} of {} rules have a case", self.rules - self.untested.len(), self.rules)
        }));
        for (what, number, noun) in [
            ("the reference fails", doubtful.len(), "case"),
            ("the reference breaks on", breaks.len(), "request"),
            ("the reference lacks", absent.len(), "op"),
            ("the cases leave", gaps.len(), "gap"),
        ] {
            parts.extend((number > 0).then(|| format!("{what} {}", count(number, noun))));
        }
        format!(
            "{}: {}",
            if self.exit_code() == exit::HOLDS { "PASS" } else { "FAIL" },
            parts.join("; ")
        )
    }
}
