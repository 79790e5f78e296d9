//! Finding the valid case that a negative one names as its twin.

use std::collections::{HashMap, HashSet};

use crate::engine::runner::Item;
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::vector::VectorFile;

/// The cases that are twins, by full name.
pub struct Twins(HashMap<String, Item<'static>>);

impl Twins {
    pub fn among<'a, I: Iterator<Item = Item<'a>>>(cases: impl Fn() -> I) -> Self {
        let named: HashSet<_> = cases().filter_map(|item| item.twin_name()).collect();
        let twins = cases().filter(|item| named.contains(&item.name));
        Self(twins.map(|item| (item.name.clone(), item.to_static())).collect())
    }

    pub fn of(&self, item: &Item) -> Option<&Item<'static>> {
        self.0.get(&item.twin_name()?)
    }
}

/// The error is the place of a case whose twin is not another case of its file, and the cause.
pub fn check(file: &VectorFile) -> Result<(), (usize, String)> {
    let ids = || file.cases.iter().map(|case| case.id.as_str());
    let known = std::cell::LazyCell::new(|| ids().collect::<HashSet<_>>());
    for (index, case) in file.cases.iter().enumerate() {
        if let Some(twin) = &case.twin
            && (*twin == case.id || !known.contains(twin.as_str()))
        {
            let hint = did_you_mean(twin, ids().filter(|id| *id != case.id));
            let (id, twin) = (quote(&case.id), quote(twin));
            let cause = format!("case {id}: its twin {twin} is no other case of this file{hint}");
            return Err((index, cause));
        }
    }
    Ok(())
}
