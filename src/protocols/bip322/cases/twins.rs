//! The twin and the harm of each negative case.

use crate::engine::vector::{Case, Expect, Fields, Harm, VectorFile};
use crate::protocols::bip322::ops::needs::{expect_good, needs};
use crate::protocols::bip322::ops::{VERDICT, VERIFY};
use crate::protocols::bip322::reference::Variant;
use crate::protocols::bip322::samples::Kind;

use super::words::OWNER;

/// The rules that a proof can break only if the address's owner did not sign what it claims.
/// Whoever accepts a proof that breaks another rule takes the owner's own word in a wrong form.
const AGAINST_FORGERY: [&str; 10] = [
    "bip322.message",
    "bip322.binary-message",
    "bip322.address-binding",
    "bip322.signature",
    "bip322.threshold",
    "bip322.first-input",
    "bip322.further-inputs",
    "bip322.segwit-version",
    "bip322.inconclusive-not-valid",
    "bip322.legacy-signature",
];

/// A negative case that names no twin gets its owner's proof of the same message.
pub fn complete(mut file: VectorFile) -> VectorFile {
    for at in 0..file.cases.len() {
        let mut case = file.cases[at].clone();
        if case.op != VERIFY || !VERDICT.is_negative(&case.expect) {
            continue;
        }
        if case.twin.is_none() {
            case.twin = owners_proof(&case.input).map(|input| file.twin_for(&case, input));
        }
        if let Some(twin) = file.cases.iter_mut().find(|it| Some(&it.id) == case.twin.as_ref()) {
            if twin.is_draft() {
                settle(twin);
            }
            case.needs.extend(twin.needs.clone());
            case.needs.extend(needs(VERIFY, &twin.input).into_iter().map(str::to_owned));
        }
        if !AGAINST_FORGERY.contains(&case.rules[0].as_str()) {
            case.harm.get_or_insert(Harm::AcceptsMalformed);
        }
        file.cases[at] = case;
    }
    file
}

fn settle(twin: &mut Case) {
    expect_good(twin);
    let is_prefixed = Variant::split(twin.input.str("signature").unwrap_or_default()).0.is_some();
    twin.rules = vec![match &twin.expect {
        Expect::Policy(policy) => policy.name.clone(),
        _ if is_prefixed => "bip322.accept".to_owned(),
        _ => "bip322.unprefixed-simple".to_owned(),
    }];
}

/// In the same variant. An address that has no simple proof gives way to the owner's P2WPKH.
fn owners_proof(input: &Fields) -> Option<Fields> {
    let address = input.str("address").ok()?;
    let is_it = |kind: &Kind| kind.wallet(OWNER).address().to_string() == address;
    let (kind, message) = (Kind::ALL.into_iter().find(is_it)?, input.bytes("message").ok()?);
    let signed = |kind: Kind| kind.wallet(OWNER).sign(message);
    let claim = match (Variant::split(input.str("signature").ok()?).0?, kind) {
        (Variant::Simple, Kind::P2tr | Kind::P2wsh) => signed(kind).simple(),
        (Variant::Simple, _) => signed(Kind::P2wpkh).simple(),
        (Variant::Full, _) => signed(kind).full(),
        (Variant::Funds, _) => return None,
    };
    Some(claim.fields())
}
