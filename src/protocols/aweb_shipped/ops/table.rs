//! Each op's fields, and the reference's answer.

use super::request::{self, PinRequest, bytes32, head, json, members, party, typed};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::reference::{Refusal, did, signature};
use crate::protocols::aweb_shipped::reference::announcement::Announcement;
use crate::protocols::aweb_shipped::reference::log;
use crate::protocols::aweb_shipped::reference::trust::{self, Lookup, Outcome};
use crate::protocols::aweb_shipped::reference::{Status, Stop, envelope, message, text};
use crate::protocols::{Op, Role, Slot};

pub const IDENTITY: &str = "aweb-shipped.identity";
pub const DECODE_DID: &str = "aweb-shipped.decode_did";
pub const PAYLOAD: &str = "aweb-shipped.payload";
pub const SIGN: &str = "aweb-shipped.sign";
pub const VERIFY_ENVELOPE: &str = "aweb-shipped.verify_envelope";
pub const VERIFY_MESSAGE: &str = "aweb-shipped.verify_message";
pub const CHECK_SIGNATURE: &str = "aweb-shipped.check_signature";
pub const CHECK_RECIPIENT: &str = "aweb-shipped.check_recipient";
pub const CHECK_REGISTRY: &str = "aweb-shipped.check_registry";
pub const CHECK_PIN: &str = "aweb-shipped.check_pin";
pub const ANNOUNCEMENT_PAYLOAD: &str = "aweb-shipped.announcement_payload";
pub const STATE_HASH: &str = "aweb-shipped.state_hash";
pub const ENTRY_PAYLOAD: &str = "aweb-shipped.entry_payload";
pub const SIGN_ENTRY: &str = "aweb-shipped.sign_entry";
pub const VERIFY_HEAD: &str = "aweb-shipped.verify_head";
pub const VERIFY_LOG: &str = "aweb-shipped.verify_log";

const PASS: Role = Role::Verifier("status", &["verified", "verified_legacy", "verified_custodial"]);
const PUBLIC_KEY: Slot = Slot::bytes("public_key", "32 bytes");
const SEED: Slot = Slot::bytes("seed", "The private key: 32 bytes");
const ENVELOPE: Slot = Slot::json("envelope", "An object with the fields that are signed");
const BYTES: Slot = Slot::bytes("payload", "The bytes that are signed");
const SIGNATURE: Slot = Slot::json("signature", "Standard base64 with no padding");
const BEFORE: Slot = Slot::json("status", "The status from the pass before");
const STATUS: Slot = Slot::json("status", "`verified`, `failed` and so on, in lower case");
const FROM_DID: Slot = Slot::json("from_did", "The sender's did:key");
const FROM_ID: Slot = Slot::json("from_stable_id", "The sender's stable ID, or empty");
const ADDRESS: Slot = Slot::json("address", "The sender's full address");
const CONFIRMED: Slot =
    Slot::json("confirmed_current_key", "Whether a verified log ends at `from_did`");
const DID_AW: Slot = Slot::json("did_aw", "The identity's stable ID");
const CURRENT_KEY: Slot = Slot::json("current_did_key", "The identity's present key");
const ENTRY: Slot = Slot::json("entry", "An object with the nine members that are signed");
const HEAD: &str =
    "An entry verified earlier: `seq`, `entry_hash`, `state_hash`, `current_did_key`";

pub static OPS: &[Op] = &[
    Op {
        name: IDENTITY,
        about: "A key's did:key, and the did:aw of an identity that starts with it.",
        role: Role::Builder,
        input: &[PUBLIC_KEY],
        output: &[Slot::json("did", "The did:key"), Slot::json("stable_id", "The did:aw")],
        run: |input| {
            let key = bytes32(input, "public_key")?;
            let stable_id = did::stable_id(did::AW_PREFIX, &key);
            Ok(fields! { "did" => did::encode(&key), "stable_id" => stable_id })
        },
    },
    Op {
        name: DECODE_DID,
        about: "The key in a did:key.",
        role: Role::Parser,
        input: &[Slot::json("did", "A string")],
        output: &[PUBLIC_KEY],
        run: |input| {
            Ok(fields! { "public_key" => did::decode(input.str("did")?).map_err(refuse)? })
        },
    },
    Op {
        name: PAYLOAD,
        about: "The bytes that a sender signs.",
        role: Role::Builder,
        input: &[ENVELOPE],
        output: &[BYTES],
        run: |input| Ok(fields! { "payload" => payload(input)? }),
    },
    Op {
        name: SIGN,
        about: "Signs an envelope, and validates nothing.",
        role: Role::Builder,
        input: &[SEED, ENVELOPE],
        output: &[SIGNATURE],
        run: |input| {
            let signature = signature::sign(&bytes32(input, "seed")?, &payload(input)?);
            Ok(fields! { "signature" => signature })
        },
    },
    Op {
        name: VERIFY_ENVELOPE,
        about: "Checks an envelope's `signature` over its own fields.",
        role: PASS,
        input: &[ENVELOPE],
        output: &[STATUS],
        run: |input| Ok(passed(Status::Verified, envelope::verify(members(input, "envelope")?))),
    },
    Op {
        name: VERIFY_MESSAGE,
        about: "Checks that a delivered message shows what was signed, before any other pass.",
        role: PASS,
        input: &[
            Slot::json("kind", "`mail` or `chat`"),
            Slot::json("message", "One item of an inbox or of a chat's history"),
        ],
        output: &[STATUS, Slot::json("from_did", "If it verified, the signer").optional()],
        run: |input| {
            Ok(match message::open(typed(input, "kind")?, members(input, "message")?) {
                Ok(opened) => status(opened.status).with("from_did", &opened.claims["from_did"]),
                Err(stop) => status(stop.status),
            })
        },
    },
    Op {
        name: CHECK_SIGNATURE,
        about: "The first trust pass: the signature over the text that was signed.",
        role: PASS,
        input: &[
            Slot::bytes("signed_payload", "UTF-8 text"),
            SIGNATURE,
            FROM_DID,
            Slot::json("signing_key_id", "Null and empty mean absent").optional(),
        ],
        output: &[STATUS],
        run: |input| {
            let (payload, from_did) = (input.bytes("signed_payload")?, input.str("from_did")?);
            let checked = envelope::check_signature(payload, from_did, &request::object(input));
            Ok(passed(Status::Verified, checked))
        },
    },
    Op {
        name: CHECK_RECIPIENT,
        about: "The second trust pass: whether the message is for this receiver.",
        role: PASS,
        input: &[
            BEFORE,
            Slot::json("self_did", "The receiver's did:key, or empty"),
            Slot::json("self_stable_id", "The receiver's stable ID, or empty"),
            Slot::json("to_did", "From the message, or empty"),
            Slot::json("to_stable_id", "From the message, or empty"),
        ],
        output: &[STATUS],
        run: |input| {
            let checked = trust::check_recipient(party(input, "self")?, party(input, "to")?);
            Ok(passed(typed(input, "status")?, checked))
        },
    },
    Op {
        name: CHECK_REGISTRY,
        about: "The third trust pass: the sender's key against the registry's.",
        role: PASS,
        input: &[
            BEFORE,
            ADDRESS,
            FROM_DID,
            FROM_ID,
            Slot::json(
                "registry",
                "By stable ID, `outcome` and `current_did_key`. Any other ID is a `hard_error`",
            ),
        ],
        output: &[STATUS, CONFIRMED],
        run: check_registry,
    },
    Op {
        name: CHECK_PIN,
        about: "The fourth trust pass: the sender against the pins.",
        role: PASS,
        input: &[
            BEFORE,
            ADDRESS,
            FROM_DID,
            FROM_ID,
            Slot::json("announcements", "`rotation_announcement`, `replacement_announcement`")
                .optional(),
            Slot::json("agent", "`lifetime`, `custody`, and perhaps `controller_did`"),
            CONFIRMED,
            Slot::json("pins", "Each has `address`, `did`, and perhaps `stable_id`"),
            Slot::json("now", "Seconds since 1970"),
        ],
        output: &[STATUS, Slot::json("pins", "The pins afterwards, sorted by address")],
        run: |input| {
            let request = PinRequest::read(input)?;
            if !request.is_examined() {
                return Ok(request.held(request.status));
            }
            let checked = request.contact.check(&request.pins);
            Ok(checked.map_or_else(|stop| request.held(stop.status), |_| request.accepted()))
        },
    },
    Op {
        name: ANNOUNCEMENT_PAYLOAD,
        about: "The bytes that an old key or a controller signs.",
        role: Role::Builder,
        input: &[
            Slot::json("kind", "`rotation` or `replacement`"),
            Slot::json("announcement", "An object of strings"),
        ],
        output: &[BYTES],
        run: |input| {
            let kind: Announcement = typed(input, "kind")?;
            Ok(fields! { "payload" => kind.payload(members(input, "announcement")?) })
        },
    },
    Op {
        name: STATE_HASH,
        about: "The hash of an identity's state.",
        role: Role::Builder,
        input: &[DID_AW, CURRENT_KEY],
        output: &[Slot::json("state_hash", "Lower-case hex")],
        run: |input| {
            let hash = log::state_hash(input.str("did_aw")?, input.str("current_did_key")?);
            Ok(fields! { "state_hash" => hash })
        },
    },
    Op {
        name: ENTRY_PAYLOAD,
        about: "The bytes of a log entry that are hashed and signed.",
        role: Role::Builder,
        input: &[ENTRY],
        output: &[BYTES],
        run: |input| Ok(fields! { "payload" => log::payload(members(input, "entry")?) }),
    },
    Op {
        name: SIGN_ENTRY,
        about: "Hashes and signs a log entry.",
        role: Role::Builder,
        input: &[SEED, ENTRY],
        output: &[Slot::json("entry_hash", "Lower-case hex"), SIGNATURE],
        run: |input| {
            let payload = log::payload(members(input, "entry")?);
            let signature = signature::sign(&bytes32(input, "seed")?, &payload);
            Ok(fields! { "entry_hash" => sha256_hex(&payload), "signature" => signature })
        },
    },
    Op {
        name: VERIFY_HEAD,
        about: "Judges the registry's answer to a key lookup.",
        role: Role::Verifier("outcome", &[log::OK_VERIFIED]),
        input: &[
            Slot::json("resolution", "`did_aw`, `current_did_key`, and perhaps `log_head`"),
            Slot::json("cached", HEAD).optional(),
        ],
        output: &[Slot::json("outcome", "`OK_VERIFIED`, `OK_DEGRADED` or `HARD_ERROR`")],
        run: |input| judge_log(VERIFY_HEAD, input, &log_flaws(VERIFY_HEAD, input)?),
    },
    Op {
        name: VERIFY_LOG,
        about: "Verifies a whole identity log.",
        role: Role::Verifier("valid", &["true"]),
        input: &[
            DID_AW,
            Slot::json("entries", "Signed entries, oldest first"),
            Slot::json("checkpoint", HEAD).optional(),
        ],
        output: &[Slot::json("valid", "A boolean"), CURRENT_KEY.optional()],
        run: |input| judge_log(VERIFY_LOG, input, &log_flaws(VERIFY_LOG, input)?),
    },
];

fn refuse(refusal: Refusal) -> OpError {
    OpError::refuse(refusal.code, refusal.detail)
}

fn payload(input: &Fields) -> Result<Vec<u8>, OpError> {
    envelope::payload(members(input, "envelope")?).map_err(refuse)
}

pub fn status(status: Status) -> Fields {
    fields! { "status" => status.name() }
}

/// The status after a pass, which changes only one that was accepted.
fn passed<T>(before: Status, checked: Result<T, Stop>) -> Fields {
    status(checked.err().filter(|_| before.is_accepted()).map_or(before, |stop| stop.status))
}

fn check_registry(input: &Fields) -> Answer {
    let before: Status = typed(input, "status")?;
    let registry: std::collections::HashMap<String, Lookup> = typed(input, "registry")?;
    let unknown = Lookup { outcome: Outcome::HardError, current_did_key: String::new() };
    let look_up = |id: &str| registry.get(id).unwrap_or(&unknown).clone();
    let checked = trust::check_registry(party(input, "from")?, look_up);
    let is_confirmed = before.is_accepted() && matches!(checked, Ok(true));
    Ok(passed(before, checked).with("confirmed_current_key", is_confirmed))
}

/// All that is wrong with the input of [`VERIFY_HEAD`] or [`VERIFY_LOG`].
pub fn log_flaws(op: &str, input: &Fields) -> Result<Vec<Refusal>, OpError> {
    Ok(if op == VERIFY_HEAD {
        log::head_flaws(members(input, "resolution")?, head(input, "cached")?.as_ref())
    } else {
        let checkpoint = head(input, "checkpoint")?;
        log::log_flaws(input.str("did_aw")?, request::entries(input)?, checkpoint.as_ref())
            .collect()
    })
}

/// The answer of one who has found these flaws.
pub fn judge_log(op: &str, input: &Fields, flaws: &[Refusal]) -> Answer {
    Ok(match (op, flaws) {
        (VERIFY_HEAD, []) => {
            let cached = head(input, "cached")?;
            fields! { "outcome" => log::anchoring(json(input, "resolution"), cached.as_ref()) }
        }
        (VERIFY_HEAD, _) => fields! { "outcome" => log::HARD_ERROR },
        (_, []) => {
            let key = log::current_key(request::entries(input)?);
            fields! { "valid" => true, "current_did_key" => key }
        }
        _ => fields! { "valid" => false },
    })
}

/// What a delivered message's `signed_payload` says, whether or not its signature holds.
pub fn claims_in(message: &Json) -> Json {
    text(message, "signed_payload").parse().unwrap_or_default()
}

/// The reference's answer to one of these ops.
pub fn answer(op: &str, input: &Fields) -> Answer {
    let missing = || OpError::Error(format!("no op `{op}`"));
    (OPS.iter().find(|known| known.name == op).ok_or_else(missing)?.run)(input)
}
