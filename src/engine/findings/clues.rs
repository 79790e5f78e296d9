//! What two failures can have in common. The main type is [`Clue`].

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::edit::{OPAQUE, token};
use super::finding::Diagnosis;
use super::symptom::{Symptom, contents};
use super::traits::{self, Sample, Trait};
use crate::engine::runner::{Failure, Record, Way, mismatch};
use crate::engine::support::order;
use crate::engine::vector::{Case, Expect, Fields, Harm};

/// One failure, with all that may link it to another.
pub struct Failed<'a> {
    pub name: &'a str,
    pub case: &'a Case,
    pub failure: &'a Failure,
    pub symptom: Symptom,
    pub key: String,
    pub clues: BTreeSet<Clue<'a>>,
}

/// Where a clue has a `bool`, it says whether the adapter was too lax.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clue<'a> {
    /// Faults of the catalogue that have this cause give both answers.
    Fault(&'a str),
    /// The same difference, message or wrong status.
    Looks(String),
    /// The input or the expected output holds a value that this op gets wrong.
    BuildsOn(&'a str),
    Trait(Trait),
    /// The hash of a long input field.
    Input(u64),
    Rule(&'a str),
    /// The last part of a rule's id, which sibling suites share.
    Topic(&'a str, bool),
    /// The end of a case's name, less its op, which its variants for other ops share.
    Name(Vec<&'a str>, bool),
}

impl Failed<'_> {
    pub fn is_lax(&self) -> bool {
        self.failure.way == Way::Accepted
    }

    /// The ops that are the same up to their last dot.
    pub fn family(&self) -> &str {
        self.case.op.rsplit_once('.').map_or("", |parts| parts.0)
    }

    /// The expected and the given value of the first wrong field.
    fn sides(&self) -> Option<[Vec<u8>; 2]> {
        let (wanted, output) = (self.wanted()?, self.failure.answer.as_ref().ok()?);
        let (_, wanted, found) = mismatch::first_wrong(wanted, output)?;
        Some([wanted, found?].map(|field| contents(field).into_owned()))
    }

    fn wanted(&self) -> Option<&Fields> {
        match mismatch::nearest(&self.case.expect, &self.failure.answer) {
            Expect::Output(wanted) => Some(wanted),
            _ => None,
        }
    }

    fn looks(&self) -> Vec<String> {
        let (op, family) = (&self.case.op, self.family());
        let last = op.rsplit('.').next().unwrap_or_default();
        let mut looks = match &self.symptom {
            Symptom::Broke(kind, gist) => vec![format!("{} {gist}", kind.name())],
            Symptom::Unpinned(policy) => vec![format!("policy {policy}")],
            Symptom::Refused { gist, .. } if gist.contains(' ') => vec![format!("refused {gist}")],
            Symptom::Accepted(reason) if !reason.is_empty() => {
                vec![format!("{family} accepted {reason}")]
            }
            Symptom::Status { field, found, .. } if !self.is_lax() => {
                vec![format!("{family} {field} {found}")]
            }
            Symptom::Missing(field) => vec![format!("no {field}")],
            Symptom::Differs { edit, .. } if edit.is_telling() => vec![edit.phrase()],
            _ => Vec::new(),
        };
        // The same op of a sibling suite, wrong in the same way. Any skipped check says "valid".
        looks.extend((!self.is_lax()).then(|| self.symptom.key(last)));
        if let Some([wanted, found]) =
            self.sides().filter(|_| matches!(self.symptom, Symptom::Differs { .. }))
        {
            let at = mismatch::first_difference(&wanted, &found);
            let [old, new] = [&wanted, &found].map(|bytes| hash(token(bytes, at)));
            looks.extend((old != new).then(|| format!("{old} for {new}")));
            // A name that one op drops from its output, another may drop too.
            let given: HashSet<_> = traits::words(&found).collect();
            let is_name = |word: &&str| word.len() < OPAQUE && word.contains('_');
            let lacked =
                traits::words(&wanted).filter(is_name).filter(|word| !given.contains(word));
            looks.extend(lacked.take(4).map(|word| format!("{family} lacks {word}")));
        }
        looks
    }
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

pub fn gather<'a>(
    records: &[&'a Record<'static>],
    passed: &[Sample],
    diagnoses: &'a [Diagnosis],
) -> Vec<Failed<'a>> {
    let mut all: Vec<_> = records.iter().filter_map(|record| one(record, diagnoses)).collect();
    let samples: Vec<_> = all.iter().map(|failed| (failed.case, is_negative(failed))).collect();
    let traits = traits::telling(&samples, passed);
    // Unrelated negative cases share the words that their author likes, such as "evil".
    let strict = all.iter().zip(&traits).filter(|(failed, _)| !failed.is_lax());
    let words: HashSet<_> = strict.flat_map(|pair| pair.1).collect();
    for (failed, traits) in all.iter_mut().zip(&traits) {
        let counts = |one: &&Trait| matches!(one, Trait::Class(_)) || words.contains(one);
        failed.clues.extend(traits.iter().filter(counts).cloned().map(Clue::Trait));
    }
    add_sources(&mut all);
    all
}

fn is_negative(failed: &Failed) -> bool {
    failed.is_lax() || matches!(failed.failure.harm, Harm::WrongStatus | Harm::Breaks)
}

fn one<'a>(record: &'a Record<'static>, diagnoses: &'a [Diagnosis]) -> Option<Failed<'a>> {
    let (name, case, failure) = (&record.item.name, &*record.item.case, record.failure.as_deref()?);
    let symptom = Symptom::of(case, failure);
    let key = symptom.key(&case.op);
    let mut failed = Failed { name, case, failure, symptom, key, clues: BTreeSet::new() };
    let mut clues: BTreeSet<_> = order::gather(failed.looks().into_iter().map(Clue::Looks));
    let faults = diagnoses.iter().filter(|found| found.cases.contains(name));
    clues.extend(faults.map(|found| Clue::Fault(&found.cause)));
    if let Some(rule) = case.rules.first() {
        let topic = rule.rsplit('.').next().unwrap_or_default();
        clues.extend([Clue::Rule(rule), Clue::Topic(topic, failed.is_lax())]);
    }
    let op = case.op.rsplit('.').next().unwrap_or_default();
    let parts = name.rsplit('/').skip_while(|part| op.starts_with(&part.replace('-', "_")));
    let parts: Vec<_> = parts.take(2).collect();
    clues.extend((parts.len() == 2).then(|| Clue::Name(parts, failed.is_lax())));
    // Keys and other fixtures are shorter, and many unrelated cases share them.
    let largest = case.input.iter().map(|field| field.1).max_by_key(|field| field.size());
    clues.extend(
        largest.filter(|field| field.size() > 100).map(|field| Clue::Input(hash(&contents(field)))),
    );
    failed.clues = clues;
    Some(failed)
}

/// Links the cases of an op that fails to make a long value with the cases of others that hold it.
fn add_sources(all: &mut [Failed]) {
    let mut sources = HashMap::new();
    for failed in all.iter_mut().filter(|failed| failed.failure.harm == Harm::WrongBytes) {
        let Some([wanted, found]) = failed.sides() else { continue };
        let given: HashSet<_> = traits::words(&found).collect();
        let lacked =
            traits::words(&wanted).filter(|word| word.len() >= OPAQUE && !given.contains(word));
        for word in lacked.take(20) {
            sources.entry(word.to_owned()).or_insert(failed.case.op.as_str());
            failed.clues.insert(Clue::BuildsOn(&failed.case.op));
        }
    }
    for failed in all.iter_mut().filter(|failed| !sources.is_empty() && !failed.is_lax()) {
        let mut ops = BTreeSet::new();
        for (_, field) in
            failed.case.input.iter().chain(failed.wanted().into_iter().flat_map(Fields::iter))
        {
            ops.extend(
                traits::words(&contents(field)).filter_map(|word| sources.get(word).copied()),
            );
        }
        failed.clues.extend(ops.into_iter().map(Clue::BuildsOn));
    }
}
