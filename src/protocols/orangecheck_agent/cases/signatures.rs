//! Real BIP-322 signatures. The other files skip them.

use super::sheet::Sheet;
use crate::engine::vector::Expect;
use crate::protocols::orangecheck::reference::Ending;
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::reference::{Envelope, envelope};
use crate::protocols::orangecheck_agent::samples::Part::{Action, Link, Revocation};
use crate::protocols::orangecheck_agent::samples::*;

const BAD: &str = "E_BAD_SIG";

pub fn sheet() -> Sheet {
    let mut sheet = Sheet::new("signatures");
    for (kind, (address_kind, _)) in ADDRESS_KINDS.into_iter().enumerate() {
        let [root, link] = [0, 1].map(|depth| Scene::of_depth(depth).with_addresses(kind).signed());
        let revoked = root.revoked(0, address(0, kind), EARLIER);
        for (name, op, part, code, scene) in [
            ("delegation", VERIFY_DELEGATION, ROOT, BAD, &root),
            ("subdelegation", VERIFY_SUBDELEGATION, Link(1), BAD, &link),
            ("action", VERIFY_ACTION, Action, "E_BAD_ACTION_STAMP", &root),
            ("revocation", VERIFY_REVOCATION, Revocation(0), BAD, &revoked),
        ] {
            let id = format!("{name}/{address_kind}");
            sheet.about(SIGN, "signature");
            sheet.builds(
                &format!("{id}/sign"),
                "The ID's 64 characters are signed.",
                scene.to_sign(part),
            );
            sheet.about(op, "signature");
            sheet.accepts(&format!("{id}/valid"), "The signer signed the ID.", scene);
            let forged = signed_by(scene, part, address(STRANGER, kind));
            sheet.refuses(
                &format!("{id}/by-stranger"),
                "A stranger signed it.",
                code,
                scene,
                &forged,
            );
            if kind == 0 {
                forgeries(&mut sheet, name, part, code, scene);
            }
        }
    }
    whole(&mut sheet, "live", VERIFY_ACTION);
    whole(&mut sheet, "audit", AUDIT_ACTION);
    reasons(&mut sheet);
    sheet
}

/// The scene with another party's signature on the ID of one envelope.
fn signed_by(scene: &Scene, part: Part, signer: &str) -> Scene {
    let json = scene.envelope(part);
    scene.tamper(part, "sig.value", signature(signer, json["id"].as_str().unwrap_or_default()))
}

fn forgeries(sheet: &mut Sheet, name: &str, part: Part, code: &str, scene: &Scene) {
    let json = scene.envelope(part);
    let it = envelope::kind_of(&json).and_then(|kind| Envelope::read(kind, &json).ok());
    let it = it.expect("a sample is well formed");
    let message = String::from_utf8_lossy(&it.message.join(Ending::Bare)).into_owned();
    let over = |text: &str| scene.tamper(part, "sig.value", signature(it.signer(), text));
    let time = if it.kind.is_grant() { "issued_at" } else { "signed_at" };
    let changed = scene.set(part, time, after(it.value(time), 1000));
    let stranger = party(STRANGER);
    for (id, why, forged) in [
        ("over-the-message", "The ID is signed, not the message.", over(&message)),
        ("empty", "An empty signature is none.", scene.tamper(part, "sig.value", "")),
        ("placeholder", "A placeholder is no signature.", scene.tamper(part, "sig.value", "AAAA")),
        (
            "new-id",
            "A member was changed and the ID made anew, but not the signature.",
            changed.tamper(part, "sig.value", &json["sig"]["value"]),
        ),
    ] {
        sheet.refuses(&format!("{name}/{id}"), why, code, scene, &forged);
    }
    let forged = signed_by(scene, part, stranger).tamper(part, "sig.pubkey", stranger);
    let why = "A stranger signed it, and put its own address in `sig.pubkey`.";
    let code = if it.kind.is_grant() { "E_MALFORMED" } else { code };
    sheet.refuses(&format!("{name}/own-pubkey"), why, code, scene, &forged);
    if part == Revocation(0) {
        let forged = scene.tamper(part, "signed_at", ISSUED);
        let why = "The signature holds for the stated ID only.";
        sheet.refuses("revocation/over-the-stated-id", why, BAD, scene, &forged);
    }
}

/// Every signature that an action rests on is checked.
fn whole(sheet: &mut Sheet, form: &str, op: &'static str) {
    sheet.about(op, "signature");
    let (root, chain) = (Scene::of_depth(0).signed(), Scene::of_depth(2).signed());
    sheet.accepts(&format!("{form}/chain"), "All four signatures hold.", &chain);
    for (id, part, code, base, forger) in [
        ("forged-delegation", ROOT, BAD, &root, 1),
        ("forged-root", ROOT, BAD, &chain, 1),
        ("forged-middle", Link(1), BAD, &chain, 2),
        ("forged-leaf", Link(2), BAD, &chain, 3),
        ("forged-action", Action, "E_BAD_ACTION_STAMP", &root, 0),
    ] {
        let why = "Another party of the chain signed it.";
        sheet.refuses(
            &format!("{form}/{id}"),
            why,
            code,
            base,
            &signed_by(base, part, party(forger)),
        );
    }
    let revoked = root.revoked(0, party(0), EARLIER);
    let forged = signed_by(&revoked, Revocation(0), party(STRANGER));
    sheet.accepts(
        &format!("{form}/forged-revocation"),
        "A forged revocation has no force.",
        &forged,
    );
    sheet.refuses(&format!("{form}/revoked"), "A real one has.", "E_REVOKED", &forged, &revoked);
    let (why, both) =
        ("A forged copy does not hide the real one.", forged.revoked(0, party(0), EARLIER));
    sheet.refuses(&format!("{form}/revoked-after-forgery"), why, "E_REVOKED", &forged, &both);
}

fn reasons(sheet: &mut Sheet) {
    let (scene, part) = (Scene::of_depth(0).revoked(0, party(0), EARLIER), Revocation(0));
    sheet.about(VERIFY_REVOCATION, "signed-bytes");
    let misnamed = scene.signed().tamper(part, "id", digest("another"));
    sheet.accepts("revocation/false-id", "The signature holds for the computed ID.", &misnamed);
    sheet.about(SIGN, "reason");
    let input = |reason: &str| scene.set(part, "reason", reason).to_sign(part);
    sheet.builds("reason/longest", "128 bytes are allowed.", input(&"~".repeat(128)));
    for (id, reason) in [
        ("too-long", &*"r".repeat(129)),
        ("line-break", "a\nb"),
        ("delete", "a\u{7f}"),
        ("not-ascii", "\u{e9}"),
    ] {
        let why = "A signer writes at most 128 bytes of printable ASCII.";
        sheet.put(&format!("reason/{id}"), why, input(reason), Expect::reject("E_MALFORMED"), None);
    }
}
