//! Notes on why cases did not run. None of them decides the gate.

use std::collections::BTreeSet;

use crate::engine::adapter::Connection;
use crate::engine::protocol::Ops;
use crate::engine::report::Column;
use crate::engine::runner::Verdict;
use crate::engine::support::text::{closest, excerpt, quote};

pub fn notes(ops: &Ops, connection: &Connection, column: &Column) -> Vec<String> {
    let uncovered = &column.uncovered_ops;
    [
        misspelt_ops(ops, connection, uncovered),
        misspelt_cases(ops, connection, uncovered),
        failed_parts(column),
    ]
    .concat()
}

/// For each optional part of which the adapter gets nothing right, unless it fails most else too.
fn failed_parts(column: &Column) -> Vec<String> {
    let failed = column.parts.iter().filter(|(_, tally)| tally.right == 0 && tally.wrong > 0);
    let explained: u64 = failed.clone().map(|(_, tally)| tally.wrong).sum();
    if column.counts.failing() > column.counts.of(Verdict::Pass) + explained {
        return Vec::new();
    }
    let advise = |(part, _)| {
        format!(
            "every case of the optional part {} fails; if it is left out on purpose, add `lacks = [{:?}]` to the adapter's config, or pass --lacks",
            quote(String::as_str(part)),
            excerpt(part, 120)
        )
    };
    failed.take(20).map(advise).collect()
}

/// For each declared op that looks like a misspelling of one that the adapter lacks.
fn misspelt_ops(known: &Ops, connection: &Connection, uncovered: &BTreeSet<String>) -> Vec<String> {
    let lacked = || {
        let built_in = known.names();
        uncovered
            .iter()
            .map(String::as_str)
            .chain(built_in.map(|op| -> &str { op }))
            .filter(|op| !connection.ops.contains(*op))
    };
    let advise = |op: &String| {
        let lacks_prefix =
            || lacked().find(|full| full.rsplit_once('.').is_some_and(|(_, last)| last == op));
        let meant = closest(op, lacked()).or_else(lacks_prefix)?;
        Some(format!(
            "it declares {}, which is not a known op; did you mean {}?",
            quote(op),
            quote(meant)
        ))
    };
    for_unknown(known, &connection.ops, advise)
}

/// For each op of a case that looks like a misspelling of a built-in one that the adapter has.
fn misspelt_cases(
    known: &Ops,
    connection: &Connection,
    uncovered: &BTreeSet<String>,
) -> Vec<String> {
    for_unknown(known, uncovered, |op| {
        let declared = known.names().filter(|op| connection.has_op(op));
        let meant = quote(closest(op, declared)?);
        Some(format!(
            "the cases of {} did not run, and it is not a known op; did you mean {meant}?",
            quote(op)
        ))
    })
}

/// A bounded amount of advice on the ops that are not built in.
fn for_unknown(
    known: &Ops,
    ops: &BTreeSet<String>,
    advise: impl Fn(&String) -> Option<String>,
) -> Vec<String> {
    let unknown = ops.iter().filter(|op| known.get(op).is_none());
    unknown.take(100).filter_map(advise).take(10).collect()
}
