//! Writing to stdout and stderr. Unlike `println!`, nothing here panics on a closed stream.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use super::error::{Error, Result};
use super::text::inert;

/// Writes exact bytes to stdout. They are the command's product, so losing any is an error.
pub fn write_bytes(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(cannot_write)
}

/// Prints lines to stdout, made [`inert`]. A reader that has gone, such as `head`, is no error.
pub fn say(text: impl Display) -> Result<()> {
    say_styled(&inert_lines(&text.to_string()))
}

/// Prints text that is already inert, dropping its colours unless stdout is a terminal.
pub fn say_styled(text: &str) -> Result<()> {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(cannot_write(error)),
        _ => Ok(()),
    }
}

/// Prints lines to stderr, made [`inert`].
pub fn note(text: impl Display) {
    let _ = io::stderr().write_all(inert_lines(&text.to_string()).as_bytes());
}

fn inert_lines(text: &str) -> String {
    let text = text.strip_suffix('\n').unwrap_or(text);
    text.split('\n').map(|line| inert(line) + "\n").collect()
}

fn cannot_write(error: io::Error) -> Error {
    Error::new(format!("cannot write to standard output: {error}"))
}
