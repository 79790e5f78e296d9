//! Steps 8 to 12a, live and as an audit.

use super::sheet::Sheet;
use crate::engine::primitives::json::Json;
use crate::protocols::orangecheck_agent::ops::names::{AUDIT_ACTION, VERIFY_ACTION};
use crate::protocols::orangecheck_agent::samples::Part::Action;
use crate::protocols::orangecheck_agent::samples::*;

const DENIED: &str = "E_SCOPE_DENIED";

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("actions");
    let base = Scene::of_depth(0);
    for (form, op) in [("live", VERIFY_ACTION), ("audit", AUDIT_ACTION)] {
        binding(&mut sheet, form, op, &base);
        stamp(&mut sheet, form, op, &base);
        scopes(&mut sheet, form, op, &base);
        content(&mut sheet, form, op, &base);
    }
    clock(&mut sheet, &base);
    sheet
}

fn binding(sheet: &mut Sheet, form: &str, op: &'static str, base: &Scene) {
    sheet.about(op, "binding");
    sheet.accepts(&format!("{form}/plain"), "Every step passes.", base);
    let other = base.set(ROOT, "nonce", &digest("another")[..32]).envelope(ROOT)["id"].clone();
    let (mismatch, agent) = ("E_DELEGATION_MISMATCH", "E_AGENT_MISMATCH");
    for (id, why, code, path, value) in [
        (
            "other-delegation",
            "It cites a grant with another nonce.",
            mismatch,
            "delegation_id",
            other,
        ),
        ("by-stranger", "Only the agent may act.", agent, "signer.address", party(STRANGER).into()),
        (
            "by-principal",
            "The principal is not the agent.",
            agent,
            "signer.address",
            party(0).into(),
        ),
        (
            "other-address",
            "The address counts, not the key.",
            agent,
            "signer.address",
            address(1, 1).into(),
        ),
    ] {
        sheet.refuses(&format!("{form}/{id}"), why, code, base, &base.set(Action, path, value));
    }
    let base58 = base.with_addresses(3);
    let scene = base58.set(Action, "signer.address", address(1, 3).to_lowercase());
    sheet.refuses(
        &format!("{form}/address-case"),
        "Case counts in base58.",
        agent,
        &base58,
        &scene,
    );
    let (why, scene) = (
        "The grant was widened after signing.",
        base.tamper(ROOT, "scopes", Json::from_iter(["ln:send"])),
    );
    sheet.refuses(&format!("{form}/tampered-delegation"), why, "E_BAD_ID", base, &scene);
    let (why, scene) =
        ("The grant lasts too long.", base.set(ROOT, "expires_at", after(ISSUED, 366 * DAY)));
    sheet.refuses(&format!("{form}/too-long-delegation"), why, "E_MALFORMED", base, &scene);

    sheet.about(op, "action-window");
    let (first, last) = (base.at(ISSUED), base.at(&after(EXPIRES, -1)));
    sheet.accepts(&format!("{form}/window/at-issue"), "The window holds its start.", &first);
    sheet.accepts(&format!("{form}/window/last-moment"), "This is still inside.", &last);
    for (id, twin, time) in
        [("before-issue", &first, after(ISSUED, -1)), ("at-expiry", &last, EXPIRES.into())]
    {
        let (why, scene) =
            ("It was signed outside the window.", twin.set(Action, "signed_at", time));
        sheet.refuses(&format!("{form}/window/{id}"), why, "E_OUT_OF_WINDOW", twin, &scene);
    }
}

fn stamp(sheet: &mut Sheet, form: &str, op: &'static str, base: &Scene) {
    sheet.about(op, "stamp");
    let code = "E_BAD_ACTION_STAMP";
    for (id, path, value) in [
        ("hash", "content.hash", Json::from(format!("sha256:{}", digest("another")))),
        ("length", "content.length", 2049.into()),
        ("mime", "content.mime", "text/html".into()),
        ("time", "signed_at", after(SIGNED, 1000).into()),
        ("scope", "scope_exercised", "ln:send(max_sats=501)".into()),
    ] {
        let (why, scene) =
            (format!("`{path}` was changed after signing."), base.tamper(Action, path, value));
        sheet.refuses(&format!("{form}/tampered/{id}"), &why, code, base, &scene);
    }
    for (id, why, path, value) in [
        ("version", "`v` is 1.", "v", Json::from(2)),
        ("kind", "`kind` is `agent-action`.", "kind", "stamp".into()),
        (
            "other-hash",
            "The hash is SHA-256.",
            "content.hash",
            format!("sha512:{}", digest("a")).into(),
        ),
        ("negative-length", "A length is not negative.", "content.length", (-1).into()),
    ] {
        sheet.refuses(
            &format!("{form}/shape/{id}"),
            why,
            code,
            base,
            &base.set(Action, path, value),
        );
    }
    let scene = base.tamper(Action, "content.ref", "ipfs://a").tamper(Action, "note", 1);
    sheet.accepts(&format!("{form}/unsigned-members"), "These members are not signed.", &scene);
}

fn scopes(sheet: &mut Sheet, form: &str, op: &'static str, base: &Scene) {
    sheet.about(op, "exercised-scope");
    for (id, why, code, scope) in [
        ("too-much", "It is one more than was granted.", DENIED, "ln:send(max_sats=1001)"),
        ("blanket", "It leaves the bound out.", DENIED, "ln:send"),
        ("other-verb", "It was not granted.", DENIED, "vote:cast"),
        (
            "hex",
            "An ordering takes decimal integers.",
            "E_BAD_SCOPE_GRAMMAR",
            "ln:send(max_sats=0x10)",
        ),
        ("malformed", "It does not parse.", "E_BAD_SCOPE_GRAMMAR", "ln:send(max_sats=500"),
        (
            "unregistered",
            "An added key is registered.",
            "E_BAD_SCOPE_GRAMMAR",
            "ln:send(max_sats=500,x=1)",
        ),
    ] {
        sheet.refuses(&format!("{form}/scope/{id}"), why, code, base, &base.exercises(scope));
    }
    let two = base.grants(0, &["ln:send(max_sats<=10,node=02)", "ln:send(max_sats<=1000,node=03)"]);
    let second = two.exercises("ln:send(max_sats=500,node=03)");
    sheet.accepts(&format!("{form}/scope/second"), "Any granted scope will do.", &second);
    let (why, scene) =
        ("One granted scope must hold all of it.", two.exercises("ln:send(max_sats=500,node=02)"));
    sheet.refuses(&format!("{form}/scope/mixed"), why, DENIED, &second, &scene);

    let mut many: Vec<_> = (0..33).map(|n| format!("nostr:publish(kind={n})")).collect();
    many.sort();
    let scene = base.set(ROOT, "scopes", Json::from_iter(many)).exercises("nostr:publish(kind=9)");
    sheet.accepts(&format!("{form}/scope/last-of-33"), "Any granted scope will do.", &scene);

    let not_zero = base.grants(0, &["nostr:publish(kind!=0)"]).exercises("nostr:publish(kind=1)");
    let scene = not_zero.exercises("nostr:publish(kind=00)");
    sheet.refuses(&format!("{form}/scope/two-zeros"), "`00` is 0.", DENIED, &not_zero, &scene);
    let regional = base.grants(0, &["ln:send(region=eu)"]).given("mode", "permissive");
    let (why, twin) =
        ("A key that is not registered still binds.", regional.exercises("ln:send(region=eu)"));
    sheet.refuses(
        &format!("{form}/scope/permissive"),
        why,
        DENIED,
        &twin,
        &regional.exercises("ln:send"),
    );
}

fn content(sheet: &mut Sheet, form: &str, op: &'static str, base: &Scene) {
    sheet.about(op, "content-bound");
    let scope = "stamp:sign(content_hash_prefix=ab,max_bytes<=2048,mime=text/plain)";
    let base = base.grants(0, &[scope]).exercises(scope);
    sheet.accepts(&format!("{form}/content/within"), "The content meets the grant.", &base);
    let scene = base.set(Action, "content.mime", "Text/Plain; charset=utf-8");
    let why = "Only the type and subtype count, in lower case.";
    sheet.accepts(&format!("{form}/content/mime-parameters"), why, &scene);
    for (id, path, value) in [
        ("length", "content.length", Json::from(2049)),
        ("mime", "content.mime", "text/plains".into()),
        ("hash", "content.hash", format!("sha256:0ab{}", &digest("content")[3..]).into()),
    ] {
        let why = format!("The scope repeats the grant, but `{path}` is outside it.");
        sheet.refuses(
            &format!("{form}/content/{id}"),
            &why,
            DENIED,
            &base,
            &base.set(Action, path, value),
        );
    }
    let (html, plain) = ("stamp:sign(mime=text/html)", "stamp:sign(mime=text/plain)");
    let both = base.grants(0, &[html, plain]);
    let why = "The content must meet the grant that admits the claim.";
    sheet.refuses(
        &format!("{form}/content/other-grant"),
        why,
        DENIED,
        &both.exercises(plain),
        &both.exercises(html),
    );
    let scene = base.grants(0, &["lock:seal(max_bytes<=9)"]).exercises("lock:seal(max_bytes=9)");
    sheet.accepts(&format!("{form}/content/not-bound"), "Only `stamp:sign` is bound so.", &scene);
}

fn clock(sheet: &mut Sheet, base: &Scene) {
    sheet.about(VERIFY_ACTION, "clock");
    let (first, last) = (base.at(ISSUED), base.at(&after(EXPIRES, -1)));
    let why = "The grant must hold now, whatever time the action claims.";
    sheet.refuses("live/expired", why, "E_EXPIRED", &last, &last.given("now", EXPIRES));
    let early = first.given("now", after(ISSUED, -1));
    sheet.refuses("live/not-yet-valid", why, "E_NOT_YET_VALID", &first, &early);

    sheet.about(VERIFY_ACTION, "freshness");
    for (id, bound, sign) in
        [("old", 120, 1), ("future", 120, -1), ("short", 5, 1), ("long", 3600, 1), ("zero", 0, 1)]
    {
        let base = if bound == 120 { base.clone() } else { base.given("max_skew_seconds", bound) };
        let [twin, scene] =
            [0, 1].map(|more| base.given("now", after(SIGNED, sign * (bound * 1000 + more))));
        sheet.accepts(&format!("live/fresh/{id}"), "The bound itself is allowed.", &twin);
        let why = "It is a millisecond beyond the bound.";
        sheet.refuses(&format!("live/stale/{id}"), why, "E_STALE", &twin, &scene);
    }
    sheet.about(AUDIT_ACTION, "audit");
    let old =
        base.window(0, "2009-01-03T00:00:00Z", "2009-02-03T00:00:00Z").at("2009-01-12T03:30:25Z");
    sheet.accepts("audit/long-expired", "An audit has no clock.", &old);
}
