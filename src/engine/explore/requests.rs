//! Where a suite's fuzzed requests come from, and what each should get. The main type is
//! [`Requests`].

use std::collections::{BTreeMap, BTreeSet};

use super::mutate;
use crate::engine::adapter::Answer;
use crate::engine::primitives::json::Json;
use crate::engine::protocol::{Generators, Leeway};
use crate::engine::suite::Plan;
use crate::engine::support::error::Result;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Case, Expect, Field, Fields, Level, Verify};

/// The most cases of one op that are kept to be mutated.
const MAX_SEEDS: usize = 5000;

/// Any suite has its own cases to mutate. A built-in one also has a generator, which knows more.
pub struct Requests<'a> {
    pub suite: String,
    plan: &'a Plan,
    generators: Option<&'static Generators>,
    ops: Vec<Seeds>,
}

/// What the cases of one op show of it.
#[derive(Default)]
struct Seeds {
    cases: Vec<Case>,
    /// The fields that choose among a few values, with those values. Any other is no request.
    choices: BTreeMap<String, Vec<Field>>,
    /// The types that stand at each place in its plain JSON.
    shapes: BTreeSet<String>,
    /// How an answer is checked, if its bytes may vary.
    check: Option<Verify>,
}

impl<'a> Requests<'a> {
    /// `plan` has the one suite.
    pub fn new(plan: &'a Plan) -> Result<Self> {
        let generators = plan
            .registry
            .generators()
            .find(|generators| plan.targets().all(|target| target == generators.suite));
        let (mut suite, mut ops) = (String::new(), BTreeMap::<_, Seeds>::new());
        for item in plan.cases() {
            let item = item?;
            suite.clone_from(&item.origin.suite);
            let seeds = ops.entry(item.case.op.clone()).or_default();
            if let Expect::Verify(verify) = &item.case.expect {
                seeds.check.get_or_insert_with(|| (**verify).clone());
            }
            // Around a `should` or a policy, correct implementations differ.
            if item.case.level == Level::Must
                && seeds.cases.len() < MAX_SEEDS
                && generators.is_none()
            {
                seeds.cases.push(item.case.into_owned());
            }
        }
        let mut ops: Vec<_> = ops.into_values().filter(|seeds| !seeds.cases.is_empty()).collect();
        ops.iter_mut().for_each(Seeds::learn);
        Ok(Self { suite, plan, generators, ops })
    }

    /// A valid or nearly valid request. `None` if there is nothing to make one from.
    pub fn draw(&self, rng: &mut Rng) -> Option<Case> {
        if let Some(generators) = self.generators {
            let (op, input) = (generators.fuzz)(rng);
            return Some(Case::request(op, input));
        }
        let seeds = self.ops.get(rng.below(self.ops.len()))?;
        let seed = &seeds.cases[rng.below(seeds.cases.len())];
        let mut input = seed.input.clone();
        for _ in 0..rng.pick(&[1, 1, 1, 2, 3]) {
            let other = &seeds.cases[rng.below(seeds.cases.len())].input;
            let names: Vec<_> = other.iter().collect();
            let (name, theirs) = *names.get(rng.below(names.len()))?;
            let field = match input
                .get(name)
                .filter(|_| !seeds.choices.contains_key(name) && !rng.one_in(8))
            {
                Some(own) => mutate::field(rng, own, theirs),
                None => theirs.clone(),
            };
            input = input.with(name, field);
        }
        // What the mutant needs, and how its answer is checked, are as for the case that it came from.
        Some(Case {
            needs: seed.needs.clone(),
            expect: seed.expect.clone(),
            ..Case::request(&seed.op, input)
        })
    }

    /// Whether a request keeps to its op's contract, as far as the suite shows that.
    pub fn admits(&self, request: &Case) -> bool {
        let Some(seeds) = self.seeds(&request.op) else { return true };
        let is_declared = self.plan.ops.get(&request.op).is_some();
        let fits = |(name, field): (&str, &Field)| {
            let mut shapes = BTreeSet::new();
            add_shapes(name, field, &mut shapes);
            shapes.is_subset(&seeds.shapes)
                && seeds.choices.get(name).is_none_or(|values| values.contains(field))
        };
        request.input.iter().all(fits)
            && (is_declared
                || seeds
                    .cases
                    .iter()
                    .any(|seed| seed.input.iter().len() == request.input.iter().len()))
    }

    /// How far a correct implementation may differ from the reference's `answer`.
    pub fn leeway(&self, request: &Case, answer: &Answer) -> Leeway {
        let is_own = |generators: &&Generators| {
            self.plan.registry.protocols.iter().any(|protocol| {
                protocol.suites.iter().any(|suite| suite.suite == generators.suite)
                    && protocol.ops.iter().any(|op| op.name == request.op)
            })
        };
        let built_in = || {
            self.plan
                .registry
                .generators()
                .find(is_own)
                .filter(|_| self.plan.ops.is_built_in(&request.op))
        };
        if let Some(generators) = self.generators.or_else(built_in) {
            return (generators.leeway)(&request.op, &request.input);
        }
        let own = if let Expect::Verify(verify) = &request.expect { Some(&**verify) } else { None };
        match (own.or(self.seeds(&request.op).and_then(|seeds| seeds.check.as_ref())), answer) {
            (Some(check), Ok(_)) => {
                let current = |(name, old): (&'_ str, &Field)| {
                    (name.to_owned(), request.input.get(name).unwrap_or(old).clone())
                };
                let input: Fields = check.input.iter().map(current).collect();
                Leeway::Allowed(Expect::Verify(Box::new(Verify { input, ..check.clone() })))
            }
            _ => Leeway::None,
        }
    }

    fn seeds(&self, op: &str) -> Option<&Seeds> {
        self.ops.iter().find(|seeds| seeds.cases[0].op == op)
    }
}

impl Seeds {
    fn learn(&mut self) {
        let values = &mut self.choices;
        for (name, field) in self.cases.iter().flat_map(|case| case.input.iter()) {
            add_shapes(name, field, &mut self.shapes);
            let seen = values.entry(name.to_owned()).or_default();
            seen.extend((seen.len() <= 8 && !seen.contains(field)).then(|| field.clone()));
        }
        let is_word = |field: &Field| {
            let text = if let Field::Json(Json::String(text)) = field { text.as_str() } else { "" };
            (1..=24).contains(&text.len())
                && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        let has_others = values.len() > 1;
        values.retain(|_, seen| {
            has_others
                && seen.len() <= 8
                && 3 * seen.len() <= self.cases.len()
                && seen.iter().all(is_word)
        });
    }
}

/// The type of a field, and that of each of its elements if it is a list.
fn add_shapes(name: &str, field: &Field, shapes: &mut BTreeSet<String>) {
    let Field::Json(value) = field else { return };
    shapes.insert(format!("{name} {}", value.kind()));
    shapes.extend(
        value.as_array().into_iter().flatten().map(|item| format!("{name}[] {}", item.kind())),
    );
}
