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

    /// What follows `cmd`, if that is the program. It does not undo the quoting that other programs
    /// expect; with `/S` it drops one outer pair of quotes and takes the rest as written.
    fn verbatim(&self) -> Option<String> {
        let [program, flag, line] = &self.words[..] else { return None };
        (program == "cmd" && flag == "/C").then(|| format!("/S /C \"{}\"", line.display()))
    }

    pub(super) fn command(&self) -> Command {
        let program = Path::new(self.words.first().map_or("".as_ref(), OsString::as_os_str));
        // Platforms disagree on whether a relative program is found from the old folder or the new.
        let in_folder = self.folder.as_ref().filter(|_| program.components().count() > 1);
        let in_folder = in_folder.and_then(|folder| std::path::absolute(folder.join(program)).ok());
        let mut command = Command::new(in_folder.as_deref().unwrap_or(program));
        match self.verbatim() {
            #[cfg(windows)]
            Some(tail) => std::os::windows::process::CommandExt::raw_arg(&mut command, tail),
            _ => command.args(self.words.iter().skip(1)),
        };
        command.envs(&self.env);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_for_cmd_is_not_quoted_again() {
        let verbatim = |words: [&str; 3]| Launch::from_words(&words.map(str::to_owned)).verbatim();
        let line = r#""C:\My Tools\py.exe" "my adapter.py""#;
        assert_eq!(
            verbatim(["cmd", "/C", line]).unwrap(),
            r#"/S /C ""C:\My Tools\py.exe" "my adapter.py"""#
        );
        assert_eq!(verbatim(["sh", "-c", line]), None);
    }
}
