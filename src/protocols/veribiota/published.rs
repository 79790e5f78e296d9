//! VeriBiota's own files: artifacts with their `.sha256` tags, and what lies beside them.

use std::path::PathBuf;

use super::ops::{Verb, exit_code};
use super::reference::jws::Jws;
use super::reference::schema::{CERTIFICATE_SCHEMA, CHECKS_SCHEMA, kind_of};
use super::reference::{Profile, hash_tag};
use crate::engine::primitives::json::{Json, Object};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::text::quote;
use crate::engine::vector::published::{Published, Source};
use crate::engine::vector::{Case, Expect, Field, Fields, VectorFile, fields};

pub fn read(source: &Source) -> Result<Option<Published>> {
    let is_ours = |schema: &Json| schema.as_str().is_some_and(|s| s.starts_with("veribiota."));
    let what = match source.json["schema"].as_str() {
        Some(CHECKS_SCHEMA) => return artifact(source, "veribiota/checks").map(Some),
        Some(CERTIFICATE_SCHEMA) => return artifact(source, "veribiota/certificates").map(Some),
        Some(schema) if is_ours(&source.json["schema"]) => {
            format!("a {} document, which is neither a bundle nor a certificate", quote(schema))
        }
        _ if is_ours(&source.json["properties"]["schema"]["const"]) => {
            "a JSON Schema, which holds no vectors".to_owned()
        }
        _ => return Ok(None),
    };
    let mut file = VectorFile::named("veribiota/other");
    file.not_checked.push(format!("{}: {what}", file_name(source)));
    Ok(Some(file.into()))
}

/// The profile that wrote a rendering, going by how it starts.
pub fn layout_of(rendering: &[u8]) -> Option<Profile> {
    let starts = |start: &str| rendering.starts_with(start.as_bytes());
    if starts("{\"toolchain\":") {
        Some(Profile::Shipped)
    } else {
        (starts("{\n") || starts("{\"schema\":")).then_some(Profile::Documented)
    }
}

/// An artifact is its own expected output, so its bytes are never mended.
fn artifact(source: &Source, name: &str) -> Result<Published> {
    let bytes = source.bytes;
    let altered = match files::sniff(bytes) {
        (files::Encoding::Utf8, 0) if bytes.contains(&b'\r') => Some("has CR line ends"),
        (files::Encoding::Utf8, 0) => None,
        (files::Encoding::Utf8, _) => Some("starts with a byte-order mark (BOM)"),
        _ => Some("is UTF-16"),
    };
    if let Some(how) = altered {
        let cause =
            format!("the artifact {how}, so these are not the bytes that its emitter wrote");
        return Err(Error::in_file(source.path, cause));
    }

    let profile = layout_of(bytes).unwrap_or(Profile::Shipped);
    let is_compact = !bytes.trim_ascii_end().contains(&b'\n');
    let mut file = VectorFile::named(name);
    let mut case = |id: &str, why: &str, verb: Verb, input: Fields, output: Fields| {
        let id = format!("{}/{id}", source.stem());
        let mut case = Case::new(id, verb.op(profile), input, Expect::Output(output));
        why.clone_into(&mut case.why);
        file.cases.push(case);
    };
    let document = fields! { "document" => bytes };
    let reformatted = fields! { "document" => Field::bytes(reformat(source.json)) };
    for (id, why, input) in [
        ("unchanged", "A published artifact is canonical already.", &document),
        (
            "reformatted",
            "A copy in another order, with CRLF, gives the published bytes.",
            &reformatted,
        ),
    ] {
        let input = if is_compact { input.clone().with("compact", true) } else { input.clone() };
        case(id, why, Verb::Canonicalize, input, fields! { "canonical" => bytes });
    }
    let input = document.clone().with("kind", kind_of(source.json)).with("mode", "unsigned");
    case("parses", "A published artifact parses.", Verb::Verify, input, exit_code(0));

    let mut not_checked = Vec::new();
    let block = source.root().optional("signature");
    let sidecar = sidecar(source)?;
    match &sidecar {
        Some((_, tag)) if block.is_none() && !is_compact => {
            let why = "The emitter's `.sha256` file has the hash tag.";
            case("tag", why, Verb::Hash, reformatted, fields! { "payload_hash" => tag });
        }
        // Here the file is not the payload, so no op gives its tag.
        Some((path, tag)) if *tag != hash_tag(bytes) => {
            let cause = format!("this is not the tag of {}", file_name(source));
            return Err(Error::in_file(path, cause));
        }
        _ => {}
    }
    if let Some(block) = block {
        let stated = fields! { "payload_hash" => block.get("payloadHash")?.str()? };
        case(
            "payload-hash",
            "The signature block has the hash tag.",
            Verb::Hash,
            document.clone(),
            stated,
        );
        let node = block.get("jws")?;
        let jws = Jws::parse(node.str()?).map_err(|cause| node.error(cause))?;
        let input = document.with("kid", block.get("kid")?.str()?);
        let output =
            fields! { "header" => jws.header, "signing_input" => Field::bytes(jws.signing_input) };
        case(
            "signing-input",
            "The JWS starts with the signing input.",
            Verb::SigningInput,
            input,
            output,
        );
        not_checked
            .push(format!("{}: the signature itself, which needs a JWKS", file_name(source)));
    }
    file.not_checked = not_checked;
    Ok(Published { file, consumed: sidecar.into_iter().map(|sidecar| sidecar.0).collect() })
}

/// The `.sha256` file beside an artifact, and the tag in it.
fn sidecar(source: &Source) -> Result<Option<(PathBuf, String)>> {
    let beside = [".sha256", ".SHA256"].map(|extension| {
        let mut path = source.path.as_os_str().to_owned();
        path.push(extension);
        PathBuf::from(path)
    });
    let Some(path) = beside.into_iter().find(|path| path.is_file()) else { return Ok(None) };
    let tag = files::read_text(&path)?.trim().to_owned();
    match tag.strip_prefix("sha256:").map(hex::decode) {
        Some(Ok(digest)) if digest.len() == 32 => Ok(Some((path, tag.to_ascii_lowercase()))),
        _ => Err(Error::at_line(&path, 1, "expected `sha256:` and 64 hex digits")),
    }
}

/// The same values with members ascending, which is neither profile's order, and CRLF.
fn reformat(artifact: &Json) -> String {
    fn ascending(value: &Json) -> Json {
        match value {
            Json::Array(items) => items.iter().map(ascending).collect(),
            Json::Object(members) => {
                let mut members: Vec<_> = members.iter().map(|m| (m.0, ascending(m.1))).collect();
                members.sort_by_key(|member| member.0);
                Object::from_iter(members).into()
            }
            scalar => scalar.clone(),
        }
    }
    ascending(artifact).pretty().replace('\n', "\r\n")
}

fn file_name(source: &Source) -> String {
    source.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
