//! Pipelining requests to a long-lived process, and finding the guilty case when it breaks.
//!
//! The case that was due is only a suspect. A dying process can lose replies that it had
//! buffered, so the guilty case may be a later one; a stray line can follow a good reply, so it
//! may be the one before. A case takes the blame only if it breaks a new process on its own.
//! A breakdown that no case repeats fails the run instead.

use std::time::Duration;

use super::health::Health;
use super::session::{Ended, Session};
use super::wire::Greeting;
use super::{Answer, Breakdown, Driver, Finding, Launch, Refill, Trouble, Work};
use crate::engine::vector::Case;

/// An adapter that has never answered is given up on at this score. A crash adds 1, a hang 4.
const PATIENCE: usize = 8;

pub struct Persistent<'a> {
    launch: &'a Launch,
    timeout: Duration,
    greeting: &'a Greeting,
    health: &'a Health,
    session: Option<Session>,
    /// The answer to the first case in the queue, kept back until the next shows that it was clean.
    held: Option<Answer>,
    /// For this many more replies, requests go one at a time.
    careful: usize,
    /// A breakdown whose case is being looked for among the `careful` ones.
    unexplained: Option<Trouble>,
    strikes: usize,
}

/// The run was interrupted, or the adapter given up on.
struct Stopped;

impl<'a> Persistent<'a> {
    pub fn new(
        launch: &'a Launch,
        timeout: Duration,
        greeting: &'a Greeting,
        health: &'a Health,
        session: Option<Session>,
    ) -> Self {
        let (held, unexplained) = (None, None);
        Self {
            launch,
            timeout,
            greeting,
            health,
            session,
            held,
            careful: 0,
            unexplained,
            strikes: 0,
        }
    }

    fn pump(&mut self, work: &mut dyn Work) -> Result<(), Stopped> {
        loop {
            if self.health.given_up().is_some() {
                return Err(Stopped);
            }
            let refill = work.refill();
            let first = usize::from(self.held.is_some());
            if work.waiting() > first {
                self.exchange(work, first)?;
                continue;
            }
            if refill == Refill::End {
                self.close(work)?;
            }
            self.release(work);
            if refill != Refill::More {
                self.report_unexplained();
                return Ok(());
            }
        }
    }

    /// Sends what can be sent of the queue from `first` on, and takes one reply.
    fn exchange(&mut self, work: &mut dyn Work, first: usize) -> Result<(), Stopped> {
        let mut session = self.session.take().map_or_else(|| self.start(), Ok)?;
        let unsent =
            first + session.unanswered()..if self.careful > 0 { first + 1 } else { work.waiting() };
        if !unsent.is_empty() {
            session.send(unsent.map(|place| work.case(place)));
        }
        match session.receive() {
            Ok(answer) => {
                self.session = Some(session);
                self.release(work);
                self.held = Some(answer);
                self.careful = self.careful.saturating_sub(1);
                if self.careful == 0 {
                    self.report_unexplained();
                }
                Ok(())
            }
            Err(Ended::Trouble(trouble)) if session.has_seen_one() => self.blame(work, trouble),
            Err(Ended::Trouble(trouble)) => self.investigate(work, trouble, session.unanswered()),
            Err(Ended::Interrupted) => Err(Stopped),
        }
    }

    fn investigate(
        &mut self,
        work: &mut dyn Work,
        trouble: Trouble,
        in_flight: usize,
    ) -> Result<(), Stopped> {
        let due = self.alone(work.case(usize::from(self.held.is_some())))?;
        // Only an adapter that has never answered cleanly can have broken at both cases by habit.
        let check_previous = due.is_ok() || !self.health.has_answered();
        let previous_is_guilty = check_previous && self.retry_held(work)?;
        match due {
            Err(confirmed) => return self.blame(work, confirmed),
            Ok(answer) => {
                self.release(work);
                self.health.answered();
                work.finish(answer.into());
            }
        }
        if !previous_is_guilty {
            self.report_unexplained();
            self.unexplained = Some(trouble);
            self.careful = in_flight - 1;
            if self.careful == 0 {
                self.report_unexplained();
            }
        }
        Ok(())
    }

    /// Sends the held case alone, and blames it if that breaks.
    fn retry_held(&mut self, work: &mut dyn Work) -> Result<bool, Stopped> {
        if self.held.is_none() {
            return Ok(false);
        }
        let Err(confirmed) = self.alone(work.case(0))? else { return Ok(false) };
        self.held = None;
        self.blame(work, confirmed).map(|()| true)
    }

    /// Fails the first case that has no answer.
    fn blame(&mut self, work: &mut dyn Work, trouble: Trouble) -> Result<(), Stopped> {
        self.release(work);
        self.strikes += if trouble.breakdown == Breakdown::Timeout { 4 } else { 1 };
        // Bad cases come in runs. The next goes alone, so that it needs no second process.
        (self.unexplained, self.careful) = (None, 1);
        let summary = trouble.message.lines().next().unwrap_or_default().to_owned();
        work.finish(trouble.into());
        if self.strikes >= PATIENCE && !self.health.has_answered() {
            self.last_chance(work, &summary)?;
        }
        Ok(())
    }

    /// Gives up, unless a case from further on shows that only some cases break the adapter.
    fn last_chance(&mut self, work: &mut dyn Work, summary: &str) -> Result<(), Stopped> {
        work.look_ahead();
        let Some(last) = work.waiting().checked_sub(1) else { return Ok(()) };
        if self.alone(work.case(last))?.is_ok() {
            self.health.answered();
        } else if !self.health.has_answered() {
            let message = format!(
                "gave up on the adapter, which broke on every case it was sent ({summary})"
            );
            self.health.give_up(Finding::Misbehaved(message));
        }
        Ok(())
    }

    /// What a new process makes of this case and no other.
    fn alone(&mut self, case: &Case) -> Result<Result<Answer, Trouble>, Stopped> {
        let mut session = self.start()?;
        session.send([case].into_iter());
        match session.receive().and_then(|answer| session.settle().map(|()| answer)) {
            Ok(answer) => Ok(Ok(answer)),
            Err(Ended::Trouble(trouble)) => Ok(Err(trouble)),
            Err(Ended::Interrupted) => Err(Stopped),
        }
    }

    fn start(&self) -> Result<Session, Stopped> {
        let cause = match Session::start(self.launch, self.timeout) {
            Ok((session, greeting)) if greeting == *self.greeting => return Ok(session),
            Ok(_) => "its greeting changed".to_owned(),
            Err(Ended::Trouble(trouble)) => trouble.describe(),
            Err(Ended::Interrupted) => return Err(Stopped),
        };
        let hint = "hint: --jobs 1 runs one process at a time";
        let message = format!("another process of the adapter would not start: {cause}\n{hint}");
        self.health.give_up(Finding::WouldNotStart(message));
        Err(Stopped)
    }

    fn close(&mut self, work: &mut dyn Work) -> Result<(), Stopped> {
        match self.session.take().map(Session::close) {
            None | Some(Ok(None)) => {}
            Some(Ok(Some(remark))) => self.health.found(Finding::Note(remark)),
            Some(Err(Ended::Interrupted)) => return Err(Stopped),
            Some(Err(Ended::Trouble(trouble))) => {
                if !self.retry_held(work)? {
                    self.health.found(Finding::Misbehaved(trouble.describe()));
                }
            }
        }
        Ok(())
    }

    fn release(&mut self, work: &mut dyn Work) {
        if let Some(answer) = self.held.take() {
            self.health.answered();
            work.finish(answer.into());
        }
    }

    fn report_unexplained(&mut self) {
        if let Some(trouble) = self.unexplained.take() {
            let lead = "the adapter broke, but no case breaks it when sent alone";
            self.health.found(Finding::Misbehaved(format!("{lead}: {}", trouble.describe())));
        }
    }
}

impl Driver for Persistent<'_> {
    fn serve(&mut self, work: &mut dyn Work) {
        if self.pump(work).is_ok() {
            return;
        }
        self.session = None;
        self.release(work);
        if let Some(trouble) = self.health.given_up() {
            super::driver::serve_each(work, |_| Some(trouble.clone().into()));
        }
    }
}
