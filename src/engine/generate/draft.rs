//! Filling in the expectations of a file that has only inputs, where all adapters agree.

use std::collections::{HashMap, HashSet};

use crate::engine::adapter::{OpError, Panel, Reply, Stop};
use crate::engine::report::{Line, detail, diff};
use crate::engine::runner::Referee;
use crate::engine::runner::mismatch::first_wrong;
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Expect, Field, VectorFile};

/// Fills what it can, and describes each case on which the adapters do not agree. A case that
/// already has an expectation keeps it, and every adapter must meet it. With `again`, an output or a
/// refusal that all of them have left for the same new answer gives way to that.
pub fn fill(
    file: &mut VectorFile,
    panel: &mut Panel,
    referee: &Referee,
    again: bool,
) -> Result<Vec<String>, Stop> {
    file.cases
        .iter_mut()
        .filter(|case| case.is_draft())
        .for_each(|case| referee.ops.mark_needs(case));
    let replies = panel.ask_all(&file.cases.iter().collect::<Vec<_>>())?;
    if replies.iter().flatten().all(Option::is_none) {
        return Err(Stop::NoCase("no case ran: no adapter has an op of these cases".to_owned()));
    }
    let mut disputes = Vec::new();
    for (case, replies) in file.cases.iter_mut().zip(replies) {
        // An adapter has no say on a part that it lacks.
        let asked = panel
            .names
            .iter()
            .zip(replies)
            .enumerate()
            .filter(|(adapter, _)| !panel.lacks(*adapter, case));
        let (names, mut replies): (Vec<_>, Vec<_>) =
            asked.map(|(_, (name, reply))| (name.clone(), reply)).unzip();
        let meets = |reply: &Option<Reply>| {
            reply.as_ref().is_some_and(|reply| referee.judge(&case.expect, &reply.answer).is_met())
        };
        if !case.is_draft() && replies.iter().all(meets) {
            continue;
        }
        if referee.ops.get(&case.op).is_some_and(|op| !referee.ops.is_built_in(op.name)) {
            let outputs = replies.iter_mut().flatten().flat_map(|reply| &mut reply.answer);
            outputs.for_each(|output| *output = referee.ops.output_of(&case.op, output));
        }
        let is_open = case.is_draft()
            || again && matches!(case.expect, Expect::Output(_) | Expect::Reject(_));
        match agreement(&replies).filter(|_| is_open).map(|expect| Case { expect, ..case.clone() })
        {
            Some(filled) => {
                match referee.ops.check(&filled).and_then(|()| referee.ops.check_output(&filled)) {
                    Ok(()) => *case = filled,
                    Err(cause) => disputes.push(format!(
                        "{}\n  the answer does not fit the op: {cause}",
                        describe(&file.name, case, &names, &replies)
                    )),
                }
            }
            None => disputes.push(describe(&file.name, case, &names, &replies)),
        }
    }
    Ok(disputes)
}

/// Gives each case that is still open its place in the `earlier` file, or else leaves it out.
/// Dropping a case that adapters have come to dispute would let both of them pass.
pub fn keep_earlier(file: &mut VectorFile, earlier: Option<VectorFile>) {
    let earlier = earlier.into_iter().flat_map(|file| file.cases).filter(|case| !case.is_draft());
    let mut earlier: HashMap<_, _> = earlier.map(|case| (case.id.clone(), case)).collect();
    let settle = |case: Case| if case.is_draft() { earlier.remove(&case.id) } else { Some(case) };
    file.cases = std::mem::take(&mut file.cases).into_iter().filter_map(settle).collect();
    let ids: HashSet<_> = file.cases.iter().map(|case| case.id.clone()).collect();
    file.cases.iter_mut().for_each(|case| _ = case.twin.take_if(|twin| !ids.contains(twin)));
}

/// An adapter that breaks, or lacks the op, has not agreed.
fn agreement(replies: &[Option<Reply>]) -> Option<Expect> {
    let answers =
        replies.iter().map(|reply| Some(&reply.as_ref()?.answer)).collect::<Option<Vec<_>>>()?;
    match *answers.first()? {
        Ok(output)
            if !output.is_empty() && answers.iter().all(|answer| answer.as_ref() == Ok(output)) =>
        {
            Some(Expect::Output(output.clone()))
        }
        // The words of a refusal differ between libraries and versions, and are never compared.
        _ if answers.iter().all(|answer| matches!(answer, Err(OpError::Reject(_)))) => {
            Some(Expect::reject("refused"))
        }
        _ => None,
    }
}

/// A case, and what each adapter makes of it.
pub fn describe(file: &str, case: &Case, names: &[String], replies: &[Option<Reply>]) -> String {
    let mut lines = vec![format!("no agreement: {}", excerpt(format!("{file}/{}", case.id), 300))];
    lines.extend(detail::fields("input", &case.input).iter().map(Line::text));
    lines.extend(
        (!case.is_draft()).then(|| {
            format!("the file expects {}", excerpt(case.expect.to_json().to_string(), 400))
        }),
    );
    if !case.is_draft() && agreement(replies).is_some() {
        lines.push(
            "all adapters agree on another answer; if that is meant, --record-again records it"
                .to_owned(),
        );
    }
    for (name, reply) in names.iter().zip(replies) {
        match reply.as_ref().map(|reply| &reply.answer) {
            None => lines.push(format!("{name} does not have the op")),
            Some(Err(OpError::Reject(reason))) => {
                lines.push(format!("{name} refuses: {}", excerpt(reason, 300)))
            }
            Some(Err(OpError::Error(cause))) => {
                lines.push(format!("{name} broke: {}", excerpt(cause, 300)))
            }
            Some(Ok(output)) => {
                lines.push(format!(
                    "{name} gives{}",
                    if output.is_empty() { " no field" } else { "" }
                ));
                lines.extend(detail::fields("", output).iter().map(Line::text));
            }
        }
    }
    let outputs: Vec<_> =
        replies.iter().flatten().filter_map(|reply| reply.answer.as_ref().ok()).collect();
    if let Some((name, Field::Bytes(a), Some(Field::Bytes(b)))) =
        outputs.iter().find_map(|output| first_wrong(outputs[0], output))
    {
        let hint =
            diff::hint(a, b).map_or(String::new(), |hint| format!(" (against the first, {hint})"));
        lines.push(format!(
            "{} first differs at byte {}{hint}",
            excerpt(name, 60),
            crate::engine::runner::mismatch::first_difference(a, b)
        ));
    }
    lines.join("\n  ")
}
