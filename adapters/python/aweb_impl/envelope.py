"""A message envelope: its payload, signing, and steps 1 to 6 of verification."""

import re
from datetime import datetime
from enum import StrEnum

from .identifiers import DID_KEY, same_stable_id
from .signatures import Signer, signed_by
from .values import Object, Refused, canonical, parse_object

_REQUIRED = (
    "from",
    "from_did",
    "to",
    "to_did",
    "type",
    "message_id",
    "subject",
    "body",
    "timestamp",
)
_SIGNED = (*_REQUIRED, "from_stable_id", "to_stable_id")

_UUID_4 = re.compile(
    "[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}", re.ASCII | re.IGNORECASE
)
_TIMESTAMP = re.compile(r"(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)Z", re.ASCII)


class Status(StrEnum):
    VERIFIED = "VERIFIED"
    VERIFIED_CUSTODIAL = "VERIFIED_CUSTODIAL"
    UNVERIFIED = "UNVERIFIED"
    FAILED = "FAILED"
    IDENTITY_MISMATCH = "IDENTITY_MISMATCH"
    DUPLICATE = "DUPLICATE"


def parse(text: bytes) -> Object:
    """The envelope's members, less those that are `null`."""
    return {name: value for name, value in parse_object(text).items() if value is not None}


def payload(envelope: Object) -> bytes:
    fields = {name: envelope[name] for name in _SIGNED if name in envelope}
    for name, value in fields.items():
        if not isinstance(value, str):
            raise Refused(f"{name} is not a string")
    return canonical(fields)


def sign(signer: Signer, envelope: Object, stable_id: str | None) -> str:
    """The signature. `stable_id` is the one that the signer has registered."""
    signed = payload(envelope)
    for name in _REQUIRED:
        if name not in envelope:
            raise Refused(f"{name} is absent")
    if envelope["from_did"] != signer.did:
        raise Refused("from_did is not the signer's did:key")
    if stable_id is not None and not same_stable_id(stable_id, envelope.get("from_stable_id")):
        raise Refused("from_stable_id is not the signer's stable ID")
    if envelope["type"] not in ("mail", "chat"):
        raise Refused("type is neither mail nor chat")
    if envelope["type"] == "chat" and envelope["subject"]:
        raise Refused("a chat message has a subject")
    if not _UUID_4.fullmatch(envelope["message_id"]):
        raise Refused("message_id is not a UUID of version 4")
    if not _is_timestamp(envelope["timestamp"]):
        raise Refused("timestamp is not a real UTC time in whole seconds")
    return signer.sign(signed)


def verify_signature(envelope: Object) -> Status:
    did = envelope.get("from_did")
    if "signature" not in envelope or not isinstance(did, str) or not did.startswith(DID_KEY):
        return Status.UNVERIFIED
    try:
        signed = payload(envelope)
    except Refused:
        return Status.FAILED
    return Status.VERIFIED if signed_by(did, signed, envelope["signature"]) else Status.FAILED


def changed_in_relay(sent: Object, delivered: Object) -> list[str]:
    # Canonical forms are compared because Python holds `true` equal to `1`.
    return [
        name
        for name in sorted((*_SIGNED, "signature"))
        if canonical(sent.get(name)) != canonical(delivered.get(name))
    ]


def _is_timestamp(text: str) -> bool:
    match = _TIMESTAMP.fullmatch(text)
    if match is None:
        return False
    year, month, day, hour, minute, second = map(int, match.groups())
    try:
        datetime(year, month, day, hour, minute, second)
    except ValueError:
        return False
    return True
