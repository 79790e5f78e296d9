//! Keys, texts and JWSs, honest or not, for the cases, the faults and the fuzzer.
//! Nothing here uses the reference, so an expectation built from it is a check on the reference.

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use curve25519_dalek::constants::ED25519_BASEPOINT_COMPRESSED;
use curve25519_dalek::edwards::CompressedEdwardsY;
use hmac::{Hmac, KeyInit, Mac};

use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519::{self, Seed};

/// Public test keys.
pub const SEED: Seed = *b"canoncheck jws public test key 1";
pub const OTHER_SEED: Seed = *b"canoncheck jws public test key 2";

pub const KID: &str = "key-1";
pub const PAYLOAD: &[u8] = br#"{"order":17}"#;

/// Text that some template, escaper, trimmer or map treats specially.
pub const KIDS: &[(&str, &str)] = &[
    ("dollars", "key$$1"),
    ("replacement-patterns", "$&$`$'$1\\1"),
    ("format-patterns", "%s%d{0}{}${x}"),
    ("quote-and-backslash", "a\"b\\"),
    ("controls", "a\n\t\u{1}b"),
    ("nul", "a\0b"),
    ("spaces", " key 1 "),
    ("html", "<a>&'"),
    ("latin", "clé"),
    ("decomposed", "cle\u{301}"),
    ("astral", "🔑\u{2028}"),
    ("url", "did:web:example.com#key/1?a=b+c%20"),
    ("dots", "a.b.c"),
    ("digits", "007"),
    ("proto", "__proto__"),
    ("url-alphabet", "??????~~~~~~"),
];

pub fn payloads() -> Vec<(String, Vec<u8>)> {
    let texts: [(&str, &[u8]); 12] = [
        ("empty", b""),
        ("spaced-json", b"{ \"b\": 1.0,\r\n  \"a\": \"\\u0041\" }"),
        ("expired-claims", br#"{"exp":1}"#),
        ("white-space", b" \ttext\r\n"),
        ("non-ascii", "é ≥ 🔑".as_bytes()),
        ("bom", b"\xef\xbb\xbftext"),
        ("dots", b"$.02.."),
        ("like-base64url", b"dGV4dA"),
        ("not-utf8", b"\xff\xfe\x80\xc0"),
        ("leading-zeros", b"\0\0\x01"),
        ("trailing-zeros", b"\x01\0\0"),
        ("url-alphabet", b"??????~~~~~~"),
    ];
    let sized = [1, 2, 3, 57, 58, 255, 256, 8193].map(|size| (format!("size-{size}"), text(size)));
    let all_bytes = ("every-byte".to_owned(), (0..=u8::MAX).collect());
    let texts = texts.map(|(name, bytes)| (name.to_owned(), bytes.to_vec()));
    texts.into_iter().chain(sized).chain([all_bytes]).collect()
}

/// So many letters, with a period that no block size divides.
pub fn text(size: usize) -> Vec<u8> {
    (b'a'..=b'w').cycle().take(size).collect()
}

pub fn base64url(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

/// Decodes base64url whose last character may have unused bits set.
pub fn decode_ignoring_trailing_bits(text: &str) -> Option<Vec<u8>> {
    let config = NO_PAD.with_decode_allow_trailing_bits(true);
    GeneralPurpose::new(&base64::alphabet::URL_SAFE, config).decode(text).ok()
}

/// Takes either alphabet and skips all else, as Node's `Buffer` does.
pub fn decode_forgivingly(text: &str) -> Option<Vec<u8>> {
    let mut text = text.replace('+', "-").replace('/', "_");
    text.retain(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    decode_ignoring_trailing_bits(&text[..text.len() - usize::from(text.len() % 4 == 1)])
}

pub fn padded(text: &str) -> String {
    format!("{text}{}", "=".repeat(text.len().next_multiple_of(4) - text.len()))
}

pub fn in_standard_alphabet(text: &str) -> String {
    text.replace('-', "+").replace('_', "/")
}

/// Sets the lowest bit of the last character, which is unused unless the length is a multiple of 4.
pub fn with_trailing_bit(segment: &str) -> String {
    let mut bytes = segment.as_bytes().to_vec();
    // A character with that bit clear is followed in ASCII by the one that has it set.
    bytes.last_mut().into_iter().for_each(|last| *last = last.saturating_add(1));
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn key(seed: &Seed) -> Json {
    object! { "kty" => "OKP", "crv" => "Ed25519", "x" => base64url(ed25519::public_key(seed)) }
}

pub fn named_key(kid: &str, seed: &Seed) -> Json {
    let x = key(seed)["x"].clone();
    object! { "kty" => "OKP", "crv" => "Ed25519", "kid" => kid, "x" => x }
}

pub fn private_key(seed: &Seed) -> Json {
    key(seed).with("d", base64url(seed))
}

pub fn rsa_key(kid: &str) -> Json {
    object! { "kty" => "RSA", "kid" => kid, "n" => base64url([0xc5; 256]), "e" => "AQAB" }
}

pub fn key_set(keys: Json) -> String {
    object! { "keys" => keys }.to_string()
}

/// The first of an endless row of test keys that fits.
pub fn seed_where(fits: impl Fn(&Seed) -> bool) -> Seed {
    let mut seed = SEED;
    while !fits(&seed) {
        seed = sha256(&seed);
    }
    seed
}

/// Keys with a zero at one end, which code that holds them as numbers or C strings loses.
pub fn seeds_with_zeros() -> [(&'static str, Seed); 4] {
    [
        ("x-starts-with-zero", seed_where(|seed| ed25519::public_key(seed)[0] == 0)),
        ("x-ends-with-zero", seed_where(|seed| ed25519::public_key(seed)[31] == 0)),
        ("d-starts-with-zero", seed_where(|seed| seed[0] == 0)),
        ("d-ends-with-zero", seed_where(|seed| seed[31] == 0)),
    ]
}

/// The first payload whose signature fits, under the usual header and key.
pub fn payload_where(fits: impl Fn(&[u8; 64]) -> bool) -> Vec<u8> {
    let payload = |order: u32| format!("{{\"order\":{order}}}").into_bytes();
    let signature =
        |payload: &[u8]| ed25519::sign(&SEED, joined(header(KID).to_string(), payload).as_bytes());
    (1000..u32::MAX).map(payload).find(|payload| fits(&signature(payload))).unwrap_or_default()
}

/// Payloads whose signature has a zero at an end of R or of S.
pub fn payloads_with_zeros() -> [(&'static str, Vec<u8>); 4] {
    let ends = [
        ("r-starts-with-zero", 0),
        ("r-ends-with-zero", 31),
        ("s-starts-with-zero", 32),
        ("s-ends-with-zero", 63),
    ];
    ends.map(|(name, at)| (name, payload_where(|signature| signature[at] == 0)))
}

/// The identity point, and a signature that holds under it for any message: R = B and S = 1.
pub fn weak_key_and_signature() -> ([u8; 32], Vec<u8>) {
    let one = std::array::from_fn(|at| u8::from(at == 0));
    (one, [ED25519_BASEPOINT_COMPRESSED.to_bytes(), one].concat())
}

/// For such a key, verifiers disagree on what a signature is.
pub fn has_small_order(key: &[u8]) -> bool {
    let point = CompressedEdwardsY::from_slice(key).ok().and_then(|point| point.decompress());
    point.is_some_and(|point| point.is_small_order())
}

pub fn header(kid: &str) -> Json {
    object! { "alg" => "EdDSA", "kid" => kid }
}

pub fn joined(header: impl AsRef<[u8]>, payload: &[u8]) -> String {
    [base64url(header), base64url(payload)].join(".")
}

pub fn signed(header: impl AsRef<[u8]>, payload: &[u8], seed: &Seed) -> String {
    sealed(&(joined(header, payload) + "."), seed)
}

/// Signs the first two segments anew, as they now stand.
pub fn sealed(jws: &str, seed: &Seed) -> String {
    with_signature(jws, |_| ed25519::sign(seed, signed_part(jws).as_bytes()).into())
}

pub fn signed_part(jws: &str) -> &str {
    jws.rsplit_once('.').unwrap_or_default().0
}

/// Changes the text of a segment, and signs nothing anew.
pub fn segment(jws: &str, index: usize, change: impl FnOnce(&str) -> String) -> String {
    let mut segments: Vec<_> = jws.split('.').map(str::to_owned).collect();
    if let Some(segment) = segments.get_mut(index) {
        *segment = change(segment);
    }
    segments.join(".")
}

pub fn with_signature(jws: &str, change: impl FnOnce(Vec<u8>) -> Vec<u8>) -> String {
    segment(jws, 2, |text| {
        base64url(change(BASE64_URL_SAFE_NO_PAD.decode(text).unwrap_or_default()))
    })
}

/// The same signature with the group order L added to S, which RFC 8032 refuses.
pub fn with_s_plus_l(signature: Vec<u8>) -> Vec<u8> {
    const L: [u128; 2] = [0x14de_f9de_a2f7_9cd6_5812_631a_5cf5_d3ed, 1 << 124];
    let ([r0, r1, low, high], []) = signature.as_chunks::<16>() else { return signature };
    let (low, carry) = u128::from_le_bytes(*low).overflowing_add(L[0]);
    let high = u128::from_le_bytes(*high).wrapping_add(L[1] + u128::from(carry));
    [*r0, *r1, low.to_le_bytes(), high.to_le_bytes()].concat()
}

/// The signature with S taken modulo L, as a verifier that does not demand S < L sees it.
pub fn with_s_reduced(signature: &[u8]) -> Vec<u8> {
    let ([r, s], []) = signature.as_chunks::<32>() else { return signature.to_vec() };
    [*r, curve25519_dalek::Scalar::from_bytes_mod_order(*s).to_bytes()].concat()
}

/// What takes the place of the signature in a JWS whose `alg` is `HS256`.
pub fn hs256(secret: &[u8], signing_input: &str) -> Vec<u8> {
    let mac = Hmac::<sha2::Sha256>::new_from_slice(secret).expect("HMAC takes a key of any length");
    mac.chain_update(signing_input).finalize().into_bytes().to_vec()
}

/// The input of `sign`.
pub fn to_sign(header: Json, payload: &[u8], seed: &Seed) -> Fields {
    with_key(fields! { "header" => header, "payload" => payload }, &private_key(seed))
}

/// The input of `verify`.
pub fn to_verify(jws: &str, key: &Json) -> Fields {
    with_key(fields! { "jws" => Field::bytes(jws) }, key)
}

/// The input of `verify_jwks`.
pub fn to_verify_in(jws: &str, keys: Json) -> Fields {
    fields! { "jws" => Field::bytes(jws), "jwks" => Field::bytes(key_set(keys)) }
}

pub fn with_key(input: Fields, key: &Json) -> Fields {
    input.with("jwk", Field::bytes(key.to_string()))
}
