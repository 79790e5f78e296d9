//! What the commands do under `--profile shipped`.

use crate::engine::primitives::json::Json;
use crate::engine::support::console;
use crate::engine::support::text::quote;
use crate::protocols::aweb::reference::verify::{self, Context, Lifetime, Seen, State, Verified};
use crate::protocols::aweb::reference::{Refusal, did, signature};
use crate::protocols::aweb_shipped::reference::announcement::Announcement;
use crate::protocols::aweb_shipped::reference::message::{self, Kind, Opened, or};
use crate::protocols::aweb_shipped::reference::pins::Contact;
use crate::protocols::aweb_shipped::reference::trust::{self, Lookup, Outcome, Party};
use crate::protocols::aweb_shipped::reference::{
    Status, Stop, envelope, is_blank, log, text, time,
};
use crate::protocols::shared::ed25519::Seed;

/// A stable ID as the SDKs spell it. The digits are the same under both prefixes.
pub fn as_did_aw(id: &str) -> String {
    did::stable_digits(id).map_or(id.to_owned(), |digits| format!("{}{digits}", did::AW_PREFIX))
}

/// The message with `signed_payload` and `signature`, and the bytes that were signed.
pub fn sign(
    message: Json,
    seed: &Seed,
    stable_id: Option<&str>,
) -> Result<(Json, Vec<u8>), Refusal> {
    let message = envelope::without_normal_priority(message);
    let payload = envelope::payload(&message)?;
    let required = ["from", "from_did", "to", "type", "body", "timestamp"];
    if let Some(name) = required.iter().find(|name| message[**name].is_null()) {
        return Err(Refusal::new("missing-field", format!("`{name}` is required")));
    }
    let field = |name| text(&message, name);
    let (signer, id) = (did::of_seed(seed), field("from_stable_id"));
    let is_own_id =
        stable_id.map_or(id.is_empty() || id.starts_with(did::AW_PREFIX), |own| own == id);
    let is_priority = matches!(field("priority"), "" | "low" | "high" | "urgent");
    for (name, holds, wanted) in [
        ("from_did", field("from_did") == signer, &*format!("the key's {signer}")),
        ("from_stable_id", is_own_id, "the signer's did:aw"),
        ("type", matches!(field("type"), "mail" | "chat"), "`mail` or `chat`"),
        ("priority", is_priority, "`low`, `normal`, `high` or `urgent`"),
        ("timestamp", time::seconds(field("timestamp")).is_some(), "a real RFC 3339 time"),
    ] {
        if !holds {
            return Err(Refusal::new(
                name,
                format!("`{name}` is {}, not {wanted}", quote(field(name))),
            ));
        }
    }
    let signed = message
        .with("signed_payload", String::from_utf8_lossy(&payload).into_owned())
        .with("signature", signature::sign(seed, &payload));
    Ok((signed, payload))
}

/// Warns one who signs as documented of the fields that only the SDKs sign.
pub fn note_unsigned(message: &Json) {
    let newer = envelope::OPTIONS.into_iter().chain(["conversation_id"]);
    for name in newer.filter(|name| !is_blank(&message[*name])) {
        console::note(format_args!("note: `{name}` is signed only with --profile shipped"));
    }
}

/// The message with one announcement, of either kind, that hands over to this key.
pub fn announcing(message: Json, announcements: &[Json], own_did: &str) -> Result<Json, String> {
    let [body] = announcements else {
        return Err("the SDKs read one announcement, not a chain".into());
    };
    let is_of = |kind: &Announcement| kind.is_signed(body);
    let kind = Announcement::BOTH.into_iter().find(is_of).ok_or("its signature does not hold")?;
    if text(body, "new_did") != own_did {
        return Err(format!("the announcement does not end at {own_did}"));
    }
    let stale = Announcement::BOTH.map(Announcement::member).into_iter();
    let message = stale.chain(["rotation_announcements"]).fold(message, Json::without);
    Ok(message.with(kind.member(), body))
}

/// A message that went through all four passes.
pub struct Accepted {
    pub verified: Verified,
    pub status: String,
    pub address: String,
    pub did: String,
    /// Whether it names a recipient that this receiver could hold against itself.
    pub is_bound: bool,
}

/// The four passes, and the check for a duplicate, which the SDKs leave to their callers.
pub fn verify(
    message: &Json,
    context: &Context,
    controller_did: &str,
    repin: bool,
    mut state: State,
) -> Result<Accepted, verify::Stop> {
    let (Opened { status, claims }, address) = open(message).map_err(documented)?;
    let is_bound = check_recipient(&claims, message, context).map_err(documented)?;
    // Only a stable ID that was signed counts: a relay could add any other.
    let sender =
        Party { did: text(&claims, "from_did"), stable_id: text(&claims, "from_stable_id") };
    let look_up = |_: &str| Lookup {
        outcome: Outcome::Verified,
        current_did_key: context.registry_did.clone().unwrap_or_default(),
    };
    let is_confirmed = trust::check_registry(sender, look_up).map_err(documented)?;
    remember(&claims, context, &mut state.seen)?;

    let contact = Contact {
        address: &address,
        sender,
        carrier: message,
        lifetime: context.lifetime,
        custody: context.custody,
        controller_did,
        is_confirmed,
        now: context.now.try_into().unwrap_or(i64::MAX),
    };
    // Pins from either profile count. The stored ones keep their spelling.
    let mut pins = state.pins.clone();
    pins.iter_mut().for_each(|pin| pin.stable_id = pin.stable_id.as_deref().map(as_did_aw));
    if repin && context.lifetime == Lifetime::Persistent {
        pins.clear();
    }
    let trust = contact.check(&pins).map_err(documented)?;
    let status = contact.record(status, &mut state.pins);
    let degraded = sender.did_aw().is_some() && !is_confirmed;
    Ok(Accepted {
        verified: Verified { status: verify::Status::Verified, trust, degraded, state },
        status: status.name().to_uppercase(),
        did: sender.did.into(),
        address,
        is_bound,
    })
}

fn documented(Stop { status, reason }: Stop) -> verify::Stop {
    let status = match status {
        Status::Unverified => verify::Status::Unverified,
        Status::IdentityMismatch => verify::Status::IdentityMismatch,
        _ => verify::Status::Failed,
    };
    verify::Stop { status, reason }
}

/// The first pass, on an envelope or on a message as a server delivers it. Also gives its sender.
fn open(message: &Json) -> Result<(Opened, String), Stop> {
    let has = |name| !is_blank(&message[name]);
    let opened = if has("from") && !has("signed_payload") {
        let usual = || envelope::verify(&envelope::without_normal_priority(message.clone()));
        let claims = envelope::verify(message).or_else(|_| usual())?;
        if has("from_address") && message["from_address"] != claims["from"] {
            return Err(Status::Failed.because("`from_address` contradicts `from`"));
        }
        Opened { status: Status::Verified, claims }
    } else {
        let signed: Json = text(message, "signed_payload").parse().unwrap_or_default();
        let shape = if has("from_agent") {
            "chat"
        } else if has("created_at") || has("subject") {
            "mail"
        } else {
            ""
        };
        let is_chat = or(text(message, "type"), or(shape, text(&signed, "type"))) == "chat";
        message::open(if is_chat { Kind::Chat } else { Kind::Mail }, message)?
    };
    let signed = or(text(&opened.claims, "from"), text(message, "from"));
    let address =
        or(text(message, "from_address"), or(signed, message::sender(message))).to_owned();
    if address.is_empty() {
        return Err(Status::Failed.because("the message names no sender"));
    }
    Ok((opened, address))
}

/// The second pass, under each key that the receiver has had. Gives whether anything was compared.
fn check_recipient(claims: &Json, message: &Json, context: &Context) -> Result<bool, Stop> {
    let own = &context.receiver;
    let stable_id = own.stable_id.as_deref().map(as_did_aw).unwrap_or_default();
    let signed = Party { did: text(claims, "to_did"), stable_id: text(claims, "to_stable_id") };
    let to = Party { did: or(signed.did, text(message, "to_did")), ..signed };
    let did = own.previous_dids.iter().find(|did| *did == to.did).unwrap_or(&own.did);
    trust::check_recipient(Party { did, stable_id: &stable_id }, to)?;
    let names_id = !signed.stable_id.is_empty() || signed.did.starts_with(did::AW_PREFIX);
    Ok(signed.did == did || (names_id && !stable_id.is_empty()))
}

fn remember(claims: &Json, context: &Context, seen: &mut Vec<Seen>) -> Result<(), verify::Stop> {
    seen.retain(|seen| context.now.saturating_sub(seen.at) <= context.window);
    let [from, from_did, message_id] =
        ["from", "from_did", "message_id"].map(|name| text(claims, name).to_owned());
    if message_id.is_empty() {
        return Ok(());
    }
    if seen.iter().any(|s| s.from == from && s.from_did == from_did && s.message_id == message_id) {
        let reason = format!("message {} was already seen from this sender", quote(&message_id));
        return Err(verify::Stop { status: verify::Status::Duplicate, reason });
    }
    seen.push(Seen { from, from_did, message_id, at: context.now });
    Ok(())
}

/// The identity and its present key. With no ID stated, the identity is the first key's.
pub fn check_log(stated: Option<&str>, entries: &[Json]) -> Result<(String, String), String> {
    let first = entries.first().unwrap_or(&Json::Null);
    let derived =
        did::decode(text(first, "new_did_key")).map(|key| did::stable_id(did::AW_PREFIX, &key));
    let did_aw = stated.map_or_else(|| derived.unwrap_or_default(), as_did_aw);
    let first_flaw = log::log_flaws(&did_aw, entries, None).next();
    match first_flaw {
        Some(flaw) => Err(flaw.to_string()),
        None => Ok((did_aw, log::current_key(entries).to_owned())),
    }
}
