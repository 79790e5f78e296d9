//! What the twin and the harm of a negative case come to.

use crate::engine::vector::{Case, Fields, Harm, VectorFile};
use crate::protocols::aweb::ops::OPS;
use crate::protocols::aweb::ops::needs::needs;

/// Rules whose negative cases the rightful key did sign, in a wrong form.
const RULES_OF_FORM: [&str; 13] = [
    "aweb.absent-fields",
    "aweb.bad-did",
    "aweb.did-method",
    "aweb.did-url",
    "aweb.entry-consistency",
    "aweb.entry-shape",
    "aweb.field-types",
    "aweb.i-json",
    "aweb.literal-unicode",
    "aweb.not-json",
    "aweb.partial-envelope",
    "aweb.signature-decoding",
    "aweb.signature-white-space",
];

fn is_negative(case: &Case) -> bool {
    OPS.iter().any(|op| op.name == case.op && op.role.is_negative(&case.expect))
}

/// Makes `good` the twin of each negative case of `op` so far that has none: they all spoil it.
pub fn all_spoil(file: &mut VectorFile, op: &str, good: &Fields) {
    mend_each(file, op, |_| good.clone());
}

/// The same, where the twin's input follows from the case's own.
pub fn mend_each(file: &mut VectorFile, op: &str, mend: impl Fn(&Fields) -> Fields) {
    for at in 0..file.cases.len() {
        let case = &file.cases[at];
        if case.op == op && case.twin.is_none() && is_negative(case) {
            let case = case.clone();
            file.cases[at].twin = Some(file.twin_for(&case, mend(&case.input)));
        }
    }
}

/// Marks cases that forge nothing, though their rules are against forgery.
pub fn malformed(file: &mut VectorFile, folder: &str, names: &[&str]) {
    for name in names {
        let case = file.cases.iter_mut().find(|case| case.id == format!("{folder}{name}"));
        case.expect("the case comes first").harm = Some(Harm::AcceptsMalformed);
    }
}

/// Gives each case that has a twin the parts that its twin needs, and the harm of its rule.
pub fn complete(mut file: VectorFile) -> VectorFile {
    for at in 0..file.cases.len() {
        let is_twin = |twin: &&Case| Some(&twin.id) == file.cases[at].twin.as_ref();
        let Some(twin) = file.cases.iter().find(is_twin) else { continue };
        let parts = needs(&twin.op, &twin.input);
        let case = &mut file.cases[at];
        case.needs.extend(parts.into_iter().map(str::to_owned));
        if RULES_OF_FORM.contains(&case.rules[0].as_str()) {
            case.harm.get_or_insert(Harm::AcceptsMalformed);
        }
    }
    file
}
