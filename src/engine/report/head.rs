//! What was asked of a run, and when.

use crate::engine::runner::select::Shard;
use crate::engine::suite::Rules;
use crate::engine::support::text::excerpt;

/// The ID that the shards of this run share: the user's own, or else GitHub's or GitLab's.
pub fn run_id() -> Option<String> {
    let set = |name| std::env::var(name).ok().filter(|id| !id.is_empty());
    ["CANONCHECK_RUN_ID", "GITHUB_RUN_ID", "CI_PIPELINE_ID"].into_iter().find_map(set)
}

#[derive(Debug, Clone, Default)]
pub struct Head {
    /// The version of canoncheck that ran it.
    pub version: String,
    pub targets: Vec<String>,
    pub filters: Vec<String>,
    pub ops: Vec<String>,
    pub shard: Option<Shard>,
    pub strict: bool,
    /// Of every case in the targets, selected or not. Empty if no report file needs it.
    pub digest: String,
    pub rules: Rules,
    pub not_checked: Vec<String>,
    /// Files in the targets that look like vectors and give no case.
    pub idle_files: Vec<String>,
    /// What is wrong with the vectors, and fails only a strict run.
    pub warnings: Vec<String>,
    /// When it began, in RFC 3339. Reports of the first release have neither this nor an ID.
    pub started: Option<String>,
    pub run_id: Option<String>,
}

impl Head {
    /// Whether some of what the targets hold was left out.
    pub fn is_partial(&self) -> bool {
        self.shard.is_some()
            || !(self.filters.is_empty() && self.ops.is_empty() && self.idle_files.is_empty())
    }

    /// "shard 1/2", "strict" and so on: whatever makes this run other than a plain one.
    pub fn qualifiers(&self) -> Vec<String> {
        let globs = |flag: &'static str, globs: &[String]| {
            globs
                .iter()
                .map(|glob| format!("{flag} {}", excerpt(glob, 80)))
                .take(5)
                .collect::<Vec<_>>()
        };
        let shard = self.shard.map(|shard| format!("shard {shard}"));
        let strict = self.strict.then(|| "strict".to_owned());
        shard
            .into_iter()
            .chain(globs("filter", &self.filters))
            .chain(globs("op", &self.ops))
            .chain(strict)
            .collect()
    }
}
