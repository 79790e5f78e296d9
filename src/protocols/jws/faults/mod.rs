//! Wrong implementations. Each is [`steps::Steps`] with one step done the way a real one might.

mod bytes;
mod checks;
pub mod steps;

use super::ops::{SIGN, SIGNING_INPUT, THUMBPRINT, VERIFY, VERIFY_JWKS};
use crate::protocols::Fault;
use steps::Steps;

const WRITING: &[&str] = &[SIGNING_INPUT, SIGN, THUMBPRINT];
const VERIFYING: &[&str] = &[VERIFY, VERIFY_JWKS];
const WITH_A_KEY: &[&str] = &[SIGN, VERIFY, VERIFY_JWKS];
const WITH_A_PAYLOAD: &[&str] = &[SIGNING_INPUT, SIGN, VERIFY, VERIFY_JWKS];

/// The name, the cause and the fix; the ops; and the step that goes wrong.
type Row = ([&'static str; 3], &'static [&'static str], fn(&mut Steps));

pub fn all() -> Vec<Fault> {
    let tables = [bytes::WRITTEN, bytes::READ, checks::SIGNATURES, checks::HEADERS, checks::KEYS];
    let fault = |([name, cause, fix], ops, change): Row| {
        let mut steps = Steps::right();
        change(&mut steps);
        Fault::new(name, cause, fix, ops, move |op, input| steps.answer(op, input))
    };
    tables.concat().into_iter().map(fault).collect()
}
