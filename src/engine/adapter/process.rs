//! A child process whose pipes can never block the caller. The main type is [`Process`].
//!
//! Each pipe has its own thread, so a large request cannot deadlock against a large reply, nor
//! either against a flood on stderr.

use std::io::{self, Read, Write};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::stderr::Stderr;
use super::{Breakdown, Launch, Trouble, reaper};
use crate::engine::support::interrupt;

/// The longest reply.
pub const MAX_REPLY: usize = 64 << 20;
/// How often a wait looks up for Ctrl-C, and for a child that died with its pipes held open.
const TICK: Duration = Duration::from_millis(50);

pub struct Process {
    child: Child,
    stdin: Option<Sender<Vec<u8>>>,
    stdout: Receiver<Vec<u8>>,
    stderr: Arc<Mutex<Stderr>>,
    /// Disconnects when stderr has been read to its end.
    stderr_open: Receiver<()>,
    is_killed: bool,
}

/// Why a wait gave no data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Closed,
    TimedOut,
    Interrupted,
}

impl Process {
    /// After a short read of stdout, the next waits for `nap`. Replies then arrive many at a time,
    /// and the child is spared the cost of waking a reader for each.
    pub fn start(launch: &Launch, nap: Duration) -> Result<Self, String> {
        Self::try_start(launch, nap).map_err(|cause| match &launch.folder {
            Some(folder) if !folder.is_dir() => {
                format!("its folder {} does not exist", folder.display())
            }
            _ => format!("cannot run `{}`: {cause}", launch.command().get_program().display()),
        })
    }

    fn try_start(launch: &Launch, nap: Duration) -> io::Result<Self> {
        let mut command = launch.command();
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = reaper::spawn_group(&mut command)?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("all are piped")
        };

        let (requests, to_write) = mpsc::channel::<Vec<u8>>();
        let (replies, stdout_chunks) = mpsc::sync_channel(16);
        let (still_open, stderr_open) = mpsc::channel();
        let tail = Arc::new(Mutex::new(Stderr::default()));
        let process = Self {
            child,
            stdin: Some(requests),
            stdout: stdout_chunks,
            stderr: Arc::clone(&tail),
            stderr_open,
            is_killed: false,
        };

        let thread = || thread::Builder::new().stack_size(128 << 10);
        thread().spawn(move || to_write.iter().try_for_each(|bytes| stdin.write_all(&bytes)))?;
        thread().spawn(move || {
            drain(stdout, |chunk| {
                let is_wanted = replies.send(chunk.to_vec()).is_ok();
                thread::sleep(if chunk.len() < 16 << 10 { nap } else { Duration::ZERO });
                is_wanted
            });
        })?;
        thread().spawn(move || {
            drain(stderr, |chunk| {
                tail.lock().unwrap_or_else(PoisonError::into_inner).push(chunk);
                true
            });
            drop(still_open);
        })?;
        Ok(process)
    }

    /// Queues bytes for stdin. If the child has gone, reading shows it.
    pub fn send(&self, bytes: Vec<u8>) {
        let _ = self.stdin.as_ref().map(|stdin| stdin.send(bytes));
    }

    pub fn close_stdin(&mut self) {
        self.stdin = None;
    }

    /// The next piece of stdout.
    pub fn read(&mut self, deadline: Instant) -> Result<Vec<u8>, Stop> {
        loop {
            if interrupt::is_requested() {
                return Err(Stop::Interrupted);
            }
            let left = deadline.saturating_duration_since(Instant::now());
            match self.stdout.recv_timeout(left.min(TICK)) {
                Ok(chunk) => return Ok(chunk),
                Err(RecvTimeoutError::Disconnected) => return Err(Stop::Closed),
                Err(RecvTimeoutError::Timeout) if left.is_zero() => return Err(Stop::TimedOut),
                // Whatever holds a dead child's stdout open goes too, and then the pipe closes.
                Err(RecvTimeoutError::Timeout) if matches!(self.child.try_wait(), Ok(Some(_))) => {
                    self.kill()
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    pub fn wait(&mut self, deadline: Instant) -> Result<ExitStatus, Stop> {
        let mut pause = Duration::from_micros(50);
        loop {
            match self.child.try_wait() {
                Ok(Some(status)) => return Ok(status),
                _ if interrupt::is_requested() => return Err(Stop::Interrupted),
                _ if Instant::now() >= deadline => return Err(Stop::TimedOut),
                _ => thread::sleep(pause),
            }
            pause = (pause + pause / 4).min(TICK);
        }
    }

    /// Ends the process, and describes a breakdown with the last that it wrote to stderr.
    pub fn fail(&mut self, breakdown: Breakdown, message: impl Into<String>) -> Trouble {
        Trouble { stderr: self.stderr_tail(), ..Trouble::new(breakdown, message) }
    }

    /// Ends the process, and gives what is kept of its stderr.
    pub fn stderr_tail(&mut self) -> String {
        self.kill();
        let _ = self.stderr_open.recv_timeout(4 * TICK);
        self.stderr.lock().unwrap_or_else(PoisonError::into_inner).text()
    }

    fn kill(&mut self) {
        if !std::mem::replace(&mut self.is_killed, true) {
            reaper::kill_group(&mut self.child);
            let _ = self.child.wait();
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// "exited with code 3", or "was killed by signal: 11 (SIGSEGV)".
pub fn describe_exit(status: ExitStatus) -> String {
    status.code().map_or_else(
        || format!("was killed by {status}"),
        |code| format!("exited with code {code}"),
    )
}

fn drain(mut pipe: impl Read, mut take: impl FnMut(&[u8]) -> bool) {
    let mut buffer = vec![0; 64 << 10];
    loop {
        match pipe.read(&mut buffer) {
            Ok(length) if length > 0 && take(&buffer[..length]) => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}
