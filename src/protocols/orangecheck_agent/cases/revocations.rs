//! Who may revoke, what decides it, and from when it holds.

use super::sheet::Sheet;
use crate::engine::primitives::json::{Json, array};
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::samples::Part::{Action, Revocation};
use crate::protocols::orangecheck_agent::samples::*;

const FIRST: Part = Revocation(0);
const REVOKED: &str = "E_REVOKED";

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("revocations");
    let base = Scene::of_depth(0);
    revokers(&mut sheet, &base);
    signed_bytes(&mut sheet, &base);
    for (form, op) in [("live", VERIFY_ACTION), ("audit", AUDIT_ACTION)] {
        effect(&mut sheet, form, op, &base);
        cascade(&mut sheet, form, op);
    }
    times(&mut sheet, &base);
    sheet
}

/// The revocation is valid, and so it stops an action.
fn revokes(
    sheet: &mut Sheet,
    rule: &'static str,
    id: &str,
    why: &str,
    before: &Scene,
    scene: &Scene,
) {
    sheet.about(VERIFY_REVOCATION, rule);
    sheet.accepts(&format!("{id}/is-valid"), why, scene);
    sheet.about(VERIFY_ACTION, rule);
    sheet.refuses(&format!("{id}/stops-an-action"), why, REVOKED, before, scene);
}

fn revokers(sheet: &mut Sheet, base: &Scene) {
    let holders = |list: Json| base.tamper(ROOT, "revocation.holders", list);
    let (principal, agent) = ("The principal may always revoke.", "The agent may always revoke.");
    for (id, why, signer, before) in [
        ("principal", principal, 0, base.clone()),
        ("principal/holders-emptied", principal, 0, holders(array![])),
        ("principal/holders-replaced", principal, 0, holders(array!["agent"])),
        ("principal/holders-removed", principal, 0, base.remove(ROOT, "revocation")),
        ("agent/listed", agent, 1, holders(array!["principal", "agent"])),
        ("agent/not-listed", agent, 1, base.clone()),
    ] {
        revokes(sheet, "revokers", id, why, &before, &before.revoked(0, party(signer), EARLIER));
    }

    sheet.about(VERIFY_REVOCATION, "revokers");
    let (code, twin) = ("E_REVOKER_UNAUTHORIZED", base.revoked(0, party(0), EARLIER));
    let by = |twin: &Scene, signer: &str| twin.set(FIRST, "signer.address", signer);
    sheet.refuses("stranger", "Nobody else may revoke.", code, &twin, &by(&twin, party(STRANGER)));
    sheet.refuses(
        "other-address",
        "The address counts, not the key.",
        code,
        &twin,
        &by(&twin, address(0, 1)),
    );
    let listed = twin.tamper(ROOT, "revocation.holders", array!["principal", party(STRANGER)]);
    let why = "Anyone can write into `holders`.";
    sheet.refuses("stranger-in-holders", why, code, &listed, &by(&listed, party(STRANGER)));
    let scene = by(&twin, party(STRANGER)).tamper(FIRST, "sig.pubkey", party(0));
    sheet.refuses("stranger-as-pubkey", "The signed address counts.", code, &twin, &scene);
    let link = Scene::of_depth(1).revoked(1, party(1), EARLIER);
    sheet.accepts("link/by-its-principal", "A link is revoked as a root is.", &link);
    let why = "The root's principal revokes the root, not a link.";
    sheet.refuses("link/by-root-principal", why, code, &link, &by(&link, party(0)));
    let scene = twin.set(FIRST, "delegation_id", digest("another"));
    sheet.refuses(
        "other-delegation",
        "It names another grant.",
        "E_DELEGATION_MISMATCH",
        &twin,
        &scene,
    );
}

fn signed_bytes(sheet: &mut Sheet, base: &Scene) {
    let plain = base.revoked(0, party(0), EARLIER);
    let reason = |text: &str| plain.set(FIRST, "reason", text);
    for (id, scene) in [
        ("longest", reason(&"r".repeat(128))),
        ("too-long", reason(&"r".repeat(300))),
        ("not-ascii", reason("cl\u{e9} \u{1f511}")),
        ("line-break", reason("lost\nsigned_at: 2099-01-01T00:00:00Z")),
        ("null", plain.tamper(FIRST, "reason", Json::Null)),
        ("absent", plain.remove(FIRST, "reason")),
    ] {
        let why = "A verifier does not read the reason to decide.";
        revokes(sheet, "signed-bytes", &format!("reason/{id}"), why, base, &scene);
    }
    for (id, scene) in [
        ("version", plain.tamper(FIRST, "v", "1")),
        ("id", plain.tamper(FIRST, "id", digest("another"))),
        ("kind", plain.tamper(FIRST, "kind", "agent-action")),
        ("alg", plain.tamper(FIRST, "sig.alg", "none")),
        ("pubkey", plain.remove(FIRST, "sig.pubkey")),
    ] {
        let why = "Anyone can change this copy, so it cannot undo a revocation.";
        revokes(sheet, "signed-bytes", &format!("copy/{id}"), why, base, &scene);
    }
}

fn effect(sheet: &mut Sheet, form: &str, op: &'static str, base: &Scene) {
    sheet.about(op, "revoked");
    let just_before = base.revoked(0, party(0), &after(SIGNED, -1));
    let why = "It was revoked a millisecond before the action.";
    sheet.refuses(&format!("{form}/just-before"), why, REVOKED, base, &just_before);
    let scene = base.revoked(0, party(0), &after(SIGNED, 1));
    sheet.accepts(&format!("{form}/just-after"), "It is not in effect yet.", &scene);
    let scene = base.revoked(0, party(0), &after(ISSUED, -DAY));
    sheet.refuses(&format!("{form}/before-issue"), "It needs no window.", REVOKED, base, &scene);

    let noise = (0..11).fold(base.clone(), |scene, n| match n % 3 {
        0 => scene.revoked(0, party(STRANGER), &after(EARLIER, n as i64)),
        1 => scene.revoked(0, party(0), EARLIER).set(
            Revocation(n),
            "delegation_id",
            digest(&n.to_string()),
        ),
        _ => scene.revoked(0, party(0), &after(EXPIRES, n as i64)),
    });
    let why = "These are a stranger's, of other grants, or later.";
    sheet.accepts(&format!("{form}/eleven-without-force"), why, &noise);
    let (why, scene) = ("One valid revocation is enough.", noise.revoked(0, party(0), EARLIER));
    sheet.refuses(&format!("{form}/twelfth"), why, REVOKED, &noise, &scene);
    let shadow = base.revoked(0, party(STRANGER), EARLIER).tamper(
        FIRST,
        "id",
        just_before.envelope(FIRST)["id"].clone(),
    );
    let (why, scene) = (
        "An earlier copy that states its ID does not hide it.",
        shadow.revoked(0, party(0), &after(SIGNED, -1)),
    );
    sheet.refuses(&format!("{form}/behind-a-false-copy"), why, REVOKED, &shadow, &scene);

    sheet.about(op, "anchors");
    let anchored = base.tamper(Action, "ots", anchor(1));
    let revoked = anchored.revoked(0, party(0), EARLIER);
    let why = "An anchor that is not verified counts as absent.";
    sheet.refuses(&format!("{form}/anchor/on-the-action"), why, REVOKED, &anchored, &revoked);
    let scene = revoked.tamper(FIRST, "ots", anchor(900_000));
    sheet.refuses(&format!("{form}/anchor/on-both"), why, REVOKED, &anchored, &scene);
    let scene = base.revoked(0, party(0), EXPIRES).tamper(FIRST, "ots", anchor(1));
    sheet.accepts(&format!("{form}/anchor/on-a-later-revocation"), why, &scene);
}

fn cascade(sheet: &mut Sheet, form: &str, op: &'static str) {
    sheet.about(op, "cascade");
    let base = Scene::of_depth(2);
    for (link, id) in ["root", "middle", "leaf"].into_iter().enumerate() {
        let (why, scene) =
            ("Revoking any link ends all below it.", base.revoked(link, party(link), EARLIER));
        sheet.refuses(&format!("{form}/cascade/{id}"), why, REVOKED, &base, &scene);
    }
    let why = "A sub-agent is a stranger to the root.";
    sheet.accepts(&format!("{form}/cascade/upwards"), why, &base.revoked(0, party(3), EARLIER));
}

fn times(sheet: &mut Sheet, base: &Scene) {
    let since = base.revoked(0, party(0), &after(SIGNED, 30_000));
    sheet.about(VERIFY_ACTION, "revoked");
    let [twin, scene] = [29_999, 30_000].map(|millis| since.given("now", after(SIGNED, millis)));
    let why = "Once it is in effect, an earlier `signed_at` does not help.";
    sheet.refuses("live/backdated-action", why, REVOKED, &twin, &scene);
    let twin = base.given("now", after(SIGNED, -60_000));
    let (why, scene) = (
        "It is after the clock, but before the action.",
        twin.revoked(0, party(0), &after(SIGNED, -1000)),
    );
    sheet.refuses("live/postdated-action", why, REVOKED, &twin, &scene);
    sheet.about(AUDIT_ACTION, "audit");
    sheet.accepts("audit/revoked-since", "An audit minds only earlier revocations.", &since);
    let why = "The spec wants it earlier; the owners' code takes the same instant too.";
    sheet.accepts("audit/same-instant", why, &base.revoked(0, party(0), SIGNED));
}
