//! OC Vote's `test-vectors/`.

use super::{Cases, json, signature_check};
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Field, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::{object, vote};

const EXPECTED: [&str; 7] = [
    "poll_id",
    "poll_canonical",
    "ballot_ids",
    "ballot_canonicals",
    "reveal_id",
    "reveal_canonical",
    "commits",
];

pub fn read(source: &Source) -> Result<Option<Published>> {
    if source.json["inputs"]["poll"]["kind"].as_str() != Some(vote::POLL) {
        return Ok(None);
    }
    let (root, mut cases) = (source.root(), Cases::new("vote", source));
    let (inputs, expected) = (root.get("inputs")?, root.get("expected")?);
    let (poll, poll_id) = (inputs.get("poll")?, expected.get("poll_id")?);
    signed_object(&mut cases, "poll", &poll, Some(&poll_id), expected.optional("poll_canonical"))?;

    let ballots = inputs.optional("ballots").map_or(Ok(Vec::new()), |list| list.items())?;
    let ids = one_each(&expected, "ballot_ids", ballots.len())?;
    let canonicals = one_each(&expected, "ballot_canonicals", ballots.len())?;
    for (index, ballot) in ballots.iter().enumerate() {
        let (name, canonical) = (format!("ballot-{index}"), canonicals.get(index).cloned());
        signed_object(&mut cases, &name, ballot, ids.get(index), canonical)?;
    }

    let mut used = vec!["poll", "ballots"];
    let (id, canonical) = (expected.optional("reveal_id"), expected.optional("reveal_canonical"));
    if id.is_some() || canonical.is_some() {
        signed_object(&mut cases, "reveal", &inputs.get("reveal")?, id.as_ref(), canonical)?;
        used.push("reveal");
    }
    if let Some(commits) = expected.optional("commits") {
        commitments(&mut cases, &commits, &inputs, poll_id.str()?)?;
        used.push("revealed_options");
    }
    if let Some(checks) = root.optional("signature_check") {
        let mut checked = vec!["address_type", "format"];
        let objects =
            [("poll", Some((&poll, &poll_id))), ("ballot", ballots.first().zip(ids.first()))];
        for (name, object) in objects {
            let (Some(check), Some((object, id))) = (checks.optional(name), object) else {
                continue;
            };
            let verdict = signature_check(&mut cases, &check, id.str()?)?;
            cases.gives(&format!("{name}/verify"), VOTE_VERIFY, json(object)?, verdict);
            cases.rest(&check, &["signed_message", "expected"]);
            checked.push(name);
        }
        cases.rest(&checks, &checked);
    }
    cases.rest(&inputs, &used);
    cases.rest(&expected, &EXPECTED);
    cases.rest(&root, &["description", "inputs", "expected", "signature_check"]);
    cases.done()
}

/// A list with an item for each ballot; empty if the file has no such list.
fn one_each<'a>(expected: &Node<'a>, name: &str, ballots: usize) -> Result<Vec<Node<'a>>> {
    let Some(list) = expected.optional(name) else { return Ok(Vec::new()) };
    let items = list.items()?;
    if items.len() != ballots {
        return Err(list.error(format!("{} items, but there are {ballots} ballots", items.len())));
    }
    Ok(items)
}

fn signed_object(
    cases: &mut Cases,
    name: &str,
    node: &Node,
    id: Option<&Node>,
    canonical: Option<Node>,
) -> Result<()> {
    if let Some(id) = id {
        cases.gives(&format!("{name}/id"), VOTE_ID, json(node)?, fields! { "id" => id.str()? });
    }
    if let Some(canonical) = canonical {
        // The files give the bytes that are hashed, in which the signature is empty.
        let blank =
            object::with_signature(node.json, "").map_err(|flaw| node.error(flaw.detail))?;
        let input = fields! { "json" => blank.to_string().into_bytes() };
        let output = fields! { "canonical" => Field::bytes(canonical.str()?) };
        cases.gives(&format!("{name}/canonical"), VOTE_CANONICALIZE, input, output);
    }
    Ok(())
}

fn commitments(cases: &mut Cases, commits: &Node, inputs: &Node, poll_id: &str) -> Result<()> {
    let voters = commits.json.as_object().ok_or_else(|| commits.error("expected an object"))?;
    for (index, (voter, _)) in voters.iter().enumerate() {
        let option = inputs.get("revealed_options")?.get(voter)?.str()?;
        let input = fields! { "poll_id" => poll_id, "voter" => voter, "option" => option };
        let commit = fields! { "commit" => commits.get(voter)?.str()? };
        cases.gives(&format!("commit-{index}"), VOTE_COMMIT, input, commit);
    }
    Ok(())
}
