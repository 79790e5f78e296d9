//! How an adapter's process is started.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A program with its arguments, folder and extra environment.
#[derive(Debug, Clone, Default)]
pub struct Launch {
    pub words: Vec<OsString>,
    pub folder: Option<PathBuf>,
    pub env: BTreeMap<String, String>,
    /// The command as the user wrote it.
    pub text: String,
}

impl Launch {
    /// A command line. A shell is started only if the line needs one.
    pub fn from_line(line: &str) -> Self {
        let is_plain = |c: char| c.is_alphanumeric() || " \"'_-./:,+@%".contains(c);
        let is_built_in =
            |word: &String| ["exit", "exec", "cd", ".", ":", "read"].contains(&word.as_str());
        let words = shlex::split(line).filter(|words| {
            line.chars().all(is_plain) && words.first().is_some_and(|word| !is_built_in(word))
        });
        let shell = if cfg!(windows) { ["cmd", "/C", line] } else { ["sh", "-c", line] };
        let words = words.unwrap_or_else(|| shell.map(str::to_owned).into());
        Self { text: line.to_owned(), ..Self::from_words(&words) }
    }

    pub fn from_words(words: &[String]) -> Self {
        Self {
            words: words.iter().map(Into::into).collect(),
            text: words.join(" "),
            ..Self::default()
        }
    }

    pub(super) fn command(&self) -> Command {
        let program = Path::new(self.words.first().map_or("".as_ref(), OsString::as_os_str));
        // Platforms disagree on whether a relative program is found from the old folder or the new.
        let in_folder = self.folder.as_ref().filter(|_| program.components().count() > 1);
        let in_folder = in_folder.and_then(|folder| std::path::absolute(folder.join(program)).ok());
        let mut command = Command::new(in_folder.as_deref().unwrap_or(program));
        command.args(self.words.iter().skip(1)).envs(&self.env);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }
}
