//! The ops of the `aweb` suite.

pub mod choices;
pub mod leeway;
pub mod needs;
pub mod pairings;
pub mod request;

use self::request::{key, list, object, optional};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Fields, fields};
use crate::protocols::aweb::reference::envelope::Envelope;
use crate::protocols::aweb::reference::verify::{self as procedure, Status, Trust};
use crate::protocols::aweb::reference::{did, log, peer, rotation, signature};
use crate::protocols::{Op, Role, Slot};

pub const ENCODE_DID: &str = "aweb.encode_did";
pub const DECODE_DID: &str = "aweb.decode_did";
pub const STABLE_ID_CLAW: &str = "aweb.stable_id_claw";
pub const STABLE_ID_AW: &str = "aweb.stable_id_aw";
pub const PAYLOAD: &str = "aweb.payload";
pub const SIGN: &str = "aweb.sign";
pub const VERIFY_SIGNATURE: &str = "aweb.verify_signature";
pub const VERIFY: &str = "aweb.verify";
pub const CHECK_PEER: &str = "aweb.check_peer";
pub const CHECK_RELAY: &str = "aweb.check_relay";
pub const LINK_PAYLOAD: &str = "aweb.link_payload";
pub const SIGN_LINK: &str = "aweb.sign_link";
pub const VERIFY_CHAIN: &str = "aweb.verify_chain";
pub const STATE_HASH: &str = "aweb.state_hash";
pub const ENTRY_PAYLOAD: &str = "aweb.entry_payload";
pub const SIGN_ENTRY: &str = "aweb.sign_entry";
pub const VERIFY_ENTRY: &str = "aweb.verify_entry";
pub const VERIFY_LOG: &str = "aweb.verify_log";
pub const VERIFY_HEAD: &str = "aweb.verify_head";

const SEED: Slot = Slot::bytes("seed", "The private key, 32 bytes");
const PUBLIC_KEY: Slot = Slot::bytes("public_key", "An Ed25519 public key, 32 bytes");
const DID: Slot = Slot::json("did", "A did:key");
const STABLE_ID: Slot = Slot::json("stable_id", "A `did:claw` or `did:aw`");
const ENVELOPE: Slot = Slot::bytes("envelope", "A message, as a JSON text");
const SIGNED_BYTES: Slot = Slot::bytes("payload", "The canonical bytes");
const SIGNATURE: Slot = Slot::json("signature", "Standard base64 with no padding");
const PINS: Slot = Slot::json("pins", "Each has `address`, `did` and any `stable_id`");
const SEEN: Slot = Slot::json("seen", "Each has `from`, `from_did`, `message_id` and `at`");
const REGISTRY_DID: Slot = Slot::json("registry_did", "ClawDID's key for the stable ID").optional();
const NEW_DID: Slot = Slot::json("new_did", "The key that takes over");
const TIMESTAMP: Slot = Slot::json("timestamp", "When it takes over");
const ENTRY: Slot = Slot::json("entry", "A log entry");
const CURRENT_DID: Slot = Slot::json("current_did", "The stable ID's current key");
const VALID: Slot = Slot::json("valid", "`true` or `false`");

const IS_VALID: Role = Role::Verifier("valid", &["true"]);

pub const OPS: &[Op] = &[
    Op {
        name: ENCODE_DID,
        about: "Gives the did:key of a public key.",
        role: Role::Builder,
        input: &[PUBLIC_KEY],
        output: &[DID],
        run: |input| Ok(fields! { "did" => did::encode(&key(input, "public_key")?) }),
    },
    Op {
        name: DECODE_DID,
        about: "Gives the public key in a did:key.",
        role: Role::Parser,
        input: &[DID],
        output: &[PUBLIC_KEY],
        run: |input| Ok(fields! { "public_key" => did::decode(input.str("did")?)? }),
    },
    Op {
        name: STABLE_ID_CLAW,
        about: "Gives the `did:claw` of an identity's first key.",
        role: Role::Builder,
        input: &[PUBLIC_KEY],
        output: &[STABLE_ID],
        run: |input| stable_id(did::CLAW_PREFIX, input),
    },
    Op {
        name: STABLE_ID_AW,
        about: "Gives the `did:aw` of an identity's first key.",
        role: Role::Builder,
        input: &[PUBLIC_KEY],
        output: &[STABLE_ID],
        run: |input| stable_id(did::AW_PREFIX, input),
    },
    Op {
        name: PAYLOAD,
        about: "Gives the bytes of a message that are signed.",
        role: Role::Builder,
        input: &[ENVELOPE],
        output: &[SIGNED_BYTES],
        run: |input| Ok(fields! { "payload" => envelope(input, "envelope")?.payload()? }),
    },
    Op {
        name: SIGN,
        about: "Signs a well-formed message.",
        role: Role::Builder,
        input: &[
            SEED,
            ENVELOPE,
            Slot::json("stable_id", "The signer's registered stable ID").optional(),
        ],
        output: &[SIGNATURE],
        run: sign,
    },
    Op {
        name: VERIFY_SIGNATURE,
        about: "Checks a message's signature offline: steps 1 to 6.",
        role: Role::Verifier("status", &["VERIFIED"]),
        input: &[ENVELOPE],
        output: &[Slot::json("status", "`VERIFIED`, `UNVERIFIED` or `FAILED`")],
        run: verify_signature,
    },
    Op {
        name: VERIFY,
        about: "Runs the whole verification procedure, and gives the receiver's new state.",
        role: Role::Verifier("status", &["VERIFIED", "VERIFIED_CUSTODIAL"]),
        input: &[
            ENVELOPE,
            Slot::json("receiver", "Its `did`, `previous_dids` and any `stable_id`"),
            PINS,
            SEEN,
            Slot::json("now", "The receiver's clock, in seconds"),
            Slot::json("window", "The dedup window, in seconds"),
            Slot::json("lifetime", "`persistent` or `ephemeral`"),
            Slot::json("custody", "`self`, `custodial` or `unknown`"),
            REGISTRY_DID,
        ],
        output: &[
            Slot::json("status", "One of the page's five statuses, or `DUPLICATE`"),
            Slot::json("deliver", "Whether the message is delivered"),
            Slot::json("rotated", "Whether the pin moved to another key"),
            Slot::json("degraded", "Whether a stable ID went without its cross-check"),
            PINS,
            SEEN.optional(),
        ],
        run: verify,
    },
    Op {
        name: CHECK_PEER,
        about: "Decides whether to send to the key that a server gave for an address.",
        role: Role::Verifier("decision", &["SEND"]),
        input: &[
            DID,
            STABLE_ID.optional(),
            REGISTRY_DID,
            Slot::json("pin", "The pinned `did` and any `stable_id`").optional(),
        ],
        output: &[Slot::json("decision", "`SEND`, `WARN` or `HARD_ERROR`")],
        run: check_peer,
    },
    Op {
        name: CHECK_RELAY,
        about: "Lists the fields that a relay had to leave alone and changed.",
        role: Role::Verifier("changed", &["[]"]),
        input: &[
            Slot::bytes("sent", "The envelope that was sent"),
            Slot::bytes("delivered", "The envelope that arrived"),
        ],
        output: &[Slot::json("changed", "Names of fields, sorted")],
        run: check_relay,
    },
    Op {
        name: LINK_PAYLOAD,
        about: "Gives the bytes of a rotation link that are signed.",
        role: Role::Builder,
        input: &[Slot::json("old_did", "The key that is given up"), NEW_DID, TIMESTAMP],
        output: &[SIGNED_BYTES],
        run: |input| Ok(fields! { "payload" => link_payload(input.str("old_did")?, input)? }),
    },
    Op {
        name: SIGN_LINK,
        about: "Signs a rotation link with the old key.",
        role: Role::Builder,
        input: &[SEED, NEW_DID, TIMESTAMP],
        output: &[SIGNATURE],
        run: sign_link,
    },
    Op {
        name: VERIFY_CHAIN,
        about: "Says whether rotation links lead from a pinned key to a sender's.",
        role: IS_VALID,
        input: &[
            Slot::json("pinned_did", "The key that is trusted"),
            Slot::json("from_did", "The sender's key"),
            Slot::json("links", "The links, oldest first"),
        ],
        output: &[VALID],
        run: verify_chain,
    },
    Op {
        name: STATE_HASH,
        about: "Hashes what the registry maps a stable ID to.",
        role: Role::Builder,
        input: &[Slot::json("state", "The mapping")],
        output: &[Slot::json("state_hash", "SHA-256, in lower-case hex")],
        run: |input| Ok(fields! { "state_hash" => log::state_hash(object(input, "state")?) }),
    },
    Op {
        name: ENTRY_PAYLOAD,
        about: "Gives the bytes of a log entry that are signed, and their hash.",
        role: Role::Builder,
        input: &[ENTRY],
        output: &[SIGNED_BYTES, Slot::json("entry_hash", "SHA-256, in lower-case hex")],
        run: entry_payload,
    },
    Op {
        name: SIGN_ENTRY,
        about: "Signs a log entry.",
        role: Role::Builder,
        input: &[SEED, ENTRY],
        output: &[SIGNATURE],
        run: sign_entry,
    },
    Op {
        name: VERIFY_ENTRY,
        about: "Says whether a signed log entry is valid by itself.",
        role: IS_VALID,
        input: &[ENTRY],
        output: &[VALID],
        run: |input| Ok(fields! { "valid" => log::check_entry(input.json("entry")?).is_ok() }),
    },
    Op {
        name: VERIFY_LOG,
        about: "Says whether a whole log is valid, and gives its current key.",
        role: IS_VALID,
        input: &[STABLE_ID, Slot::json("entries", "The signed entries, oldest first")],
        output: &[VALID, CURRENT_DID.optional()],
        run: verify_log,
    },
    Op {
        name: VERIFY_HEAD,
        about: "Checks the registry's answer against the last head that was verified.",
        role: Role::Verifier("status", &["OK_VERIFIED"]),
        input: &[
            STABLE_ID,
            CURRENT_DID,
            Slot::json("head", "The newest signed entry").optional(),
            Slot::json("cached", "`seq`, `entry_hash` and `did` of the last head").optional(),
        ],
        output: &[Slot::json("status", "`OK_VERIFIED`, `OK_DEGRADED` or `HARD_ERROR`")],
        run: verify_head,
    },
];

fn envelope(input: &Fields, name: &str) -> Result<Envelope, OpError> {
    Ok(Envelope::parse(input.bytes(name)?)?)
}

fn stable_id(prefix: &str, input: &Fields) -> Answer {
    Ok(fields! { "stable_id" => did::stable_id(prefix, &key(input, "public_key")?) })
}

fn sign(input: &Fields) -> Answer {
    let stable_id: Option<String> = optional(input, "stable_id")?;
    let signature =
        envelope(input, "envelope")?.sign(&key(input, "seed")?, stable_id.as_deref())?;
    Ok(fields! { "signature" => signature })
}

fn verify_signature(input: &Fields) -> Answer {
    let stop = procedure::verify_signature(&envelope(input, "envelope")?).err();
    Ok(fields! { "status" => stop.map_or(Status::Verified, |stop| stop.status).name() })
}

fn verify(input: &Fields) -> Answer {
    let (context, state) = (request::context(input)?, request::state(input)?);
    Ok(match procedure::verify(&envelope(input, "envelope")?, &context, &state) {
        Ok(it) => request::outcome(it.status, it.trust == Trust::Rotated, it.degraded, &it.state),
        Err(stop) => request::outcome(stop.status, false, false, &state),
    })
}

fn check_peer(input: &Fields) -> Answer {
    let registry_did: Option<String> = optional(input, "registry_did")?;
    let (resolved, pin) = (request::peer(input)?, optional(input, "pin")?);
    let decision = peer::check(&resolved, registry_did.as_deref(), pin.as_ref());
    Ok(fields! { "decision" => decision.name() })
}

fn check_relay(input: &Fields) -> Answer {
    let changed = envelope(input, "sent")?.changed_in(&envelope(input, "delivered")?);
    Ok(fields! { "changed" => Json::from_iter(changed) })
}

fn link_payload(old_did: &str, input: &Fields) -> Result<Vec<u8>, OpError> {
    Ok(rotation::payload(old_did, input.str("new_did")?, input.str("timestamp")?))
}

fn sign_link(input: &Fields) -> Answer {
    let seed = key(input, "seed")?;
    let payload = link_payload(&did::of_seed(&seed), input)?;
    Ok(fields! { "signature" => signature::sign(&seed, &payload) })
}

fn verify_chain(input: &Fields) -> Answer {
    let (pinned_did, from_did) = (input.str("pinned_did")?, input.str("from_did")?);
    let checked = rotation::check_chain(pinned_did, from_did, list(input, "links")?);
    Ok(fields! { "valid" => checked.is_ok() })
}

fn entry_payload(input: &Fields) -> Answer {
    let payload = log::payload(object(input, "entry")?);
    Ok(fields! { "payload" => &payload[..], "entry_hash" => sha256_hex(&payload) })
}

fn sign_entry(input: &Fields) -> Answer {
    let payload = log::payload(object(input, "entry")?);
    Ok(fields! { "signature" => signature::sign(&key(input, "seed")?, &payload) })
}

fn verify_log(input: &Fields) -> Answer {
    Ok(match log::check_log(input.str("stable_id")?, list(input, "entries")?) {
        Ok(current_did) => fields! { "valid" => true, "current_did" => current_did },
        Err(_) => fields! { "valid" => false },
    })
}

fn verify_head(input: &Fields) -> Answer {
    let (stable_id, current_did) = (input.str("stable_id")?, input.str("current_did")?);
    let (head, cached) = (request::or_null(input, "head")?, optional(input, "cached")?);
    let status = log::check_head(stable_id, current_did, head, cached.as_ref());
    Ok(fields! { "status" => status.name() })
}
