//! Starting an adapter of any kind, and handing out drivers for it.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::health::Health;
use super::in_process::InProcess;
use super::one_shot::{OneShot, pipe_shape};
use super::persistent::Persistent;
use super::session::{Ended, Session};
use super::template::Template;
use super::wire::Greeting;
use super::{Adapter, Driver, Finding, Launch};
use crate::engine::support::files;
use crate::engine::vector::Case;

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// How to reach an adapter.
#[derive(Clone)]
pub struct Spec<'a> {
    pub kind: Kind<'a>,
    /// The name in reports, in place of the one that the adapter gives.
    pub name: Option<String>,
    /// The version of an adapter that cannot greet.
    pub version: String,
    pub timeout: Duration,
    /// The optional parts and revisions that it does without.
    pub lacks: Vec<String>,
}

/// Why a case is not covered.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// The adapter does not have the case's op.
    Op,
    /// The case needs this part, which the adapter lacks.
    Part(String),
    /// The adapter does not pass the case's twin, of this full name, so a refusal proves nothing.
    Twin(String),
}

#[derive(Clone)]
pub enum Kind<'a> {
    InProcess(&'a dyn Adapter),
    /// A long-lived process that speaks protocol 1.
    Persistent(Launch),
    /// A process for each case: bytes in, bytes out. It does these ops, or with none, any.
    Pipe(Launch, Vec<String>),
    /// A process for each case, with a command line for each op.
    OneShot(Launch, BTreeMap<String, Template>),
}

impl<'a> Spec<'a> {
    pub fn new(kind: Kind<'a>) -> Self {
        Self {
            kind,
            name: None,
            version: String::new(),
            timeout: DEFAULT_TIMEOUT,
            lacks: Vec::new(),
        }
    }

    /// A part that the case needs and the adapter does without.
    pub fn lacked_by<'c>(&self, case: &'c Case) -> Option<&'c String> {
        case.needs.iter().find(|part| self.lacks.contains(part))
    }

    /// Whether its command names this file, which is then most likely its source.
    pub fn names_file(&self, path: &Path) -> bool {
        let (Kind::Persistent(launch) | Kind::Pipe(launch, _) | Kind::OneShot(launch, _)) =
            &self.kind
        else {
            return false;
        };
        let folder = launch.folder.as_deref().unwrap_or(Path::new(""));
        path.is_file() && launch.words.iter().any(|word| files::is_same(&folder.join(word), path))
    }

    /// What to call the adapter before it has said its name.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| match &self.kind {
            Kind::InProcess(adapter) => adapter.name(),
            Kind::Persistent(launch) | Kind::Pipe(launch, _) | Kind::OneShot(launch, _) => {
                launch.text.clone()
            }
        })
    }
}

/// An adapter that has started and said which ops it has.
pub struct Connection<'a> {
    pub name: String,
    pub version: String,
    pub ops: BTreeSet<String>,
    spec: &'a Spec<'a>,
    greeting: Greeting,
    /// The process that greeted, until a driver takes it over.
    first: Mutex<Option<Session>>,
    health: Health,
}

impl<'a> Connection<'a> {
    /// The error says why the adapter would not start or greet.
    pub fn start(spec: &'a Spec<'a>) -> Result<Self, String> {
        let silent = |ops: Vec<String>| Greeting {
            name: spec.label(),
            version: spec.version.clone(),
            ops: ops.into_iter().collect(),
        };
        let (first, greeting) = match &spec.kind {
            Kind::InProcess(adapter) => {
                (None, Greeting { version: adapter.version(), ..silent(adapter.ops()) })
            }
            Kind::Pipe(_, ops) => (None, silent(ops.clone())),
            Kind::OneShot(_, templates) => (None, silent(templates.keys().cloned().collect())),
            Kind::Persistent(launch) => match Session::start(launch, spec.timeout) {
                Ok((session, greeting)) => (Some(session), greeting),
                Err(Ended::Interrupted) => {
                    return Err("interrupted before the adapter greeted".to_owned());
                }
                Err(Ended::Trouble(trouble)) => {
                    return Err(format!("the adapter would not start: {}", trouble.describe()));
                }
            },
        };
        Ok(Self {
            name: spec.name.clone().unwrap_or_else(|| greeting.name.clone()),
            version: greeting.version.clone(),
            ops: greeting.ops.clone(),
            spec,
            greeting,
            first: Mutex::new(first),
            health: Health::default(),
        })
    }

    pub fn is_in_process(&self) -> bool {
        matches!(self.spec.kind, Kind::InProcess(_))
    }

    pub fn has_op(&self, op: &str) -> bool {
        self.ops.contains(op) || (self.ops.is_empty() && matches!(self.spec.kind, Kind::Pipe(..)))
    }

    pub fn covers(&self, case: &Case) -> bool {
        self.gap(case).is_none()
    }

    /// Why the adapter cannot be asked this case, if it cannot.
    pub fn gap(&self, case: &Case) -> Option<Gap> {
        if let Some(part) = self.spec.lacked_by(case) {
            return Some(Gap::Part(part.clone()));
        }
        let fits = !matches!(self.spec.kind, Kind::Pipe(..)) || pipe_shape(case).is_some();
        (!(fits && self.has_op(&case.op))).then_some(Gap::Op)
    }

    /// A new instance. Its process, if it needs one, starts with its first case.
    pub fn driver(&self) -> Box<dyn Driver + '_> {
        let (timeout, health) = (self.spec.timeout, &self.health);
        let one_shot =
            |launch, templates| Box::new(OneShot { launch, templates, timeout, health, hangs: 0 });
        match &self.spec.kind {
            Kind::InProcess(adapter) => Box::new(InProcess(*adapter)),
            Kind::Pipe(launch, _) => one_shot(launch, None),
            Kind::OneShot(launch, templates) => one_shot(launch, Some(templates)),
            Kind::Persistent(launch) => {
                let first = self.first.lock().unwrap_or_else(PoisonError::into_inner).take();
                Box::new(Persistent::new(launch, timeout, &self.greeting, health, first))
            }
        }
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.health.findings()
    }
}

/// Starts each adapter, and gives those that share a name different ones.
pub fn connect<'a>(
    specs: impl Iterator<Item = &'a Spec<'a>>,
) -> Vec<(String, Result<Connection<'a>, String>)> {
    let mut taken = HashSet::new();
    let start = |spec: &'a Spec<'a>| {
        let started = Connection::start(spec);
        let own =
            started.as_ref().map_or_else(|_| spec.label(), |connection| connection.name.clone());
        let numbered = (2..).map(|number| format!("{own} ({number})"));
        let name =
            [own.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()));
        (name.unwrap_or_default(), started)
    };
    specs.map(start).collect()
}
