//! The `aweb` suite and `canoncheck aweb`.

mod state;
mod suite;
mod tools;

use canoncheck::Json;

use crate::common::{Ran, Scratch};

// The three keys of the published vectors, whose seeds count up from 0x00, 0x20 and 0x40.
const ALICE: &str = "did:key:z6MkehRgf7yJbgaGfYsdoAsKdBPE3dj2CYhowQdcjqSJgvVd";
const BOB: &str = "did:key:z6MkhFwXNFWosLeugvSf4wcL9t3uuRXueGSFTRgSvHhWj5G2";
const NEXT: &str = "did:key:z6Mkgxj2R3HLtQRpPnvfvpuKEceSqf3tZHBjdmZ3fFz3JHGG";
const ALICE_ID: &str = "did:claw:2CiZ88hVF4JuQim8nnSuyeiV2HF2";
const BOB_ID: &str = "did:claw:WsPUbr9PzoJKNvBcQ5xRys6wJS7";

fn seed(first: u8) -> String {
    hex::encode((first..first + 32).collect::<Vec<_>>())
}

/// A folder with `alice.key`, `bob.key` and `next.key`.
fn scratch() -> Scratch {
    let dir = Scratch::new();
    dir.write("alice.key", seed(0)).write("bob.key", seed(0x20)).write("next.key", seed(0x40));
    dir
}

/// A message to Bob that lacks only what `--fill` supplies.
fn draft(from: &str) -> String {
    let to = format!(r#""to": "acme/monitor", "to_did": "{BOB}""#);
    format!(r#"{{"from": "{from}", {to}, "type": "mail", "subject": "hi", "body": "all green"}}"#)
}

/// Signs a new message from an address into a file.
fn send(dir: &Scratch, file: &str, from: &str, options: &str) -> Json {
    let signed =
        dir.run_with_stdin(&format!("aweb sign - --fill {options}"), draft(from).as_bytes());
    dir.write(file, signed.exits(0).stdout).json(file)
}

/// Verifies as Bob, and checks the first word and the exit code that goes with it.
#[track_caller]
fn receive(dir: &Scratch, args: &str, status: &str) -> Ran {
    let ran = dir.run(&format!("aweb verify {args} --me {BOB}"));
    assert_eq!(ran.stdout.split(' ').next(), Some(status), "{ran:?}");
    assert_eq!(ran.stdout.lines().count(), 1, "{ran:?}");
    ran.exits(if status.starts_with("VERIFIED") { 0 } else { 1 })
}

/// A text as Windows programs and editors save it.
fn as_saved(text: &str) -> [Vec<u8>; 3] {
    let windows = format!("\u{feff}\r\n{}\r\n\r\n", text.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect();
    [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows.clone().into()]
}
