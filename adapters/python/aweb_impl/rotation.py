"""Rotation announcements."""

from .signatures import signed_by
from .values import canonical


def link_payload(old_did: str, new_did: str, timestamp: str) -> bytes:
    return canonical({"old_did": old_did, "new_did": new_did, "timestamp": timestamp})


def is_chain(links: object, pinned_did: str, from_did: str) -> bool:
    """Whether `links` hands the identity from `pinned_did` on to `from_did`."""
    if not isinstance(links, list) or not links:
        return False
    holder = pinned_did
    for link in links:
        match link:
            case {
                "old_did": str(old_did),
                "new_did": str(new_did),
                "timestamp": str(timestamp),
                "old_key_signature": signature,
            } if old_did == holder:
                if not signed_by(holder, link_payload(old_did, new_did, timestamp), signature):
                    return False
                holder = new_did
            case _:
                return False
    return holder == from_did
