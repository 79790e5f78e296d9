//! The JSON envelopes (4.3, 5.3, 6 and 9.2). The main type is [`Envelope`].

use super::{Check, Failure, Kind, message};
use crate::engine::primitives::json::{Json, array, object};
use crate::protocols::orangecheck::reference::{Line, Message, object};

/// An envelope whose signed members are all there.
pub struct Envelope<'a> {
    pub kind: Kind,
    pub json: &'a Json,
    pub message: Message,
    /// The ID that the message gives, whatever the envelope states.
    pub id: String,
}

impl<'a> Envelope<'a> {
    pub fn read(kind: Kind, json: &'a Json) -> Result<Self, Failure> {
        if kind.is_grant() && json.get("scopes_encrypted").is_some() {
            return Err(Check::NotChecked.fails("private scopes"));
        }
        if ["principal", "signer"].iter().any(|it| json[it]["alg"].as_str() == Some("federation")) {
            return Err(Check::NotChecked.fails("a federation's signatures"));
        }
        let lines = kind.lines().iter().map(|name| Ok(Line::new(*name, value(json, name)?)));
        let lines = lines.collect::<Result<_, Failure>>()?;
        let message = Message { header: kind.header(), lines };
        Ok(Self { kind, json, id: message::id(&message), message })
    }

    /// The value of one line of its message.
    pub fn value(&self, name: &str) -> &str {
        self.message.value(name)
    }

    pub fn time(&self, name: &str) -> Option<i64> {
        message::millis(self.value(name))
    }

    pub fn signer(&self) -> &str {
        self.value(if self.kind.is_grant() { "principal" } else { "address" })
    }

    /// The ID by which others cite it.
    pub fn stated_id(&self) -> &str {
        self.json["id"].as_str().unwrap_or_default()
    }

    pub fn scopes(&self) -> Vec<&'a str> {
        scopes(self.json)
    }
}

/// The strings of `scopes`, in the envelope's order.
pub fn scopes(json: &Json) -> Vec<&str> {
    json["scopes"].as_array().unwrap_or_default().iter().filter_map(Json::as_str).collect()
}

/// The kind that an envelope says it is.
pub fn kind_of(json: &Json) -> Option<Kind> {
    Kind::named(json["kind"].as_str()?.strip_prefix("agent-")?)
}

fn value(json: &Json, line: &str) -> Result<String, Failure> {
    let string = |path: &str| Ok(object::string(json, path)?.to_owned());
    let number = |path: &str| {
        let missing = || Check::Members.fails(format!("`{path}` is missing or not a number"));
        let number = object::member(json, path).as_number().ok_or_else(missing)?;
        Ok(number.as_u64().map_or_else(|| number.to_string(), |whole| whole.to_string()))
    };
    match line {
        "principal" | "agent" => string(&format!("{line}.address")),
        "address" => string("signer.address"),
        "bond_sats" if json["bond"].is_null() => Ok("0".into()),
        "bond_attestation" if json["bond"].is_null() => Ok("none".into()),
        "bond_sats" => number("bond.sats"),
        "bond_attestation" => string("bond.attestation_id"),
        "content_length" => number("content.length"),
        "content_hash" | "content_mime" => string(&line.replace('_', ".")),
        "reason" if json[line].is_null() => Ok(String::new()),
        "scopes" if json.get(line).is_none() => Err(Check::NoScopes.fails("`scopes` is missing")),
        "scopes" => {
            let mut scopes = scopes(json);
            if scopes.is_empty() || Some(scopes.len()) != json[line].as_array().map(<[_]>::len) {
                return Err(Check::Members.fails("`scopes` is an array of one or more strings"));
            }
            scopes.sort_unstable();
            Ok(scopes.join(","))
        }
        _ => string(line),
    }
}

/// The envelope of values that are named as in the owners' vectors, with no ID or signature yet.
pub fn unsigned(kind: Kind, values: &Json) -> Json {
    let actor = |name: &str| object! { "address" => &values[name], "alg" => "bip322" };
    let copy = |json: Json, names: &[&str]| {
        names.iter().fold(json, |json, name| json.with(name, &values[name]))
    };
    let start = object! { "v" => 1, "kind" => format!("agent-{}", kind.name()), "id" => "" };
    let body = match kind {
        Kind::Delegation | Kind::Subdelegation => {
            let own = if kind == Kind::Delegation { "bond" } else { "parent_id" };
            let actors = start.with("principal", actor("principal")).with("agent", actor("agent"));
            let revocation = object! { "holders" => array!["principal"], "ref" => Json::Null };
            copy(actors, &[own, "scopes", "issued_at", "expires_at", "nonce"])
                .with("revocation", revocation)
        }
        Kind::Action => {
            let content = object! {
                "hash" => &values["content_hash"],
                "length" => &values["content_length"],
                "mime" => &values["content_mime"],
                "ref" => &values["content_ref"],
            };
            let start = start.with("content", content).with("signer", actor("address"));
            copy(start, &["signed_at", "delegation_id", "scope_exercised", "ots"])
        }
        Kind::Revocation => {
            let start = start.with("signer", actor("address"));
            copy(start, &["delegation_id", "reason", "signed_at", "ots"])
        }
    };
    let signer = &values[if kind.is_grant() { "principal" } else { "address" }];
    body.with("sig", object! { "alg" => "bip322", "pubkey" => signer, "value" => "" })
}

/// RFC 8785 and a final LF, with a grant's `scopes` sorted.
pub fn canonical(json: &Json) -> Vec<u8> {
    match json["scopes"].as_array().filter(|_| kind_of(json).is_some_and(Kind::is_grant)) {
        Some(scopes) => {
            let mut scopes = scopes.to_vec();
            scopes.sort_by(|a, b| a.as_str().cmp(&b.as_str()));
            object::canonical(&json.clone().with("scopes", scopes))
        }
        None => object::canonical(json),
    }
}
