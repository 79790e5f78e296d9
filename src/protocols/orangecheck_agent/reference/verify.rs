//! Verification (8 and 9, and 2.2 of the sub-delegation page). The main type is [`Verifier`].
//!
//! No anchor is verified here, so by 9.3 each one counts as absent.

use super::subscope::is_within;
use super::{Check, Envelope, Failure, Kind, Mode, Scope, envelope, message, registry};
use crate::engine::primitives::json::Json;
use crate::engine::support::text::quote;
use crate::protocols::orangecheck::reference::{Status, check_signature, object, values};

/// The most sub-delegations under one root.
pub const MAX_DEPTH: usize = 5;

#[derive(Debug, Clone, Copy)]
pub struct Verifier {
    pub mode: Mode,
    pub checks_signatures: bool,
    /// In milliseconds since 1970. An audit has no clock.
    pub now: Option<i64>,
    /// How far an action's `signed_at` may be from `now`, in milliseconds.
    pub max_skew: i64,
}

/// An action, and all that it is held against.
pub struct Claim<'a> {
    pub action: &'a Json,
    pub root: &'a Json,
    pub chain: &'a [Json],
    pub revocations: &'a [Json],
}

impl Verifier {
    /// Steps 1 to 6. They are also steps 3a to 3d of a link, and step 8 of an action.
    pub fn envelope<'a>(
        &self,
        kind: Kind,
        json: &'a Json,
        found: &mut Vec<Failure>,
    ) -> Option<Envelope<'a>> {
        found.extend(Check::Version.unless(json["v"] == 1.into(), "`v` is not 1"));
        let it = Envelope::read(kind, json).map_err(|failure| found.push(failure)).ok()?;
        found.extend(shape(&it));
        found.extend(message::failures(kind, &it.message));
        if it.stated_id() != it.id {
            let detail =
                format!("`id` is {}, but its members give {}", quote(it.stated_id()), it.id);
            found.push(Check::Id.fails(detail));
        }
        if kind.is_grant() {
            found.extend(message::scope_failures(&it.scopes(), self.mode));
        }
        found.extend(self.signature(&it, it.stated_id()));
        if let (Some(now), Some(issued), Some(expires)) =
            (self.now, it.time("issued_at"), it.time("expires_at"))
        {
            found.extend(Check::NotYetValid.unless(issued <= now, "it is not issued yet"));
            found.extend(Check::Expired.unless(now < expires, "it has expired"));
        }
        Some(it)
    }

    fn signature(&self, it: &Envelope, id: &str) -> Option<Failure> {
        let signature = it.json["sig"]["value"].as_str().unwrap_or_default();
        let holds = !self.checks_signatures
            || check_signature(it.signer(), id.as_bytes(), signature) == Status::Ok;
        Check::Signature.unless(holds, "the signature does not verify")
    }

    /// Step 3 of a chain.
    pub fn link<'a>(
        &self,
        json: &'a Json,
        parent: &Envelope,
        found: &mut Vec<Failure>,
    ) -> Option<Envelope<'a>> {
        let link = self.envelope(Kind::Subdelegation, json, found)?;
        let (cites, follows) =
            (link.value("parent_id") == parent.stated_id(), link.signer() == parent.value("agent"));
        found.extend(Check::ParentId.unless(cites, "`parent_id` is not its parent's ID"));
        found.extend(Check::Principal.unless(follows, "its principal is not its parent's agent"));

        let starts_within = parent.time("issued_at") <= link.time("issued_at");
        let ends_within = link.time("expires_at") <= parent.time("expires_at");
        found.extend(Check::StartsEarlier.unless(starts_within, "it starts before its parent"));
        found.extend(Check::EndsLater.unless(ends_within, "it ends after its parent"));

        let granted = grants(parent);
        let narrows = grants(&link).iter().all(|own| granted.iter().any(|it| is_within(own, it)));
        found.extend(Check::Escalated.unless(narrows, "a scope is within none of its parent's"));
        Some(link)
    }

    /// Live verification, or an audit (8.6) where there is no clock.
    pub fn action(&self, claim: &Claim, found: &mut Vec<Failure>) -> Option<()> {
        found.extend(Check::Depth.unless(claim.chain.len() <= MAX_DEPTH, "the chain is too deep"));
        let mut links = vec![self.envelope(Kind::Delegation, claim.root, found)?];
        for json in claim.chain {
            links.push(self.link(json, links.last()?, found)?);
        }
        let mut stamp = Vec::new();
        let action = self.envelope(Kind::Action, claim.action, &mut stamp);
        let stamp = stamp.into_iter().map(|failure| Failure { in_action: true, ..failure });
        let Some(action) = action else {
            found.extend(stamp);
            return None;
        };
        let revoked = self.revoked(&links, claim.revocations, action.time("signed_at"));
        let authority = self.authority(&action, links.last()?);
        // The two pages give these three steps in opposite orders.
        match claim.chain.is_empty() {
            true => found.extend(revoked.into_iter().chain(stamp).chain(authority)),
            false => found.extend(authority.into_iter().chain(stamp).chain(revoked)),
        }
        Some(())
    }

    /// Steps 9 to 12a.
    fn authority(&self, action: &Envelope, leaf: &Envelope) -> Vec<Failure> {
        let mut found = Vec::new();
        let cites = action.value("delegation_id") == leaf.stated_id();
        found.extend(Check::DelegationId.unless(cites, "it cites another delegation"));
        let is_agent = action.signer() == leaf.value("agent");
        found.extend(Check::Agent.unless(is_agent, "its signer is not the agent"));

        let signed = action.time("signed_at");
        let (issued, expires) = (leaf.time("issued_at"), leaf.time("expires_at"));
        found
            .extend(Check::BeforeWindow.unless(issued <= signed, "it was signed before the grant"));
        found.extend(Check::AfterWindow.unless(signed < expires, "it was signed after the expiry"));
        let is_fresh = self.now.zip(signed).is_none_or(|(a, b)| (a - b).abs() <= self.max_skew);
        found.extend(Check::Stale.unless(is_fresh, "it was not signed just now"));

        let (exercised, failures) = registry::read(action.value("scope_exercised"), self.mode);
        found.extend(failures);
        let Some(exercised) = exercised else { return found };
        let mut admitting = grants(leaf);
        admitting.retain(|granted| is_within(&exercised, granted));
        let derived = bound_to_content(exercised, action);
        found.extend(match admitting.is_empty() {
            true => Some(Check::Denied.fails("its scope is within none of those granted")),
            false => Check::Content.unless(
                admitting.iter().any(|granted| is_within(&derived, granted)),
                "its content is outside the grant",
            ),
        });
        found
    }

    /// Step 7, for every link.
    fn revoked(&self, links: &[Envelope], all: &[Json], signed: Option<i64>) -> Vec<Failure> {
        let of_revocation = |json: &Json| {
            let target = json["delegation_id"].as_str();
            let link = links.iter().find(|link| Some(link.stated_id()) == target)?;
            let effective = message::millis(json["signed_at"].as_str()?)?;
            let check = match self.now {
                _ if Some(effective) < signed => Check::RevokedBefore,
                Some(now) if effective <= now => Check::RevokedSince,
                _ => return None,
            };
            self.revocation(json, link).is_empty().then(|| check.fails("a link is revoked"))
        };
        all.iter().filter_map(of_revocation).collect()
    }

    /// 9.1 and 9.5: only the signed bytes decide, and not the reason among them.
    pub fn revocation(&self, json: &Json, target: &Envelope) -> Vec<Failure> {
        let it = match Envelope::read(Kind::Revocation, json) {
            Ok(it) => it,
            Err(failure) => return vec![failure],
        };
        let cites = it.value("delegation_id") == target.stated_id();
        let may_revoke = [target.value("principal"), target.value("agent")].contains(&it.signer());
        let checks = [
            object::string(json, "sig.value").err().map(Failure::from),
            Check::Date.unless(it.time("signed_at").is_some(), "`signed_at` is no time"),
            Check::DelegationId.unless(cites, "it revokes another delegation"),
            Check::Revoker.unless(may_revoke, "its signer is neither principal nor agent"),
            self.signature(&it, &it.id),
        ];
        checks.into_iter().flatten().collect()
    }
}

/// The members that the message does not hold (4.4).
fn shape(it: &Envelope) -> Vec<Failure> {
    let json = it.json;
    let actors: &[_] = if it.kind.is_grant() { &["principal", "agent"] } else { &["signer"] };
    let is_bip322 = |name: &&str| json[name]["alg"].as_str() == Some("bip322");
    let has_bond = json.get("bond").is_some();
    let names_a_bond = json["bond"].is_null() || it.value("bond_attestation") != "none";
    let checks = [
        Check::Kind
            .unless(envelope::kind_of(json) == Some(it.kind), "`kind` names another envelope"),
        Check::Form.unless(values::is_hex(it.stated_id(), 64), "`id` is 64 lower-case hex digits"),
        Check::Algorithm
            .unless(actors.iter().chain(&["sig"]).all(is_bip322), "every `alg` is `bip322`"),
        Check::Pubkey.unless(
            json["sig"]["pubkey"].as_str() == Some(it.signer()),
            "`sig.pubkey` is not the address of its signer",
        ),
        object::string(json, "sig.value").err().map(Failure::from),
        Check::Form.unless(names_a_bond, "a bond has an `attestation_id`"),
        Check::BondOnLink
            .unless(it.kind != Kind::Subdelegation || !has_bond, "a sub-delegation has no `bond`"),
    ];
    checks.into_iter().flatten().collect()
}

/// The scopes of a grant that parse. Any other has failed step 4.
fn grants(grant: &Envelope) -> Vec<Scope> {
    grant.scopes().into_iter().filter_map(|text| Scope::parse(text).ok()).collect()
}

/// Step 12a: what the action's own content says replaces what its scope claims.
fn bound_to_content(exercised: Scope, action: &Envelope) -> Scope {
    if exercised.name != "stamp:sign" {
        return exercised;
    }
    let mime = action.value("content_mime").split(';').next().unwrap_or_default();
    exercised
        .with("mime", &mime.trim().to_ascii_lowercase())
        .with("max_bytes", action.value("content_length"))
        .with(registry::PREFIX_KEY, action.value("content_hash").trim_start_matches("sha256:"))
}
