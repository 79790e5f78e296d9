//! The fields of each op.

use super::names::*;
use super::request::run;
use crate::protocols::{Op, Role, Slot};

const PRINCIPAL: Slot = Slot::json("principal", "The address that grants.");
const AGENT: Slot = Slot::json("agent", "The address that may act.");
const SCOPES: Slot = Slot::json("scopes", "Scope strings, not yet canonical or sorted.");
const ISSUED_AT: Slot = Slot::json("issued_at", "A timestamp, kept as written.");
const EXPIRES_AT: Slot = Slot::json("expires_at", "A timestamp, kept as written.");
const NONCE: Slot = Slot::json("nonce", "32 hex digits.");
const ADDRESS: Slot = Slot::json("address", "The signer's address.");
const SIGNED_AT: Slot = Slot::json("signed_at", "A timestamp, kept as written.");
const DELEGATION_ID: Slot = Slot::json("delegation_id", "The ID of a grant.");
const ID: Slot = Slot::json("id", "The message's SHA-256, in hex.");
const MESSAGE: &[Slot] = &[Slot::bytes("message", "The canonical message."), ID];

const MODE: Slot = Slot::json("mode", "`strict`, the default, or `permissive`.").optional();
const SKIP: Slot =
    Slot::json("skip_signatures", "If true, every signature counts as valid.").optional();
const NOW: Slot = Slot::json("now", "The time of verification.");
const ACTION: Slot = Slot::json("action", "The action's envelope.");
const DELEGATION: Slot = Slot::json("delegation", "The root delegation's envelope.");
const CHAIN: Slot =
    Slot::json("chain", "Sub-delegations, from the root down. The limit is five.").optional();
const REVOCATIONS: Slot =
    Slot::json("revocations", "Every revocation that was found; none is verified yet.").optional();
const JUDGE: Role = Role::Verifier("valid", &["true"]);
const VERDICT: &[Slot] = &[
    Slot::json("valid", "Whether every check passed."),
    Slot::json("code", "If not, the error code, such as `E_EXPIRED`.").optional(),
];

macro_rules! op {
    ($name:ident, $role:expr, $about:literal, $input:expr, $output:expr) => {
        Op {
            name: $name,
            about: $about,
            role: $role,
            input: $input,
            output: $output,
            run: |input| run($name, input),
        }
    };
}

pub const OPS: &[Op] = &[
    op!(
        BUILD_DELEGATION,
        Role::Builder,
        "Builds a delegation's message and ID.",
        &[
            PRINCIPAL,
            AGENT,
            SCOPES,
            Slot::json("bond", "Null, or an object with `sats` and `attestation_id`."),
            ISSUED_AT,
            EXPIRES_AT,
            NONCE
        ],
        MESSAGE
    ),
    op!(
        BUILD_SUBDELEGATION,
        Role::Builder,
        "Builds a sub-delegation's message and ID.",
        &[
            Slot::json("parent_id", "The ID of the grant that it narrows."),
            PRINCIPAL,
            AGENT,
            SCOPES,
            ISSUED_AT,
            EXPIRES_AT,
            NONCE
        ],
        MESSAGE
    ),
    op!(
        BUILD_ACTION,
        Role::Builder,
        "Builds an action's message and ID.",
        &[
            ADDRESS,
            Slot::json("content_hash", "`sha256:` and 64 hex digits."),
            Slot::json("content_length", "A number of bytes."),
            Slot::json("content_mime", "A media type."),
            SIGNED_AT,
            DELEGATION_ID,
            Slot::json("scope_exercised", "A scope string in canonical form.")
        ],
        MESSAGE
    ),
    op!(
        BUILD_REVOCATION,
        Role::Builder,
        "Builds a revocation's message and ID.",
        &[ADDRESS, DELEGATION_ID, Slot::json("reason", "Text, which may be empty."), SIGNED_AT],
        MESSAGE
    ),
    op!(
        CANONICALIZE,
        Role::Builder,
        "Gives an envelope's canonical bytes.",
        &[Slot::json("envelope", "An envelope of any of the four kinds.")],
        &[Slot::bytes("canonical", "RFC 8785 with `scopes` sorted, and a final LF.")]
    ),
    op!(
        SIGN,
        Role::Builder,
        "Computes an envelope's ID and signs it.",
        &[
            Slot::json("envelope", "An envelope whose `id` and `sig.value` are empty."),
            Slot::json("private_key", "The signer's key, in WIF.")
        ],
        &[ID, Slot::json("signature", "The text of `sig.value`.")]
    ),
    op!(
        IDENTIFY,
        Role::Parser,
        "Gives the ID of a well-formed message or envelope, and verifies no signature.",
        &[Slot::bytes("document", "A canonical message, or the JSON text of an envelope.")],
        &[ID, Slot::json("not_checked", "What it claims that needs a network.").optional()]
    ),
    op!(
        PARSE_SCOPE,
        Role::Parser,
        "Parses a scope, holds it against the registry, and gives its canonical form.",
        &[Slot::json("scope", "A scope string."), MODE],
        &[Slot::json("canonical", "The canonical scope string.")]
    ),
    op!(
        IS_SUBSCOPE,
        Role::Verifier("within", &["true"]),
        "Tells whether one scope lies within another.",
        &[Slot::json("exercised", "A scope string."), Slot::json("granted", "Another."), MODE],
        &[Slot::json("within", "False too if `parse_scope` refuses either.")]
    ),
    op!(
        VERIFY_DELEGATION,
        JUDGE,
        "Verifies a delegation: steps 1 to 6 of section 8.",
        &[DELEGATION, NOW, MODE, SKIP],
        VERDICT
    ),
    op!(
        VERIFY_SUBDELEGATION,
        JUDGE,
        "Verifies one link of a chain against its parent.",
        &[
            Slot::json("subdelegation", "The link's envelope."),
            Slot::json("parent", "A grant that has been verified."),
            NOW,
            MODE,
            SKIP
        ],
        VERDICT
    ),
    op!(
        VERIFY_ACTION,
        JUDGE,
        "Decides whether to act on an action now. No anchor can be verified.",
        &[
            ACTION,
            DELEGATION,
            CHAIN,
            REVOCATIONS,
            NOW,
            Slot::json("max_skew_seconds", "The freshness bound; by default 120.").optional(),
            MODE,
            SKIP
        ],
        VERDICT
    ),
    op!(
        AUDIT_ACTION,
        JUDGE,
        "Checks a past action as of its own `signed_at`. No anchor can be verified.",
        &[ACTION, DELEGATION, CHAIN, REVOCATIONS, MODE, SKIP],
        VERDICT
    ),
    op!(
        VERIFY_REVOCATION,
        JUDGE,
        "Tells whether a revocation revokes a grant.",
        &[
            Slot::json("revocation", "The revocation's envelope."),
            Slot::json("delegation", "A delegation or sub-delegation that has been verified."),
            SKIP
        ],
        VERDICT
    ),
];
