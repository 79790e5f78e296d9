//! Implementations that leave out one check.

use crate::protocols::Fault;
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::ops::request::examine;
use crate::protocols::orangecheck_agent::reference::Check::{self, *};
use crate::protocols::orangecheck_agent::reference::Failure;

const ACTIONS: &[&str] = &[VERIFY_ACTION, AUDIT_ACTION];
const LINKS: &[&str] = &[VERIFY_SUBDELEGATION, VERIFY_ACTION, AUDIT_ACTION];
const GRANTS: &[&str] = &[VERIFY_DELEGATION, VERIFY_SUBDELEGATION, VERIFY_ACTION, AUDIT_ACTION];
const SCOPES: &[&str] = &[
    PARSE_SCOPE,
    IS_SUBSCOPE,
    VERIFY_DELEGATION,
    VERIFY_SUBDELEGATION,
    VERIFY_ACTION,
    AUDIT_ACTION,
];

/// A name, a cause, a fix, the ops, and the checks that are left out.
type Row = (&'static str, &'static str, &'static str, &'static [&'static str], &'static [Check]);

const ROWS: &[Row] = &[
    (
        "orangecheck.agent.line-breaks-built",
        "a value may add a line to a message",
        "refuse CR and LF in every value",
        BUILDERS,
        &[LineBreak],
    ),
    (
        "orangecheck.agent.any-reason-signed",
        "any reason is signed",
        "sign at most 128 bytes of printable ASCII",
        &[SIGN],
        &[Reason],
    ),
    (
        "orangecheck.agent.registry-ignored",
        "strict mode takes what is not registered",
        "hold products, verbs and keys against the registry",
        SCOPES,
        &[Unregistered],
    ),
    (
        "orangecheck.agent.any-spelling",
        "typed values may have any spelling",
        "apply rule 4 of section 7.2",
        SCOPES,
        &[Spelling],
    ),
    (
        "orangecheck.agent.any-version",
        "`v` is not checked",
        "refuse any `v` but the number 1",
        GRANTS,
        &[Version],
    ),
    (
        "orangecheck.agent.any-kind",
        "`kind` is not checked",
        "compare `kind` with that of the envelope expected",
        GRANTS,
        &[Kind],
    ),
    (
        "orangecheck.agent.any-algorithm",
        "`alg` is not checked",
        "demand `bip322` of both actors and of `sig`",
        GRANTS,
        &[Algorithm],
    ),
    (
        "orangecheck.agent.any-date",
        "dates that do not exist are taken",
        "check each timestamp against the calendar",
        GRANTS,
        &[Date],
    ),
    (
        "orangecheck.agent.no-longest-window",
        "a delegation may last more than 365 days",
        "refuse more than 31,536,000 seconds",
        GRANTS,
        &[TooLong],
    ),
    (
        "orangecheck.agent.bond-on-link",
        "a sub-delegation may have a bond",
        "refuse its `bond` member",
        LINKS,
        &[BondOnLink],
    ),
    (
        "orangecheck.agent.stated-id-trusted",
        "the ID that an envelope states is trusted",
        "compute it from the signed members",
        GRANTS,
        &[Id],
    ),
    (
        "orangecheck.agent.signatures-unchecked",
        "signatures are not verified",
        "verify each one against its signer and ID",
        VERIFIERS,
        &[Signature],
    ),
    (
        "orangecheck.agent.valid-before-issue",
        "a grant holds before its issue",
        "compare the clock with `issued_at` too",
        GRANTS,
        &[NotYetValid],
    ),
    (
        "orangecheck.agent.never-expires",
        "a grant holds after its expiry",
        "compare the clock with `expires_at`",
        GRANTS,
        &[Expired],
    ),
    (
        "orangecheck.agent.action-without-clock",
        "an action's grants are not held against the clock",
        "run step 6 on every link",
        &[VERIFY_ACTION],
        &[NotYetValid, Expired],
    ),
    (
        "orangecheck.agent.any-depth",
        "a chain may have any depth",
        "refuse more than five sub-delegations",
        ACTIONS,
        &[Depth],
    ),
    (
        "orangecheck.agent.any-parent",
        "`parent_id` is not checked",
        "compare it with the ID of the link before",
        LINKS,
        &[ParentId],
    ),
    (
        "orangecheck.agent.anyone-delegates",
        "anyone may sign a sub-delegation",
        "compare its principal with its parent's agent",
        LINKS,
        &[Principal],
    ),
    (
        "orangecheck.agent.link-starts-earlier",
        "a link may start before its parent",
        "compare `issued_at` too",
        LINKS,
        &[StartsEarlier],
    ),
    (
        "orangecheck.agent.link-ends-later",
        "a link may outlast its parent",
        "compare `expires_at`",
        LINKS,
        &[EndsLater],
    ),
    (
        "orangecheck.agent.link-escalates",
        "a link may grant more than its parent",
        "find a parent's scope for each of its own",
        LINKS,
        &[Escalated],
    ),
    (
        "orangecheck.agent.any-delegation",
        "`delegation_id` is not checked",
        "compare it with the grant's ID",
        &[VERIFY_ACTION, AUDIT_ACTION, VERIFY_REVOCATION],
        &[DelegationId],
    ),
    (
        "orangecheck.agent.anyone-acts",
        "anyone may sign an action",
        "compare its signer with the grant's agent",
        ACTIONS,
        &[Agent],
    ),
    (
        "orangecheck.agent.action-at-any-time",
        "an action may be signed outside its grant's window",
        "run step 11",
        ACTIONS,
        &[BeforeWindow, AfterWindow],
    ),
    (
        "orangecheck.agent.never-stale",
        "an action is never stale",
        "bound the distance from `signed_at` to the clock",
        &[VERIFY_ACTION],
        &[Stale],
    ),
    (
        "orangecheck.agent.any-scope",
        "the exercised scope is not held against the grant",
        "run step 12",
        ACTIONS,
        &[Denied],
    ),
    (
        "orangecheck.agent.claim-trusted",
        "the agent's claim about its content is trusted",
        "take type, size and hash from `content`",
        ACTIONS,
        &[Content],
    ),
    (
        "orangecheck.agent.revocations-ignored",
        "revocations stop no action",
        "run step 7 on every link",
        ACTIONS,
        &[RevokedBefore, RevokedSince],
    ),
    (
        "orangecheck.agent.backdating-works",
        "an action escapes a revocation by claiming an earlier time",
        "compare the revocation with the clock too",
        &[VERIFY_ACTION],
        &[RevokedSince],
    ),
    (
        "orangecheck.agent.anyone-revokes",
        "anyone's revocation is called valid",
        "take only the principal's and the agent's",
        &[VERIFY_REVOCATION],
        &[Revoker],
    ),
];

pub fn all() -> Vec<Fault> {
    let of_row = |&(name, cause, fix, ops, checks): &Row| {
        overlooking(name, cause, fix, ops, move |it| checks.contains(&it.check))
    };
    let mut all: Vec<_> = ROWS.iter().map(of_row).collect();
    all.push(overlooking(
        "orangecheck.agent.only-the-action-signed",
        "only the action's own signature is verified",
        "verify those of the root and of every link too",
        ACTIONS,
        |it| it.check == Signature && !it.in_action,
    ));
    all.push(overlooking(
        "orangecheck.agent.action-not-authenticated",
        "an action's own ID and signature are not checked",
        "run step 8",
        ACTIONS,
        |it| it.in_action && matches!(it.check, Id | Signature),
    ));
    all
}

fn overlooking(
    name: &'static str,
    cause: &'static str,
    fix: &'static str,
    ops: &'static [&'static str],
    overlooks: impl Fn(&Failure) -> bool + Send + Sync + 'static,
) -> Fault {
    Fault::new(name, cause, fix, ops, move |op, input| {
        let mut examined = examine(op, input)?;
        examined.failures.retain(|failure| !overlooks(failure));
        examined.answer(op)
    })
}
