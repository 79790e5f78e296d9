//! The owners' published files, and their Python.

use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Scratch, repo, word};
use crate::needs::Need::{Python, Upstream};
use crate::needs::{test, upstream};

pub fn tests() -> Vec<Trial> {
    vec![
        test("aweb_shipped::the_published_files_pass", &[Upstream], the_published_files_pass),
        test("aweb_shipped::changed_values_are_caught", &[Upstream], changed_values_are_caught),
        test("aweb_shipped::awid_service_fails_nothing", &[Python], || {
            let ran = Scratch::new().run(&format!("run aweb-shipped {}", awid())).exits(0);
            ran.says("431 passed, 0 failed").says("2 warnings");
            Scratch::new().run(&format!("fuzz aweb-shipped --cases 1000 {}", awid())).exits(0);
        }),
        test("aweb_shipped::awid_service_passes_its_own_files", &[Python, Upstream], || {
            let args = format!("run {} {}", word(upstream("aweb-shipped")), awid());
            Scratch::new().run(&args).exits(0).says("33 passed, 0 failed");
        }),
    ]
}

fn awid() -> String {
    format!("--config {} --adapter awid-service", word(repo("adapters/aweb.toml")))
}

fn the_published_files_pass() {
    let (dir, folder) = (Scratch::new(), upstream("aweb-shipped"));
    let ran = dir.run(&format!("run {} --strict", word(&folder))).exits(0);
    let ran = ran.says("63 passed, 0 failed, 0 not covered").says("first_seen, last_seen");
    assert_eq!(ran.stdout.matches("not checked").count(), 1, "{ran:?}");
    let log = format!("aweb verify-log {}", word(folder.join("identity-log-v1.json")));
    dir.run(&format!("{log} --profile shipped")).exits(0).says("VALID did:key:z6Mkgxj2R3HLtQRp");
    dir.run(&log).exits(1).says("it verifies with --profile shipped");
}

/// The files have a member on each line. Changing a value that is computed must stop the run.
fn changed_values_are_caught() {
    let dir = Scratch::new();
    for (name, marker, least) in [
        ("stable-id-v1.json", "", 4),
        ("channel-vectors.json", "", 30),
        ("identity-log-v1.json", "", 35),
        ("trust/crypto-sig-v1.json", "expected", 7),
        ("trust/recipient-binding-v1.json", "expected", 8),
        ("trust/registry-v1.json", "expected", 16),
        ("trust/tofu-v1.json", "expected", 13),
    ] {
        let text = std::fs::read_to_string(upstream("aweb-shipped").join(name)).unwrap();
        let mut changed = 0;
        for line in text.lines() {
            let Some((member, value)) = line.split_once("\": ") else { continue };
            let is_label = member.ends_with("\"name") || member.ends_with("\"comment");
            let Ok(old) = value.trim_end_matches(',').parse::<Json>() else { continue };
            if is_label || !member.contains(marker) {
                continue;
            }
            let new = match &old {
                Json::String(text) => Json::from(format!("2{text}")),
                other => (other.as_bool() != Some(true)).into(),
            };
            let comma = if value.ends_with(',') { "," } else { "" };
            let at = line.as_ptr() as usize - text.as_ptr() as usize;
            let edited =
                format!("{}{member}\": {new}{comma}{}", &text[..at], &text[at + line.len()..]);
            let ran = dir.write("v.json", edited).run("run v.json");
            assert!(matches!(ran.code, Some(1 | 2)), "{name}: {line}\n{ran:?}");
            changed += 1;
        }
        assert!(changed >= least, "{name}: {changed}");
    }
}
