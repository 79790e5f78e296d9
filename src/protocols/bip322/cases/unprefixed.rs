//! The simple signatures of the other files once more, without `smp`.
//!
//! Many libraries are older than the prefixes. They turn down every prefixed signature, and so
//! would pass each negative case without ever making the check that it is about.

use crate::engine::vector::{Case, Expect, Level, VectorFile};
use crate::protocols::bip322::ops::VERIFY;
use crate::protocols::bip322::reference::Validity;

const RULE: &str = "bip322.unprefixed-simple";

pub fn file(others: &[VectorFile]) -> VectorFile {
    let twins = others.iter().flat_map(|file| {
        let topic = file.name.trim_start_matches("bip322/");
        file.cases.iter().filter_map(move |case| twin(topic, case))
    });
    VectorFile::new("bip322/unprefixed", twins.collect())
}

fn twin(topic: &str, case: &Case) -> Option<Case> {
    let base64 = case.input.str("signature").ok()?.strip_prefix("smp")?;
    if case.op != VERIFY || case.level == Level::Policy || case.rules[0] == "bip322.prefix" {
        return None;
    }
    let mut twin = case.clone();
    twin.id = format!("{topic}/{}", case.id);
    twin.input = twin.input.with("signature", base64);
    if case.expect == Expect::Output(Validity::Valid.into()) {
        twin.level = Level::Should;
        twin.rules.insert(0, RULE.to_owned());
    }
    (!base64.is_empty()).then_some(twin)
}
