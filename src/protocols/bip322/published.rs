//! The BIP's own vector files, `basic-test-vectors.json` and `generated-test-vectors.json`.

use super::ops::choices::{any_valid_signature, signed_as};
use super::ops::needs::expect_good;
use super::ops::{HASH, SIGN, VERDICT, VERIFY};
use super::reference::Validity;
use super::samples::Wallet;
use crate::engine::primitives::json::Json;
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Case, Expect, Fields, VectorFile, fields};

type Section = fn(&mut Entry) -> Result<()>;

/// Each section, the member by which it is recognised, and its reader.
const SECTIONS: [(&str, &str, Section); 5] = [
    ("tx_hashes", "to_spend_tx_hash", hashes),
    ("simple", "bip322_signatures", signatures),
    ("full", "bip322_signatures", signatures),
    ("proof_of_funds", "bip322_signatures", funds),
    ("error", "error_substr", error),
];

pub fn read(source: &Source) -> Result<Option<Published>> {
    let is_ours = SECTIONS.iter().any(|(name, mark, _)| {
        let entries = source.json.get(name).and_then(Json::as_array).unwrap_or_default();
        entries.iter().any(|entry| entry.get(mark).is_some() && entry.get("address").is_some())
    });
    if !is_ours {
        return Ok(None);
    }
    let root = source.root();
    let mut file = VectorFile::named(format!("bip322-published/{}", source.stem()));
    file.not_checked = root.others(&SECTIONS.map(|section| section.0));
    for (name, _, read) in SECTIONS {
        let Some(section) = root.optional(name) else { continue };
        for (index, node) in section.items()?.into_iter().enumerate() {
            let id = format!("{name}/{index}");
            let mut entry = Entry { node, id, used: Vec::new(), cases: &mut file.cases };
            read(&mut entry)?;
            file.not_checked.extend(entry.node.others(&entry.used));
        }
    }
    Ok(Some(file.into()))
}

/// One entry of a section, which remembers the members that went into its cases.
struct Entry<'a, 'b> {
    node: Node<'a>,
    id: String,
    used: Vec<&'static str>,
    cases: &'b mut Vec<Case>,
}

impl<'a> Entry<'a, '_> {
    fn take(&mut self, name: &'static str) -> Result<Node<'a>> {
        self.used.push(name);
        self.node.get(name)
    }

    fn address_and_message(&mut self) -> Result<Fields> {
        let (address, message) = (self.take("address")?.str()?, self.take("message")?.str()?);
        Ok(fields! { "address" => address, "message" => message.as_bytes() })
    }

    fn add(&mut self, suffix: &str, op: &str, input: Fields, expect: Expect) -> &mut Case {
        self.cases.push(Case::new(format!("{}{suffix}", self.id), op, input, expect));
        self.cases.last_mut().expect("one was just added")
    }

    /// The file says that each is good. A validator may still not know its script or variant.
    fn verify_each(&mut self) -> Result<Fields> {
        let input = self.address_and_message()?;
        for (index, signature) in self.take("bip322_signatures")?.items()?.iter().enumerate() {
            let input = input.clone().with("signature", signature.str()?);
            let valid = Expect::Output(Validity::Valid.into());
            expect_good(self.add(&format!("/verify-{index}"), VERIFY, input, valid));
        }
        Ok(input)
    }
}

fn hashes(entry: &mut Entry) -> Result<()> {
    let input = entry.address_and_message()?;
    let output = fields! {
        "message_hash" => entry.take("message_hash")?.hex()?,
        "to_spend" => entry.take("to_spend_tx_hash")?.str()?,
        "to_sign" => entry.take("to_sign_tx_hash")?.str()?,
    };
    entry.add("", HASH, input, Expect::Output(output));
    Ok(())
}

fn signatures(entry: &mut Entry) -> Result<()> {
    let kind = entry.take("type")?.str()?;
    let mut request = entry.verify_each()?;
    // The op cannot ask for a time lock.
    if kind.contains("time-lock") {
        return Ok(());
    }
    let keys = entry.take("private_keys")?.items()?;
    let keys = keys.iter().map(|key| key.str().map(Json::from)).collect::<Result<Vec<_>>>()?;
    request = request.with("private_keys", keys);
    let member = if kind.starts_with("p2sh-multisig") { "sig_script" } else { "witness_script" };
    let script = entry.take(member)?.hex()?;
    if !script.is_empty() {
        request = request.with("witness_script", script);
    }
    // The file shows what these keys can sign, and does not say that every signer must.
    let expect = match Wallet::of_request(&request) {
        Some((kind, _)) => signed_as(kind, &request),
        None => any_valid_signature(&request),
    };
    entry.add("/sign", SIGN, request, expect);
    Ok(())
}

fn funds(entry: &mut Entry) -> Result<()> {
    entry.verify_each().map(drop)
}

/// `error_substr` is the wording of one implementation, and is not checked.
fn error(entry: &mut Entry) -> Result<()> {
    let input = entry.address_and_message()?.with("signature", entry.take("signature")?.str()?);
    let why = entry.take("description")?.str()?.to_owned();
    // Most are a good signature of the file, with another message or address.
    let is_twin = |case: &&Case| {
        !VERDICT.is_negative(&case.expect) && case.input.get("signature") == input.get("signature")
    };
    let twin = entry.cases.iter().find(is_twin).map(|twin| twin.id.clone());
    let case = entry.add("", VERIFY, input, Expect::Output(Validity::Invalid.into()));
    (case.why, case.twin) = (why, twin);
    Ok(())
}
