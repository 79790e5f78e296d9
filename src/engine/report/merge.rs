//! Putting the shards of a run back together, and playing a saved run into new reports.

use std::collections::HashMap;

use super::saved::{Saved, SavedAdapter};
use super::{Paths, ProblemKind, Reports};
use crate::engine::findings;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::order;
use crate::engine::support::text::{excerpt, quote};

/// The whole run. Every shard must be there once, and all must be shards of the same run:
/// the one with `own_id`, if both they and the caller have an ID.
pub fn merge(mut parts: Vec<Saved>, own_id: Option<&str>) -> Result<Saved> {
    order::sort_by_key(&mut parts, |part| part.head.shard.map(|shard| shard.number));
    let first = parts.first().ok_or(Error::new("no report was given"))?;
    let mut numbers = HashMap::new();
    for part in &parts {
        check_alike(first, part)?;
        let Some(shard) = part.head.shard else {
            if parts.len() > 1 {
                return Err(Error::in_file(
                    &part.path,
                    "it is a whole run, not a shard; --baseline compares two runs",
                ));
            }
            continue;
        };
        if let Some((id, own)) =
            part.head.run_id.as_deref().zip(own_id).filter(|(id, own)| id != own)
        {
            return Err(Error::in_file(
                &part.path,
                format!(
                    "the shard is left over from the run {}, and this is the run {}",
                    quote(id),
                    quote(own)
                ),
            ));
        }
        if let Some(other) = numbers.insert(shard.number, &part.path) {
            return Err(Error::in_file(
                &part.path,
                format!("shard {shard} is repeated: {} is it too", other.display()),
            ));
        }
    }
    let of = first.head.shard.map_or(0, |shard| shard.of);
    if let Some(missing) = (1..=of).find(|number| !numbers.contains_key(number)) {
        return Err(Error::new(format!(
            "shard {missing}/{of} is missing; give every shard, or --partial to render one alone"
        )));
    }

    let mut whole = parts.remove(0);
    if whole.head.shard.take().is_none() {
        return Ok(whole);
    }
    for part in parts {
        whole.head.started = whole.head.started.min(part.head.started);
        whole.head.rules.extend(part.head.rules);
        add_new(&mut whole.problems, part.problems);
        whole
            .adapters
            .iter_mut()
            .zip(part.adapters)
            .for_each(|(adapter, more)| absorb(adapter, more));
    }
    // One shard may be empty, or hold only known failures. `Reports` says so again if the whole is.
    whole
        .problems
        .retain(|problem| !matches!(problem.kind, ProblemKind::NoCase | ProblemKind::NonePassed));
    Ok(whole)
}

fn check_alike(first: &Saved, other: &Saved) -> Result<()> {
    let traits = |saved: &Saved| {
        let head = &saved.head;
        let adapters = saved
            .adapters
            .iter()
            .map(|adapter| (&adapter.identity.name, &adapter.identity.version));
        [
            ("number of shards", head.shard.map_or(1, |shard| shard.of).to_string()),
            ("run ID", head.run_id.clone().unwrap_or("none".to_owned())),
            ("list of adapters", format!("{:?}", adapters.collect::<Vec<_>>())),
            ("corpus digest", head.digest.clone()),
            ("--filter", format!("{:?}", head.filters)),
            ("--op", format!("{:?}", head.ops)),
            ("--strict", head.strict.to_string()),
        ]
    };
    let Some(((what, ours), (_, theirs))) =
        traits(first).into_iter().zip(traits(other)).find(|(a, b)| a != b)
    else {
        return Ok(());
    };
    let (ours, theirs, first) = (excerpt(ours, 300), excerpt(theirs, 300), first.path.display());
    Err(Error::in_file(
        &other.path,
        format!("mismatched shard: its {what} is {theirs}, but {first} has {ours}"),
    ))
}

fn absorb(adapter: &mut SavedAdapter, more: SavedAdapter) {
    adapter.results.extend(more.results);
    adapter.remarks.seconds += more.remarks.seconds;
    add_new(&mut adapter.remarks.notes, more.remarks.notes);
    findings::absorb(&mut adapter.remarks.findings, more.remarks.findings);
    for found in more.remarks.diagnoses {
        match adapter.remarks.diagnoses.iter_mut().find(|known| known.fault == found.fault) {
            Some(known) => known.cases.extend(found.cases),
            None => adapter.remarks.diagnoses.push(found),
        }
    }
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, more: Vec<T>) {
    let new: Vec<_> = more.into_iter().filter(|item| !list.contains(item)).collect();
    list.extend(new);
}

/// The status is worked out again from the results, never taken from the file.
pub fn replay(saved: &Saved, paths: Paths) -> Result<Reports> {
    let mut reports = Reports::new(saved.head.clone(), paths);
    reports.summary.problems.clone_from(&saved.problems);
    for adapter in &saved.adapters {
        reports.begin(adapter.identity.clone());
        adapter.records(|record| reports.record(&record))?;
        reports.end(adapter.remarks.clone());
    }
    Ok(reports)
}
