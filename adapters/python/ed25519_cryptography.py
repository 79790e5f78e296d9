"""The `ed25519` suite against PyPI's `cryptography`."""

from collections.abc import Callable
from importlib.metadata import version
from typing import TypeVar

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from serve import Fields, Reject, serve

Key = TypeVar("Key")


def load(loader: Callable[[bytes], Key], data: bytes) -> Key:
    try:
        return loader(data)
    except ValueError as error:
        raise Reject(error) from error


def derive(request: Fields) -> Fields:
    key = load(Ed25519PrivateKey.from_private_bytes, request["seed"])
    return {"public_key": key.public_key().public_bytes_raw()}


def sign(request: Fields) -> Fields:
    key = load(Ed25519PrivateKey.from_private_bytes, request["seed"])
    return {"signature": key.sign(request["message"])}


def verify(request: Fields) -> Fields:
    key = load(Ed25519PublicKey.from_public_bytes, request["public_key"])
    try:
        key.verify(request["signature"], request["message"])
    except InvalidSignature:
        return {"valid": False}
    return {"valid": True}


serve(
    "cryptography",
    version("cryptography"),
    {"ed25519.derive": derive, "ed25519.sign": sign, "ed25519.verify": verify},
)
