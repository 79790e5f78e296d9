"""The `bip322` suite against PyPI's `bip322`, a binding of version 0.0.11 of the Rust crate."""

from importlib.metadata import version

from bip322 import VerificationError, verify_simple_encoded
from serve import Fields, Reject, serve


def verify(request: Fields) -> Fields:
    try:
        message = request["message"].decode()
    except UnicodeDecodeError as error:
        raise Reject("the library takes a message as text") from error
    try:
        # It returns None for a valid signature, although its type stub promises a bool.
        verify_simple_encoded(request["address"], message, request["signature"])
    except VerificationError as error:
        return {"valid": False, "reason": ascii(error)}
    return {"valid": True}


serve("bip322", version("bip322"), {"bip322.verify": verify})
