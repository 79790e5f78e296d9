//! Readers of the vector files that the OrangeCheck protocols publish.

mod attest;
mod lock;
mod stamp;
mod vote;

use super::ops::DECODE_ERROR;
use crate::engine::support::error::Result;
use crate::engine::support::text::quote;
use crate::engine::vector::published::{Node, Published, Reader, Source};
use crate::engine::vector::{Case, Expect, Fields, VectorFile, fields};

pub const READERS: &[Reader] = &[
    Reader::File(attest::read),
    Reader::File(attest::read_index),
    Reader::File(lock::read_envelope),
    Reader::File(lock::read_statement),
    Reader::File(stamp::read),
    Reader::File(vote::read),
];

/// The cases of one published file, which are named after it.
struct Cases {
    file: VectorFile,
    stem: String,
    why: String,
}

impl Cases {
    fn new(protocol: &str, source: &Source) -> Self {
        Self {
            file: VectorFile::named(format!("orangecheck-published/{protocol}")),
            stem: source.stem(),
            why: source.json["description"].as_str().unwrap_or_default().to_owned(),
        }
    }

    fn expect(&mut self, id: &str, op: &str, input: Fields, expect: Expect) {
        let mut case = Case::new(format!("{}/{id}", self.stem), op, input, expect);
        case.why.clone_from(&self.why);
        self.file.cases.push(case);
    }

    fn gives(&mut self, id: &str, op: &str, input: Fields, output: Fields) {
        self.expect(id, op, input, Expect::Output(output));
    }

    /// Lists the members of `node` that are not among `checked`.
    fn rest(&mut self, node: &Node, checked: &[&str]) {
        self.file.not_checked.extend(node.others(checked));
    }

    fn done(self) -> Result<Option<Published>> {
        Ok(Some(self.file.into()))
    }
}

/// These string members of `node`, as fields.
fn strings(node: &Node, names: &[&str]) -> Result<Fields> {
    names.iter().map(|name| Ok((*name, node.get(name)?.str()?))).collect()
}

/// An object, as the input of an op on JSON.
fn json(node: &Node) -> Result<Fields> {
    if node.json.as_object().is_none() {
        return Err(node.error(format!("expected an object, found {}", node.json.kind())));
    }
    Ok(fields! { "json" => node.json.to_string().into_bytes() })
}

/// The verdict that an entry of `signature_check` asks for, on the object with this ID.
fn signature_check(cases: &mut Cases, check: &Node, id: &str) -> Result<Fields> {
    let signed = check.get("signed_message")?;
    if signed.str()? != id {
        return Err(signed.error("this is not the ID that the file expects"));
    }
    let expected = check.get("expected")?;
    cases.rest(&expected, &["outcome", "error_code"]);
    let outcome = expected.get("outcome")?;
    match (outcome.str()?, expected.json["error_code"].as_str()) {
        ("ACCEPT", _) => Ok(fields! { "status" => "ok", "id" => id }),
        ("REJECT", Some("E_BAD_SIG")) => Ok(fields! { "status" => "sig_invalid" }),
        ("REJECT", Some("E_BAD_ID")) => Ok(fields! { "status" => "id_mismatch" }),
        ("REJECT", Some("E_MALFORMED")) => Ok(fields! { "status" => DECODE_ERROR }),
        (other, _) => Err(outcome.error(format!("{} with no known `error_code`", quote(other)))),
    }
}
