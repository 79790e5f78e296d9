//! `canoncheck list`.

use std::path::Path;

use clap::ValueEnum;

use crate::engine::protocol::Ops;
use crate::engine::report::{exit, table};
use crate::engine::runner::select::Selection;
use crate::engine::suite::Plan;
use crate::engine::suite::listing::{Listing, Topic};
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{closest, excerpt, quote, visible};
use crate::engine::vector::write::ascii;
use crate::protocols::registry;

/// Describe suites, ops, rules, cases, policies, optional parts or faults
#[derive(clap::Args)]
#[command(
    override_usage = "canoncheck list [OPTIONS] [suites|ops|rules|cases|policies|parts|faults] [SUITE|PATH|OP]..."
)]
#[command(
    after_help = "With no words it lists the suites. With a target and no topic it lists that target's ops, rules and cases."
)]
pub struct Args {
    /// A topic, and then the suites, files, folders or ops to describe [default: every built-in suite]
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Only cases whose full name matches (repeatable)
    #[arg(long = "filter", value_name = "GLOB")]
    filters: Vec<String>,
    /// Only cases whose op matches (repeatable)
    #[arg(long = "op", value_name = "GLOB")]
    ops: Vec<String>,
    /// One JSON object a line
    #[arg(long)]
    json: bool,
    /// With each case, its level, op and reason
    #[arg(long, short)]
    verbose: bool,
}

/// A word that is no target may be a slip for a topic or an op.
fn check_spelling(word: &str, ops: &Ops) -> Result<()> {
    if Path::new(word).exists() || !registry().suites_named(word).is_empty() {
        return Ok(());
    }
    let topics: Vec<_> =
        Topic::value_variants().iter().filter_map(Topic::to_possible_value).collect();
    let mut words: Vec<&str> = topics.iter().map(|topic| topic.get_name()).collect();
    words.extend(ops.names().chain(registry().names()).map(|name| -> &str { name }));
    // Loading the targets says the rest.
    closest(word, words).filter(|meant| *meant != word && registry().suite(meant).is_none()).map_or(
        Ok(()),
        |meant| {
            Err(Error::new(format!(
                "{} is not a topic, an op or a target; did you mean {}?",
                quote(word),
                quote(meant)
            )))
        },
    )
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let topic = self.words.first().and_then(|word| Topic::from_str(word, false).ok());
        let words = self.words.iter().skip(usize::from(topic.is_some())).cloned();
        // An op of a manifest is known only once that has been read.
        let manifests: Vec<_> =
            self.words.iter().filter(|word| word.ends_with(".toml")).cloned().collect();
        let known = Plan::load(registry(), &manifests)?.ops;
        let (ops, targets): (Vec<_>, Vec<_>) = words.partition(|word| known.get(word).is_some());
        targets.iter().try_for_each(|word| check_spelling(word, &known))?;
        let topics = match topic {
            Some(topic) => vec![topic],
            None if !targets.is_empty() && !self.json => {
                vec![Topic::Suites, Topic::Ops, Topic::Rules, Topic::Cases]
            }
            None if !ops.is_empty() => vec![Topic::Ops],
            None if !targets.is_empty() || !self.filters.is_empty() => vec![Topic::Cases],
            None => vec![Topic::Suites],
        };
        let selection =
            Selection::new(self.filters.clone(), [ops, self.ops.clone()].concat(), None)
                .map_err(Error::new)?;
        let listing =
            Listing { plan: &Plan::load_or_built_in(registry(), &targets)?, selection: &selection };
        if listing.cases().next().is_none() {
            console::note("error: no case matches");
            return Ok(exit::NO_CASE);
        }
        for (at, topic) in topics.into_iter().enumerate() {
            if at > 0 {
                console::say("")?;
            }
            if topic == Topic::Cases { self.cases(&listing)? } else { self.rows(&listing, topic)? }
        }
        Ok(exit::HOLDS)
    }

    fn rows(&self, listing: &Listing, topic: Topic) -> Result<()> {
        let rows = listing.rows(topic)?;
        let lines = if self.json {
            rows.iter().map(|row| ascii(&row.json.to_string())).collect()
        } else if topic == Topic::Ops {
            rows.into_iter().flat_map(|row| row.cells).collect()
        } else {
            table::align(&rows.into_iter().map(|row| row.cells).collect::<Vec<_>>())
        };
        if lines.is_empty() { Ok(()) } else { self.print(&lines.join("\n")) }
    }

    fn cases(&self, listing: &Listing) -> Result<()> {
        listing.cases().try_for_each(|item| {
            let item = item?;
            let case = &item.case;
            self.print(&match (self.json, self.verbose) {
                (true, _) => ascii(&case.to_json().with("name", &item.name).to_string()),
                (_, true) => format!(
                    "{}  {}  {}  {}",
                    visible(&item.name),
                    case.level,
                    visible(&case.op),
                    excerpt(&case.why, 400)
                ),
                _ => visible(&item.name),
            })
        })
    }

    /// In JSON a `#` is escaped instead, so that it stays JSON and still commands no CI runner.
    fn print(&self, text: &str) -> Result<()> {
        if self.json { console::say(text.replace("##", "#\\u0023")) } else { console::say(text) }
    }
}
