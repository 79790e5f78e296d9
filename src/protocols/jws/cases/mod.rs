//! The cases of the `jws` suite, a file for each topic.

mod building;
mod encoding;
mod header;
mod keys;
mod signature;

use super::ops::{VERIFY, VERIFY_JWKS};
use super::samples::{self, KID, SEED, base64url, payload_where, signed};
use crate::engine::vector::{Expect, Fields, Harm, VectorFile, fields};
use crate::protocols::Draft;

type Generator = fn(&mut Page);

const TOPICS: &[(&str, Generator)] = &[
    ("signing-input", building::signing_inputs),
    ("sign", building::signatures),
    ("thumbprint", building::thumbprints),
    ("valid", signature::valid),
    ("signature", signature::invalid),
    ("detached", signature::detached),
    ("encoding", encoding::write),
    ("header", header::write),
    ("key", keys::single),
    ("key-set", keys::sets),
];

pub fn files() -> Vec<VectorFile> {
    // With no `-` or `_`, the usual JWS tests nothing that a case does not mean to.
    let payload = payload_where(|signature| !base64url(signature).contains(['-', '_']));
    let jws = signed(samples::header(KID).to_string(), &payload, &SEED);
    let file = |(topic, write): &(&str, Generator)| {
        let file = VectorFile::named(format!("jws/{topic}"));
        let mut page = Page { file, payload: payload.clone(), jws: jws.clone() };
        write(&mut page);
        page.file
    };
    TOPICS.iter().map(file).collect()
}

/// The id of the case that [`Page::start`] writes, which is the twin of most negative ones.
const VALID: &str = "valid";

/// One vector file, with the usual JWS and its payload. Rules are named without their prefix.
struct Page {
    file: VectorFile,
    payload: Vec<u8>,
    jws: String,
}

impl Page {
    fn case(&mut self, id: impl Into<String>, rule: &str, why: impl Into<String>) -> Draft<'_> {
        self.file.case(id, &format!("jws.{rule}"), why)
    }

    /// A case of `verify`, or of `verify_jwks` if the input has a key set.
    fn verifying(&mut self, id: &str, rule: &str, why: &str, input: Fields) -> Draft<'_> {
        let op = if input.get("jwks").is_some() { VERIFY_JWKS } else { VERIFY };
        self.case(id, rule, why).given(op, input)
    }

    fn start(&mut self, input: Fields) {
        self.accepts(VALID, "valid", "The JWS that the other cases of this file change.", input);
    }

    /// The input verifies, and has the usual payload.
    fn accepts(&mut self, id: &str, rule: &str, why: &str, input: Fields) {
        let output = carries(&self.payload);
        self.verifying(id, rule, why, input).gives(output);
    }

    /// A JWS that the trusted key did sign, so that to accept it is to accept no forgery.
    fn malformed(&mut self, id: &str, rule: &str, why: &str, input: Fields) -> Draft<'_> {
        self.verifying(id, rule, why, input).twin(VALID).harm(Harm::AcceptsMalformed)
    }

    fn forged(&mut self, id: &str, rule: &str, why: &str, input: Fields) -> Draft<'_> {
        self.verifying(id, rule, why, input).twin(VALID)
    }

    /// A policy of `accept` and `refuse`. `refusal` is the reference's code, if it refuses.
    fn either(&mut self, id: &str, rule: &str, why: &str, input: Fields, refusal: Option<&str>) {
        let accept = ("accept", Expect::Output(carries(&self.payload)));
        let refuse = ("refuse", Expect::reject(refusal.unwrap_or("refused")));
        let outcomes = if refusal.is_some() { [refuse, accept] } else { [accept, refuse] };
        self.verifying(id, rule, why, input)
            .expect(Expect::policy(&format!("jws.{rule}"), outcomes));
    }

    /// The usual payload, signed by the usual key under this header.
    fn under(&self, header: impl AsRef<[u8]>) -> String {
        signed(header, &self.payload, &SEED)
    }
}

/// The input of `verify` with the usual key.
fn checking(jws: &str) -> Fields {
    samples::to_verify(jws, &samples::key(&SEED))
}

fn carries(payload: &[u8]) -> Fields {
    fields! { "payload" => payload }
}
