//! The pin pass, and the announcements that move a pin.

use super::book::Book;
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{Fields, Harm, VectorFile, fields};
use crate::protocols::aweb::reference::verify::Pin;
use crate::protocols::aweb_shipped::ops::request::{json, pin_list, pin_output};
use crate::protocols::aweb_shipped::ops::{ANNOUNCEMENT_PAYLOAD, CHECK_PIN, status};
use crate::protocols::aweb_shipped::reference::Status::{self, *};
use crate::protocols::aweb_shipped::reference::announcement::{Announcement, MAX_AGE};
use crate::protocols::aweb_shipped::samples::{
    ADDRESS, ALICE, BOB, CONTROLLER, Key, NEXT, NOW, STRANGER, TEXTS, announced, announcer,
    handover, recased, timestamp,
};

const ELSEWHERE: &str = "other.example/alice";

/// A message from [`ADDRESS`], by a key that claims an identity or none.
fn from(key: Key, identity: Option<Key>, pins: &[Pin]) -> Fields {
    fields! {
        "status" => "verified",
        "address" => ADDRESS,
        "from_did" => key.did(),
        "from_stable_id" => identity.map(Key::id).unwrap_or_default(),
        "agent" => agent("persistent", "self"),
        "confirmed_current_key" => false,
        "pins" => pin_list(pins),
        "now" => NOW,
    }
}

fn agent(lifetime: &str, custody: &str) -> Json {
    object! { "lifetime" => lifetime, "custody" => custody, "controller_did" => CONTROLLER.did() }
}

fn confirmed(input: Fields) -> Fields {
    input.with("confirmed_current_key", true)
}

fn pinned(key: Key, identity: Option<Key>) -> [Pin; 1] {
    [key.pinned_at(ADDRESS, identity)]
}

fn ok(pins: &[Pin]) -> Fields {
    pin_output(Verified, pins)
}

/// A case that leaves the pins as they were.
fn holds(book: &mut Book, id: &str, why: &str, input: Fields, after: Status) {
    let output = status(after).with("pins", json(&input, "pins"));
    book.case(id, why, input, output);
}

fn mismatch(book: &mut Book, id: &str, why: &str, input: Fields) {
    holds(book, id, why, input, IdentityMismatch);
}

pub fn pins() -> VectorFile {
    let mut book = Book::new("pins", CHECK_PIN);
    by_key(&mut book);
    by_identity(&mut book);
    book.file
}

fn by_key(book: &mut Book) {
    let alice = pinned(ALICE, None);
    book.rule("first-contact");
    book.base("first/key", "A new address is pinned.", from(ALICE, None, &[]), ok(&alice));
    book.rule("final-status");
    for before in [Failed, Unverified, IdentityMismatch] {
        let input = from(ALICE, None, &[]).with("status", before.name());
        holds(book, &format!("stays/{}", before.name()), "Nothing is pinned.", input, before);
    }
    book.rule("first-contact");
    let claw = from(ALICE, None, &[]).with("from_stable_id", ALICE.id().replace(":aw:", ":claw:"));
    book.case("first/claw-id", "Only a did:aw is pinned.", claw, ok(&alice));
    let near =
        [BOB.pinned_at("lab.example/alice2", None), NEXT.pinned_at("lab.example/alic", None)];
    let after = ok(&[&near[..], &alice].concat());
    book.case(
        "first/near-address",
        "A prefix is another address.",
        from(ALICE, None, &near),
        after,
    );
    let ephemeral = |pins| from(NEXT, None, pins).with("agent", agent("ephemeral", "self"));
    holds(book, "ephemeral/new", "An ephemeral sender is not pinned.", ephemeral(&[]), Verified);
    holds(book, "ephemeral/pinned", "Its address has a pin.", ephemeral(&alice), Verified);

    book.rule("pin");
    book.base("key/same", "The pinned key.", from(ALICE, None, &alice), ok(&alice));
    mismatch(book, "key/other", "Another key, with no authority.", from(STRANGER, None, &alice));
    let near = from(ALICE, None, &alice).with("from_did", recased(&ALICE.did()));
    mismatch(book, "key/recased", "Keys are compared exactly.", near);
    let upgraded = ok(&pinned(ALICE, Some(ALICE)));
    let input = from(ALICE, Some(ALICE), &alice);
    book.base("key/gains-id", "The pinned key shows its stable ID.", input, upgraded);
    let input = from(STRANGER, Some(ALICE), &alice);
    mismatch(book, "key/stranger-brings-id", "A stable ID is no authority.", input);

    let custodial = |key| from(key, None, &alice).with("agent", agent("persistent", "custodial"));
    let output = pin_output(VerifiedCustodial, &alice);
    book.base("custodial/same", "The server holds the key.", custodial(ALICE), output);
    mismatch(book, "custodial/other", "Custody is no authority.", custodial(STRANGER));

    let crowd = |n: u64| Key(2000 + n).pinned_at(&format!("crowd.example/{n}"), None);
    let many: Vec<_> = (0..70).map(crowd).chain(alice).collect();
    book.base("many/same", "The last of 71 pins.", from(ALICE, None, &many), ok(&many));
    mismatch(book, "many/other", "The last of 71 pins holds too.", from(STRANGER, None, &many));
}

fn by_identity(book: &mut Book) {
    let (id, alice) = (Some(ALICE), pinned(ALICE, Some(ALICE)));
    book.rule("first-contact");
    book.case(
        "first/id",
        "The stable ID is pinned with its key.",
        from(ALICE, id, &[]),
        ok(&alice),
    );
    book.rule("pin");
    book.base("id/same", "The pinned identity and key.", from(ALICE, id, &alice), ok(&alice));
    mismatch(book, "id/dropped", "The pinned stable ID is missing.", from(ALICE, None, &alice));
    let legacy = |key| from(key, id, &alice).with("status", VerifiedLegacy.name());
    let output = pin_output(VerifiedLegacy, &alice);
    book.base("legacy/same", "The status is kept.", legacy(ALICE), output);
    let why = "Leaving the conversation unsigned does not get a stranger round the pin.";
    mismatch(book, "legacy/stranger", why, legacy(STRANGER));

    let rotated = confirmed(from(NEXT, id, &alice));
    book.base(
        "id/confirmed",
        "A verified log moves the key.",
        rotated.clone(),
        ok(&pinned(NEXT, id)),
    );
    mismatch(book, "id/unconfirmed", "Anyone can claim a stable ID.", from(NEXT, id, &alice));
    book.rule("address-takeover");
    let why = "A stranger's own valid log is no claim to the address.";
    mismatch(book, "takeover/own-log", why, confirmed(from(NEXT, Some(NEXT), &alice)));
    let input = confirmed(from(NEXT, id, &pinned(ALICE, None)));
    mismatch(book, "takeover/key-pin", "The log is of an identity that was never pinned.", input);
    let input = rotated.with("from_stable_id", recased(&ALICE.id()));
    mismatch(book, "takeover/recased-id", "One letter's case makes another identity.", input);

    let known = [ALICE.pinned_at(ELSEWHERE, id)];
    let both = ok(&[&known[..], &alice].concat());
    book.case("elsewhere/same-key", "One identity, two addresses.", from(ALICE, id, &known), both);
    let why = "A stranger claims a pinned stable ID from a new address. Its pin must stay.";
    let output = pin_output(IdentityMismatch, &known);
    let case = book.case("elsewhere/stranger", why, from(STRANGER, id, &known), output);
    case.rules.push("aweb-shipped.pin".into());
    case.harm = Some(Harm::AcceptsForgery);
}

pub fn announcements() -> VectorFile {
    let mut book = Book::new("announcements", CHECK_PIN);
    for (name, kind) in ["rotation", "replacement"].into_iter().zip(Announcement::BOTH) {
        let awkward = TEXTS.map(|text| text.1).concat();
        let all_awkward =
            kind.signed_fields().iter().map(|name| (*name, format!("{name}{awkward}")));
        book.op(ANNOUNCEMENT_PAYLOAD).rule(name);
        for (id, why, body) in [
            ("plain", "The signature is left out.", announced(kind, handover(kind, NOW), ALICE)),
            ("awkward", "Every field is escaped.", Json::Object(all_awkward.collect())),
        ] {
            let input = fields! { "kind" => name, "announcement" => body };
            book.built(&format!("{name}/payload/{id}"), why, input);
        }
        moving(book.op(CHECK_PIN), name, kind);
        dating(book.rule("freshness"), name, kind);
    }
    changing_identity(book.rule("address-takeover"));
    book.file
}

fn announcing(input: Fields, kind: Announcement, body: Json) -> Fields {
    input.with("announcements", object! { kind.member() => body })
}

/// Alice's next key, with an announcement that the right party has signed.
fn next(kind: Announcement, body: Json) -> Fields {
    let body = announced(kind, body, announcer(kind));
    announcing(from(NEXT, None, &pinned(ALICE, None)), kind, body)
}

fn moving(book: &mut Book, name: &str, kind: Announcement) {
    let (body, signer) = (handover(kind, NOW - 60), announcer(kind));
    let (good, signed) = (next(kind, body.clone()), announced(kind, body.clone(), signer));
    let id = |id: &str| format!("{name}/{id}");
    let sent = |body| announcing(good.clone(), kind, body);
    let saying = |field, value: String| next(kind, body.clone().with(field, value));
    book.base(&id("valid"), "The pin moves.", good.clone(), ok(&pinned(NEXT, None)));
    let own_word = body.clone().with(kind.proof().0, STRANGER.did());
    for (case, why, input) in [
        ("new-key-signs", "The new key signed it.", sent(announced(kind, body.clone(), NEXT))),
        ("stranger-signs", "A stranger names itself.", sent(announced(kind, own_word, STRANGER))),
        ("unsigned", "Its signature is empty.", sent(signed.clone().with(kind.proof().1, ""))),
        (
            "redated",
            "Its time was changed.",
            sent(signed.clone().with("timestamp", timestamp(NOW))),
        ),
        ("other-new-key", "It hands over to another key.", saying("new_did", BOB.did())),
        (
            "other-pin",
            "It starts at another key.",
            good.clone().with("pins", pin_list(&pinned(BOB, None))),
        ),
    ] {
        mismatch(book, &id(case), why, input);
    }
    if kind == Announcement::Replacement {
        let unknown = agent("persistent", "self").without("controller_did");
        for (case, why, input) in [
            ("other-address", "It is for another address.", saying("address", ELSEWHERE.into())),
            ("longer-address", "It is for a longer one.", saying("address", format!("{ADDRESS}2"))),
            (
                "no-controller",
                "The address has no controller.",
                good.clone().with("agent", unknown),
            ),
        ] {
            mismatch(book, &id(case), why, input);
        }
    }
    let stable =
        |key| announcing(from(key, Some(ALICE), &pinned(ALICE, Some(ALICE))), kind, signed.clone());
    book.base(
        &id("same-id"),
        "The identity's key moves.",
        stable(NEXT),
        ok(&pinned(NEXT, Some(ALICE))),
    );
    mismatch(book, &id("replayed"), "A stranger attaches a real announcement.", stable(STRANGER));
}

fn dating(book: &mut Book, name: &str, kind: Announcement) {
    let dated = |text: &str| next(kind, handover(kind, NOW).with("timestamp", text));
    let aged = |now: i64, age: i64| dated(&timestamp(now - age)).with("now", now);
    let (id, moved) = (|id: &str| format!("{name}/time/{id}"), || ok(&pinned(NEXT, None)));
    // The first seconds of 2027, of March in a leap year, and beyond 32 bits.
    for (clock, now) in
        [("today", NOW), ("new-year", 1_798_761_600), ("leap", 1_835_481_600), ("2038", 1 << 31)]
    {
        let (fresh, old) = (aged(now, MAX_AGE - 1), aged(now, MAX_AGE + 1));
        book.base(&id(&format!("{clock}/fresh")), "A second under seven days.", fresh, moved());
        mismatch(book, &id(&format!("{clock}/expired")), "A second over seven days.", old);
    }
    book.case(&id("seven-days"), "Seven days to the second.", aged(NOW, MAX_AGE), moved());
    book.case(
        &id("fraction"),
        "RFC 3339 has fractions.",
        dated("2026-08-20T11:59:59.25Z"),
        moved(),
    );
    let why = "It is fresh once its offset is counted.";
    book.base(&id("offset/fresh"), why, dated("2026-08-13T09:00:00-05:30"), moved());
    let why = "It has expired once its offset is counted.";
    mismatch(book, &id("offset/expired"), why, dated("2026-08-13T15:00:00+05:30"));
    book.base(&id("ahead"), "The sender's clock is a minute ahead.", aged(NOW, -60), moved());
    mismatch(book, &id("far-ahead"), "It would never expire.", aged(NOW, -MAX_AGE - 1));
    mismatch(book, &id("date-only"), "It is not an RFC 3339 time.", dated("2026-08-20"));
}

fn changing_identity(book: &mut Book) {
    let [rotation, replacement] = Announcement::BOTH;
    let input = from(NEXT, Some(NEXT), &pinned(ALICE, Some(ALICE)));
    let by = |kind, body| announcing(input.clone(), kind, announced(kind, body, announcer(kind)));
    let moved = || ok(&pinned(NEXT, Some(NEXT)));
    let (why, body) = ("The controller names the old key.", handover(replacement, NOW));
    book.case("new-identity/by-key", why, by(replacement, body.clone()), moved());
    let named = by(replacement, body.with("old_did", ALICE.id()));
    book.case("new-identity/by-id", "The controller names the old stable ID.", named, moved());
    let rotated = by(rotation, handover(rotation, NOW));
    let kept = rotated.clone().with("from_stable_id", ALICE.id());
    book.base(
        "new-identity/none",
        "A rotation keeps the ID.",
        kept,
        ok(&pinned(NEXT, Some(ALICE))),
    );
    mismatch(book, "new-identity/by-rotation", "Only a controller changes the ID.", rotated);
}
