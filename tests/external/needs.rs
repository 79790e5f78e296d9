//! What a test needs beyond Rust. Without it the test is ignored, or fails under
//! `CANONCHECK_REQUIRE_ALL=1`, which CI sets.

use std::path::PathBuf;

use libtest_mimic::Trial;

use crate::common::{repo, word};

#[derive(Debug, Clone, Copy)]
pub enum Need {
    /// The published vector files, in the folder that `CANONCHECK_UPSTREAM` names.
    Upstream,
    /// `adapters/.venv`, which `adapters/setup` makes.
    Python,
    /// `node` and `adapters/node_modules`, which `adapters/setup` makes.
    Node,
    /// A file in `adapters/` that `adapters/setup` builds, such as `bin/jcs`.
    Built(&'static str),
    /// A program on the PATH.
    Program(&'static str),
}

impl Need {
    fn is_met(self) -> bool {
        match self {
            Self::Upstream => {
                std::env::var_os("CANONCHECK_UPSTREAM").is_some() && upstream("").is_dir()
            }
            Self::Python => python().is_file(),
            Self::Node => Self::Program("node").is_met() && repo("adapters/node_modules").is_dir(),
            Self::Built(path) => repo("adapters").join(path).exists(),
            Self::Program(name) => {
                std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
                    .any(|folder| folder.join(name).is_file())
            }
        }
    }
}

pub fn upstream(path: &str) -> PathBuf {
    repo("").join(std::env::var_os("CANONCHECK_UPSTREAM").unwrap()).join(path)
}

pub fn python() -> PathBuf {
    repo("adapters/.venv/bin/python")
}

/// The flag that runs a script of `adapters/`.
pub fn cmd(adapter: &str) -> String {
    let program = if adapter.starts_with("node/") { "node".to_owned() } else { word(python()) };
    format!("--cmd {}", word(format!("{program} {}", word(repo("adapters").join(adapter)))))
}

/// A test that fails by panicking.
pub fn test(name: &str, needs: &[Need], body: impl FnOnce() + Send + 'static) -> Trial {
    let missing = needs.iter().copied().find(|need| !need.is_met());
    let required = std::env::var_os("CANONCHECK_REQUIRE_ALL").is_some();
    Trial::test(name, move || match missing {
        Some(need) => Err(format!("this test needs {need:?}").into()),
        None => {
            body();
            Ok(())
        }
    })
    .with_ignored_flag(missing.is_some() && !required)
}
