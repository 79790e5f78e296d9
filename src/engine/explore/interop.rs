//! Each adapter signs, and each verifies what was signed. The main type is [`Matrix`].
//!
//! A verifier must also turn down a tampered copy, or one that accepts anything would pass.

use crate::engine::adapter::{OpError, Panel, Reply, Stop};
use crate::engine::protocol::Pairing;
use crate::engine::report::table;
use crate::engine::runner::mismatch;
use crate::engine::runner::select::Selection;
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Expect, Fields};

const MAX_LISTED: usize = 5;

pub struct Matrix {
    pairing: &'static Pairing,
    samples: usize,
    pub signers: Vec<usize>,
    pub verifiers: Vec<usize>,
    /// For each signer and verifier in turn, each sample that went wrong, and how.
    cells: Vec<Vec<String>>,
}

impl Matrix {
    /// `None` if no sample is selected, or no two adapters make a pair.
    pub fn of(
        pairing: &'static Pairing,
        selection: &Selection,
        panel: &mut Panel,
    ) -> Result<Option<Self>, Stop> {
        let with_op = |op| {
            (0..panel.names.len()).filter(|adapter| panel.has_op(*adapter, op)).collect::<Vec<_>>()
        };
        let (signers, verifiers) = (with_op(pairing.sign), with_op(pairing.verify));
        let mut samples = (pairing.samples)();
        samples.retain(|(name, _)| selection.admits(name, pairing.sign));
        if samples.is_empty()
            || !signers.iter().any(|signer| verifiers.iter().any(|verifier| verifier != signer))
        {
            return Ok(None);
        }
        let mut cells = Vec::new();
        for signer in &signers {
            let replies =
                ask(panel, *signer, pairing.sign, samples.iter().map(|sample| sample.1.clone()))?;
            let to_verify = |((_, sample), reply): (&(String, Fields), Option<Reply>)| match reply
                .map(|reply| reply.answer)
            {
                Some(Ok(signed)) => (pairing.to_verify)(sample, &signed)
                    .ok_or("the signer's reply lacks a field".to_owned()),
                Some(Err(error)) => Err(format!("not signed: {}", excerpt(error.to_string(), 200))),
                None => Err("not signed: the signer cannot take this request".to_owned()),
            };
            let signed: Vec<_> = samples.iter().zip(replies).map(to_verify).collect();
            for verifier in &verifiers {
                let requests = signed
                    .iter()
                    .flatten()
                    .flat_map(|input| [input.clone(), (pairing.tamper)(input.clone())]);
                let mut replies = ask(panel, *verifier, pairing.verify, requests)?.into_iter();
                let outcomes = samples.iter().zip(&signed).filter_map(|((name, _), signed)| {
                    let mut next = || replies.next().flatten();
                    let problem = signed.as_ref().map_or_else(
                        |cause| Some(cause.clone()),
                        |_| problem(pairing, next(), next()),
                    );
                    Some(format!("{name}: {}", problem?))
                });
                cells.push(outcomes.collect());
            }
        }
        Ok(Some(Self { pairing, samples: samples.len(), signers, verifiers, cells }))
    }

    pub fn checks(&self) -> usize {
        self.cells.len() * self.samples
    }

    pub fn failures(&self) -> usize {
        self.cells.iter().map(Vec::len).sum()
    }

    pub fn render(&self, names: &[String], verbose: bool) -> String {
        let header = ["signer \\ verifier".to_owned()]
            .into_iter()
            .chain(self.verifiers.iter().map(|at| names[*at].clone()));
        let mut rows = vec![header.collect::<Vec<_>>()];
        let mut details = Vec::new();
        for (signer, cells) in self.signers.iter().zip(self.cells.chunks(self.verifiers.len())) {
            let score = |wrong: &Vec<String>| {
                format!(
                    "{}/{}{}",
                    self.samples - wrong.len(),
                    self.samples,
                    if wrong.is_empty() { "" } else { " FAIL" }
                )
            };
            rows.push(
                [names[*signer].clone()].into_iter().chain(cells.iter().map(score)).collect(),
            );
            for (verifier, wrong) in self.verifiers.iter().zip(cells) {
                let lead = format!("  {} to {}", names[*signer], names[*verifier]);
                let shown = if verbose { wrong.len() } else { wrong.len().min(MAX_LISTED) };
                details.extend(wrong[..shown].iter().map(|problem| format!("{lead}: {problem}")));
                details.extend((shown < wrong.len()).then(|| {
                    format!("{lead}: {} more (--verbose shows them)", wrong.len() - shown)
                }));
            }
        }
        let title =
            format!("{}: {}, then {}", self.pairing.suite, self.pairing.sign, self.pairing.verify);
        let matrix = table::align(&rows).into_iter().map(|line| format!("  {line}"));
        [title].into_iter().chain(matrix).chain(details).map(|line| line + "\n").collect::<String>()
            + "\n"
    }
}

fn ask(
    panel: &mut Panel,
    adapter: usize,
    op: &str,
    inputs: impl Iterator<Item = Fields>,
) -> Result<Vec<Option<Reply>>, Stop> {
    let cases: Vec<_> =
        inputs.map(|input| Case::new("", op, input, Expect::Output(Fields::new()))).collect();
    panel.ask_one(adapter, &cases.iter().collect::<Vec<_>>())
}

/// What is wrong with a verifier's replies to a signed sample and to its tampered copy.
fn problem(pairing: &Pairing, honest: Option<Reply>, tampered: Option<Reply>) -> Option<String> {
    let accepted = (pairing.accepted)();
    let Some((honest, tampered)) = honest.zip(tampered) else {
        return Some("the verifier cannot take this request".to_owned());
    };
    match (honest.answer, tampered.answer) {
        (Err(OpError::Error(cause)), _) | (_, Err(OpError::Error(cause))) => {
            Some(format!("the verifier broke: {}", excerpt(cause, 200)))
        }
        (Err(refusal), _) => {
            Some(format!("the verifier refused: {}", excerpt(refusal.to_string(), 200)))
        }
        (Ok(output), _) if !output.includes(&accepted) => {
            Some(format!("not accepted: {}", mismatch::describe(&accepted, &output)))
        }
        (_, Ok(output)) if output.includes(&accepted) => {
            Some("a tampered copy was accepted too".to_owned())
        }
        _ => None,
    }
}
