"""The ClawDID identity log."""

import hashlib
import re
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeGuard

from . import identifiers
from .identifiers import decode_did, same_stable_id
from .signatures import signed_by
from .values import Object, canonical

_STATE = ("address", "current_did_key", "did_claw", "handle", "server")
_STRINGS = ("authorized_by", "did_claw", "new_did_key", "operation", "state_hash", "timestamp")
_BACK_LINKS = ("prev_entry_hash", "previous_did_key")

_HASH = re.compile("[0-9a-f]{64}")


class HeadStatus(StrEnum):
    OK_VERIFIED = "OK_VERIFIED"
    OK_DEGRADED = "OK_DEGRADED"
    HARD_ERROR = "HARD_ERROR"


@dataclass(frozen=True)
class Head:
    """The end of a log, as far as it has been verified."""

    seq: int
    entry_hash: str
    did: str

    def is_extended_by(self, entry: Object) -> bool:
        link = (entry["seq"], entry.get("prev_entry_hash"), entry["authorized_by"])
        return link == (self.seq + 1, self.entry_hash, self.did)


def state_hash(state: Object) -> str:
    return hashlib.sha256(_with_nulls(state, _STATE)).hexdigest()


def entry_payload(entry: Object) -> bytes:
    return _with_nulls(entry, ("seq", *_STRINGS, *_BACK_LINKS))


def entry_hash(entry: Object) -> str:
    return hashlib.sha256(entry_payload(entry)).hexdigest()


def is_entry(entry: object) -> TypeGuard[Object]:
    """Whether this is a signed entry that is valid when taken alone."""
    if not isinstance(entry, dict) or not _is_seq(entry.get("seq")):
        return False
    if not all(isinstance(entry.get(name), str) for name in _STRINGS):
        return False
    new_key = decode_did(entry["new_did_key"])
    return (
        new_key is not None
        and (_opens_log(entry, new_key) if entry["seq"] == 1 else _continues_log(entry))
        and entry.get("entry_hash") == entry_hash(entry)
        and signed_by(entry["authorized_by"], entry_payload(entry), entry.get("signature"))
    )


def current_did(stable_id: str, entries: object) -> str | None:
    """The key at the end of a whole log, or `None` if the log is not valid."""
    if not isinstance(entries, list):
        return None
    head: Head | None = None
    for entry in entries:
        if not is_entry(entry) or not same_stable_id(stable_id, entry["did_claw"]):
            return None
        if not (entry["seq"] == 1 if head is None else head.is_extended_by(entry)):
            return None
        head = Head(int(entry["seq"]), entry["entry_hash"], entry["new_did_key"])
    return None if head is None else head.did


def verify_head(stable_id: str, did: str, head: object, cached: Head | None) -> HeadStatus:
    """Checks the registry's answer that `did` is the current key of `stable_id`."""
    if decode_did(did) is None:
        return HeadStatus.HARD_ERROR
    if head is None:
        return HeadStatus.OK_DEGRADED
    if not (
        is_entry(head)
        and same_stable_id(stable_id, head["did_claw"])
        and head["new_did_key"] == did
    ):
        return HeadStatus.HARD_ERROR
    if cached is None:
        return HeadStatus.OK_VERIFIED if head["seq"] == 1 else HeadStatus.OK_DEGRADED
    if head["seq"] > cached.seq + 1:
        return HeadStatus.OK_DEGRADED
    unchanged = (head["seq"], head["entry_hash"]) == (cached.seq, cached.entry_hash)
    if unchanged or cached.is_extended_by(head):
        return HeadStatus.OK_VERIFIED
    return HeadStatus.HARD_ERROR


def _with_nulls(members: Object, names: tuple[str, ...]) -> bytes:
    return canonical({name: members.get(name) for name in names})


def _is_seq(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return 1 <= value < 2**53 and value == int(value)


def _opens_log(entry: Object, key: bytes) -> bool:
    return (
        entry["operation"] == "create"
        and all(entry.get(name) is None for name in _BACK_LINKS)
        and entry["authorized_by"] == entry["new_did_key"]
        and same_stable_id(identifiers.stable_id(identifiers.CLAW, key), entry["did_claw"])
    )


def _continues_log(entry: Object) -> bool:
    previous_hash = entry.get("prev_entry_hash")
    return (
        entry["operation"] != "create"
        and isinstance(previous_hash, str)
        and _HASH.fullmatch(previous_hash) is not None
        and entry.get("previous_did_key") == entry["authorized_by"]
    )
