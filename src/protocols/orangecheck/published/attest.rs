//! OC Attest's `tvNN.json`: a `category`, an `input` and what is `expected`.

use super::{Cases, strings};
use crate::engine::primitives::json::{Json, Object, object};
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Expect, Field, Fields, fields};
use crate::protocols::orangecheck::ops::*;

type Category = fn(&mut Cases, &Node, &Node) -> Result<()>;

fn category(name: &str) -> Option<Category> {
    Some(match name {
        "canonical_message" => canonical_message,
        "identities_format" => identities_format,
        "attestation_id" => attestation_id,
        "score_v0" => score,
        "reject" => reject,
        "bip322_signature" => signature,
        "bond_extension" => bond,
        "canonical_form" => canonical_form,
        "challenge_form" => challenge_form,
        "value_form" => value_form,
        _ => return None,
    })
}

/// Whether this is a vector, or its entry in an index: `tv01`, or `bv01` for a binding.
fn is_numbered(json: &Json) -> bool {
    let id = json["id"].as_str().unwrap_or_default();
    let number = id.strip_prefix("tv").or(id.strip_prefix("bv"));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
        && json["category"].as_str().is_some()
}

pub fn read(source: &Source) -> Result<Option<Published>> {
    let name = source.json["category"].as_str().unwrap_or_default();
    // Anybody's file may have the category `reject`.
    let is_telling = category(name).is_some() && name != "reject";
    if !is_numbered(source.json) && !is_telling {
        return Ok(None);
    }
    let (root, mut cases) = (source.root(), Cases::new("attest", source));
    match category(name) {
        Some(read) => {
            read(&mut cases, &root.get("input")?, &root.get("expected")?)?;
            cases.rest(&root, &["id", "category", "description", "input", "expected"]);
        }
        None => cases.rest(&root, &["id", "category", "description"]),
    }
    cases.done()
}

/// `index.json` only lists the other files.
pub fn read_index(source: &Source) -> Result<Option<Published>> {
    let is_entry = |entry| is_numbered(entry) && entry.get("input").is_none();
    match source.json.as_array() {
        Some(list) if !list.is_empty() && list.iter().all(is_entry) => {
            Cases::new("attest", source).done()
        }
        _ => Ok(None),
    }
}

fn text(node: &Node, name: &str) -> Result<Field> {
    Ok(Field::bytes(node.get(name)?.str()?))
}

fn identities(input: &Node) -> Result<Json> {
    let Some(list) = input.optional("identities") else { return Ok(Json::Array(Vec::new())) };
    let binding = |item: &Node| {
        let (protocol, identifier) = (item.get("protocol")?.str()?, item.get("identifier")?.str()?);
        Ok(object! { "protocol" => protocol, "identifier" => identifier })
    };
    list.items()?.iter().map(binding).collect()
}

const BUILD: [&str; 5] = ["address", "nonce", "issued_at", "identities", "extensions"];

/// The input of `build`. What `node` lacks of its first three values comes from `shared`.
fn build_input(node: &Node, shared: &Node) -> Result<Fields> {
    let mut input = fields! { "identities" => identities(node)? };
    for name in &BUILD[..3] {
        input = input.with(*name, node.get(name).or_else(|_| shared.get(name))?.str()?);
    }
    let Some(extensions) = node.optional("extensions") else { return Ok(input) };
    let members =
        extensions.json.as_object().ok_or_else(|| extensions.error("expected an object"))?;
    let members = members.iter().map(|(name, _)| Ok((name, extensions.get(name)?.str()?)));
    Ok(input.with("extensions", members.collect::<Result<Object>>()?))
}

fn canonical_message(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    let message = fields! { "message" => text(expected, "message")? };
    cases.gives("build", ATTEST_BUILD, build_input(input, input)?, message.clone());
    let parsed = strings(input, &BUILD[..3])?.with("status", "ok");
    cases.gives("parse", ATTEST_PARSE, message, parsed);
    cases.rest(input, &BUILD);
    cases.rest(expected, &["message"]);
    Ok(())
}

fn identities_format(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    input.get("identities")?;
    let given = fields! { "identities" => identities(input)? };
    let formatted = fields! { "formatted" => text(expected, "formatted")? };
    cases.gives("format", ATTEST_FORMAT_IDENTITIES, given, formatted);
    cases.rest(input, &["identities"]);
    cases.rest(expected, &["formatted"]);
    Ok(())
}

fn attestation_id(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    let id = fields! { "id" => expected.get("attestation_id")?.str()? };
    cases.gives("id", ATTEST_ID, fields! { "message" => text(input, "message")? }, id);
    cases.rest(input, &["message"]);
    cases.rest(expected, &["attestation_id"]);
    Ok(())
}

fn score(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    let names = ["sats_bonded", "days_unspent"];
    let whole = |name| {
        let node = input.get(name)?;
        let number = node.json.as_number().and_then(|number| number.as_i64());
        Ok((name, number.ok_or_else(|| node.error("expected a whole number"))?))
    };
    let given = names.into_iter().map(whole).collect::<Result<_>>()?;
    cases.gives(
        "score",
        ATTEST_SCORE,
        given,
        fields! { "score" => expected.get("score_v0")?.json },
    );
    cases.rest(input, &names);
    cases.rest(expected, &["score_v0"]);
    Ok(())
}

fn boolean(node: &Node, name: &str) -> Result<bool> {
    let node = node.get(name)?;
    node.json.as_bool().ok_or_else(|| node.error("expected `true` or `false`"))
}

/// The wording of a refusal is each library's own, so `reason_contains` is not checked.
fn reject(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    if !boolean(expected, "rejects")? {
        return Err(expected.error("a vector of the category `reject` has `rejects: true`"));
    }
    let refusal = Expect::reject(expected.json["reason_contains"].as_str().unwrap_or("rejects"));
    if input.optional("address").is_some() {
        cases.expect("build", ATTEST_BUILD, build_input(input, input)?, refusal);
        cases.rest(input, &BUILD);
    } else {
        input.get("identities")?;
        let given = fields! { "identities" => identities(input)? };
        cases.expect("format", ATTEST_FORMAT_IDENTITIES, given, refusal);
        cases.rest(input, &["identities"]);
    }
    cases.rest(expected, &["rejects"]);
    Ok(())
}

/// A message and its signature in `node`, for the address in `shared`.
fn signed(node: &Node, shared: &Node) -> Result<Fields> {
    Ok(strings(shared, &["address"])?
        .with("message", text(node, "message")?)
        .with("signature", node.get("signature")?.str()?))
}

fn signature(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    let (given, valid) = (signed(input, input)?, boolean(expected, "valid")?);
    cases.gives("signature", BIP322_VERIFY, given.clone(), fields! { "valid" => valid });
    if input.get("message")?.str()?.starts_with("orangecheck\n") {
        let status = if valid { "ok" } else { "sig_invalid" };
        cases.gives("verify", ATTEST_VERIFY, given, fields! { "status" => status });
    }
    cases.rest(input, &["address", "message", "signature", "scheme"]);
    cases.rest(expected, &["valid"]);
    Ok(())
}

fn bond(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    let (values, bonds) = (input.get("values")?.items()?, expected.get("bonds")?.items()?);
    if values.len() != bonds.len() {
        return Err(expected.error("`bonds` and `input.values` differ in length"));
    }
    for (index, (value, bond)) in values.iter().zip(bonds).enumerate() {
        let expect = match bond.json {
            Json::Null => Expect::reject("bond_malformed"),
            sats => Expect::Output(fields! { "sats" => sats }),
        };
        cases.expect(
            &format!("bond-{index}"),
            ATTEST_BOND,
            fields! { "value" => value.str()? },
            expect,
        );
    }
    cases.rest(input, &["values"]);
    cases.rest(expected, &["bonds"]);
    Ok(())
}

/// The categories that list well-signed messages, each with the `reason` to refuse it or null.
/// `verifier` makes the input of `op` from an address, a message and a signature.
fn signed_cases(
    cases: &mut Cases,
    (input, expected): (&Node, &Node),
    op: &str,
    verifier: impl Fn(Fields) -> Fields,
    also_checked: &[&str],
) -> Result<()> {
    let valid = boolean(expected, "signatures_valid")?;
    for (index, case) in input.get("cases")?.items()?.iter().enumerate() {
        let (given, reason) = (signed(case, input)?, case.get("reason")?);
        let id = |what| format!("{what}-{index}");
        cases.gives(&id("signature"), BIP322_VERIFY, given.clone(), fields! { "valid" => valid });
        let status = if reason.json.is_null() { "ok" } else { reason.str()? };
        cases.gives(&id("verify"), op, verifier(given), fields! { "status" => status });
        cases.rest(case, &[&["name", "message", "signature", "reason"], also_checked].concat());
    }
    cases.rest(expected, &["signatures_valid"]);
    Ok(())
}

fn canonical_form(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    cases.rest(input, &["address", "scheme", "cases"]);
    signed_cases(cases, (input, expected), ATTEST_VERIFY, |given| given, &[])
}

fn challenge_form(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    let mut names = vec!["expected_nonce", "expected_audience", "expected_purpose"];
    names.retain(|name| input.optional(name).is_some());
    names.push("now");
    let known = strings(input, &names)?;
    cases.rest(input, &[&names[..], &["address", "scheme", "cases"]].concat());
    let verifier = |given: Fields| {
        known
            .iter()
            .fold(given.without("address"), |all, (name, field)| all.with(name, field.clone()))
    };
    signed_cases(cases, (input, expected), AUTH_VERIFY, verifier, &[])
}

fn value_form(cases: &mut Cases, input: &Node, expected: &Node) -> Result<()> {
    for (index, case) in input.get("cases")?.items()?.iter().enumerate() {
        let expect = match case.get("reason")?.json {
            Json::Null => Expect::Output(fields! { "message" => text(case, "message")? }),
            _ => Expect::reject("not one line"),
        };
        cases.expect(&format!("build-{index}"), ATTEST_BUILD, build_input(case, input)?, expect);
    }
    cases.rest(input, &["address", "scheme", "nonce", "issued_at", "cases"]);
    signed_cases(cases, (input, expected), ATTEST_VERIFY, |given| given, &BUILD)
}
