//! The file in which `verify` keeps pins and seen IDs. The main type is [`StateFile`].
//!
//! Every later release must read what this one writes. A new member means a new [`FORMAT`], since
//! an older release refuses a member that it does not know rather than drop it.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::engine::primitives::json;
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files::{self, MAX_FILE};
use crate::engine::support::text::quote;
use crate::engine::support::{console, version};
use crate::protocols::aweb::reference::verify::{Pin, Seen, State};

const FORMAT: &str = "canoncheck-aweb-state/1";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    pins: Vec<Pin>,
    seen: Vec<Seen>,
}

/// A state file that no other call reads or writes until this value is dropped.
pub struct StateFile {
    path: PathBuf,
    _lock: File,
}

impl StateFile {
    /// Waits for the lock, which the system also releases if its holder is killed.
    pub fn lock(path: &Path) -> Result<Self> {
        let is_special = fs::metadata(path).is_ok_and(|found| !found.is_file());
        let names_folder =
            path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator);
        if is_special || names_folder || path == Path::new("-") {
            return Err(Error::new(format!(
                "--state needs a regular file, not {}",
                path.display()
            )));
        }
        let path = follow_links(path)?;
        // The state file itself cannot carry the lock, because each write replaces it.
        let mut lock_path = path.clone().into_os_string();
        lock_path.push(".lock");
        let lock = fs::create_dir_all(files::folder_of(&path))
            .and_then(|()| File::options().append(true).create(true).open(&lock_path))
            .and_then(|file| file.lock().map(|()| file))
            .map_err(|cause| Error::in_file(lock_path.as_ref(), format!("cannot lock: {cause}")))?;
        Ok(Self { path, _lock: lock })
    }

    /// `None` if there is no state yet.
    pub fn read(&self) -> Result<Option<State>> {
        match fs::metadata(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            // `mktemp` and `touch` make such a file, and no write of ours can leave one.
            Ok(found) if found.len() == 0 => {
                console::note(format_args!(
                    "note: {} is empty; starting with no pins",
                    self.path.display()
                ));
                Ok(None)
            }
            _ => parse(&files::read_text(&self.path)?).in_file(&self.path).map(Some),
        }
    }

    pub fn write(&self, state: &State) -> Result<()> {
        let text = render(state);
        if text.len() > MAX_FILE {
            let cause = format!(
                "the state would pass the limit of {} MiB; shorten --window",
                MAX_FILE >> 20
            );
            return Err(Error::in_file(&self.path, cause));
        }
        files::write_atomic(&self.path, text.as_bytes())
    }
}

/// Where symbolic links lead, even if nothing is there yet, so that all names share one lock.
fn follow_links(start: &Path) -> Result<PathBuf> {
    let mut path = start.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = files::folder_of(&path).join(target);
    }
    Err(Error::in_file(start, "too many levels of symbolic links"))
}

fn parse(text: &str) -> std::result::Result<State, String> {
    let json = json::parse(text.as_bytes()).map_err(|cause| cause.to_string())?;
    // The version comes first: a newer file's new members are not misspellings.
    let format = json["format"].as_str();
    version::check(
        format.ok_or(format!("not a state file: it has no `format` of `{FORMAT}`"))?,
        FORMAT,
    )?;
    let Stored { pins, seen, .. } =
        serde_json::from_str(text).map_err(|cause| cause.to_string())?;
    let mut addresses = HashSet::new();
    match pins.iter().find(|pin| !addresses.insert(&pin.address)) {
        Some(pin) => Err(format!("{} has two pins; remove one", quote(&pin.address))),
        None => Ok(State { pins, seen }),
    }
}

fn render(state: &State) -> String {
    let State { pins, seen } = state.clone();
    let stored = Stored { format: FORMAT.to_owned(), pins, seen };
    serde_json::to_string_pretty(&stored).expect("these types have only strings as names") + "\n"
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::engine::support::rng::Rng;
    use crate::protocols::arbitrary;
    use crate::protocols::aweb::tests::seeded;

    fn state(rng: &mut Rng) -> State {
        let text = arbitrary::string;
        let pin = |rng: &mut Rng, address| Pin {
            address,
            did: text(rng),
            stable_id: rng.one_in(2).then(|| text(rng)),
        };
        let seen = |rng: &mut Rng| Seen {
            from: text(rng),
            from_did: text(rng),
            message_id: text(rng),
            at: rng.u64(),
        };
        let pins = arbitrary::names(rng, 3).into_iter().map(|address| pin(rng, address)).collect();
        State { pins, seen: (0..rng.below(3)).map(|_| seen(rng)).collect() }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_state_reads_back_as_it_was_written(seed: u64) {
            let state = state(&mut Rng::new(seed));
            prop_assert_eq!(parse(&render(&state)), Ok(state));
        }

        #[test]
        fn a_damaged_state_is_refused_or_keeps_every_item(seed: u64) {
            let rng = &mut Rng::new(seed);
            let before = state(rng);
            let mut bytes = render(&before).into_bytes();
            arbitrary::damage(rng, &mut bytes);
            if let Ok(after) = parse(&String::from_utf8_lossy(&bytes)) {
                prop_assert_eq!(after.pins.len(), before.pins.len());
                prop_assert_eq!(after.seen.len(), before.seen.len());
            }
        }
    }
}
