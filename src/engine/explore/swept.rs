//! A suite's own cases with awkward values put in them. The main type is [`Sweep`].

use std::collections::{BTreeSet, HashMap, HashSet};

use super::requests::Requests;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{self, Json};
use crate::engine::protocol::Leeway;
use crate::engine::protocol::sweep::{self, variants};
use crate::engine::runner::{Item, Referee};
use crate::engine::suite::{Loading, Plan};
use crate::engine::support::error::Result;
use crate::engine::support::kind::Kind;
use crate::engine::support::order;
use crate::engine::support::text::excerpt;
use crate::engine::vector::load::Found;
use crate::engine::vector::native::{self, Reading};
use crate::engine::vector::{Case, Expect, Field, Fields, Level, VectorFile};

/// Ends the name of the file that `generate --grow` writes.
pub const GROWN: &str = "/grown";
/// Ends the name of a file that `audit --out` makes.
pub const OFFERED: &str = "/offered";

/// The cases of one op are of a class if they have the same level, needs, fields and choices.
const MAX_CLASSES: usize = 32;
/// The most cases of one class that are swept.
const MAX_SEEDS: usize = 8;

pub struct Sweep<'a> {
    plan: &'a Plan,
    requests: Requests<'a>,
    /// The cases that are swept: for each op, valid ones that each show something new.
    pub seeds: Vec<Item<'a>>,
}

/// The targets of `plan` without the files that a sweep made, so that sweeping again finds the
/// same. `None` if it has no such file, or no other.
pub fn without_swept(plan: &Plan, targets: &[String]) -> Result<Option<Plan>> {
    let is_swept = |found: &&Found| {
        [GROWN, OFFERED].iter().any(|end| found.name().ends_with(end))
            && Kind::of_file(&found.path) == Some(Kind::Vectors)
    };
    let paths = plan.files().filter(is_swept).map(|found| found.path.to_string_lossy());
    let exclude = &paths.map(|path| globset::escape(&path)).collect::<Vec<_>>();
    if exclude.is_empty() || exclude.len() == plan.files().count() {
        return Ok(None);
    }
    Plan::load_for(plan.registry, targets, Loading { exclude, ..Loading::default() }).map(Some)
}

/// What tells one request from another.
pub fn fingerprint(case: &Case) -> String {
    sha256_hex(format!("{} {}", case.op, case.input.to_json()).as_bytes())
}

impl<'a> Sweep<'a> {
    pub fn of(plan: &'a Plan) -> Result<Self> {
        let mut sweep = Self { plan, requests: Requests::new(plan)?, seeds: Vec::new() };
        // For each op: whether it has a valid case, and by class its seeds and their places.
        let mut ops = HashMap::<String, (bool, HashMap<_, (Vec<_>, BTreeSet<_>)>)>::new();
        for item in plan.cases() {
            let item = item?;
            let case = &*item.case;
            // Around a policy, correct implementations differ.
            if case.level == Level::Policy {
                continue;
            }
            // What is made from a negative case tends to be turned down for the old reason.
            let is_valid = !plan.ops.role(&case.op).is_negative(&case.expect);
            let (has_valid, classes) = ops.entry(case.op.clone()).or_default();
            if is_valid && !std::mem::replace(has_valid, true) {
                classes.clear();
            }
            let names: BTreeSet<_> =
                order::gather(case.input.iter().map(|field| field.0.to_owned()));
            let class = (case.level, case.needs.clone(), sweep.choices(case), names);
            if is_valid != *has_valid
                || classes.len() >= MAX_CLASSES && !classes.contains_key(&class)
            {
                continue;
            }
            let ((seeds, known), places) = (classes.entry(class).or_default(), layout(&case.input));
            if seeds.len() < MAX_SEEDS && !places.is_subset(known) {
                known.extend(places);
                seeds.push(item);
            }
        }
        let classes = ops.into_values().flat_map(|op| op.1.into_values());
        sweep.seeds = classes.flat_map(|class| class.0).collect();
        order::sort_by_key(&mut sweep.seeds, |seed| (seed.case.level, seed.index));
        Ok(sweep)
    }

    pub fn suite(&self) -> &str {
        &self.requests.suite
    }

    /// Whether a request keeps to its op's contract, as far as the suite shows that.
    pub fn admits(&self, request: &Case) -> bool {
        self.requests.admits(request)
            && self.plan.ops.check(&Case::request(&request.op, request.input.clone())).is_ok()
    }

    /// Every variant of every seed that `plan` does not have yet. Each is a draft, or has the check
    /// of its seed.
    pub fn requests(&self, plan: &Plan) -> Result<Vec<Case>> {
        let known = plan.cases().map(|item| item.map(|item| fingerprint(&item.case)));
        let mut known = known.collect::<Result<HashSet<_>>>()?;
        let (mut all, mut tried) = (Vec::new(), HashSet::new());
        for Item { name, case: seed, .. } in &self.seeds {
            let choices = self.choices(seed);
            for variant in variants(&seed.input) {
                let mut case = Case {
                    level: seed.level,
                    rules: seed.rules.clone(),
                    needs: seed.needs.clone(),
                    why: format!("{} Swept from {name}.", variant.why),
                    ..Case::request(&seed.op, variant.input)
                };
                let label = variant.label;
                if !self.admits(&case)
                    || !tried.insert((&seed.op, &seed.needs, choices.clone(), label.clone()))
                {
                    continue;
                }
                let print = fingerprint(&case);
                case.id = format!("{}/{}-{}", seed.op, excerpt(label, 100), &print[..8]);
                if known.insert(print) {
                    carry_check(seed, &mut case);
                    self.plan.ops.mark_needs(&mut case);
                    all.push(case);
                }
            }
        }
        Ok(all)
    }

    /// The words that a case has in the fields that choose among a few.
    fn choices(&self, case: &Case) -> Vec<String> {
        let chosen = |(name, field): (&str, &Field)| {
            let Field::Json(Json::String(word)) = field else { return None };
            let other = case.input.clone().with(name, format!("{word} "));
            let admits = |input| self.requests.admits(&Case::request(&case.op, input));
            (!admits(other) && admits(case.input.clone())).then(|| format!("{name}={word}"))
        };
        case.input.iter().filter_map(chosen).collect()
    }

    /// The case that a request makes if `answer` is right. `None` if that would not be a fair one.
    pub fn settle(&self, referee: &Referee, request: &Case, answer: &Answer) -> Option<Case> {
        let ops = &self.plan.ops;
        let mut case = request.clone();
        case.expect = match (self.requests.leeway(request, answer), answer) {
            (Leeway::Open, _) | (_, Err(OpError::Error(_))) => return None,
            // A changed key, say, no longer fits the check, which then fails a right answer too.
            (Leeway::Allowed(expect), _) => {
                Some(expect).filter(|expect| referee.judge(expect, answer).is_met())?
            }
            (leeway, answer) => {
                case.level = if leeway == Leeway::Should { Level::Should } else { case.level };
                let output = |output| Expect::Output(ops.output_of(&request.op, output));
                answer.as_ref().map_or_else(|_| Expect::reject("refused"), output)
            }
        };
        if matches!(case.expect, Expect::Policy(_)) {
            case.level = Level::Policy;
        }
        // The seed's rules are about what is valid.
        if ops.role(&case.op).is_negative(&case.expect) {
            case.rules.clear();
        }
        let is_sound = !case.is_draft() && ops.check(&case).and(ops.check_output(&case)).is_ok();
        (is_sound && reads_back(&case)).then_some(case)
    }
}

/// Gives a variant the check of its seed. What the check repeats of the input changes with it.
fn carry_check(seed: &Case, variant: &mut Case) {
    let Expect::Verify(check) = &seed.expect else { return };
    let current = |(name, old): (&str, &Field)| {
        let source = seed.input.iter().find(|field| field.1 == old);
        let new = source.and_then(|field| variant.input.get(field.0));
        (name.to_owned(), new.unwrap_or(old).clone())
    };
    let mut check = check.clone();
    check.input = check.input.iter().map(current).collect();
    variant.expect = Expect::Verify(check);
}

/// The places in an input, each with the kind of value that it holds.
fn layout(input: &Fields) -> BTreeSet<String> {
    fn add(place: &str, field: &Field, places: &mut BTreeSet<String>) {
        places.insert(format!("{place} {:?}", sweep::Kind::of(field)));
        let value = match field {
            Field::Json(value) => value.clone(),
            Field::Bytes(bytes) => json::parse(bytes).unwrap_or_default(),
        };
        for item in value.as_array().into_iter().flatten() {
            add(&format!("{place}[]"), &item.into(), places);
        }
        for (name, inner) in value.as_object().into_iter().flat_map(|members| members.iter()) {
            add(&format!("{place}.{name}"), &inner.into(), places);
        }
    }
    let mut places = BTreeSet::new();
    input.iter().for_each(|(name, field)| add(name, field, &mut places));
    places
}

/// Whether a file can hold a case: it may be too deep, or have plain JSON that reads as bytes.
fn reads_back(case: &Case) -> bool {
    let file = VectorFile::new("t", vec![case.clone()]);
    native::read_file(&file.render(), &Reading::lenient()).is_ok_and(|read| read.0 == file)
}
