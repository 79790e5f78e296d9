//! Replacing files whole or not at all, and only those that may be replaced. Every output of every
//! command goes through [`Staged`].

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{Error, Result};
use super::files::{folder_of, is_stream};
use super::kind::Kind;

/// An output replaces only an earlier one of its own kind, or a file that is nothing of ours.
pub fn may_replace(path: &Path, kind: Option<Kind>) -> Result<()> {
    match Kind::of_file(path).filter(|found| Some(*found) != kind) {
        None => Ok(()),
        Some(found) => Err(Error::in_file(
            path,
            format_args!(
                "it is {}, and {} does not replace one; name another file, or delete this one",
                found.describe(),
                kind.map_or("this output", Kind::describe)
            ),
        )),
    }
}

/// Replaces a file in one step, creating its folder if need be.
pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<()> {
    Staged::bytes(path, bytes)?.commit()
}

/// New contents that are safe on disk beside a file, but have not yet replaced it.
/// Staging every file before committing any keeps a full disk from leaving a set half new.
pub struct Staged {
    path: PathBuf,
    /// `None` for a device or a pipe, which cannot be replaced and has been written directly.
    temporary: Option<tempfile::TempPath>,
}

/// Starts the name of a staged file. Only a kill can leave one behind.
pub const STAGED_PREFIX: &str = ".canoncheck-";

impl Staged {
    pub fn bytes(path: &Path, bytes: &[u8]) -> Result<Self> {
        Self::write(path, Kind::of(bytes), |out| out.write_all(bytes))
    }

    pub fn write(
        path: &Path,
        kind: Option<Kind>,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        may_replace(path, kind)?;
        Self::try_write(path, fill).map_err(|cause| cannot_write(path, cause))
    }

    fn try_write(
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let fill = |file: &mut dyn Write| {
            let mut out = io::BufWriter::with_capacity(1 << 16, file);
            fill(&mut out).and_then(|()| out.flush())
        };
        if path == Path::new("-") {
            return fill(&mut io::stdout().lock())
                .map(|()| Self { path: path.to_owned(), temporary: None });
        }
        let old = fs::metadata(path).ok();
        if is_stream(path) || old.as_ref().is_some_and(|old| !old.is_file()) {
            fill(&mut File::options().append(true).open(path)?)?;
            return Ok(Self { path: path.to_owned(), temporary: None });
        }
        // Through a symbolic link, it is the target that is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let temporary = create_beside(&path)?;
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        fill(&mut temporary.as_file())?;
        temporary.as_file().sync_all()?;
        Ok(Self { path, temporary: Some(temporary.into_temp_path()) })
    }

    pub fn commit(self) -> Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        temporary.persist(&self.path).map_err(|error| cannot_write(&self.path, error.error))
    }
}

fn create_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = folder_of(path);
    fs::create_dir_all(folder)?;
    let create = |path: &Path| File::create_new(path);
    tempfile::Builder::new().prefix(STAGED_PREFIX).make_in(folder, create)
}

fn cannot_write(path: &Path, cause: io::Error) -> Error {
    let path = if path == Path::new("-") { Path::new("standard output") } else { path };
    Error::in_file(path, format_args!("cannot write: {cause}"))
}
