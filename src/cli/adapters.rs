//! The flags that choose adapters, for every command that has them.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::engine::adapter::reaper::Guard;
use crate::engine::adapter::{Connection, Kind, Launch, Panel, Spec, Stop};
use crate::engine::explore::faulty::{self, Faulty};
use crate::engine::gate::config::{self, Config};
use crate::engine::gate::{Entrant, check_lacks};
use crate::engine::report::exit;
use crate::engine::runner::{Consultant, Referee};
use crate::engine::suite::Plan;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::interrupt;
use crate::protocols::{Reference, registry};

#[derive(clap::Args)]
#[command(next_help_heading = "Adapters (each can be repeated)")]
pub struct AdapterArgs {
    /// A long-lived adapter that speaks protocol 1
    #[arg(long = "cmd", value_name = "COMMAND", value_parser = command)]
    commands: Vec<String>,
    /// A process for each case: bytes in, bytes out, and exit 1 to refuse
    #[arg(long = "pipe", value_name = "COMMAND", value_parser = command)]
    pipes: Vec<String>,
    /// An adapter in canoncheck.toml, `reference`, or `fault:NAME` from the fault catalogue
    #[arg(long = "adapter", value_name = "NAME")]
    names: Vec<String>,
    /// Every adapter in canoncheck.toml
    #[arg(long, conflicts_with = "names")]
    all_adapters: bool,
    /// The config to read [default: canoncheck.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Who answers the ops that are not built in: an adapter in the config, or a command
    #[arg(long, value_name = "NAME|COMMAND", value_parser = command)]
    reference: Option<String>,
    /// An optional part or revision that the adapters do without; its cases are not covered
    #[arg(long, value_name = "PART")]
    lacks: Vec<String>,
    /// How long to wait for each reply [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

fn command(line: &str) -> std::result::Result<String, &'static str> {
    if line.trim().is_empty() { Err("the command is empty") } else { Ok(line.to_owned()) }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    config::timeout(text.parse().map_err(|_| "expected a number of seconds")?)
}

pub fn reference() -> Entrant<'static> {
    Entrant { arguments: Some(Vec::new()), ..Entrant::new(Spec::new(Kind::InProcess(&Reference))) }
}

fn is_built_in(name: &str) -> bool {
    name == "reference" || name.starts_with(faulty::PREFIX)
}

/// Starts the adapters and any reference, gives them to `work`, and turns what stopped it into an
/// exit code.
pub fn with_panel(
    plan: &Plan,
    entrants: &[Entrant],
    reference: Option<&Entrant>,
    work: impl FnOnce(&mut Panel, &Referee) -> std::result::Result<u8, Stop>,
) -> Result<u8> {
    entrants.iter().try_for_each(|entrant| check_lacks(&entrant.spec, plan.manifests()))?;
    let work = |panel: &mut Panel| {
        let reference = reference.map(|entrant| Connection::start(&entrant.spec)).transpose();
        let reference =
            reference.map_err(|cause| Stop::WouldNotStart(format!("the reference: {cause}")))?;
        let consultant = reference.as_ref().map(Consultant::new);
        work(panel, &Referee::new(&plan.ops, consultant.as_ref()))
    };
    let _guard = supervise();
    let specs: Vec<_> = entrants.iter().map(|entrant| &entrant.spec).collect();
    let (message, code) = match Panel::convene(&specs, work) {
        Ok(code) => return Ok(code),
        Err(Stop::BadInput(error)) => return Err(error),
        Err(Stop::Interrupted) => ("interrupted".to_owned(), exit::INTERRUPTED),
        Err(Stop::WouldNotStart(message)) => (message, exit::WOULD_NOT_START),
        Err(Stop::Misbehaved(message)) => (message, exit::FAILED),
        Err(Stop::NoCase(message)) => (message, exit::NO_CASE),
    };
    console::note(format!("error: {message}"));
    Ok(code)
}

/// From here on Ctrl-C asks for a stop, and no process outlives the guard.
pub fn supervise() -> Guard {
    interrupt::watch();
    Guard::install()
}

impl AdapterArgs {
    pub fn config_path(&self) -> &Path {
        self.config.as_deref().unwrap_or(Path::new(config::FILE_NAME))
    }

    fn config_with(&self, key: &str) -> Result<Option<Config>> {
        Config::load_if_it_sets(registry(), self.config_path(), key)
    }

    /// The adapter that was named as the reference, by the flag or in the config.
    pub fn reference(&self) -> Result<Option<Entrant<'static>>> {
        let config =
            self.config_with(if self.reference.is_some() { "[adapters" } else { "reference" })?;
        let Some(name) = self
            .reference
            .as_ref()
            .or(config.as_ref().and_then(|config| config.reference.as_ref()))
        else {
            return Ok(None);
        };
        let by_command = || Entrant::new(Spec::new(Kind::Persistent(Launch::from_line(name))));
        let mut entrant =
            config.as_ref().and_then(|config| config.entrant(name).ok()).unwrap_or_else(by_command);
        entrant.spec.timeout = self.timeout.unwrap_or(entrant.spec.timeout);
        Ok(Some(entrant))
    }

    pub fn names_any(&self) -> bool {
        self.has_flags() || self.all_adapters || self.config.is_some() || self.reference.is_some()
    }

    fn has_flags(&self) -> bool {
        !(self.commands.is_empty() && self.pipes.is_empty() && self.names.is_empty())
    }

    /// The adapters that were asked for, or else those that the config runs by default.
    pub fn entrants(&self) -> Result<Vec<Entrant<'static>>> {
        // Naming a config and no adapter can only mean its adapters.
        let takes_all = self.all_adapters
            || !self.has_flags()
                && (self.config.is_some()
                    || self
                        .config_with("run_by_default")?
                        .is_some_and(|config| config.run_by_default));
        let mut entrants = Vec::new();
        let mut add = |entrant: Entrant<'static>, flag: &str, value: &str| {
            let mut arguments = vec![flag.to_owned(), value.to_owned()];
            if let Some(config) = &self.config {
                arguments.extend(["--config".to_owned(), config.to_string_lossy().into_owned()]);
            }
            arguments.extend(
                self.timeout
                    .iter()
                    .flat_map(|time| ["--timeout".to_owned(), time.as_secs_f64().to_string()]),
            );
            arguments
                .extend(self.lacks.iter().flat_map(|part| ["--lacks".to_owned(), part.clone()]));
            arguments.extend(
                self.reference.iter().flat_map(|name| ["--reference".to_owned(), name.clone()]),
            );
            let mut spec = entrant.spec;
            spec.timeout = self.timeout.unwrap_or(spec.timeout);
            spec.lacks.extend_from_slice(&self.lacks);
            entrants.push(Entrant { arguments: Some(arguments), spec, ..entrant });
        };
        let needs_config =
            takes_all || self.config.is_some() || self.names.iter().any(|name| !is_built_in(name));
        let config =
            needs_config.then(|| Config::load(registry(), self.config_path())).transpose()?;
        let names: Vec<_> = match &config {
            Some(config) if takes_all => config.names().collect(),
            _ => self.names.iter().map(String::as_str).collect(),
        };
        if takes_all && names.is_empty() {
            return Err(Error::in_file(self.config_path(), "it has no [adapters.NAME] table"));
        }
        for name in names {
            let entrant = match (&config, name.strip_prefix(faulty::PREFIX)) {
                (_, Some(fault)) => Entrant::new(Spec::new(Kind::InProcess(Box::leak(Box::new(
                    Faulty::named(registry(), fault)?,
                ))))),
                (Some(config), _) if name != "reference" => config.entrant(name)?,
                _ => reference(),
            };
            add(entrant, "--adapter", name);
        }
        for line in &self.commands {
            add(Entrant::new(Spec::new(Kind::Persistent(Launch::from_line(line)))), "--cmd", line);
        }
        for line in &self.pipes {
            add(
                Entrant::new(Spec::new(Kind::Pipe(Launch::from_line(line), Vec::new()))),
                "--pipe",
                line,
            );
        }
        Ok(entrants)
    }
}
