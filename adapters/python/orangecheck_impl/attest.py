"""OC Attest as shipped."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from . import lines, signatures
from .lines import require

HEADER = "orangecheck"
FIELDS = ("identities", "address", "purpose", "nonce", "issued_at", "ack")
PURPOSE = "portable reputation attestation (non-custodial)"
ACK = "I attest control of this address and bind it to my identities."
MAX_IDENTITIES_BYTES = 512


class Identity(NamedTuple):
    protocol: str
    identifier: str


class Attestation(NamedTuple):
    address: str
    identities: list[Identity]
    nonce: str
    issued_at: str
    extensions: Mapping[str, str]


def format_identities(identities: Iterable[Identity]) -> str:
    text = ",".join(sorted(":".join(_checked(identity)) for identity in identities))
    _check_size(text)
    return text


def parse_identities(text: str) -> list[Identity]:
    _check_size(text)
    parts = (item.partition(":") for item in text.split(",") if text)
    return [_checked(Identity(protocol, identifier)) for protocol, _, identifier in parts]


def bond(value: str) -> int:
    return lines.read_digits("bond", value)


def build(attestation: Attestation) -> bytes:
    address, identities, nonce, issued_at, extensions = attestation
    values = (format_identities(identities), address, PURPOSE, nonce, issued_at, ACK)
    present = sorted((name, value) for name, value in extensions.items() if value)
    message = lines.write(HEADER, [*zip(FIELDS, values, strict=True), *present])
    parse(message)
    return message


def parse(message: bytes) -> Attestation:
    header, fields = lines.read(message)
    require(header == HEADER, "another header")
    extensions = dict(lines.after(FIELDS, fields))
    values = dict(fields)

    identities = parse_identities(values["identities"])
    lines.require_sorted("identities", map(":".join, identities))
    _check_address(values["address"], extensions.get("network"))
    require(values["purpose"] == PURPOSE, "another purpose")
    lines.require_form(lines.NONCE, "nonce", values["nonce"])
    lines.require_timestamp(lines.ANY_PRECISION, "issued_at", values["issued_at"])
    require(values["ack"] == ACK, "another ack")

    lines.require_sorted("extensions", extensions)
    for name in extensions:
        lines.require_form("[!-9;-@\\[-~]+", "an extension's name", name)
    if "bond" in extensions:
        bond(extensions["bond"])
    return Attestation(
        values["address"], identities, values["nonce"], values["issued_at"], extensions
    )


def score(sats_bonded: object, days_unspent: object) -> float:
    sats = lines.whole_number("sats_bonded", sats_bonded)
    days = lines.whole_number("days_unspent", days_unspent)
    return round(math.log(1 + sats) * (1 + days / 30), 2)


def verify(message: bytes, signature: str, address: str) -> str:
    if parse(message).address != address:
        return "address_mismatch"
    return signatures.status(address, message, signature)


def _checked(identity: Identity) -> Identity:
    lines.require_form("[a-z0-9][a-z0-9_-]*", "a protocol", identity.protocol)
    lines.require_one_line("an identifier", identity.identifier)
    is_bare = identity.identifier == identity.identifier.strip().strip("\ufeff")
    require(identity.identifier and is_bare, "an identifier is empty or padded")
    require("," not in identity.identifier, "an identifier holds a comma")
    return identity


def _check_size(identities: str) -> None:
    require(len(identities.encode()) <= MAX_IDENTITIES_BYTES, "identities is too long")


def _check_address(address: str, network: str | None) -> None:
    lines.require_form(lines.VISIBLE_ASCII, "address", address)
    starts = ("tb1", "m", "n", "2") if network in ("testnet", "signet") else ("bc1", "1", "3")
    require(address.startswith(starts), "the address is of another network")
