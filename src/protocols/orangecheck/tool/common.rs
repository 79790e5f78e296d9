//! What the subcommands share.

use std::path::Path;

use clap::ValueEnum;

use crate::engine::support::error::Result;
use crate::engine::support::{console, files};
use crate::protocols::orangecheck::ops::levels;
use crate::protocols::orangecheck::reference::Flaw;

/// The exit code for a message that is malformed, or that does not verify.
pub const REFUSED: u8 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Profile {
    /// The page "The canonical message"
    Documented,
    /// The specs of each protocol, and the SDKs
    Shipped,
}

impl Profile {
    pub fn name(self) -> &'static str {
        match self {
            Self::Documented => "documented",
            Self::Shipped => "shipped",
        }
    }
}

/// What is wrong, and the rule's id in the protocol's suite if it has one.
pub fn explain(protocol: &str, flaw: &Flaw) -> String {
    let code = flaw.rule.code();
    let rule = levels::level(protocol, code).map(|_| levels::rule_id(protocol, code));
    format!("{} (rule {})", flaw.detail, rule.as_deref().unwrap_or(code))
}

/// Writes exact bytes to a file or to standard output.
pub fn emit(out: Option<&Path>, bytes: &[u8]) -> Result<u8> {
    match out.filter(|path| *path != Path::new("-")) {
        Some(path) => files::write_atomic(path, bytes),
        None => console::write_bytes(bytes),
    }
    .map(|()| 0)
}
