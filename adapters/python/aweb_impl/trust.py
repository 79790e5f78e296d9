"""Whom to believe: steps 7 to 11 on receiving, and the checks of Path 1 before sending."""

from dataclasses import dataclass
from enum import StrEnum

from .envelope import Status, verify_signature
from .identifiers import same_stable_id
from .rotation import is_chain
from .values import Object


@dataclass(frozen=True)
class Identity:
    """A key, with the stable ID behind it if there is one. A pin is one of these."""

    did: str
    stable_id: str | None

    def rules_out(self, claimed: "Identity") -> bool:
        """Whether this pin holds a stable ID that `claimed` lacks."""
        return self.stable_id is not None and not same_stable_id(self.stable_id, claimed.stable_id)

    def is_contradicted_by(self, registry_did: str | None) -> bool:
        return self.stable_id is not None and registry_did not in (None, self.did)

    def follows_registry_to(self, claimed: "Identity", registry_did: str | None) -> bool:
        """Whether ClawDID says that this pin's stable ID now has the claimed key."""
        return self.stable_id is not None and registry_did == claimed.did


@dataclass(frozen=True)
class Seen:
    """A message in the dedup window."""

    address: str
    did: str
    message_id: str
    at: int


@dataclass(frozen=True)
class Sender:
    """What resolution says of the sender."""

    ephemeral: bool
    custodial: bool
    registry_did: str | None


@dataclass(frozen=True)
class Outcome:
    status: Status
    rotated: bool = False
    degraded: bool = False

    @property
    def deliver(self) -> bool:
        return self.status in (Status.VERIFIED, Status.VERIFIED_CUSTODIAL, Status.UNVERIFIED)


@dataclass
class Receiver:
    """An agent's inbox. Only a verified message changes `pins` and `seen`."""

    identity: Identity
    previous_dids: list[str]
    pins: dict[str, Identity]
    seen: list[Seen]
    window: int

    def receive(self, envelope: Object, sender: Sender, now: int) -> Outcome:
        status = verify_signature(envelope)
        if status is not Status.VERIFIED:
            return Outcome(status)

        claimed = Identity(envelope["from_did"], envelope.get("from_stable_id"))
        if claimed.is_contradicted_by(sender.registry_did):
            return Outcome(Status.IDENTITY_MISMATCH)

        # Step 7.
        if "from" not in envelope or not self._is_recipient_of(envelope):
            return Outcome(Status.FAILED)

        # Step 8.
        address, message_id = envelope["from"], envelope.get("message_id")
        live = [item for item in self.seen if now - item.at <= self.window]
        if any(
            (item.address, item.did, item.message_id) == (address, claimed.did, message_id)
            for item in live
        ):
            return Outcome(Status.DUPLICATE)

        # Steps 9 and 10.
        rotated = False
        if not sender.ephemeral:
            pin = self.pins.get(address, claimed)
            if pin.rules_out(claimed):
                return Outcome(Status.IDENTITY_MISMATCH)
            rotated = pin.did != claimed.did
            if rotated and not (
                _announces_rotation(envelope, pin.did)
                or pin.follows_registry_to(claimed, sender.registry_did)
            ):
                return Outcome(Status.IDENTITY_MISMATCH)
            self.pins[address] = claimed

        self.seen = live
        if message_id is not None:
            self.seen.append(Seen(address, claimed.did, message_id, now))

        # Step 11.
        return Outcome(
            Status.VERIFIED_CUSTODIAL if sender.custodial else Status.VERIFIED,
            rotated=rotated,
            degraded=claimed.stable_id is not None and sender.registry_did is None,
        )

    def _is_recipient_of(self, envelope: Object) -> bool:
        if envelope.get("to_did") not in (self.identity.did, *self.previous_dids):
            return False
        own, named = self.identity.stable_id, envelope.get("to_stable_id")
        return own is None or named is None or same_stable_id(own, named)


def _announces_rotation(envelope: Object, pinned_did: str) -> bool:
    chains = (envelope.get("rotation_announcements"), [envelope.get("rotation_announcement")])
    return any(is_chain(links, pinned_did, envelope["from_did"]) for links in chains)


class Decision(StrEnum):
    SEND = "SEND"
    WARN = "WARN"
    HARD_ERROR = "HARD_ERROR"


def check_peer(resolved: Identity, registry_did: str | None, pin: Identity | None) -> Decision:
    """Whether to send to the identity that the server gave for an address."""
    if resolved.is_contradicted_by(registry_did):
        return Decision.HARD_ERROR
    if pin is None:
        return Decision.SEND
    if pin.rules_out(resolved):
        return Decision.WARN
    if pin.did == resolved.did or pin.follows_registry_to(resolved, registry_did):
        return Decision.SEND
    return Decision.WARN
