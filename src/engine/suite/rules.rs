//! The rules that cases may cite. The main type is [`Rules`].

use std::collections::BTreeMap;
use std::fmt;

use super::manifest::Rule;
use super::registry::Registry;
use crate::engine::support::order;

/// Rules by their ids. The built-in manifests are read only when one of theirs is looked for.
#[derive(Clone, Default)]
pub struct Rules {
    /// These win over the built-in ones.
    own: BTreeMap<String, Rule>,
    built_in: Option<&'static Registry>,
}

impl Rules {
    pub fn new(own: impl IntoIterator<Item = Rule>, built_in: Option<&'static Registry>) -> Self {
        Self { own: order::gather(own.into_iter().map(|rule| (rule.id.clone(), rule))), built_in }
    }

    pub fn get(&self, id: &str) -> Option<&Rule> {
        self.own.get(id).or_else(|| self.built_in?.rules().get(id).copied())
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        let built_in = self.built_in.into_iter().flat_map(|registry| registry.rules().keys());
        self.own.keys().map(String::as_str).chain(built_in.map(|id| &**id))
    }

    /// Adds the rules of another shard.
    pub fn extend(&mut self, other: Self) {
        self.own.extend(other.own);
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rules").field("own", &self.own).finish_non_exhaustive()
    }
}
