//! The state file of `canoncheck aweb verify`.

use std::process::Stdio;

use super::{ALICE, BOB, NEXT, as_saved, receive, scratch, send};
use crate::common::{BIN, Scratch, repo};

/// Written by release 0.1.0. These files never change: a new format gets new ones.
fn fixture(name: &str) -> String {
    std::fs::read_to_string(repo("tests/fixtures/aweb").join(name)).unwrap()
}

/// The time of the last message in `state-1.json`.
const THEN: &str = "--now 1771754460";

fn count(dir: &Scratch, list: &str) -> usize {
    dir.json("s.json")[list].as_array().unwrap().len()
}

#[test]
fn format_1_is_still_read() {
    let dir = scratch();
    dir.write("seen.json", fixture("seen-message.json"));
    send(&dir, "pinned.json", "lab/zoë", "--key next.key");
    send(&dir, "other-key.json", "lab/zoë", "--key alice.key");
    send(&dir, "no-stable-id.json", "mycompany/researcher", "--key alice.key");
    let stored = fixture("state-1.json");
    for bytes in as_saved(&stored).into_iter().chain([stored.clone().into()]) {
        dir.write("s.json", bytes);
        for (file, status) in [
            ("seen", "DUPLICATE"),
            ("other-key", "IDENTITY_MISMATCH"),
            ("no-stable-id", "IDENTITY_MISMATCH"),
            ("pinned", "VERIFIED"),
        ] {
            receive(&dir, &format!("{file}.json --state s.json {THEN}"), status);
        }
        assert_eq!(dir.json("s.json")["pins"], stored.parse::<canoncheck::Json>().unwrap()["pins"]);
        assert_eq!(count(&dir, "seen"), 3);
    }
}

#[test]
fn what_is_written_is_format_1() {
    let dir = scratch();
    dir.write("a.json", fixture("seen-message.json"))
        .write("b.json", fixture("second-message.json"));
    receive(&dir, "a.json --state s.json --now 1771754400", "VERIFIED");
    receive(&dir, &format!("b.json --state s.json {THEN}"), "VERIFIED");
    assert_eq!(dir.read("s.json"), fixture("state-1.json"));
}

#[test]
fn a_file_that_cannot_be_trusted_is_refused_and_left_alone() {
    let dir = scratch();
    send(&dir, "m.json", "a/b", "--key alice.key");
    let good = fixture("state-1.json");
    for (text, cause) in [
        (
            good.replace("state/1\"", "state/2\", \"heads\": []"),
            "`canoncheck-aweb-state/2` is newer",
        ),
        (good.replace("aweb-state", "vectors"), "the format is `canoncheck-vectors/1`"),
        (dir.read("m.json"), "not a state file"),
        (good[..100].to_owned(), "line 6"),
        (good.replace("stable_id", "stableid"), "line 7"),
        (good.replace("1771754400", "\"noon\""), "line 19"),
        (good.replace("lab/zoë", "mycompany/researcher"), "two pins"),
        ("\n".into(), "line 2"),
    ] {
        let ran = dir
            .write("s.json", &text)
            .run(&format!("aweb verify m.json --me {BOB} --state s.json"));
        assert_eq!(ran.exits(2).says("s.json: ").says(cause).stdout, "");
        assert_eq!(dir.read("s.json"), text);
    }
    for path in [".", "-", "new/"] {
        dir.run(&format!("aweb verify m.json --me {BOB} --state {path}"))
            .exits(2)
            .says("a regular file");
    }
}

#[test]
fn it_is_created_when_missing_or_empty() {
    let dir = scratch();
    send(&dir, "m.json", "a/b", "--key alice.key");
    receive(dir.write("unsigned.json", "{}"), "unsigned.json --state s.json", "UNVERIFIED");
    assert_eq!((count(&dir, "pins"), count(&dir, "seen")), (0, 0));
    receive(dir.write("s.json", ""), "m.json --state s.json", "VERIFIED").says("s.json is empty");
    receive(&dir, "m.json --state 'a b/é/s.json'", "VERIFIED");
    receive(&dir, "m.json --state 'a b/é/s.json'", "DUPLICATE");
}

#[test]
fn a_pin_moves_only_by_an_announcement_or_the_operator() {
    let dir = scratch();
    let pinned =
        || dir.json("s.json")["pins"].as_array().unwrap()[0]["did"].as_str().unwrap().to_owned();
    send(&dir, "m.json", "a/b", "--key alice.key");
    receive(&dir, "m.json --state s.json", "VERIFIED").says("now pinned");
    let before = dir.read("s.json");
    send(&dir, "m.json", "a/b", "--key next.key");
    receive(&dir, "m.json --state s.json", "IDENTITY_MISMATCH").says(ALICE);
    dir.write("forged.json", dir.read("m.json").replace("green", "red"));
    receive(&dir, "forged.json --state s.json --repin", "FAILED");
    assert_eq!(dir.read("s.json"), before);
    receive(&dir, "m.json --state s.json --lifetime ephemeral --repin", "VERIFIED");
    assert_eq!(pinned(), ALICE);

    dir.write("link.json", dir.run("aweb rotate --key alice.key --new-key next.key").stdout);
    send(&dir, "m.json", "a/b", "--key next.key --announce link.json");
    receive(&dir, "m.json --state s.json", "VERIFIED").says("rotated");
    assert_eq!(pinned(), NEXT);
    send(&dir, "m.json", "a/b", "--key alice.key");
    receive(&dir, "m.json --state s.json", "IDENTITY_MISMATCH");
    receive(&dir, "m.json --state s.json --repin", "VERIFIED");
    assert_eq!((pinned(), count(&dir, "pins")), (ALICE.to_owned(), 1));
}

#[test]
fn an_id_is_remembered_for_the_window() {
    let dir = scratch();
    send(&dir, "m.json", "a/b", "--key alice.key");
    for (options, status) in [
        ("--now 0", "VERIFIED"),
        ("--now 604800", "DUPLICATE"),
        ("--now 604801", "VERIFIED"),
        ("--now 604812 --window 10", "VERIFIED"),
    ] {
        receive(&dir, &format!("m.json --state s.json {options}"), status);
    }
    assert_eq!(count(&dir, "seen"), 1);
}

/// Starts every call before waiting for any, and counts the ones that end in a status.
fn at_once(
    dir: &Scratch,
    calls: impl Iterator<Item = (String, &'static str)>,
) -> impl Fn(&str) -> usize {
    let start = |(file, state): (String, &str)| {
        let args = ["aweb", "verify", &file, "--me", BOB, "--state", state];
        dir.command(BIN).args(args).stdout(Stdio::piped()).spawn().unwrap()
    };
    let running: Vec<_> = calls.map(start).collect();
    let lines: Vec<_> =
        running.into_iter().map(|call| call.wait_with_output().unwrap().stdout).collect();
    move |status| lines.iter().filter(|line| line.starts_with(status.as_bytes())).count()
}

#[test]
fn concurrent_calls_lose_nothing_and_deliver_each_message_once() {
    let dir = scratch();
    for sender in 0..12 {
        send(&dir, &format!("{sender}.json"), &format!("team/{sender}"), "--key alice.key");
    }
    let ended = at_once(&dir, (0..36).map(|call| (format!("{}.json", call / 3), "s.json")));
    assert_eq!((ended("VERIFIED"), ended("DUPLICATE")), (12, 24));
    assert_eq!((count(&dir, "pins"), count(&dir, "seen")), (12, 12));
}

#[cfg(unix)]
#[test]
fn one_key_wins_a_first_contact_under_any_name_of_the_file() {
    let dir = scratch();
    std::os::unix::fs::symlink("s.json", dir.path("link.json")).unwrap();
    for key in 0..12 {
        dir.write("k", super::seed(key));
        send(&dir, &format!("{key}.json"), "a/b", "--key k");
    }
    let names = ["link.json", "s.json", "./s.json"];
    let ended = at_once(&dir, (0..12).map(|key| (format!("{key}.json"), names[key % 3])));
    assert_eq!((ended("VERIFIED"), ended("IDENTITY_MISMATCH")), (1, 11));
    assert!(dir.path("link.json").is_symlink());

    std::os::unix::fs::symlink("loop", dir.path("loop")).unwrap();
    dir.run(&format!("aweb verify 0.json --me {BOB} --state loop")).exits(2).says("symbolic links");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_leaves_the_old_file_and_gives_no_status() {
    let dir = scratch();
    send(&dir, "m.json", &"a".repeat(3000), "--key alice.key");
    dir.write("s.json", fixture("state-1.json"));
    // Past a size limit, a write fails if the signal is ignored, and else kills the writer.
    for (trap, code) in [("trap '' XFSZ", Some(2)), ("ulimit -c 0", None)] {
        let script = format!(
            "{trap}; ulimit -f 2; exec canoncheck aweb verify m.json --me {BOB} --state s.json"
        );
        let ran = crate::common::Ran::of(dir.command("sh").args(["-c", &script]), b"");
        assert_eq!((ran.code, ran.stdout.as_str()), (code, ""), "{ran:?}");
        assert_eq!(ran.stderr.contains("s.json: cannot write"), code.is_some(), "{ran:?}");
        assert_eq!(dir.read("s.json"), fixture("state-1.json"));
    }
    receive(&dir, "m.json --state s.json", "VERIFIED");
}
