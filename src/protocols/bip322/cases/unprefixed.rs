//! The simple signatures of the other files once more, without `smp`.
//!
//! Many libraries are older than the prefixes. They turn down every prefixed signature, and only
//! these cases reach their checks.

use super::words::{MESSAGE, plainest};
use crate::engine::vector::{Case, Expect, Fields, Level, VectorFile};
use crate::protocols::bip322::ops::VERIFY;
use crate::protocols::bip322::ops::choices::OTHER_SCRIPTS;
use crate::protocols::bip322::ops::needs::UNPREFIXED;
use crate::protocols::bip322::reference::Validity;

const RULE: &str = "bip322.unprefixed-simple";

pub fn file(others: &[VectorFile]) -> VectorFile {
    let mut file = VectorFile::named("bip322/unprefixed");
    let mut twins = Vec::new();
    for other in others {
        let topic = other.name.trim_start_matches("bip322/");
        for case in &other.cases {
            let Some(copy) = copy(topic, case) else { continue };
            let twin = other.cases.iter().find(|twin| Some(&twin.id) == case.twin.as_ref());
            twins.extend(twin.map(|twin| (file.cases.len(), twin_input(twin))));
            file.cases.push(copy);
        }
    }
    for (at, input) in twins {
        let negative = file.cases[at].clone();
        file.cases[at].twin = Some(file.twin_for(&negative, input));
    }
    file
}

fn unprefixed(input: &Fields) -> Option<Fields> {
    let base64 = input.str("signature").ok()?.strip_prefix("smp")?;
    (!base64.is_empty()).then(|| input.clone().with("signature", base64))
}

/// A script that the reference cannot read has only a policy for a twin, and a policy would fail
/// a verifier that insists on the prefix, as the BIP lets it.
fn twin_input(twin: &Case) -> Fields {
    let is_unread = twin.needs.iter().any(|part| part == OTHER_SCRIPTS.name);
    let own = unprefixed(&twin.input).filter(|_| !is_unread);
    own.unwrap_or_else(|| plainest(MESSAGE).simple().prefix("").fields())
}

fn copy(topic: &str, case: &Case) -> Option<Case> {
    let is_apart = case.level == Level::Policy || case.id.starts_with("twin/");
    if case.op != VERIFY || is_apart || case.rules[0] == "bip322.prefix" {
        return None;
    }
    let mut copy = Case {
        id: format!("{topic}/{}", case.id),
        input: unprefixed(&case.input)?,
        needs: vec![UNPREFIXED.to_owned()],
        twin: None,
        ..case.clone()
    };
    if case.expect == Expect::Output(Validity::Valid.into()) {
        copy.level = Level::Should;
        copy.rules.insert(0, RULE.to_owned());
    }
    Some(copy)
}
