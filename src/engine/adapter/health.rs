//! What the instances of one adapter learn about it that belongs to no single case.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::{Breakdown, Trouble};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Finding {
    /// It would not start, or not again.
    WouldNotStart(String),
    /// It broke the protocol, and no case can take the blame.
    Misbehaved(String),
    /// Worth saying, but every answer stands.
    Note(String),
}

#[derive(Default)]
pub struct Health {
    has_answered: AtomicBool,
    /// What each remaining case is told once the adapter has been given up on.
    given_up: OnceLock<Trouble>,
    findings: Mutex<Vec<Finding>>,
}

impl Health {
    pub fn answered(&self) {
        if !self.has_answered() {
            self.has_answered.store(true, Ordering::Relaxed);
        }
    }

    pub fn has_answered(&self) -> bool {
        self.has_answered.load(Ordering::Relaxed)
    }

    pub fn give_up(&self, finding: Finding) {
        let trouble = Trouble::new(Breakdown::NotRun, "not run: the adapter was given up on");
        if self.given_up.set(trouble).is_ok() {
            self.found(finding);
        }
    }

    pub fn given_up(&self) -> Option<&Trouble> {
        self.given_up.get()
    }

    /// Keeps the first few: an adapter that does something once tends to do it throughout.
    pub fn found(&self, finding: Finding) {
        let mut findings = self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        let same_kind =
            |other: &&Finding| std::mem::discriminant(*other) == std::mem::discriminant(&finding);
        if !findings.contains(&finding) && findings.iter().filter(same_kind).count() < 3 {
            findings.push(finding);
        }
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
