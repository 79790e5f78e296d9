//! A process for each case: `--pipe`, and the one-shot adapters of `canoncheck.toml`.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::driver::serve_each;
use super::health::Health;
use super::process::{MAX_REPLY, Process, Stop, describe_exit};
use super::template::{ExitCode, Expansion, Meaning, Template, contents};
use super::{Breakdown, Driver, Finding, Launch, OpError, Reply, Trouble, Work};
use crate::engine::support::files;
use crate::engine::vector::{Case, Expect, Field, Fields, fields};

pub struct OneShot<'a> {
    pub launch: &'a Launch,
    /// By op. `None` for a pipe.
    pub templates: Option<&'a BTreeMap<String, Template>>,
    pub timeout: Duration,
    pub health: &'a Health,
    /// Cases in a row that have timed out.
    pub hangs: usize,
}

/// What a process left behind when it exited by itself.
struct Exit {
    code: i32,
    stdout: Vec<u8>,
    stderr: String,
}

/// `None` if the run was interrupted.
type Broke = Option<Trouble>;

impl Driver for OneShot<'_> {
    fn serve(&mut self, work: &mut dyn Work) {
        serve_each(work, |case| {
            let reply = match (self.health.given_up(), self.templates) {
                (Some(trouble), _) => Err(Some(trouble.clone())),
                (None, None) => self.pipe(case),
                (None, Some(templates)) => self.command(case, &templates[&case.op]),
            };
            let reply = reply.map_or_else(|trouble| trouble.map(Reply::from), Some)?;
            self.hangs =
                if reply.breakdown == Some(Breakdown::Timeout) { self.hangs + 1 } else { 0 };
            if reply.breakdown.is_none() {
                self.health.answered();
            } else if self.hangs >= 3 && !self.health.has_answered() {
                let message = "gave up on the adapter, which timed out on every case it was sent";
                self.health.give_up(Finding::Misbehaved(message.to_owned()));
            }
            Some(reply)
        });
    }
}

/// For a case that a pipe can take: its one input, and the name of its one output.
pub fn pipe_shape(case: &Case) -> Option<(&[u8], &str)> {
    fn sole(fields: &Fields) -> Option<(&str, &[u8])> {
        match fields.iter().next() {
            Some((name, Field::Bytes(bytes))) if fields.iter().len() == 1 => Some((name, bytes)),
            _ => None,
        }
    }
    let mut output = "stdout";
    for expect in case.expect.choices() {
        match expect {
            Expect::Output(fields) if !fields.is_empty() => output = sole(fields)?.0,
            Expect::Verify(_) => return None,
            _ => {}
        }
    }
    Some((sole(&case.input)?.1, output))
}

impl OneShot<'_> {
    fn pipe(&self, case: &Case) -> Result<Reply, Broke> {
        let (input, output) =
            pipe_shape(case).ok_or_else(|| unfit("the case is not bytes in, bytes out"))?;
        let exit = self.execute(self.launch, input.to_vec())?;
        match exit.code {
            0 => Ok(Reply { stderr: exit.stderr, ..Ok(fields! { output => exit.stdout }).into() }),
            1 => Ok(exit.refusal()),
            // These are how a shell says that it found no such program.
            126 | 127 if !self.health.has_answered() => {
                Err(self.would_not_start(&exit.crash("").describe()))
            }
            _ => Err(Some(exit.crash("; only 0 (output) and 1 (refusal) are answers"))),
        }
    }

    fn command(&self, case: &Case, template: &Template) -> Result<Reply, Broke> {
        let folder =
            tempfile::tempdir().map_err(|cause| unfit(format!("no temporary folder: {cause}")))?;
        let expansion = Expansion::of(template, &case.input, folder.path()).map_err(unfit)?;
        let stdin = template.stdin.as_ref().map(|name| {
            case.input
                .get(name)
                .map(contents)
                .ok_or_else(|| unfit(format!("the input has no field `{name}`")))
        });
        let launch = Launch { words: expansion.words, ..self.launch.clone() };
        let exit = self.execute(&launch, stdin.transpose()?.unwrap_or_default())?;
        let mut output = match template.exit.get(&ExitCode(exit.code)) {
            Some(Meaning::Output(constants)) => constants.clone(),
            Some(Meaning::Reject) => return Ok(exit.refusal()),
            None => return Err(Some(exit.crash(", which the op's `exit` table does not list"))),
        };
        for (name, path) in expansion.outputs.iter().filter(|output| output.1.is_file()) {
            output = output
                .with(name, files::read_bytes(path).map_err(|error| unfit(error.to_string()))?);
        }
        if let Some(name) = &template.stdout_line {
            let line = std::str::from_utf8(exit.stdout.strip_suffix(b"\n").unwrap_or(&exit.stdout));
            output = output.with(name, line.map_err(|_| unfit("stdout is not UTF-8"))?);
        }
        if let Some(name) = &template.stdout {
            output = output.with(name, exit.stdout);
        }
        Ok(Reply { stderr: exit.stderr, ..Ok(output).into() })
    }

    fn execute(&self, launch: &Launch, stdin: Vec<u8>) -> Result<Exit, Broke> {
        let mut process = Process::start(launch, Duration::ZERO).map_err(|cause| {
            // Once it has run, the cause is in this case, such as an argument that is too long.
            if self.health.has_answered() { unfit(cause) } else { self.would_not_start(&cause) }
        })?;
        process.send(stdin);
        process.close_stdin();
        let deadline = Instant::now() + self.timeout;
        let mut stdout = Vec::new();
        let status = loop {
            match process.read(deadline) {
                Ok(_) if Instant::now() > deadline => break Err(Stop::TimedOut),
                Ok(chunk) if stdout.len() + chunk.len() <= MAX_REPLY => stdout.extend(chunk),
                Ok(_) => {
                    let cause =
                        format!("the output is longer than the limit of {} MiB", MAX_REPLY >> 20);
                    return Err(Some(process.fail(Breakdown::Protocol, cause)));
                }
                Err(Stop::Closed) => break process.wait(deadline),
                Err(stop) => break Err(stop),
            }
        };
        let (breakdown, message) = match status.map(|status| (status.code(), status)) {
            Ok((Some(code), _)) => return Ok(Exit { code, stdout, stderr: process.stderr_tail() }),
            Ok((None, status)) => {
                (Breakdown::Crash, format!("crashed: the command {}", describe_exit(status)))
            }
            Err(Stop::Interrupted) => return Err(None),
            Err(_) => {
                let seconds = self.timeout.as_secs_f64();
                let hint = "hint: if the command is only slow, raise --timeout";
                (Breakdown::Timeout, format!("timed out: no exit within {seconds} s\n{hint}"))
            }
        };
        Err(Some(process.fail(breakdown, message)))
    }

    fn would_not_start(&self, cause: &str) -> Broke {
        self.health
            .give_up(Finding::WouldNotStart(format!("the adapter would not start: {cause}")));
        self.health.given_up().cloned()
    }
}

impl Exit {
    fn refusal(self) -> Reply {
        let reason = self
            .stderr
            .lines()
            .next_back()
            .map_or(format!("exit code {}", self.code), str::to_owned);
        Err(OpError::Reject(reason)).into()
    }

    fn crash(self, more: &str) -> Trouble {
        let message = format!("crashed: the command exited with code {}{more}", self.code);
        Trouble { stderr: self.stderr, ..Trouble::new(Breakdown::Crash, message) }
    }
}

fn unfit(cause: impl Into<String>) -> Broke {
    Some(Trouble::new(Breakdown::Protocol, cause))
}
