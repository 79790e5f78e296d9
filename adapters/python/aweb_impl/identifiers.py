"""did:keys and stable IDs."""

import hashlib
import re

import base58

from .values import Refused

DID_KEY = "did:key:z"
CLAW = "did:claw:"
AW = "did:aw:"

_ED25519_CODEC = b"\xed\x01"
# Any 34 bytes that start with the codec take 47 digits. The pattern also keeps out the trailing
# white space that the library would strip.
_DID = re.compile(DID_KEY + "([1-9A-HJ-NP-Za-km-z]{47})")


def encode_did(public_key: bytes) -> str:
    return DID_KEY + base58.b58encode(_ED25519_CODEC + _checked(public_key)).decode()


def decode_did(did: str) -> bytes | None:
    """The public key, or `None` for a string that `encode_did` cannot give."""
    match = _DID.fullmatch(did)
    if match is None:
        return None
    data = base58.b58decode(match[1])
    codec, public_key = data[:2], data[2:]
    return public_key if codec == _ED25519_CODEC and len(public_key) == 32 else None


def stable_id(prefix: str, public_key: bytes) -> str:
    return prefix + base58.b58encode(hashlib.sha256(_checked(public_key)).digest()[:20]).decode()


def same_stable_id(wanted: str, given: str | None) -> bool:
    """Whether `given` is present, and differs from `wanted` in nothing but the two prefixes."""
    return given is not None and _spelled_claw(wanted) == _spelled_claw(given)


def _spelled_claw(text: str) -> str:
    return CLAW + text.removeprefix(AW) if text.startswith(AW) else text


def _checked(public_key: bytes) -> bytes:
    if len(public_key) != 32:
        raise Refused(f"a public key is 32 bytes, not {len(public_key)}")
    return public_key
