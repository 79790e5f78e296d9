//! Steps 1 to 6: a delegation by itself.

use super::sheet::Sheet;
use crate::engine::primitives::json::{Json, array, object};
use crate::protocols::bip322::{AddressKind, Network, test_key};
use crate::protocols::orangecheck_agent::ops::names::VERIFY_DELEGATION;
use crate::protocols::orangecheck_agent::samples::*;

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("delegations");
    let base = Scene::of_depth(0);
    shape(&mut sheet, &base);
    ids(&mut sheet, &base);
    scopes(&mut sheet, &base);
    calendar(&mut sheet, &base);
    clock(&mut sheet, &base);
    sheet
}

fn bond(sats: impl Into<Json>) -> Json {
    object! { "sats" => sats.into(), "attestation_id" => digest("attestation") }
}

fn shape(sheet: &mut Sheet, base: &Scene) {
    sheet.about(VERIFY_DELEGATION, "shape");
    sheet.accepts("plain", "Every step passes.", base);
    for (id, why, path, value) in [
        ("self", "A principal may be its own agent.", "agent.address", party(0).into()),
        ("bond", "A bond is signed, and needs no check.", "bond", bond(2_100_000_000_000_000_u64)),
        ("unknown-member", "Unknown members are ignored.", "note", "a".into()),
        ("no-holders", "`holders` decides nothing.", "revocation.holders", array![]),
    ] {
        sheet.accepts(id, why, &base.set(ROOT, path, value));
    }
    let nonce = &digest("nonce")[..32];
    for (id, why, path, value) in [
        ("kind", "`kind` is `agent-delegation`.", "kind", Json::from("agent-subdelegation")),
        ("principal-alg", "Every `alg` is `bip322`.", "principal.alg", "none".into()),
        ("agent-alg", "Every `alg` is `bip322`.", "agent.alg", "BIP322".into()),
        ("sig-alg", "Every `alg` is `bip322`.", "sig.alg", "none".into()),
        ("no-scopes", "A grant has a scope.", "scopes", array![]),
        ("scopes-as-text", "`scopes` is an array.", "scopes", "ln:send".into()),
        ("short-nonce", "A nonce has 32 digits.", "nonce", nonce[1..].into()),
        ("long-nonce", "A nonce has 32 digits.", "nonce", format!("{nonce}0").into()),
        ("upper-case-nonce", "Hex is in lower case.", "nonce", nonce.to_uppercase().into()),
        ("nonce-with-lf", "A nonce is hex to its end.", "nonce", format!("{nonce}\n").into()),
    ] {
        sheet.refuses(
            &format!("shape/{id}"),
            why,
            "E_MALFORMED",
            base,
            &base.set(ROOT, path, value),
        );
    }
    let bonded = base.set(ROOT, "bond", bond(1));
    for (id, why, path, value) in [
        ("negative-bond", "A bond is not negative.", "bond.sats", Json::from(-1)),
        ("bond-as-text", "A bond is a number.", "bond.sats", "1".into()),
        ("bond-of-none", "A bond names its attestation.", "bond.attestation_id", "none".into()),
    ] {
        let scene = bonded.set(ROOT, path, value);
        sheet.refuses(&format!("shape/{id}"), why, "E_MALFORMED", &bonded, &scene);
    }
    for path in ["id", "agent", "expires_at", "nonce", "sig"] {
        let (id, why) = (format!("missing/{path}"), "A required member is missing.");
        sheet.refuses(&id, why, "E_MALFORMED", base, &base.remove(ROOT, path));
    }
    let (why, scene) = ("A grant has scopes.", base.remove(ROOT, "scopes"));
    sheet.refuses("missing/scopes", why, "E_SCOPES_NEITHER_PROVIDED", base, &scene);
    let scene = base.tamper(ROOT, "sig.pubkey", party(1));
    sheet.refuses("shape/pubkey", "`sig.pubkey` is the principal.", "E_MALFORMED", base, &scene);
    for (id, value) in
        [("two", Json::from(2)), ("zero", 0.into()), ("text", "1".into()), ("true", true.into())]
    {
        let (id, scene) = (format!("version/{id}"), base.set(ROOT, "v", value));
        sheet.refuses(&id, "`v` is the number 1.", "E_UNSUPPORTED_VERSION", base, &scene);
    }
    sheet.about(VERIFY_DELEGATION, "forms");
    let testnet = test_key("oc-agent 1", AddressKind::P2wpkh, Network::Testnet).address;
    let scene = base.set(ROOT, "agent.address", testnet);
    sheet.refuses("shape/testnet", "Actors have mainnet addresses.", "E_MALFORMED", base, &scene);
}

fn ids(sheet: &mut Sheet, base: &Scene) {
    sheet.about(VERIFY_DELEGATION, "stated-id");
    let id = base.envelope(ROOT)["id"].as_str().unwrap_or_default().to_owned();
    let last = if id.ends_with('0') { '1' } else { '0' };
    for (name, path, value) in [
        ("agent", "agent.address", Json::from(party(STRANGER))),
        ("scopes", "scopes", array!["ln:send"]),
        ("bond", "bond", bond(1)),
        ("issued-at", "issued_at", "2027-03-01T00:00:00.000Z".into()),
        ("expires-at", "expires_at", after(EXPIRES, DAY).into()),
        ("nonce", "nonce", digest("another")[..32].into()),
        ("last-digit", "id", format!("{}{last}", &id[..63]).into()),
    ] {
        let why = format!("`{path}` was changed after signing.");
        sheet.refuses(
            &format!("id/{name}"),
            &why,
            "E_BAD_ID",
            base,
            &base.tamper(ROOT, path, value),
        );
    }
}

fn scopes(sheet: &mut Sheet, base: &Scene) {
    sheet.about(VERIFY_DELEGATION, "granted-scopes");
    let two = base.grants(0, &["ln:send", "vote:cast"]);
    sheet.accepts("scopes/two", "A grant may have several scopes.", &two);
    let why = "Step 3 sorts the scopes; the owners' code wants them sorted already.";
    sheet.accepts("scopes/unsorted", why, &base.grants(0, &["vote:cast", "ln:send"]));
    let unregistered = base.grants(0, &["ln:send", "vote:cast(region=eu)"]);
    let why = "Permissive mode takes a key that is not registered.";
    sheet.accepts("scopes/permissive", why, &unregistered.given("mode", "permissive"));
    let code = "E_BAD_SCOPE_GRAMMAR";
    sheet.refuses("scopes/unregistered", "Strict mode does not.", code, &two, &unregistered);
    for (id, why, scopes) in [
        ("joined", "One string with the ID of two is no scope.", &["ln:send,vote:cast"][..]),
        ("second-malformed", "Every scope parses.", &["ln:send", "vote:cast(*)"]),
        (
            "misspelled",
            "A granted value has one spelling.",
            &["ln:send(max_sats<=abc)", "vote:cast"],
        ),
        (
            "not-canonical",
            "Scopes are recorded in canonical form.",
            &["ln:send(node=02,max_sats=1)", "vote:cast"],
        ),
    ] {
        sheet.refuses(&format!("scopes/{id}"), why, code, &two, &base.grants(0, scopes));
    }
}

fn calendar(sheet: &mut Sheet, base: &Scene) {
    sheet.about(VERIFY_DELEGATION, "window");
    let window = |issued: &str, expires: &str| base.window(0, issued, expires).given("now", issued);
    for (id, issued, longest) in [
        ("common-year", "2026-01-01T00:00:00Z", "2027-01-01T00:00:00Z"),
        ("leap-year", "2028-01-01T00:00:00Z", "2028-12-31T00:00:00Z"),
        ("century", "2100-01-01T00:00:00Z", "2101-01-01T00:00:00Z"),
    ] {
        let twin = window(issued, longest);
        sheet.accepts(&format!("window/{id}/365-days"), "This is 365 days exactly.", &twin);
        let (step, more) = match id {
            "common-year" => ("a-millisecond", 1),
            "leap-year" => ("a-day", DAY),
            _ => ("a-second", 1000),
        };
        let scene = window(issued, &after(longest, more));
        let (id, why) = (format!("window/{id}/{step}-more"), "The limit is 31,536,000 seconds.");
        sheet.refuses(&id, why, "E_MALFORMED", &twin, &scene);
    }
    let shortest = window(ISSUED, &after(ISSUED, 1));
    sheet.accepts("window/shortest", "As text, `00.001Z` would come before `00Z`.", &shortest);
    for (id, expires) in [("empty", ISSUED.into()), ("backwards", after(ISSUED, -1000))] {
        let (id, why) = (format!("window/{id}"), "Expiry comes strictly after issue.");
        sheet.refuses(&id, why, "E_MALFORMED", &shortest, &window(ISSUED, &expires));
    }

    sheet.about(VERIFY_DELEGATION, "timestamp");
    let leap_day = window("2028-02-01T00:00:00Z", "2028-02-29T00:00:00Z");
    sheet.accepts("time/leap-day", "2028 is a leap year.", &leap_day);
    let [twin, scene] =
        ["28", "29"].map(|day| window("2100-02-01T00:00:00Z", &format!("2100-02-{day}T00:00:00Z")));
    sheet.refuses("time/no-leap-day", "2100 is no leap year.", "E_MALFORMED", &twin, &scene);
    for (id, why, expires) in [
        ("month-13", "A date that cannot be read must not last for ever.", "2027-13-01T00:00:00Z"),
        ("april-31", "April has 30 days.", "2027-04-31T00:00:00Z"),
        ("word", "A timestamp has one form.", "never"),
        ("date-alone", "A timestamp has a time.", "2027-03-31"),
        ("offset", "A timestamp ends in `Z`.", "2027-03-31T00:00:00+00:00"),
        ("no-zone", "A timestamp ends in `Z`.", "2027-03-31T00:00:00"),
        ("six-decimals", "There are three decimals or none.", "2027-03-31T00:00:00.000000Z"),
    ] {
        let scene = base.set(ROOT, "expires_at", expires);
        sheet.refuses(&format!("time/{id}"), why, "E_MALFORMED", base, &scene);
    }
}

fn clock(sheet: &mut Sheet, base: &Scene) {
    sheet.about(VERIFY_DELEGATION, "clock");
    for (id, issued, expires) in [
        ("plain", ISSUED, EXPIRES),
        ("decimals", "2027-03-01T00:00:00.500Z", "2027-03-01T00:00:01.500Z"),
        ("new-year", "2027-12-31T23:59:59Z", "2028-01-01T00:00:00Z"),
        ("past-2038", "2038-01-19T03:14:07Z", "2038-01-19T03:14:09Z"),
        ("long-ago", "2009-01-03T18:15:05Z", "2009-01-09T02:54:25Z"),
    ] {
        let at =
            |time: &str, millis| base.window(0, issued, expires).given("now", after(time, millis));
        let (first, last) = (at(issued, 0), at(expires, -1));
        sheet.accepts(&format!("clock/{id}/at-issue"), "It holds from its issue.", &first);
        sheet.accepts(&format!("clock/{id}/last-moment"), "It holds until its expiry.", &last);
        let (name, why) = (format!("clock/{id}/before-issue"), "It is a millisecond too early.");
        sheet.refuses(&name, why, "E_NOT_YET_VALID", &first, &at(issued, -1));
        let (name, why) = (format!("clock/{id}/at-expiry"), "The expiry itself is too late.");
        sheet.refuses(&name, why, "E_EXPIRED", &last, &at(expires, 0));
    }
    let scene = base.given("now", after(EXPIRES, 400 * DAY));
    sheet.refuses("clock/long-expired", "It expired over a year ago.", "E_EXPIRED", base, &scene);
}
