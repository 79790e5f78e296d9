//! The error that ends a command.

use std::fmt::Display;
use std::path::Path;

/// Bad usage, a bad file or a failed write. The message names the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// `path: cause`.
    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        if path == Path::new("-") {
            return Self::new(format!("standard input: {cause}"));
        }
        Self::new(format!("{}: {cause}", path.display()))
    }

    /// `path: line N: cause`.
    pub(crate) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::in_file(path, format_args!("line {line}: {cause}"))
    }
}

/// Adds the file to any error.
pub trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Display> InFile<T> for std::result::Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::in_file(path, cause))
    }
}

impl From<clap::Error> for Error {
    fn from(error: clap::Error) -> Self {
        Self::new(error.to_string())
    }
}
