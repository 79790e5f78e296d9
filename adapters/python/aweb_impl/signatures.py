"""Strict Ed25519, with keys as did:keys and signatures as unpadded base64."""

import base64
import re

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from .identifiers import decode_did, encode_did
from .values import Refused

# The last of the 86 letters carries two bits, and these four leave the other bits zero.
_SIGNATURE = re.compile("[A-Za-z0-9+/]{85}[AQgw]")

_P = 2**255 - 19
_ORDER_8_Y = 0x05FC536D880238B13933C6D305ACDFD5F098EFF289F4C345B027B2C28F95E826
_SMALL_ORDER_Y = {0, 1, _P - 1, _ORDER_8_Y, _P - _ORDER_8_Y}


class Signer:
    """The key pair of a seed."""

    def __init__(self, seed: bytes) -> None:
        if len(seed) != 32:
            raise Refused(f"a seed is 32 bytes, not {len(seed)}")
        self._key = Ed25519PrivateKey.from_private_bytes(seed)
        self.did = encode_did(self._key.public_key().public_bytes_raw())

    def sign(self, payload: bytes) -> str:
        return base64.b64encode(self._key.sign(payload)).decode().rstrip("=")


def signed_by(did: str, payload: bytes, signature: object) -> bool:
    """Whether `did` decodes, `signature` is a signature, and it holds."""
    public_key = decode_did(did)
    if public_key is None or not isinstance(signature, str) or not _SIGNATURE.fullmatch(signature):
        return False
    raw = base64.b64decode(signature + "==")
    # OpenSSL holds S below L, but takes weak points.
    if _is_weak(public_key) or _is_weak(raw[:32]):
        return False
    try:
        Ed25519PublicKey.from_public_bytes(public_key).verify(raw, payload)
    except InvalidSignature:
        return False
    return True


def _is_weak(point: bytes) -> bool:
    """Whether the point is not canonical, or of small order. Its y alone tells both."""
    y = int.from_bytes(point, "little") % 2**255
    return y >= _P or y in _SMALL_ORDER_Y
