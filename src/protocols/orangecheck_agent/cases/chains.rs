//! Sub-delegations, one by one and in chains.

use super::sheet::Sheet;
use crate::engine::primitives::json::{Json, object};
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::samples::Part::{Action, Link};
use crate::protocols::orangecheck_agent::samples::*;

const MISMATCH: &str = "E_SUBDELEGATION_PRINCIPAL_MISMATCH";
const EXTENDED: &str = "E_SUBDELEGATION_EXPIRES_EXTENDED";
const ESCALATED: &str = "E_SUBDELEGATION_SCOPE_ESCALATED";

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("chains");
    link(&mut sheet);
    order(&mut sheet);
    for (form, op) in [("live", VERIFY_ACTION), ("audit", AUDIT_ACTION)] {
        chain(&mut sheet, form, op);
    }
    sheet.about(VERIFY_ACTION, "clock");
    let end = after(EXPIRES, -2 * DAY);
    let last = Scene::of_depth(2).at(&after(&end, -1));
    let why = "Every link must hold now.";
    sheet.refuses("live/leaf-expired", why, "E_EXPIRED", &last, &last.given("now", end));
    sheet
}

fn link(sheet: &mut Sheet) {
    sheet.about(VERIFY_SUBDELEGATION, "link");
    let (base, link) = (Scene::of_depth(1), Link(1));
    sheet.accepts("link/plain", "It narrows its parent.", &base);
    sheet.accepts("link/under-a-link", "A parent may be a sub-delegation.", &Scene::of_depth(2));
    let bond = object! { "sats" => 1, "attestation_id" => digest("attestation") };
    for (id, why, code, path, value) in [
        ("version", "`v` is 1.", "E_UNSUPPORTED_VERSION", "v", Json::from(2)),
        (
            "kind",
            "`kind` is `agent-subdelegation`.",
            "E_MALFORMED",
            "kind",
            "agent-delegation".into(),
        ),
        ("bond", "A link has no bond.", "E_MALFORMED", "bond", bond),
        ("null-bond", "A link has no `bond` member.", "E_MALFORMED", "bond", Json::Null),
        ("other-parent", "It names its parent.", MISMATCH, "parent_id", digest("another").into()),
        (
            "by-stranger",
            "Only the agent may pass it on.",
            MISMATCH,
            "principal.address",
            party(STRANGER).into(),
        ),
        (
            "by-root-principal",
            "Only the agent may pass it on.",
            MISMATCH,
            "principal.address",
            party(0).into(),
        ),
    ] {
        sheet.refuses(&format!("link/{id}"), why, code, &base, &base.set(link, path, value));
    }
    let scene = base.tamper(link, "agent.address", party(STRANGER));
    sheet.refuses(
        "link/tampered",
        "Its agent was changed after signing.",
        "E_BAD_ID",
        &base,
        &scene,
    );
    let end = after(EXPIRES, -DAY);
    let (twin, scene) = (base.given("now", after(&end, -1)), base.given("now", end));
    sheet.refuses("link/expired", "It expires before its parent.", "E_EXPIRED", &twin, &scene);
    let scene = base.given("now", ISSUED);
    sheet.refuses(
        "link/not-yet-valid",
        "It starts after its parent.",
        "E_NOT_YET_VALID",
        &base,
        &scene,
    );

    sheet.about(VERIFY_SUBDELEGATION, "narrowing");
    let same = base.window(1, ISSUED, EXPIRES).grants(1, &["ln:send(max_sats<=1000)"]);
    sheet.accepts("link/same-as-parent", "Equal is narrow enough.", &same);
    let scene = same.window(1, "2027-03-01T00:00:00.000Z", "2027-03-31T00:00:00.000Z");
    sheet.accepts("link/same-with-decimals", "Times are compared as moments.", &scene);
    for (id, path, time) in [
        ("starts-earlier", "issued_at", after(ISSUED, -1)),
        ("ends-later", "expires_at", after(EXPIRES, 1)),
    ] {
        let why = "It is a millisecond outside its parent's window.";
        sheet.refuses(&format!("link/{id}"), why, EXTENDED, &same, &same.set(link, path, time));
    }
    for (id, why, scopes) in [
        ("wider", "Its bound is higher.", &["ln:send(max_sats<=1001)"][..]),
        ("blanket", "It drops the bound.", &["ln:send"]),
        ("wildcard", "It drops the bound.", &["ln:send(max_sats=*)"]),
        (
            "first-added",
            "Each scope must be within the parent's.",
            &["http:request", "ln:send(max_sats<=1000)"],
        ),
        (
            "last-added",
            "Each scope must be within the parent's.",
            &["ln:send(max_sats<=1000)", "vote:cast"],
        ),
    ] {
        sheet.refuses(&format!("link/scope/{id}"), why, ESCALATED, &same, &same.grants(1, scopes));
    }
    let three = base.grants(0, &["http:request", "ln:send", "vote:cast"]);
    let scene = three.grants(1, &["ln:send(node=02)", "ln:send(node=03)", "vote:cast"]);
    sheet.accepts("link/scope/several", "Each is within some scope of the parent.", &scene);
    let scene = same.grants(1, &["ln:send(max_sats<=1000,x=1)"]);
    sheet.refuses(
        "link/scope/unregistered",
        "An added key is registered.",
        "E_BAD_SCOPE_GRAMMAR",
        &same,
        &scene,
    );
}

/// With two faults, the earlier step's code is the one. So these differ from their twin in two.
fn order(sheet: &mut Sheet) {
    sheet.about(VERIFY_SUBDELEGATION, "link-order");
    let base = Scene::of_depth(1);
    let wider = base.grants(1, &["ln:send"]);
    let longer = wider.set(Link(1), "expires_at", after(EXPIRES, DAY));
    let foreign = base.set(Link(1), "expires_at", after(EXPIRES, DAY));
    let foreign = foreign.set(Link(1), "principal.address", party(STRANGER));
    for (id, why, code, scene) in [
        (
            "clock-then-scope",
            "Step 3d comes before 3g.",
            "E_EXPIRED",
            wider.given("now", after(EXPIRES, -1)),
        ),
        ("linkage-then-window", "Step 3e comes before 3f.", MISMATCH, foreign),
        ("window-then-scope", "Step 3f comes before 3g.", EXTENDED, longer),
    ] {
        sheet.refuses(&format!("order/{id}"), why, code, &base, &scene);
    }
}

fn chain(sheet: &mut Sheet, form: &str, op: &'static str) {
    sheet.about(op, "depth");
    for depth in [1, 2, 5] {
        sheet.accepts(
            &format!("{form}/depth/{depth}"),
            "The limit is five.",
            &Scene::of_depth(depth),
        );
    }
    for depth in [6, 10] {
        let (id, code) = (format!("{form}/depth/{depth}"), "E_SUBDELEGATION_DEPTH_EXCEEDED");
        sheet.refuses(
            &id,
            "The limit is five.",
            code,
            &Scene::of_depth(5),
            &Scene::of_depth(depth),
        );
    }

    sheet.about(op, "chain");
    let base = Scene::of_depth(3);
    for n in 1..=3 {
        let scene = base.set(Link(n), "principal.address", party(STRANGER));
        sheet.refuses(
            &format!("{form}/stranger-at-{n}"),
            "Every link is checked.",
            MISMATCH,
            &base,
            &scene,
        );
    }
    let id_of = |link| base.envelope(Link(link))["id"].clone();
    for (id, why, code, scene) in [
        (
            "wider-than-parent",
            "Within the root is not enough.",
            ESCALATED,
            base.grants(2, &["ln:send(max_sats<=991)"]),
        ),
        (
            "longer-than-parent",
            "Within the root is not enough.",
            EXTENDED,
            base.set(Link(3), "expires_at", EXPIRES),
        ),
        (
            "skips-a-link",
            "A link names the one before it.",
            MISMATCH,
            base.set(Link(3), "parent_id", id_of(1)),
        ),
        (
            "cites-the-root",
            "An action cites the last link.",
            "E_DELEGATION_MISMATCH",
            base.set(Action, "delegation_id", id_of(0)),
        ),
        (
            "by-first-agent",
            "The last link's agent acts.",
            "E_AGENT_MISMATCH",
            base.set(Action, "signer.address", party(1)),
        ),
        (
            "scope-of-the-root",
            "The last link's scopes bind.",
            "E_SCOPE_DENIED",
            base.exercises("ln:send(max_sats=971)"),
        ),
    ] {
        sheet.refuses(&format!("{form}/{id}"), why, code, &base, &scene);
    }
    let start = after(ISSUED, 3 * DAY);
    let (twin, why) = (base.at(&start), "The last link's window binds.");
    let scene = twin.set(Action, "signed_at", after(&start, -1000));
    sheet.refuses(&format!("{form}/window-of-the-root"), why, "E_OUT_OF_WINDOW", &twin, &scene);
}
