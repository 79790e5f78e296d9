//! `canoncheck orangecheck`, and the OrangeCheck suites and readers.

mod build;
mod check;
mod published;
mod signing;
mod suites;

use crate::common::Scratch;

/// A public test key, and its address of each kind.
const KEY: &str = "KyswQTehAEfWKF2tmgryKMbyixAwW9wiCe9s93MPG9xSLiNvDJs8";
const ALICE: &str = "bc1qrhlrhrvlxpyxzmchfjk9ypxdnr06lje4zyu6zn";
const ALICE_P2TR: &str = "bc1ps3384ukrj69d8damtme7f02c5kksel8k0ecn9zy3p4t5ewteu4mqufeae7";
const ALICE_P2PKH: &str = "13jb9xSZLrLwvzW14QU8RNqtk4ZJe8eU5f";
const ALICE_P2SH: &str = "3Gs7uiFuWtYsM6UJdQGjAhKcTgudfLXwrK";
const STRANGER: &str = "bc1qar0srrr7xfkvy5l643lydnw9re59gtzzwf5mdq";

const NONCE: &str = "a3f5b8c2d1e4f6a7b8c9d0e1f2a3b4c5";

/// The page's example, and what `sha256sum` gives for it.
const EXAMPLE: &str = "orangecheck
identities: github:alice,nostr:npub1alice...
address: bc1qalice...
purpose: forum-post
nonce: a3f5b8c2d1e4f6a7b8c9d0e1f2a3b4c5
issued_at: 2026-04-24T06:47:29.977Z
ack: I attest control of this address and bind it to my identities.
";
const EXAMPLE_ID: &str = "1bf48ec3e50d64187c48c00657f6e3c3f0234fd1abb9e4c13884dbb9257374ad";

fn attestation(address: &str) -> String {
    format!(
        "orangecheck\nidentities: github:alice\naddress: {address}\n\
         purpose: portable reputation attestation (non-custodial)\nnonce: {NONCE}\n\
         issued_at: 2026-04-22T12:00:00Z\n\
         ack: I attest control of this address and bind it to my identities.\n"
    )
}

fn challenge() -> String {
    format!(
        "orangecheck-auth\naddress: {ALICE}\nnonce: {NONCE}\nissued_at: 2026-04-22T12:00:00Z\n\
         expires_at: 2026-04-22T12:05:00Z\n\
         ack: I authorize this session under the OrangeCheck auth challenge.\n\
         audience: https://example.com\n"
    )
}

fn with_key() -> Scratch {
    let dir = Scratch::new();
    dir.write("key", format!("{KEY}\n"));
    dir
}

/// What `sign` prints for a text, without the final LF.
fn signed(dir: &Scratch, text: &str) -> String {
    let ran = dir.run_with_stdin("orangecheck sign - --key key", text.as_bytes());
    ran.exits(0).stdout.trim_end().to_owned()
}

/// A Vote object of Alice's that is not yet signed. `members` name its signer.
fn vote_draft(kind: &str, members: &str) -> String {
    format!(
        r#"{{"v":0,"kind":"oc-vote/{kind}",{members},"sig":{{"alg":"bip322","pubkey":"{ALICE}"}}}}"#
    )
}

/// The ways in which people's editors save a text.
fn saved_forms(text: &str) -> [Vec<u8>; 4] {
    let crlf = format!("\r\n{}\r\n\r\n", text.replace('\n', "\r\n"));
    let units = || format!("\u{feff}{crlf}").encode_utf16().collect::<Vec<_>>();
    [
        format!("\u{feff}{text}").into(),
        units().into_iter().flat_map(u16::to_le_bytes).collect(),
        units().into_iter().flat_map(u16::to_be_bytes).collect(),
        crlf.into(),
    ]
}

fn revocation() -> String {
    format!(
        "oc-lock:device-revoke:v2\naddress: {ALICE}\ndevice_id: {NONCE}\n\
         revoked_at: 2026-04-22T12:00:00Z\n"
    )
}
