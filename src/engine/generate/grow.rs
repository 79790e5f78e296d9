//! Adding to a suite the swept cases on which adapters agree. The main type is [`Growth`].

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::draft;
use crate::engine::adapter::{OpError, Panel, Reply, Stop};
use crate::engine::explore::faulty::is_alike;
use crate::engine::explore::swept::{GROWN, Sweep, fingerprint};
use crate::engine::runner::Referee;
use crate::engine::runner::mismatch::first_wrong;
use crate::engine::suite::Plan;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::kind::Kind;
use crate::engine::support::text::{count, excerpt};
use crate::engine::vector::{Case, Expect, Fields, Level, VectorFile, load};

const MAX_SHOWN: usize = 20;
const MAX_NAMED: usize = 5;

/// What came of asking the adapters.
#[derive(Default)]
pub struct Growth {
    /// The disagreements by their level, and by who answers how.
    findings: BTreeMap<(Level, String), Finding>,
    /// The ops with a case that no adapter passes, for which their agreement is worth nothing.
    distrusted: BTreeSet<String>,
    /// The swept cases that too few adapters cover.
    unheard: usize,
    /// Those for which no expectation is fair.
    unsettled: usize,
}

#[derive(Default)]
struct Finding {
    names: Vec<String>,
    /// The size and the description of the smallest case.
    example: Option<(usize, String)>,
}

/// The adapters that cover one case, and their replies.
struct Votes {
    names: Vec<String>,
    replies: Vec<Option<Reply>>,
}

/// Where the grown cases of a manifest go: where they are, or else in a folder that it lists, or
/// else beside it.
pub fn place(plan: &Plan, manifest: &Path) -> PathBuf {
    let is_native = |path: &Path| Kind::of_file(path) == Some(Kind::Vectors);
    if let Some(found) =
        plan.files().find(|found| found.name().ends_with(GROWN) && is_native(&found.path))
    {
        return found.path.strip_prefix(".").unwrap_or(&found.path).to_owned();
    }
    let home = manifest.parent().unwrap_or(Path::new(""));
    let listed = plan.own_manifests().iter().flat_map(|suite| &suite.files);
    let folder = listed.map(|entry| home.join(entry)).find(|path| path.is_dir());
    let json = folder.as_deref().unwrap_or(home).join("grown.json");
    // The glob of an import must not come to match it.
    let is_crowded = plan.files().any(|found| {
        files::has_extension(&found.path, "json")
            && files::is_same(files::folder_of(&found.path), files::folder_of(&json))
            && !is_native(&found.path)
    });
    if is_crowded { json.with_extension("jsonl") } else { json }
}

/// What has been grown at `path` so far. No other file is ever added to.
pub fn so_far(plan: &Plan, suite: &str, path: &Path) -> Result<VectorFile> {
    if !path.metadata().is_ok_and(|file| file.len() > 0) {
        return Ok(VectorFile::new(format!("{suite}{GROWN}"), Vec::new()));
    }
    let file = (Kind::of_file(path) == Some(Kind::Vectors))
        .then(|| load::read_native(path, &plan.ops.reading()))
        .transpose()
        .map_err(|error| match plan.has_read(path) {
            true => error,
            false => Error::new(format!(
                "{error}\nIf it is another suite's file, name one for {suite} with --out"
            )),
        })?;
    file.filter(|file| file.name.ends_with(GROWN)).ok_or_else(|| {
        Error::in_file(path, "`--grow` did not write it, and so leaves it; name another with --out")
    })
}

impl Growth {
    /// Adds to `file`, whose cases stay. With `again`, one of them takes a new answer that all
    /// adapters give.
    pub fn of(
        plan: &Plan,
        sweep: &Sweep,
        file: &mut VectorFile,
        panel: &mut Panel,
        referee: &Referee,
        again: bool,
    ) -> std::result::Result<Self, Stop> {
        let mut growth = Self::default();
        let mut items = plan.cases().collect::<Result<Vec<_>>>()?;
        items.retain(|item| item.name != format!("{}/{}", file.name, item.case.id));
        let own: Vec<_> = items.iter().map(|item| &*item.case).collect();
        for (item, votes) in items.iter().zip(Votes::on(panel, referee, &own)?) {
            let met = votes.meeting(referee, &item.case);
            if met < votes.names.len() {
                let file = item.name.strip_suffix(&item.case.id).unwrap_or_default();
                growth.note(file.trim_end_matches('/'), &item.case, &votes);
                let is_distrusted = met == 0 && item.case.level != Level::Should;
                growth.distrusted.extend(is_distrusted.then(|| item.case.op.clone()));
            }
        }

        let had = std::mem::take(&mut file.cases);
        let known: HashSet<_> = had.iter().map(fingerprint).collect();
        let ids: HashSet<_> = had.iter().map(|case| &case.id).collect();
        let mut requests = sweep.requests(plan)?;
        requests.retain(|case| {
            !(known.contains(&fingerprint(case))
                || ids.contains(&case.id)
                || growth.distrusted.contains(&case.op))
        });
        let cases: Vec<_> = had.iter().chain(&requests).collect();
        let quorum = panel.names.len().min(2);
        let mut heard = 0;
        for (at, (case, votes)) in cases.iter().zip(Votes::on(panel, referee, &cases)?).enumerate()
        {
            let (is_new, voices) = (at >= had.len(), votes.names.len());
            heard += usize::from(voices >= quorum);
            let may_settle = voices >= quorum && !growth.distrusted.contains(&case.op);
            if !is_new {
                let holds = votes.meeting(referee, case) == voices;
                let new = (!holds && again && may_settle)
                    .then(|| votes.settle(sweep, referee, case))
                    .flatten()
                    .filter(|new| votes.meeting(referee, new) == voices);
                if !holds && new.is_none() {
                    growth.note(&file.name, case, &votes);
                }
                file.cases.push(new.unwrap_or_else(|| (*case).clone()));
                continue;
            }
            match may_settle.then(|| votes.settle(sweep, referee, case)) {
                Some(Some(new)) if votes.meeting(referee, &new) == voices => file.cases.push(new),
                None => growth.unheard += 1,
                Some(None) if !votes.has_broken() => growth.unsettled += 1,
                Some(new) => {
                    let level = new.map_or(case.level, |new| new.level);
                    let expect = Expect::Output(Fields::new());
                    growth.note(&file.name, &Case { level, expect, ..(*case).clone() }, &votes);
                }
            }
        }
        if growth.findings.is_empty() && (heard == 0 || file.cases.is_empty()) {
            return Err(Stop::NoCase(format!(
                "nothing was grown: of {}, {} are not covered by enough adapters, and {} have no fair expectation",
                count(cases.len(), "swept case"),
                cases.len() - heard,
                growth.unsettled
            )));
        }
        Ok(growth)
    }

    fn note(&mut self, file: &str, case: &Case, votes: &Votes) {
        let level = if case.level == Level::Should { Level::Should } else { Level::Must };
        let is_united = votes
            .replies()
            .zip(votes.replies().skip(1))
            .all(|(a, b)| is_alike(&a.answer, &b.answer));
        let against = if is_united && !case.is_draft() { ", against what is recorded" } else { "" };
        let summary = format!("{}: {}{against}", excerpt(&case.op, 120), votes.split());
        let finding = self.findings.entry((level, summary)).or_default();
        finding.names.push(excerpt(&case.id, 200));
        let size = case.input.size();
        if finding.example.as_ref().is_none_or(|example| size < example.0) {
            finding.example =
                Some((size, draft::describe(file, case, &votes.names, &votes.replies)));
        }
    }

    /// The findings that fail the command, and their cases. Those around a `should` do not.
    pub fn failures(&self) -> (usize, usize) {
        let failing = || self.findings.iter().filter(|(key, _)| key.0 == Level::Must);
        (failing().count(), failing().map(|(_, finding)| finding.names.len()).sum())
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for ((level, summary), Finding { names, example }) in self.findings.iter().take(MAX_SHOWN) {
            let kind = if *level == Level::Should { "warning" } else { "finding" };
            lines.push(format!("{kind}: {summary} ({})", count(names.len(), "case")));
            let example = example.iter().flat_map(|example| example.1.lines());
            lines.extend(example.map(|line| format!("  {line}")));
            if names.len() > 1 {
                let more = if names.len() > MAX_NAMED { ", …" } else { "" };
                lines.push(format!(
                    "  cases: {}{more}",
                    names[..names.len().min(MAX_NAMED)].join(", ")
                ));
            }
        }
        let hidden = self.findings.len().saturating_sub(MAX_SHOWN);
        lines.extend((hidden > 0).then(|| format!("and {}", count(hidden, "more finding"))));
        lines.extend(self.distrusted.iter().map(|op| {
            format!("not grown: {}, since every adapter fails one of its cases", excerpt(op, 120))
        }));
        for (cases, reason) in [
            (self.unheard, "too few adapters cover"),
            (
                self.unsettled,
                "the spec leaves open, or whose answer does not fit its op or its check",
            ),
        ] {
            lines.extend(
                (cases > 0).then(|| format!("left out: {} that {reason}", count(cases, "case"))),
            );
        }
        lines
    }
}

impl Votes {
    /// An adapter has no say on an op or a part that it lacks. The built-in reference has one on its
    /// own ops, where an adapter does.
    fn on(
        panel: &mut Panel,
        referee: &Referee,
        cases: &[&Case],
    ) -> std::result::Result<Vec<Self>, Stop> {
        let replies = panel.ask_all(cases)?;
        let votes = cases.iter().zip(replies).map(|(case, replies)| {
            let mut votes: Vec<_> =
                panel.names.iter().cloned().zip(replies).filter(|vote| vote.1.is_some()).collect();
            if referee.ops.is_built_in(&case.op) && !votes.is_empty() {
                match referee.answer(&case.op, &case.input) {
                    // The request breaks its op's contract.
                    Err(OpError::Error(_)) => votes.clear(),
                    answer => votes.insert(0, ("the reference".to_owned(), Some(answer.into()))),
                }
            }
            let (names, replies) = votes.into_iter().unzip();
            Self { names, replies }
        });
        Ok(votes.collect())
    }

    fn replies(&self) -> impl Iterator<Item = &Reply> {
        self.replies.iter().flatten()
    }

    fn meeting(&self, referee: &Referee, case: &Case) -> usize {
        self.replies().filter(|reply| referee.judge(&case.expect, &reply.answer).is_met()).count()
    }

    fn has_broken(&self) -> bool {
        self.replies().any(|reply| matches!(reply.answer, Err(OpError::Error(_))))
    }

    /// The case that the first answer makes, or failing that a later one of an op that is not
    /// built in, so that an adapter whose answer is unfit is found out wherever it stands.
    fn settle(&self, sweep: &Sweep, referee: &Referee, request: &Case) -> Option<Case> {
        let trusted = if referee.ops.is_built_in(&request.op) { 1 } else { usize::MAX };
        self.replies().take(trusted).find_map(|reply| sweep.settle(referee, request, &reply.answer))
    }

    /// Who answers how, in words that the cases of one bug share.
    fn split(&self) -> String {
        let first = self.replies().find_map(|reply| Some((reply, reply.answer.as_ref().ok()?)));
        let stance = |(name, reply): (&String, &Reply)| match (&reply.answer, first) {
            (Err(OpError::Reject(_)), _) => format!("{name} refuses"),
            (Err(OpError::Error(_)), _) => format!("{name} breaks"),
            (Ok(output), Some((first, wanted))) if !is_alike(&first.answer, &reply.answer) => {
                let field = first_wrong(wanted, output).map_or("", |wrong| wrong.0);
                format!("{name} gives another `{}`", excerpt(field, 60))
            }
            (Ok(_), _) => format!("{name} answers"),
        };
        self.names.iter().zip(self.replies()).map(stance).collect::<Vec<_>>().join(", ")
    }
}
