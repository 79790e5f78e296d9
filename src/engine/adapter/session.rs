//! One life of a protocol-1 process, from its greeting to its end. The main type is [`Session`].

use std::time::{Duration, Instant};

use super::process::{MAX_REPLY, Process, Stop, describe_exit};
use super::wire::{self, Greeting};
use super::{Answer, Breakdown, Launch, Trouble};
use crate::engine::support::text::excerpt;
use crate::engine::vector::Case;

const NAP: Duration = Duration::from_micros(400);
/// How long a process has to exit once its stdin or its stdout has closed.
const GRACE: Duration = Duration::from_secs(1);

pub struct Session {
    process: Process,
    timeout: Duration,
    /// Output that has been read, of which `taken` bytes have been used.
    buffer: Vec<u8>,
    taken: usize,
    sent: u64,
    answered: u64,
}

/// Why a session ended early.
pub enum Ended {
    Trouble(Trouble),
    Interrupted,
}

impl Session {
    pub fn start(launch: &Launch, timeout: Duration) -> Result<(Self, Greeting), Ended> {
        let process = Process::start(launch, NAP);
        let process =
            process.map_err(|cause| Ended::Trouble(Trouble::new(Breakdown::Crash, cause)))?;
        process.send(wire::HELLO.to_vec());
        let mut session =
            Self { process, timeout, buffer: Vec::new(), taken: 0, sent: 0, answered: 0 };
        let greeting = wire::read_greeting(session.line("greeting")?);
        let greeting = greeting.map_err(|cause| session.fail(Breakdown::Protocol, cause))?;
        Ok((session, greeting))
    }

    pub fn send<'a>(&mut self, cases: impl Iterator<Item = &'a Case>) {
        let mut requests = String::new();
        for case in cases {
            self.sent += 1;
            wire::write_request(&mut requests, self.sent, &case.op, &case.input);
        }
        self.process.send(requests.into_bytes());
    }

    pub fn unanswered(&self) -> usize {
        (self.sent - self.answered) as usize
    }

    /// Whether this process has seen one request and no other.
    pub fn has_seen_one(&self) -> bool {
        self.sent == 1
    }

    /// The answer to the oldest request. The time-out runs from this call.
    pub fn receive(&mut self) -> Result<Answer, Ended> {
        let id = self.answered + 1;
        let answer = wire::read_reply(self.line("reply")?, id);
        let answer = answer.map_err(|cause| self.fail(Breakdown::Protocol, cause))?;
        self.answered = id;
        Ok(answer)
    }

    /// Checks that the process, with nothing to answer, stays alive and silent for a moment.
    pub fn settle(&mut self) -> Result<(), Ended> {
        match self.leftovers(Duration::from_millis(100)) {
            Ok(stray) => Err(self.fail(Breakdown::Protocol, wire::stray(&stray))),
            Err(Stop::TimedOut) => Ok(()),
            Err(Stop::Closed) => {
                Err(self.crash("after its reply\nhint: keep answering until stdin closes"))
            }
            Err(Stop::Interrupted) => Err(Ended::Interrupted),
        }
    }

    /// Closes stdin. Gives a remark if the process then did anything but exit cleanly.
    pub fn close(mut self) -> Result<Option<String>, Ended> {
        self.process.close_stdin();
        let status = match self.leftovers(GRACE) {
            Ok(stray) => return Err(self.fail(Breakdown::Protocol, wire::stray(&stray))),
            Err(Stop::Closed) => self.process.wait(Instant::now() + GRACE),
            Err(stop) => Err(stop),
        };
        match status {
            Ok(status) if status.success() => Ok(None),
            Ok(status) => {
                Ok(Some(format!("the adapter {} when its stdin closed", describe_exit(status))))
            }
            Err(Stop::Interrupted) => Err(Ended::Interrupted),
            Err(_) => Ok(Some(
                "the adapter did not exit when its stdin closed, and was killed".to_owned(),
            )),
        }
    }

    fn leftovers(&mut self, patience: Duration) -> Result<Vec<u8>, Stop> {
        match &self.buffer[self.taken..] {
            [] => self.process.read(Instant::now() + patience),
            rest => Ok(rest.to_vec()),
        }
    }

    fn line(&mut self, what: &str) -> Result<&[u8], Ended> {
        let mut deadline = None;
        let mut searched = self.taken;
        loop {
            if let Some(length) = memchr::memchr(b'\n', &self.buffer[searched..]) {
                let start = std::mem::replace(&mut self.taken, searched + length + 1);
                return Ok(&self.buffer[start..searched + length]);
            }
            self.buffer.drain(..std::mem::take(&mut self.taken));
            searched = self.buffer.len();
            if searched > MAX_REPLY {
                let cause =
                    format!("the {what} is longer than the limit of {} MiB", MAX_REPLY >> 20);
                return Err(self.fail(Breakdown::Protocol, cause));
            }
            let deadline = *deadline.get_or_insert_with(|| Instant::now() + self.timeout);
            match self.process.read(deadline) {
                // A steady drip that never ends its line is a hang too.
                Ok(chunk) if Instant::now() < deadline || chunk.contains(&b'\n') => {
                    self.buffer.extend(chunk)
                }
                Ok(_) | Err(Stop::TimedOut) => return Err(self.hang(what)),
                Err(Stop::Closed) => return Err(self.crash(&format!("before its {what}"))),
                Err(Stop::Interrupted) => return Err(Ended::Interrupted),
            }
        }
    }

    fn hang(&mut self, what: &str) -> Ended {
        let hint = match self.buffer.as_slice() {
            [] => "flush stdout after each line; if the adapter is only slow, raise --timeout"
                .to_owned(),
            part => {
                format!("end each line with a line feed; this much came: {}", excerpt(part, 120))
            }
        };
        let seconds = self.timeout.as_secs_f64();
        self.fail(
            Breakdown::Timeout,
            format!("timed out: no {what} within {seconds} s\nhint: {hint}"),
        )
    }

    fn crash(&mut self, when: &str) -> Ended {
        let how = self
            .process
            .wait(Instant::now() + GRACE)
            .map_or("closed its stdout".to_owned(), describe_exit);
        self.fail(Breakdown::Crash, format!("crashed: the adapter {how} {when}"))
    }

    fn fail(&mut self, breakdown: Breakdown, message: String) -> Ended {
        // On Ctrl-C the adapter can die before this process has seen the signal.
        if crate::engine::support::interrupt::is_requested() {
            return Ended::Interrupted;
        }
        Ended::Trouble(self.process.fail(breakdown, message))
    }
}
