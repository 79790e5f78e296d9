"""The offline functions of PyPI's `orangecheck`, the owners' SDK.

It verifies attestations and challenges by calling a web service, and has no Attest parser and no
Lock, Stamp or Vote, so those ops are not declared.
"""

from collections.abc import Callable
from dataclasses import asdict
from importlib.metadata import version
from typing import ParamSpec, TypeVar

import orangecheck
from serve import Fields, Reject, serve

P = ParamSpec("P")
T = TypeVar("T")


def call(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """The SDK refuses with a plain `ValueError`. A subclass, such as a codec's, is a crash."""
    try:
        return function(*args, **kwargs)
    except ValueError as error:
        if type(error) is ValueError:
            raise Reject(error) from error
        raise


def text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        raise Reject("the SDK takes text, so these bytes cannot reach it") from error


def format_identities(request: Fields) -> Fields:
    return {"formatted": call(orangecheck.format_identities, request["identities"]).encode()}


def parse_identities(request: Fields) -> Fields:
    bindings = call(orangecheck.parse_identities, text(request["formatted"]))
    return {"identities": [asdict(binding) for binding in bindings]}


def bond(request: Fields) -> Fields:
    sats = orangecheck.read_bond_extension(request["value"])
    if sats is None:
        raise Reject("read_bond_extension gave None")
    return {"sats": sats}


def build(request: Fields) -> Fields:
    return {"message": call(orangecheck.build_canonical_message, **request).encode()}


def attestation_id(request: Fields) -> Fields:
    return {"id": orangecheck.attestation_id(text(request["message"]))}


def score(request: Fields) -> Fields:
    return {"score": call(orangecheck.score_v0, request["sats_bonded"], request["days_unspent"])}


def verify_signature(request: Fields) -> Fields:
    address, message, signature = request["address"], text(request["message"]), request["signature"]
    return {"valid": orangecheck.verify_bip322_signature(address, message, signature)}


serve(
    "orangecheck",
    version("orangecheck"),
    {
        "orangecheck.attest.format_identities": format_identities,
        "orangecheck.attest.parse_identities": parse_identities,
        "orangecheck.attest.bond": bond,
        "orangecheck.attest.build": build,
        "orangecheck.attest.id": attestation_id,
        "orangecheck.attest.score": score,
        "bip322.verify": verify_signature,
    },
)
