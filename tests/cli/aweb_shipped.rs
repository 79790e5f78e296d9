//! The `aweb-shipped` suite, and `canoncheck aweb` with `--profile shipped`.

use canoncheck::{Json, Object};

use crate::common::{Ran, Scratch, repo};

const CONVERSATION: &str = "5d1f0b9e-3c47-4a86-b2d0-7e94c6a1f358";

/// A folder with keys, and Bob's inbox.
struct Office {
    dir: Scratch,
    bob: String,
}

impl Office {
    fn new() -> Self {
        let dir = Scratch::new();
        for (name, byte) in [("alice", "01"), ("next", "02"), ("bob", "03"), ("stranger", "04")] {
            dir.write(name, byte.repeat(32));
        }
        let mut office = Self { dir, bob: String::new() };
        office.bob = office.did("bob");
        office
    }

    fn did(&self, options: &str) -> String {
        self.dir.run(&format!("aweb did --key {options}")).exits(0).stdout.trim().to_owned()
    }

    fn try_sign(&self, changes: &[(&str, Json)], options: &str) -> Ran {
        let draft = r#"{"from": "lab/alice", "to": "ops/bob", "type": "mail", "subject": "hi"}"#;
        let draft =
            with(&draft.parse().unwrap(), &[("body", "go".into()), ("to_did", (&self.bob).into())]);
        let draft = with(&draft, changes).to_string();
        self.dir.run_with_stdin(&format!("aweb sign - --fill {options}"), draft.as_bytes())
    }

    fn sign(&self, changes: &[(&str, Json)], options: &str) -> Json {
        let ran = self.try_sign(changes, &format!("--profile shipped {options}"));
        ran.exits(0).stdout.parse().unwrap()
    }

    #[track_caller]
    fn verify(&self, message: &Json, options: &str, status: &str) -> Ran {
        let args = format!("aweb verify - --me {} {options}", self.bob);
        let ran = self.dir.run_with_stdin(&args, message.to_string().as_bytes());
        assert_eq!(ran.stdout.split(' ').next(), Some(status), "{ran:?}");
        ran.exits(i32::from(!status.starts_with("VERIFIED")))
    }

    #[track_caller]
    fn receive(&self, message: &Json, options: &str, status: &str) -> Ran {
        self.verify(message, &format!("--profile shipped {options}"), status)
    }
}

/// An object with members set. Null takes one out.
fn with(object: &Json, changes: &[(&str, Json)]) -> Json {
    let all = object.as_object().unwrap().iter().chain(changes.iter().map(|(k, v)| (*k, v)));
    let merged: Object = all.collect();
    merged.iter().filter(|member| !member.1.is_null()).collect::<Object>().into()
}

fn cases(topic: &str) -> Vec<Json> {
    let text = std::fs::read_to_string(repo(&format!("vectors/aweb-shipped/{topic}.json")));
    text.unwrap().parse::<Json>().unwrap()["cases"].as_array().unwrap().to_vec()
}

fn input_of(topic: &str, id: &str) -> Json {
    cases(topic).iter().find(|case| case["id"].as_str() == Some(id)).unwrap()["input"].clone()
}

#[test]
fn a_takeover_fails_the_gate_and_is_named() {
    let ran = Scratch::new().run("run aweb-shipped --adapter fault:aweb-shipped.anyone-rotates");
    ran.exits(1).says("heads/rotation/takeover").says("may be authorized by any key");
}

#[test]
fn todays_fields_verify_as_shipped_and_the_default_says_so() {
    let office = Office::new();
    for field in [
        ("conversation_id", CONVERSATION.into()),
        ("priority", "urgent".into()),
        ("wait_seconds", 0.into()),
        ("to_did", "".into()),
    ] {
        let message = office.sign(&[field], "--key alice");
        for message in [with(&message, &[("signed_payload", Json::Null)]), message] {
            assert_eq!(office.receive(&message, "", "VERIFIED").stderr, "");
            let ran = office.verify(&message, "--state never.json", "FAILED");
            assert_eq!(ran.stderr, "note: it verifies with --profile shipped\n");
        }
    }
    assert_eq!(office.dir.json("never.json")["pins"], Json::Array(Vec::new()));
    let unbound = office.sign(&[("to_did", "".into())], "--key alice");
    office.receive(&unbound, "", "VERIFIED").says("no signed recipient was checked");
    let ran = office.try_sign(&[("priority", "high".into())], "--key alice");
    let ran = ran.exits(0).says("`priority` is signed only with --profile shipped");
    office.receive(&ran.stdout.parse().unwrap(), "", "FAILED").says("--profile documented");
}

#[test]
fn an_outer_field_that_contradicts_the_payload_does_not_verify() {
    let office = Office::new();
    let extras = [("conversation_id", CONVERSATION.into()), ("priority", "low".into())];
    let (message, other) = (office.sign(&extras, "--key alice"), office.did("stranger"));
    for name in "body subject from to from_did to_did type timestamp message_id conversation_id \
                 priority from_address to_address created_at"
        .split(' ')
    {
        let ran = office.receive(&with(&message, &[(name, (&other).into())]), "", "FAILED");
        ran.says(&format!("`{name}` contradicts `signed_payload`")).never_says("note:");
    }
    office.receive(&with(&message, &[("subject", Json::Null)]), "", "FAILED");
    let aliased = office.sign(&[("from", "alice".into())], "--key alice");
    office.receive(&with(&aliased, &[("from_alias", "admin".into())]), "", "FAILED");
}

#[test]
fn delivered_messages_get_the_statuses_of_the_suite() {
    let mut office = Office::new();
    office.bob = input_of("messages", "mail/plain")["message"]["to_did"].as_str().unwrap().into();
    let cases = cases("messages");
    assert!(cases.len() > 50);
    for case in cases {
        let status = case["expect"]["output"]["status"].as_str().unwrap_or("failed");
        office.receive(&case["input"]["message"], "", &status.to_uppercase());
    }
}

#[test]
fn only_the_signed_recipient_counts() {
    let office = Office::new();
    let (old, id) = (office.did("next"), office.did("bob --method aw"));
    let message = office.sign(&[("to_did", (&old).into())], "--key alice");
    office.receive(&message, "", "IDENTITY_MISMATCH");
    office.receive(&message, &format!("--previous {old}"), "VERIFIED");
    let (to_id, own) = (("to_stable_id", Json::from(&id)), format!("--stable-id {id}"));
    office.receive(&with(&message, std::slice::from_ref(&to_id)), &own, "IDENTITY_MISMATCH");
    office.receive(&office.sign(&[("to_did", old.into()), to_id], "--key alice"), &own, "VERIFIED");
}

#[test]
fn a_pin_moves_only_with_authority_and_serves_both_profiles() {
    let office = Office::new();
    let (state, claw) = ("--state bob.json", office.did("alice --method claw"));
    let first = office.try_sign(&[], &format!("--key alice --stable-id {claw}")).exits(0);
    office.verify(&first.stdout.parse().unwrap(), state, "VERIFIED");
    let from = |options: &str| office.sign(&[], &format!("--stable-id {claw} --key {options}"));

    let message = from("alice");
    office.receive(&message, state, "VERIFIED").says("the pinned key");
    office.receive(&message, state, "DUPLICATE");
    let before = office.dir.read("bob.json");
    office.receive(&from("stranger"), state, "IDENTITY_MISMATCH");
    let legacy = with(&from("stranger"), &[("conversation_id", CONVERSATION.into())]);
    office.receive(&legacy, state, "IDENTITY_MISMATCH");
    let own_id = format!("--key stranger --stable-id {}", office.did("stranger --method aw"));
    let confirmed = format!("{state} --registry-did {}", office.did("stranger"));
    office.receive(&office.sign(&[], &own_id), &confirmed, "IDENTITY_MISMATCH");
    let rotate = "aweb rotate --profile shipped --key alice --new-key next";
    let old = office.dir.run(&format!("{rotate} --timestamp 2020-01-01T00:00:00Z")).exits(0);
    office.dir.write("old.json", old.stdout).write("new.json", office.dir.run(rotate).stdout);
    office
        .receive(&from("next --announce old.json"), state, "IDENTITY_MISMATCH")
        .says("seven days");
    assert_eq!(office.dir.read("bob.json"), before);

    office.receive(&from("next --announce new.json"), state, "VERIFIED").says("a rotated key");
    office.verify(&from("next"), state, "VERIFIED").says("the pinned key");
    office.receive(&from("stranger"), &format!("{state} --repin"), "VERIFIED");
}

#[test]
fn a_replacement_needs_the_controller() {
    let office = Office::new();
    let input = input_of("announcements", "replacement/valid");
    let state = r#"{"format": "canoncheck-aweb-state/1", "seen": []}"#.parse().unwrap();
    office.dir.write("bob.json", with(&state, &[("pins", input["pins"].clone())]).to_string());
    office.dir.write("a.json", input["announcements"]["replacement_announcement"].to_string());
    // The suite's key number 2.
    let seed = <sha2::Sha256 as sha2::Digest>::digest("canoncheck aweb-shipped 2");
    office.dir.write("new", hex::encode(seed));
    let message = office.sign(&[("from", input["address"].clone())], "--key new --announce a.json");
    let options = format!("--state bob.json --now {}", input["now"]);
    office.receive(&message, &options, "IDENTITY_MISMATCH").says("controller");
    let controller = input["agent"]["controller_did"].as_str().unwrap();
    office.receive(&message, &format!("{options} --controller-did {controller}"), "VERIFIED");
}

#[test]
fn what_the_sdks_cannot_read_is_refused() {
    let office = Office::new();
    for (field, cause) in [
        (("priority", "soon".into()), "`priority` is"),
        (("wait_seconds", "9".into()), "`wait_seconds` is not whole seconds"),
        (("body", Json::Null), "`body` is required"),
        (("timestamp", "2100-02-29T00:00:00Z".into()), "`timestamp` is"),
        (("from_did", office.did("bob").into()), "`from_did` is"),
    ] {
        office.try_sign(&[field], "--profile shipped --key alice").exits(1).says(cause);
    }
    let usual = office.sign(&[("priority", "normal".into())], "--key alice");
    assert!(!usual["signed_payload"].as_str().unwrap().contains("priority"));
    office.dir.run("aweb did --profile shipped --key alice --method claw").exits(2);
    let rotate = "aweb rotate --profile shipped --key alice --new-key next --chain x";
    office.dir.run(rotate).exits(2).says("not a chain");
}

#[test]
fn verify_log_agrees_with_the_suite() {
    let dir = Scratch::new();
    let whole = cases("logs").into_iter().filter(|case| case["input"]["checkpoint"].is_null());
    for case in whole {
        let is_valid = case["expect"]["output"]["valid"].as_bool().unwrap();
        dir.write("log.json", case["input"].to_string());
        dir.run("aweb verify-log log.json --profile shipped").exits(i32::from(!is_valid));
        let ran = dir.run("aweb verify-log log.json").exits(1);
        assert_eq!(ran.stderr.contains("--profile shipped"), is_valid, "{ran:?}");
    }
    dir.write("log.json", input_of("logs", "rotation/takeover")["entries"].to_string());
    let ran = dir.run("aweb verify-log log.json --profile shipped");
    ran.exits(1).says("INVALID entry 3: it is not authorized by the key that it retires");
}
