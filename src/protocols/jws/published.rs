//! The examples of the JOSE working group's cookbook (RFC 7520 and RFC 8037), one to a file.

use super::ops::{SIGN, SIGNING_INPUT, VERIFY, signs};
use super::reference::{ED25519, EDDSA, compact};
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Case, Expect, Field, Fields, Level, VectorFile, fields};

pub fn read(source: &Source) -> Result<Option<Published>> {
    let json = source.json;
    let is_example = ["signing", "encrypting_content"].iter().any(|name| json.get(name).is_some());
    if !is_example || json.get("input").is_none() || json.get("output").is_none() {
        return Ok(None);
    }
    let name = source.path.file_name().unwrap_or_default().to_string_lossy();
    let mut file = VectorFile::named("jws/cookbook");
    let is_ours = matches!(json["input"]["alg"].as_str(), Some(EDDSA | ED25519))
        && json["input"]["key"]["crv"].as_str() != Some("Ed448")
        && json["signing"]["protected"].get("b64").is_none();
    let root = source.root();
    let output = root.get("output")?;
    if !is_ours || output.optional("compact").is_none() {
        file.not_checked.push(format!("{name}: an example that is no compact JWS with Ed25519"));
    } else {
        file.cases = cases(&source.stem(), &root)?;
        file.not_checked = output.others(&["compact"]);
    }
    Ok(Some(file.into()))
}

fn cases(stem: &str, root: &Node) -> Result<Vec<Case>> {
    let (input, signing) = (root.get("input")?, root.get("signing")?);
    let (payload, key) = (input.get("payload")?.str()?.as_bytes(), input.get("key")?);
    if key.json.as_object().is_none() {
        return Err(key.error(format!("expected an object, found {}", key.json.kind())));
    }
    let jws = root.get("output")?.get("compact")?.str()?;
    let is_detached = jws.contains("..") && !payload.is_empty();
    let encoded = signing.get("protected_b64u")?;
    let header = compact::decode(encoded.str()?).ok_or_else(|| encoded.error("bad base64url"))?;

    let case = |id: &str, why: &str, op: &str, input: Fields, expect: Expect| Case {
        why: why.to_owned(),
        ..Case::new(format!("{stem}/{id}"), op, input, expect)
    };
    let signing_input = Field::bytes(signing.get("sig-input")?.str()?);
    let public = key.json.clone().without("d").without("key_ops").to_string();
    let to_verify = fields! { "jws" => Field::bytes(jws), "jwk" => Field::bytes(public) };
    let mut cases = vec![
        case(
            "signing-input",
            "The header and the payload give the published signing input.",
            SIGNING_INPUT,
            fields! { "header" => header, "payload" => payload },
            Expect::Output(fields! { "signing_input" => signing_input }),
        ),
        case(
            "verify",
            "The published JWS verifies.",
            VERIFY,
            if is_detached { to_verify.with("payload", payload) } else { to_verify },
            Expect::Output(fields! { "payload" => payload }),
        ),
    ];
    let request = fields! {
        "header" => signing.get("protected")?.json,
        "payload" => payload,
        "jwk" => Field::bytes(key.json.to_string()),
    };
    let request = if is_detached { request.with("detached", true) } else { request };
    let expect = signs(&request).ok_or_else(|| key.error("this is no key"))?;
    cases.push(case("sign", "What is signed verifies.", SIGN, request.clone(), expect));
    if root.json["reproducible"].as_bool() == Some(true) {
        let why = "A signer that writes the header compactly gives the published JWS.";
        let expect = Expect::Output(fields! { "jws" => Field::bytes(jws) });
        cases.push(Case { level: Level::Should, ..case("reproduce", why, SIGN, request, expect) });
    }
    Ok(cases)
}
