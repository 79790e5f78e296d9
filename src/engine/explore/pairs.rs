//! A signing op with the op that verifies it, from Rust or from a manifest. The main type is
//! [`Pair`].

use std::collections::BTreeSet;

use crate::engine::primitives::json::Json;
use crate::engine::protocol::{Ops, Pairing, Role};
use crate::engine::suite::{PairingTable, Plan};
use crate::engine::support::order;
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Expect, Field, Fields};

pub struct Pair<'a> {
    pub suite: &'a str,
    pub verify: &'a str,
    pub sign: &'a str,
    plan: &'a Plan,
    source: Source<'a>,
}

enum Source<'a> {
    Code(&'static Pairing),
    Data(&'a PairingTable),
}

impl<'a> Pair<'a> {
    /// Those of the suites in the plan.
    pub fn all(plan: &'a Plan) -> Vec<Self> {
        let targets: BTreeSet<_> = order::gather(plan.targets().map(String::as_str));
        let built_in = plan.registry.protocols.iter().flat_map(|protocol| protocol.pairings);
        let built_in =
            built_in.filter(|pairing| targets.contains(pairing.suite)).map(|pairing| Self {
                suite: pairing.suite,
                sign: pairing.sign,
                verify: pairing.verify,
                plan,
                source: Source::Code(pairing),
            });
        let declared = plan.own_manifests().iter().flat_map(|suite| {
            suite.pairings.iter().map(|table| table.get_ref()).map(move |table| Self {
                suite: &suite.name,
                sign: &table.sign,
                verify: &table.verify,
                plan,
                source: Source::Data(table),
            })
        });
        built_in.chain(declared).collect()
    }

    pub fn ops(&self) -> &Ops {
        &self.plan.ops
    }

    /// Requests that every signer should accept, each with its name as its id. A manifest's are the
    /// suite's own valid cases of the op.
    pub fn samples(&self) -> Vec<Case> {
        let mut samples: Vec<_> = match self.source {
            Source::Code(pairing) => (pairing.samples)()
                .into_iter()
                .map(|(id, input)| Case { id, ..Case::request(self.sign, input) })
                .collect(),
            Source::Data(_) => {
                let cases =
                    self.plan.cases().flatten().filter(|item| {
                        item.origin.suite == self.suite && item.case.op == self.sign
                    });
                let valid = cases.filter(|item| {
                    matches!(item.case.expect, Expect::Output(_) | Expect::Verify(_))
                });
                valid.map(|item| Case { id: item.name, ..item.case.into_owned() }).collect()
            }
        };
        samples.iter_mut().for_each(|sample| self.ops().mark_needs(sample));
        samples
    }

    /// The input of `verify`. Each field of a manifest's op is the first of that name in the signer's
    /// output, the sample's input and the input of the sample's own check.
    pub fn to_verify(&self, sample: &Case, signed: &Fields) -> Result<Fields, String> {
        let table = match self.source {
            Source::Code(pairing) => {
                return (pairing.to_verify)(&sample.input, signed)
                    .ok_or("the signer's reply lacks a field".to_owned());
            }
            Source::Data(table) => table,
        };
        let checked =
            if let Expect::Verify(verify) = &sample.expect { Some(&verify.input) } else { None };
        let signed = self.ops().output_of(self.sign, signed);
        let mut input = Fields::new();
        for slot in self.ops().get(self.verify).map_or(&[][..], |op| op.input) {
            let name = table.from.get(slot.name).map_or(slot.name, String::as_str);
            match [&signed, &sample.input]
                .into_iter()
                .chain(checked)
                .find_map(|fields| fields.get(name))
            {
                Some(field) => input = input.with(slot.name, field.clone()),
                None if slot.is_optional => {}
                None => {
                    return Err(format!(
                        "neither the signer's reply nor the case has the field `{name}`"
                    ));
                }
            }
        }
        Ok(input)
    }

    /// What is wrong with an output of `verify`, unless it accepts.
    pub fn objection(&self, output: &Fields) -> Option<String> {
        match self.source {
            Source::Code(pairing) => {
                let accepted = (pairing.accepted)();
                (!output.includes(&accepted))
                    .then(|| crate::engine::runner::mismatch::describe(&accepted, output))
            }
            Source::Data(_) => {
                let role = self.ops().role(self.verify);
                let is_silent =
                    matches!(role, Role::Verifier(field, _) if output.json(field).is_err());
                (is_silent || !role.accepts(output))
                    .then(|| excerpt(output.to_json().to_string(), 200))
            }
        }
    }

    /// Changes what was signed in an input of `verify`.
    pub fn tamper(&self, input: Fields) -> Fields {
        match self.source {
            Source::Code(pairing) => (pairing.tamper)(input),
            Source::Data(table) => {
                let changed = match input.get(&table.tamper) {
                    Some(Field::Bytes(bytes)) => Field::Bytes(changed_bytes(bytes)),
                    Some(Field::Json(value)) => changed(value).into(),
                    None => return input,
                };
                input.with(&table.tamper, changed)
            }
        }
    }
}

/// JSON text is changed as a value, since a verifier may rightly ignore how it is spelt.
fn changed_bytes(bytes: &[u8]) -> Vec<u8> {
    match crate::engine::primitives::json::parse(bytes) {
        Ok(value) => changed(&value).to_string().into_bytes(),
        Err(_) => {
            [&[bytes.first().map_or(b'x', |byte| byte ^ 1)], bytes.get(1..).unwrap_or_default()]
                .concat()
        }
    }
}

/// Every value in it is changed, since a signature may rightly leave some members out.
fn changed(value: &Json) -> Json {
    match value {
        Json::Bool(value) => (!value).into(),
        Json::Number(number) => i64::from(number.as_f64() != 1.0).into(),
        Json::String(text) => format!("{text}x").into(),
        Json::Array(items) if !items.is_empty() => items.iter().map(changed).collect(),
        Json::Object(members) if !members.is_empty() => {
            Json::Object(members.iter().map(|(name, inner)| (name, changed(inner))).collect())
        }
        Json::Object(_) => value.clone().with("x", 0),
        _ => Json::Array(vec![0.into()]),
    }
}
