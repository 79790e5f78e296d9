//! What one implementation signs, another verifies: one pairing for each kind of envelope.

use super::names::*;
use super::request::{optional, verdict};
use crate::engine::primitives::json::Json;
use crate::engine::vector::Fields;
use crate::protocols::Pairing;
use crate::protocols::orangecheck_agent::samples::{
    ADDRESS_KINDS, EARLIER, Part, ROOT, Scene, address, after, edited,
};

macro_rules! pairing {
    ($verify:ident, $field:literal, $part:expr, $time:literal) => {
        Pairing {
            suite: "orangecheck-agent",
            sign: SIGN,
            verify: $verify,
            samples: || scenes($part).map(|(name, scene)| (name, scene.to_sign($part))).collect(),
            to_verify: |sample, signed| to_verify($verify, $field, $part, sample, signed),
            accepted: || verdict(None),
            tamper: |input| a_second_later(input, $field, $time),
        }
    };
}

pub const PAIRINGS: &[Pairing] = &[
    pairing!(VERIFY_DELEGATION, "delegation", ROOT, "expires_at"),
    pairing!(VERIFY_SUBDELEGATION, "subdelegation", Part::Link(1), "expires_at"),
    pairing!(VERIFY_ACTION, "action", Part::Action, "signed_at"),
    pairing!(VERIFY_REVOCATION, "revocation", Part::Revocation(0), "signed_at"),
];

fn scenes(part: Part) -> impl Iterator<Item = (String, Scene)> {
    ADDRESS_KINDS.into_iter().enumerate().map(move |(kind, (name, _))| {
        let scene = Scene::of_depth(usize::from(part == Part::Link(1))).with_addresses(kind);
        let scene = match part {
            Part::Revocation(_) => scene.revoked(0, address(0, kind), EARLIER),
            _ => scene,
        };
        (name.to_owned(), scene)
    })
}

/// The sample's scene, with the signer's ID and signature in place of the reference's.
fn to_verify(
    op: &str,
    field: &str,
    part: Part,
    sample: &Fields,
    signed: &Fields,
) -> Option<Fields> {
    let (_, scene) = scenes(part).find(|(_, scene)| scene.to_sign(part) == *sample)?;
    let json = optional(sample, "envelope").clone().with("id", signed.json("id").ok()?);
    let json = edited(&json, "sig.value", Some(signed.json("signature").ok()?));
    Some(scene.signed().input(op).with(field, json))
}

fn a_second_later(input: Fields, field: &str, member: &str) -> Fields {
    let json = optional(&input, field).clone();
    let later = Json::from(json[member].as_str().map(|time| after(time, 1000)));
    input.with(field, json.with(member, later))
}
