//! Valid and nearly valid requests for every op.

mod artifacts;

use super::ops::{ACCEPT, Verb};
use super::reference::artifact::Artifact;
use super::reference::layout::Form;
use super::reference::verify::Mode;
use super::reference::{Profile, jws};
use super::samples::{self, KID, OTHER_KID, OTHER_SEED, SEED, Scene, jwk};
use crate::engine::primitives::json::{self, Json, array, object};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519::Seed;
use artifacts::{artifact, file, misspelt, mistake};

pub fn request(profile: Profile, rng: &mut Rng) -> (&'static str, Fields) {
    let (verb, input) = match rng.below(16) {
        0..=4 => (Verb::Canonicalize, document(profile, rng).with("compact", rng.one_in(3))),
        5 => (Verb::Hash, document(profile, rng)),
        6 => (Verb::SigningInput, document(profile, rng).with("kid", kid(rng))),
        7 | 8 => {
            let seed = rng.bytes();
            let input = document(profile, rng).with("key", key(rng, &seed));
            (Verb::Sign, input.with("kid", kid(rng)).with("issued_at", artifacts::time(rng)))
        }
        9 => (Verb::Preflight, preflight(rng)),
        _ => (Verb::Verify, verify(profile, rng)),
    };
    (
        verb.op(profile),
        if profile == Profile::Shipped { without_escaped_pairs(input) } else { input },
    )
}

pub fn engine_request(rng: &mut Rng) -> (&'static str, Fields) {
    (ACCEPT, without_escaped_pairs(verify(Profile::Shipped, rng)))
}

/// The emitter misreads an escaped surrogate pair, so a file that has one would compare nothing.
fn without_escaped_pairs(input: Fields) -> Fields {
    let document = input.bytes("document").ok().filter(|text| samples::has_escaped_surrogate(text));
    match document.and_then(|text| json::parse(text).ok()) {
        Some(artifact) => input.with("document", Field::bytes(artifact.to_string())),
        None => input,
    }
}

fn document(profile: Profile, rng: &mut Rng) -> Fields {
    let mut artifact =
        if rng.one_in(6) { signed(profile, rng, KID).artifact } else { artifact(rng) };
    if rng.one_in(4) {
        mistake(rng, &mut artifact);
    }
    fields! { "document" => file(rng, &artifact) }
}

/// Without NUL, which a one-shot adapter could not take as an argument.
fn kid(rng: &mut Rng) -> String {
    if rng.one_in(2) { KID.to_owned() } else { artifacts::text(rng).replace('\0', "") }
}

fn key(rng: &mut Rng, seed: &Seed) -> Field {
    Field::bytes(match rng.below(20) {
        0 => samples::pem(seed).replace('\n', "\r\n"),
        1 => samples::x25519_pem(seed),
        2 => artifacts::text(rng),
        _ => samples::pem(seed),
    })
}

/// Entries around the right one, of which one may be wrong.
fn keys(rng: &mut Rng, right: Json) -> Json {
    let mut entries = vec![right];
    if rng.one_in(3) {
        mistake(rng, &mut entries[0]);
    }
    for _ in 0..rng.below(3) {
        entries.push(match rng.below(8) {
            0 => samples::rsa_jwk(OTHER_KID),
            1 => jwk(KID, &OTHER_SEED),
            _ => jwk(&artifacts::text(rng), &rng.pick(&[SEED, OTHER_SEED])),
        });
    }
    rng.shuffle(&mut entries);
    entries.into()
}

fn signed(profile: Profile, rng: &mut Rng, kid: &str) -> Scene {
    let body = artifact(rng);
    let payload = Artifact::read(profile, &body).map(|read| read.payload()).unwrap_or_default();
    Scene::signed(body, payload, jws::header(profile, kid), kid, SEED)
}

fn verify(profile: Profile, rng: &mut Rng) -> Fields {
    let kid = kid(rng);
    let mut scene = signed(profile, rng, &kid);
    for _ in 0..rng.pick(&[0, 1, 1, 1, 2]) {
        scene = attack(profile, rng, &kid, &scene);
    }
    let mode = if rng.one_in(2) { Mode::SignedEnforced } else { rng.pick(&Mode::ALL) };
    scene.mode(mode.name()).fields(file(rng, &scene.artifact))
}

fn attack(profile: Profile, rng: &mut Rng, kid: &str, scene: &Scene) -> Scene {
    let mistaken = |rng: &mut Rng, mut value: Json| {
        mistake(rng, &mut value);
        value
    };
    let header = samples::header(profile, kid);
    match rng.below(17) {
        0..=2 => {
            let mut scene = scene.clone();
            mistake(rng, &mut scene.artifact);
            scene
        }
        3 | 4 => scene.set("signature", mistaken(rng, scene.artifact["signature"].clone())),
        5 => scene.unset("signature"),
        6 | 7 => {
            let header = if rng.one_in(3) { header } else { mistaken(rng, header) };
            scene.header_bytes(file(rng, &header))
        }
        8 => {
            let forged = scene.header(header.with("jwk", jwk(kid, &OTHER_SEED)));
            forged.signed_by(OTHER_SEED)
        }
        9 => {
            let compact = Artifact::read(profile, &scene.artifact.clone().without("signature"));
            match compact.ok().filter(|_| rng.one_in(3)) {
                Some(artifact) => scene.carrying(artifact.render(Form::Compact)),
                None => scene.carrying(misspelt(rng, scene.payload())),
            }
        }
        10 => {
            let index = rng.below(3);
            let scene = scene.segment(index, |text| match rng.below(4) {
                0 => format!("{text}{}", rng.pick(&["=", "==", ".", "\n", "A"])),
                1 => text.replace('-', "+").replace('_', "/"),
                _ => misspelt(rng, text),
            });
            if index < 2 && rng.one_in(2) { scene.sealed() } else { scene }
        }
        11 => scene.signature(samples::with_s_plus_l),
        12 => scene.signed_by(OTHER_SEED),
        13..=15 => scene.keys(keys(rng, jwk(kid, &SEED))),
        _ => {
            let damaged = scene.jwks.as_deref().map(|text| misspelt(rng, text));
            scene.jwks_file(damaged.as_deref().filter(|_| !rng.one_in(4)))
        }
    }
}

fn preflight(rng: &mut Rng) -> Fields {
    let (kid, seed) = (kid(rng), rng.bytes());
    let published = if rng.one_in(6) { OTHER_SEED } else { seed };
    let keys = if rng.one_in(2) {
        keys(rng, jwk(&kid, &published))
    } else {
        array![jwk(&kid, &published)]
    };
    let artifacts = (0..rng.below(4)).map(|_| {
        let mut artifact = artifact(rng);
        if rng.one_in(5) {
            artifact.at_mut(&["canonicalization"]).into_iter().for_each(|part| mistake(rng, part));
        }
        String::from_utf8_lossy(&file(rng, &artifact)).into_owned()
    });
    let input = fields! {
        "artifacts" => artifacts.collect::<Json>(),
        "key" => key(rng, &seed),
        "kid" => kid,
        "jwks" => file(rng, &object! { "keys" => keys }),
    };
    match rng.below(20) {
        0 => input.without("key"),
        1 => input.without("jwks"),
        _ => input,
    }
}
