//! The suite, through the command.

use crate::common::Scratch;

const REVOCATION: &str = "oc-agent:revocation:v1\naddress: bc1qa\n\
    delegation_id: 1111111111111111111111111111111111111111111111111111111111111111\n\
    reason: \nsigned_at: 2027-03-01T00:00:00Z";
/// From `sha256sum`.
const REVOCATION_ID: &str = "480a10b144ca87a31d2c5be57bda1c48e793e41c193d764014e9b7e778fff1ac";

fn delegation(bond: &str) -> String {
    format!(
        "oc-agent:delegation:v1\nprincipal: bc1qa\nagent: bc1qb\nscopes: ln:send\n\
         bond_sats: 0\nbond_attestation: {bond}\nissued_at: 2027-03-01T00:00:00Z\n\
         expires_at: 2027-03-02T00:00:00Z\nnonce: {}",
        "0".repeat(32)
    )
}

#[test]
fn check_gives_the_id_of_a_message_or_an_envelope() {
    let envelope = format!(
        r#"{{"v":1,"kind":"agent-revocation","id":"{REVOCATION_ID}","delegation_id":"{}",
        "signer":{{"address":"bc1qa","alg":"bip322"}},"reason":"","ots":{{"status":"pending"}},
        "signed_at":"2027-03-01T00:00:00Z","sig":{{"alg":"bip322","pubkey":"bc1qa","value":""}}}}"#,
        "1".repeat(64)
    );
    let dir = Scratch::new();
    dir.write("a.txt", REVOCATION).write("a.json", &envelope);
    dir.run("orangecheck check a.txt").exits(0).says(REVOCATION_ID).never_says("not checked");
    dir.run("orangecheck check a.json")
        .exits(0)
        .says(REVOCATION_ID)
        .says("not checked: the anchor");
    dir.run_with_stdin("orangecheck check -", REVOCATION.as_bytes()).exits(0).says(REVOCATION_ID);
    dir.run("orangecheck check a.txt --profile documented").exits(1).says("decode_error");
    dir.write("a.json", envelope.replace("03-01", "03-02"));
    dir.run("orangecheck check a.json").exits(1).says("decode_error: E_BAD_ID");
}

#[test]
fn check_names_what_is_wrong_with_a_message() {
    let plain = delegation("none");
    for (text, cause) in [
        (format!("{plain}\n"), "line 9: this format has no final LF"),
        (format!("\u{feff}{plain}"), "byte-order mark"),
        (plain.replace('\n', "\r\n"), "carriage return"),
        (plain.replace("delegation", "renewal"), "not one of `oc-agent:delegation:v1`"),
        (plain.replace("ln:send", "ln:send(*)"), "expected a key in lower case at character 9"),
        (plain.replace("2027-03-02", "2028-03-02"), "365 days"),
    ] {
        Scratch::new().write("a", text).run("orangecheck check a").exits(1).says(cause);
    }
}

#[test]
fn check_says_what_it_has_not_checked() {
    let dir = Scratch::new();
    dir.write("bonded", delegation(&"2".repeat(64)));
    dir.run("orangecheck check bonded").exits(0).says("not checked: the bond");
    dir.write("private", r#"{"kind":"agent-delegation","scopes_encrypted":{}}"#);
    dir.run("orangecheck check private").exits(2).says("not checked: private scopes");
}

#[test]
fn lacking_a_revision_excuses_its_rules_and_no_others() {
    let run = |fault: &str, lacks: &str| {
        Scratch::new().run(&format!(
            "run orangecheck-agent --adapter fault:orangecheck.agent.{fault} {lacks}"
        ))
    };
    let typed = "--lacks orangecheck.agent.typed-values";
    run("not-equal-by-bytes", "").exits(1);
    run("not-equal-by-bytes", typed).exits(0);
    run("loose-numbers", typed).exits(1).says("at-most/outside/");
    run("holders-decide", "--lacks orangecheck.agent.agent-revokes").exits(1).says("holders-");
}

/// A file in the owners' layout, of an action that is verified live against a revocation.
fn live_vector(dir: &Scratch, revoked_at: &str) {
    dir.write("message", delegation("none"));
    let id = dir.run("orangecheck check message").exits(0).stdout;
    let grant = format!(
        r#"{{"kind":"delegation","expected":{{}},"bond_check":{{}},"inputs":{{"principal":"bc1qa",
        "agent":"bc1qb","scopes":["ln:send"],"bond":null,"issued_at":"2027-03-01T00:00:00Z",
        "expires_at":"2027-03-02T00:00:00Z","nonce":"{}"}}}}"#,
        "0".repeat(32)
    );
    let action = format!(
        r#"{{"kind":"action","inputs":{{"address":"bc1qb","content_hash":"sha256:{0}",
        "content_length":1,"content_mime":"text/plain","signed_at":"2027-03-01T01:00:00Z",
        "delegation_id":"{0}","scope_exercised":"ln:send","verified_at":"2027-03-01T01:01:00Z",
        "revocations":[{{"address":"bc1qa","reason":"","signed_at":"{revoked_at}"}}]}},
        "expected":{{"verification_outcome":"REJECT","error_code":"E_REVOKED"}},
        "cross_refs":{{"delegation_vector":"grant.json"}}}}"#,
        id.trim()
    );
    dir.write("grant.json", grant).write("action.json", action);
}

#[test]
fn a_published_action_is_held_against_the_grant_beside_it() {
    let dir = Scratch::new();
    live_vector(&dir, "2027-03-01T01:00:30Z");
    let both = "run grant.json action.json --verbose";
    dir.run(both).exits(0).says("2 passed").says("not checked: grant.json: bond_check");
    live_vector(&dir, "2027-03-01T01:01:30Z");
    dir.run(both).exits(1).says("action/verify");

    dir.write("lost.json", dir.read("action.json").replace("grant.json", "gone.json"));
    dir.run("run grant.json lost.json --verbose").says("the verdict, without gone.json");
    dir.write("far.json", dir.read("action.json").replace("grant.json", "../grant.json"));
    dir.run("run far.json").exits(2).says("at cross_refs");
}
