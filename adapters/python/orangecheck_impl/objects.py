"""The signed JSON objects of Lock, Stamp and Vote."""

from typing import Any

from aweb_impl import values
from aweb_impl.values import Object

from . import lines, signatures
from .lines import Refused, require


def parse(text: bytes) -> Object:
    try:
        return values.parse_object(text)
    except values.Refused as refusal:
        raise Refused(refusal) from refusal


def canonical(value: Object) -> bytes:
    return values.canonical(value) + b"\n"


def member(root: Object, path: str) -> object:
    """The value at a path such as `sig.alg`."""
    value: Any = root
    for name in path.split("."):
        require(isinstance(value, dict) and name in value, f"no {path}")
        value = value[name]
    return value


def string(root: Object, path: str) -> str:
    value = member(root, path)
    if not isinstance(value, str):
        raise Refused(f"{path} is not a string")
    return value


def require_version(root: Object, version: int) -> None:
    require(lines.whole_number("v", member(root, "v")) == version, f"v is not {version}")


def with_signature(root: Object, value: str) -> Object:
    require(isinstance(root.get("sig"), dict), "sig is not an object")
    return {**root, "sig": {**root["sig"], "value": value}}


def signed(root: Object, object_id: str, private_key: str) -> Object:
    signature = signatures.sign(string(root, "sig.pubkey"), object_id.encode(), private_key)
    return with_signature(root, signature)


def status(root: Object, signer: str, object_id: str, stated_id: str | None = None) -> str:
    """The last steps of every `verify`. A malformed `sig` is refused before IDs are compared."""
    require(string(root, "sig.alg") == "bip322", "sig.alg is not bip322")
    pubkey, signature = string(root, "sig.pubkey"), string(root, "sig.value")
    if stated_id not in (None, object_id):
        return "id_mismatch"
    if pubkey != signer:
        return "sig_invalid"
    return signatures.status(signer, object_id.encode(), signature)
