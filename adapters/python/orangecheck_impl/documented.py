"""The `documented` profile: one grammar under five headers."""

import re
from collections.abc import Mapping, Sequence

from . import lines, signatures
from .lines import Line, require

HEADERS = ("orangecheck", "orangecheck-auth", "oc-lock-device-binding-v0", "oc-stamp", "oc-vote")
ATTEST_FIELDS = ("identities", "address", "purpose", "nonce", "issued_at")
ATTEST_ACK = "I attest control of this address and bind it to my identities."

# Unicode's White_Space, less the control characters, which no value holds.
_SPACE = re.compile("[ \xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")


def build(header: str, fields: Sequence[Line], extensions: Mapping[str, str], ack: str) -> bytes:
    message = lines.write(header, [*fields, *sorted(extensions.items()), ("ack", ack)])
    parse(message)
    return message


def build_attest(
    identities: Sequence[str], values: Mapping[str, str], extensions: Mapping[str, str]
) -> bytes:
    for identifier in identities:
        require(identifier and "," not in identifier, "an identifier is empty or holds a comma")
    fields = [("identities", ",".join(sorted(identities)))]
    fields += [(name, values[name]) for name in ATTEST_FIELDS[1:]]
    return build("orangecheck", fields, extensions, ATTEST_ACK)


def parse(message: bytes) -> tuple[str, list[Line]]:
    header, fields = lines.read(message)
    require(header in HEADERS, "an unknown header")
    require(fields and fields[-1][0] == "ack", "the last line is not ack")
    for name, value in fields:
        _check_line(name, value)
    if header == "orangecheck":
        extensions = lines.after(ATTEST_FIELDS, fields[:-1])
        lines.require_sorted("extensions", (name for name, _ in extensions))
        require(fields[-1][1] == ATTEST_ACK, "another ack")
    if header == "orangecheck-auth":
        require({"audience", "expires_at"} <= dict(fields).keys(), "no audience or no expires_at")
    return header, fields


def verify(message: bytes, signature: str, address: str) -> str:
    _, fields = parse(message)
    if dict(fields).get("address", address) != address:
        return "address_mismatch"
    return signatures.status(address, message, signature)


def _check_line(name: str, value: str) -> None:
    lines.require_form("[a-z][a-z0-9_]*", "a name", name)
    require(not _SPACE.search(value[:1] + value[-1:]), f"{name} has white space at an end")
    if name == "nonce":
        lines.require_form(lines.NONCE, name, value)
    if name.endswith("_at"):
        lines.require_timestamp(lines.MILLISECONDS, name, value)
    if name == "identities" and value:
        require(not _SPACE.search(value), "identities holds white space")
        for item in value.split(","):
            protocol, _, identifier = item.partition(":")
            require(protocol and identifier, "an identity is not protocol:identifier")
