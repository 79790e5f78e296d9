//! Each adapter signs, and each verifies what was signed. The main type is [`Matrix`].
//!
//! A verifier must also turn down a tampered copy, or one that accepts anything would pass.

use super::pairs::Pair;
use crate::engine::adapter::{OpError, Panel, Reply, Stop};
use crate::engine::report::table;
use crate::engine::runner::select::Selection;
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Fields};

const MAX_LISTED: usize = 5;

pub struct Matrix<'a> {
    pair: &'a Pair<'a>,
    pub signers: Vec<usize>,
    pub verifiers: Vec<usize>,
    /// For each signer and verifier in turn.
    cells: Vec<Cell>,
}

#[derive(Default)]
struct Cell {
    /// The samples that need no part which either side lacks.
    checks: usize,
    /// Each sample that went wrong, and how.
    wrong: Vec<String>,
}

impl<'a> Matrix<'a> {
    /// `None` if no sample is selected, or no two adapters make a pair.
    pub fn of(
        pair: &'a Pair,
        selection: &Selection,
        panel: &mut Panel,
    ) -> Result<Option<Self>, Stop> {
        let with_op = |op| {
            (0..panel.names.len()).filter(|adapter| panel.has_op(*adapter, op)).collect::<Vec<_>>()
        };
        let (signers, verifiers) = (with_op(pair.sign), with_op(pair.verify));
        if !signers.iter().any(|signer| verifiers.iter().any(|verifier| verifier != signer)) {
            return Ok(None);
        }
        let mut samples = pair.samples();
        samples.retain(|sample| selection.admits(&sample.id, pair.sign));
        let mut cells = Vec::new();
        for signer in &signers {
            let samples: Vec<_> =
                samples.iter().filter(|sample| !panel.lacks(*signer, sample)).collect();
            let to_verify = |(sample, reply): (&&Case, Option<Reply>)| match reply
                .map(|reply| reply.answer)
            {
                Some(Ok(signed)) => {
                    pair.to_verify(sample, &signed).map(|input| requests(pair, sample, input))
                }
                Some(Err(error)) => Err(format!("not signed: {}", excerpt(error.to_string(), 200))),
                None => Err("not signed: the signer cannot take this request".to_owned()),
            };
            let signed: Vec<_> =
                samples.iter().zip(panel.ask_one(*signer, &samples)?).map(to_verify).collect();
            for verifier in &verifiers {
                let mut replies = panel
                    .ask_one(*verifier, &signed.iter().flatten().flatten().collect::<Vec<_>>())?
                    .into_iter();
                let mut cell = Cell::default();
                for (sample, signed) in samples.iter().zip(&signed) {
                    let mut next = || replies.next().flatten();
                    let problem = signed.as_ref().map_or_else(
                        |cause| Some(cause.clone()),
                        |_| problem(pair, next(), next()),
                    );
                    if !signed.as_ref().is_ok_and(|[honest, _]| panel.lacks(*verifier, honest)) {
                        cell.checks += 1;
                        cell.wrong.extend(
                            problem
                                .map(|problem| format!("{}: {problem}", excerpt(&sample.id, 200))),
                        );
                    }
                }
                cells.push(cell);
            }
        }
        Ok(Some(Self { pair, signers, verifiers, cells }).filter(|matrix| matrix.checks() > 0))
    }

    pub fn checks(&self) -> usize {
        self.cells.iter().map(|cell| cell.checks).sum()
    }

    pub fn failures(&self) -> usize {
        self.cells.iter().map(|cell| cell.wrong.len()).sum()
    }

    pub fn render(&self, names: &[String], verbose: bool) -> String {
        let header = ["signer \\ verifier".to_owned()]
            .into_iter()
            .chain(self.verifiers.iter().map(|at| names[*at].clone()));
        let mut rows = vec![header.collect::<Vec<_>>()];
        let mut details = Vec::new();
        for (signer, cells) in self.signers.iter().zip(self.cells.chunks(self.verifiers.len())) {
            let score = |Cell { checks, wrong }: &Cell| {
                format!(
                    "{}/{}{}",
                    checks - wrong.len(),
                    checks,
                    if wrong.is_empty() { "" } else { " FAIL" }
                )
            };
            rows.push(
                [names[*signer].clone()].into_iter().chain(cells.iter().map(score)).collect(),
            );
            for (verifier, Cell { wrong, .. }) in self.verifiers.iter().zip(cells) {
                let lead = format!("  {} to {}", names[*signer], names[*verifier]);
                let shown = if verbose { wrong.len() } else { wrong.len().min(MAX_LISTED) };
                details.extend(wrong[..shown].iter().map(|problem| format!("{lead}: {problem}")));
                details.extend((shown < wrong.len()).then(|| {
                    format!("{lead}: {} more (--verbose shows them)", wrong.len() - shown)
                }));
            }
        }
        let title = format!("{}: {}, then {}", self.pair.suite, self.pair.sign, self.pair.verify);
        let matrix = table::align(&rows).into_iter().map(|line| format!("  {line}"));
        [title].into_iter().chain(matrix).chain(details).map(|line| line + "\n").collect::<String>()
            + "\n"
    }
}

/// The honest request and its tampered copy, which both need what the honest one does.
fn requests(pair: &Pair, sample: &Case, input: Fields) -> [Case; 2] {
    let mut honest = Case::request(pair.verify, input);
    if !pair.ops().is_built_in(pair.verify) {
        honest.needs.clone_from(&sample.needs);
    }
    pair.ops().mark_needs(&mut honest);
    let tampered = Case { input: pair.tamper(honest.input.clone()), ..honest.clone() };
    [honest, tampered]
}

/// What is wrong with a verifier's replies to a signed sample and to its tampered copy.
fn problem(pair: &Pair, honest: Option<Reply>, tampered: Option<Reply>) -> Option<String> {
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
        (Ok(output), tampered) => match pair.objection(&output) {
            Some(objection) => Some(format!("not accepted: {objection}")),
            None => tampered
                .is_ok_and(|output| pair.objection(&output).is_none())
                .then(|| "a tampered copy was accepted too".to_owned()),
        },
    }
}
