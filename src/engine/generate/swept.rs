//! Making the cases of a [`Sweep`], each with the reference's answer at a fair level.
//!
//! Every value at every place would be too many cases. So the places that accept a value share one
//! case, and only the refusals that tell something new get their own.

use std::collections::{HashMap, HashSet};

use crate::engine::protocol::sweep::{Kind, Stated, Sweep, Twin, Variant};
use crate::engine::protocol::{Generators, Leeway};
use crate::engine::suite::Registry;
use crate::engine::vector::{Case, Expect, Fields, Harm, Level, VectorFile};

/// The changes to text that a careless comparison or pattern overlooks.
const SLIGHT: [&str; 9] = [
    "one-case",
    "upper-case",
    "other-last",
    "shorter",
    "longer",
    "space-last",
    "line-feed-last",
    "decomposed",
    "composed",
];

/// What may be asked of every implementation on one request.
pub struct Fair {
    expect: Expect,
    level: Level,
    is_open: bool,
}

impl Fair {
    /// `None` if the request breaks its op's contract.
    pub fn of(
        registry: &Registry,
        generators: &Generators,
        op: &str,
        input: &Fields,
    ) -> Option<Self> {
        let own = match registry.reference(op, input) {
            Ok(output) => Expect::Output(output),
            Err(error) => Expect::reject(error.code()?),
        };
        let leeway = (generators.leeway)(op, input);
        let is_open = leeway == Leeway::Open;
        let (expect, level) = match leeway {
            Leeway::None => (own, Level::Must),
            Leeway::Should | Leeway::Open => (own, Level::Should),
            Leeway::Allowed(expect @ Expect::Policy(_)) => (expect, Level::Policy),
            Leeway::Allowed(expect) => (expect, Level::Must),
        };
        Some(Self { expect, level, is_open })
    }

    /// A case is a `must` only if its rule is one.
    pub fn give(self, registry: &Registry, generators: &Generators, case: &mut Case) {
        let rules = registry.suite(generators.suite).map_or(&[][..], |suite| &suite.rules);
        let rule = rules.iter().find(|rule| case.rules.first() == Some(&rule.id));
        let is_must = rule.is_some_and(|rule| rule.level == Level::Must);
        case.level = if is_must { self.level } else { self.level.max(Level::Should) };
        case.expect = self.expect;
    }

    fn policy(&self) -> Option<&str> {
        if let Expect::Policy(policy) = &self.expect { Some(&policy.name) } else { None }
    }
}

/// The file `<suite>/sweep`. What is wrong with a sweep joins `problems`.
pub fn file(
    registry: &Registry,
    generators: &Generators,
    problems: &mut Vec<String>,
) -> VectorFile {
    let mut file = VectorFile::named(format!("{}/sweep", generators.suite));
    for sweep in &(generators.sweeps)() {
        let mut maker =
            Maker { registry, generators, sweep, cases: Vec::new(), known: HashSet::new() };
        if let Err(problem) = maker.make() {
            problems.push(format!("{}/{}: {problem}", file.name, sweep.name));
        }
        file.cases.append(&mut maker.cases);
    }
    file
}

/// A finished input that the spec does not leave open.
struct Tried {
    input: Fields,
    fair: Fair,
    /// Whether the reference turns it down.
    is_refused: bool,
}

impl Tried {
    fn is_plainly_valid(&self) -> bool {
        !self.is_refused && self.fair.level == Level::Must
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.is_refused, self.fair.level, self.fair.policy())
            == (other.is_refused, other.fair.level, other.fair.policy())
    }
}

struct Maker<'a> {
    registry: &'a Registry,
    generators: &'a Generators,
    sweep: &'a Sweep,
    cases: Vec<Case>,
    /// The inputs of `cases`, as text.
    known: HashSet<String>,
}

impl Maker<'_> {
    fn make(&mut self) -> Result<(), String> {
        let sample = self.attempt(&self.sweep.sample).filter(Tried::is_plainly_valid);
        let sample = sample.ok_or("the sample is not plainly valid")?;
        self.add("sample", "The valid input that the cases beside it vary.", sample, 0);

        let mut groups: Vec<Vec<Variant>> = Vec::new();
        for variant in self.sweep.variants() {
            if variant.parts_a_pair || matches!(variant.kind, Kind::List | Kind::Map) {
                // Beside another change, a comparison or an index would not be put to the test.
                self.add_alone(&variant);
                continue;
            }
            let is_same =
                |first: &Variant| (first.kind, first.value()) == (variant.kind, variant.value());
            match groups.iter_mut().find(|group| is_same(&group[0])) {
                Some(group) => group.push(variant),
                None => groups.push(vec![variant]),
            }
        }
        groups.iter().for_each(|group| self.add_group(group));

        let (mut last, mut valid) = (0, HashMap::new());
        for Stated { label, why, input, is_valid, twin, harm } in &self.sweep.stated {
            let tried = self.attempt(input);
            if is_valid.is_some() && *is_valid != tried.as_ref().map(|tried| !tried.is_refused) {
                return Err(format!("{label} is open, or the reference judges it otherwise"));
            }
            let Some(tried) = tried else { continue };
            let is_twin = !tried.is_refused && tried.fair.level != Level::Policy;
            let is_plain = tried.is_plainly_valid();
            let twin = match twin {
                Twin::Sample => 0,
                Twin::LastValid => last,
                Twin::FirstValidOf(labels) => {
                    labels.iter().find_map(|label| valid.get(label).copied()).unwrap_or(0)
                }
            };
            let harm = harm.filter(|_| tried.is_refused);
            let at = self.add(label, why, tried, twin);
            self.cases[at].harm = self.cases[at].harm.or(harm);
            last = if is_twin { at } else { last };
            valid.extend(is_plain.then_some((label, at)));
        }
        Ok(())
    }

    fn attempt(&self, variant: &Fields) -> Option<Tried> {
        let (op, input) = (self.sweep.op, (self.sweep.finish)(variant)?);
        let fair = Fair::of(self.registry, self.generators, op, &input).filter(|it| !it.is_open)?;
        let rules = &self.registry.suite(self.generators.suite)?.rules;
        // A choice that only the fuzzer meets has no rule, and so no case.
        if fair.policy().is_some_and(|policy| rules.iter().all(|rule| rule.id != policy)) {
            return None;
        }
        let is_refused = self.registry.ops.role(op).is_negative(fair.expect.choices().next()?);
        Some(Tried { input, fair, is_refused })
    }

    fn attempt_all(&self, variants: &[&Variant]) -> Option<Tried> {
        let sample = self.sweep.sample.clone();
        self.attempt(&variants.iter().try_fold(sample, |input, variant| variant.onto(&input))?)
    }

    fn add_alone(&mut self, variant: &Variant) {
        if variant.parts_a_pair && !is_telling(variant) {
            return;
        }
        let Some(mut tried) = self.attempt(&variant.input) else { return };
        if deforms(variant) {
            // An implementation may refuse the request, sooner than compare such an identifier.
            if !tried.is_refused || tried.fair.level == Level::Policy {
                return;
            }
            tried.fair.level = Level::Should;
        }
        if !tried.is_refused || is_telling(variant) {
            self.add(&variant.label, &variant.why, tried, 0);
        }
    }

    /// The cases for one value at several places.
    fn add_group(&mut self, group: &[Variant]) {
        let all: Vec<_> = group.iter().collect();
        // No implementation has to accept an identifier that has lost its form.
        let may_accept = !deforms(&group[0]);
        if may_accept && let Some(tried) = self.attempt_all(&all).filter(Tried::is_plainly_valid) {
            return self.add_shared(&all, tried);
        }
        let mut shared: Vec<(Vec<&Variant>, Tried)> = Vec::new();
        for variant in group {
            let Some(alone) = self.attempt(&variant.input) else { continue };
            if alone.is_refused || !may_accept {
                if alone.is_refused && is_telling(variant) {
                    let at = self.add(&variant.label, &variant.why, alone, 0);
                    // What was signed after the change is no forgery.
                    self.cases[at].harm = self.sweep.is_finished.then_some(Harm::AcceptsMalformed);
                }
                continue;
            }
            let joined = shared.iter().position(|it| it.1.is_like(&alone)).and_then(|at| {
                let members = [&shared[at].0[..], &[variant]].concat();
                let tried = self.attempt_all(&members).filter(|tried| tried.is_like(&alone))?;
                Some((at, (members, tried)))
            });
            match joined {
                Some((at, together)) => shared[at] = together,
                None => shared.push((vec![variant], alone)),
            }
        }
        shared.into_iter().for_each(|(members, tried)| self.add_shared(&members, tried));
    }

    fn add_shared(&mut self, members: &[&Variant], tried: Tried) {
        let others: Vec<_> = members[1..].iter().map(|it| format!("`{}`", it.place())).collect();
        let why = match others.is_empty() {
            true => members[0].why.clone(),
            false => format!("{} Likewise {}.", members[0].why, others.join(", ")),
        };
        self.add(&members[0].label, &why, tried, 0);
    }

    /// Gives the index of the case with this input. `twin` is an index too.
    fn add(&mut self, label: &str, why: &str, tried: Tried, twin: usize) -> usize {
        let Tried { input, fair, is_refused } = tried;
        if !self.known.insert(input.to_json().to_string()) {
            return self.cases.iter().position(|case| case.input == input).unwrap_or_default();
        }
        let Sweep { name, op, rule, refusal_rule, blame, .. } = self.sweep;
        let usual = if is_refused { refusal_rule } else { rule };
        let rule = fair.policy().map(str::to_owned).or_else(|| blame(op, &input));
        let mut case = Case::request(op, input);
        (case.id, case.why) = (format!("{name}/{label}"), why.to_owned());
        case.rules.push(rule.unwrap_or_else(|| usual.clone()));
        fair.give(self.registry, self.generators, &mut case);
        if self.registry.ops.role(op).is_negative(&case.expect) {
            case.twin = Some(self.cases[twin].id.clone());
            case.needs.clone_from(&self.cases[twin].needs);
        }
        self.registry.ops.mark_needs(&mut case);
        self.cases.push(case);
        self.cases.len() - 1
    }
}

/// Whether it is worth a case that this variant is turned down, or told from the text of its pair.
/// A field with a syntax refuses nearly all awkward text, and for one reason.
fn is_telling(variant: &Variant) -> bool {
    let value = variant.value();
    match variant.kind {
        Kind::List | Kind::Map => matches!(value, "empty" | "reversed" | "repeated"),
        _ if SLIGHT.contains(&value.strip_prefix("near-").unwrap_or(value)) => true,
        kind => !variant.parts_a_pair && !matches!(kind, Kind::Text | Kind::Identifier),
    }
}

/// Whether an identifier may have lost its size, its alphabet or its prefix.
fn deforms(variant: &Variant) -> bool {
    let keeps_form = [
        "one-case",
        "other-last",
        "other-middle",
        "zeros-first",
        "zeros-last",
        "zeros",
        "ones",
        "digits",
    ];
    variant.kind == Kind::Identifier
        && !keeps_form.contains(&variant.value().trim_start_matches("all-"))
}
