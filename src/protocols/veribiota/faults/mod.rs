//! Wrong implementations. Each is [`steps::Steps`] with one step done the way a real one might.

mod content;
mod layout;
mod preflight;
mod signing;
pub mod steps;
mod verifying;

use super::ops::{ACCEPT, Verb};
use super::reference::Profile::{Documented, Shipped};
use crate::protocols::Fault;
use steps::Steps;

pub fn all() -> Vec<Fault> {
    let lists = [
        layout::order,
        layout::white_space,
        layout::escapes,
        content::normal_form,
        content::numbers,
        content::parsing,
        signing::payloads,
        signing::signatures,
        verifying::skipped_checks,
        verifying::lenient_checks,
        verifying::keys,
        verifying::codes_and_modes,
        preflight::faults,
    ];
    lists.into_iter().flat_map(|list: fn() -> Vec<Fault>| list()).collect()
}

/// The ops that a fault can change, in both profiles or in one.
struct Scope {
    both: &'static [&'static str],
    documented: &'static [&'static str],
    shipped: &'static [&'static str],
}

macro_rules! scope {
    ($($verb:ident),*) => {
        Scope {
            both: &[$(Verb::$verb.op(Documented), Verb::$verb.op(Shipped)),*],
            documented: &[$(Verb::$verb.op(Documented)),*],
            shipped: &[$(Verb::$verb.op(Shipped)),*],
        }
    };
}

const RENDERING: Scope = scope!(Canonicalize, Hash, SigningInput, Sign, Verify);
const PAYLOAD: Scope = scope!(Hash, SigningInput, Sign, Verify);
const TAG: Scope = scope!(Hash, Sign, Verify);
const JWS: Scope = scope!(SigningInput, Sign);
const CANONICALIZE: Scope = scope!(Canonicalize);
const SIGN: Scope = scope!(Sign);
const VERIFY: Scope = scope!(Verify);
const PREFLIGHT: Scope = scope!(Preflight);

/// For a fault in verifying that changes the verdict, and not only the code.
const VERDICT: &[&str] = &[Verb::Verify.op(Documented), Verb::Verify.op(Shipped), ACCEPT];

/// `about` is the name, the cause and the fix.
fn fault(about: [&'static str; 3], ops: &'static [&'static str], change: fn(&mut Steps)) -> Fault {
    let mut steps = Steps::right();
    change(&mut steps);
    let [name, cause, fix] = about;
    Fault::new(name, cause, fix, ops, move |op, input| steps.answer(op, input))
}
