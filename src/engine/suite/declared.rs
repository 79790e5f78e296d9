//! The `[ops]` and `[[pairings]]` of a manifest, as the same values that a built-in protocol has.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::engine::adapter::OpError;
use crate::engine::protocol::{Op, Ops, Role, Slot};
use crate::engine::support::text::quote;
use crate::engine::support::toml_file::json_of;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OpTable {
    #[serde(default)]
    about: String,
    #[serde(default)]
    input: BTreeMap<String, Type>,
    output: BTreeMap<String, Type>,
    /// Whether it reads text from others, and refuses what is malformed.
    #[serde(default)]
    parses: bool,
    /// For a verifier: the output field, and the value or values with which it says yes.
    #[serde(default)]
    accepts: toml::Table,
}

#[derive(Debug, Clone, Copy, Deserialize)]
enum Type {
    #[serde(rename = "json")]
    Json,
    #[serde(rename = "json?")]
    OptionalJson,
    #[serde(rename = "bytes")]
    Bytes,
    #[serde(rename = "bytes?")]
    OptionalBytes,
}

/// A signing op and the op that verifies what it signs.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PairingTable {
    pub sign: String,
    pub verify: String,
    /// The input of `verify` that was signed, and that it must turn down once it is changed.
    pub tamper: String,
    /// For an input of `verify`, the field that it comes from, where that has another name.
    #[serde(default)]
    pub from: BTreeMap<String, String>,
}

/// An op lives as long as a built-in one. A process reads few manifests, and their ops are small.
fn keep(text: &str) -> &'static str {
    text.to_owned().leak()
}

impl OpTable {
    pub fn op(&self, name: &str) -> Result<&'static Op, String> {
        let slots = |fields: &BTreeMap<String, Type>| -> &'static [Slot] {
            let slot = |(name, kind): (&String, &Type)| Slot {
                name: keep(name),
                is_bytes: matches!(kind, Type::Bytes | Type::OptionalBytes),
                is_optional: matches!(kind, Type::OptionalJson | Type::OptionalBytes),
                about: "",
            };
            fields.iter().map(slot).collect::<Vec<_>>().leak()
        };
        if self.output.is_empty() {
            return Err("`output` has no field, so any answer would pass".to_owned());
        }
        Ok(Box::leak(Box::new(Op {
            name: keep(name),
            about: keep(&self.about),
            role: self.role()?,
            input: slots(&self.input),
            output: slots(&self.output),
            run: |_| Err(OpError::Error("the op has no built-in reference".to_owned())),
        })))
    }

    fn role(&self) -> Result<Role, String> {
        let Some((field, values)) = self.accepts.iter().next() else {
            return Ok(if self.parses { Role::Parser } else { Role::Builder });
        };
        if self.accepts.len() > 1 || !matches!(self.output.get(field), Some(Type::Json)) {
            return Err("`accepts` names one output field of the type \"json\"".to_owned());
        }
        let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice).iter();
        let spell =
            |value| json_of(value).map(|value| keep(value.as_str().unwrap_or(&value.to_string())));
        Ok(Role::Verifier(keep(field), values.map(spell).collect::<Result<Vec<_>, _>>()?.leak()))
    }
}

impl PairingTable {
    pub fn check(&self, ops: &Ops) -> Result<(), String> {
        let declared = |op: &str| {
            ops.get(op).ok_or_else(|| format!("a pairing's op {} must be in [ops]", quote(op)))
        };
        declared(&self.sign)?;
        let inputs = declared(&self.verify)?.input;
        match self
            .from
            .keys()
            .chain([&self.tamper])
            .find(|name| inputs.iter().all(|slot| slot.name != *name))
        {
            Some(name) => Err(format!("{} has no input {}", quote(&self.verify), quote(name))),
            None => Ok(()),
        }
    }
}
