"""The `aweb-shipped` suite against PyPI's `awid-service`, the owners' Python."""

from importlib.metadata import version

from awid import did, log, signing  # type: ignore[import-untyped]
from awid.federation_errors import FederationAuthorityError  # type: ignore[import-untyped]
from awid.identity_log_verify import (  # type: ignore[import-untyped]
    IdentityCheckpoint,
    verify_identity_head,
    verify_identity_log,
)
from serve import Fields, Reject, serve


def identity(given: Fields) -> Fields:
    key = given["public_key"]
    return {"did": did.did_from_public_key(key), "stable_id": did.stable_id_from_public_key(key)}


def decode_did(given: Fields) -> Fields:
    try:
        return {"public_key": did.public_key_from_did(given["did"])}
    except ValueError as error:
        raise Reject(error) from error


def payload(given: Fields) -> Fields:
    return {"payload": signing.canonical_payload(given["envelope"])}


def sign(given: Fields) -> Fields:
    return {"signature": signing.sign_message(given["seed"], payload(given)["payload"])}


def verify_envelope(given: Fields) -> Fields:
    return check_signature({**given["envelope"], "signed_payload": payload(given)["payload"]})


def check_signature(given: Fields) -> Fields:
    signer, signature = given.get("from_did"), given.get("signature")
    return {"status": signing.verify_signature(signer, given["signed_payload"], signature).value}


def state_hash(given: Fields) -> Fields:
    return {"state_hash": log.identity_state_hash(**given)}


def entry_payload(given: Fields) -> Fields:
    names = log.log_entry_payload.__annotations__.keys() - {"return"}
    return {"payload": log.log_entry_payload(**{name: given["entry"][name] for name in names})}


def sign_entry(given: Fields) -> Fields:
    signed = entry_payload(given)["payload"]
    signature = signing.sign_message(given["seed"], signed)
    return {"entry_hash": log.sha256_hex(signed), "signature": signature}


def checkpoint(head: Fields | None) -> IdentityCheckpoint | None:
    return None if head is None else IdentityCheckpoint(**head, revision=0)


def verify_head(given: Fields) -> Fields:
    resolution = given["resolution"]
    try:
        verify_identity_head(
            did_aw=resolution["did_aw"],
            current_did_key=resolution["current_did_key"],
            entry=resolution["log_head"],
            checkpoint=checkpoint(given.get("cached")),
        )
    except FederationAuthorityError as error:
        is_unanchored = error.reason == "sender_identity_unverifiable"
        return {"outcome": "OK_DEGRADED" if is_unanchored else "HARD_ERROR"}
    return {"outcome": "OK_VERIFIED"}


def verify_log(given: Fields) -> Fields:
    known = checkpoint(given.get("checkpoint"))
    try:
        last = verify_identity_log(
            did_aw=given["did_aw"], entries=given["entries"], checkpoint=known
        )
    except FederationAuthorityError:
        return {"valid": False}
    return {"valid": True, "current_did_key": last.current_did_key}


OPS = [
    identity,
    decode_did,
    payload,
    sign,
    verify_envelope,
    check_signature,
    state_hash,
    entry_payload,
    sign_entry,
    verify_head,
    verify_log,
]
serve("awid-service", version("awid-service"), {f"aweb-shipped.{op.__name__}": op for op in OPS})
