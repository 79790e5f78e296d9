"""The auth challenge as shipped."""

from collections.abc import Mapping

from . import lines, signatures
from .lines import require

HEADER = "orangecheck-auth"
FIELDS = ("address", "nonce", "issued_at", "expires_at", "ack")
OPTIONAL = ("audience", "purpose")
ACK = "I authorize this session under the OrangeCheck auth challenge."


def build(values: Mapping[str, str]) -> bytes:
    fields = [(name, ACK if name == "ack" else values[name]) for name in FIELDS]
    fields += [(name, values[name]) for name in OPTIONAL if values.get(name)]
    message = lines.write(HEADER, fields)
    parse(message)
    return message


def parse(message: bytes) -> dict[str, str]:
    header, fields = lines.read(message)
    require(header == HEADER, "another header")
    extensions = dict(lines.after(FIELDS, fields))
    values = dict(fields)

    lines.require_form(lines.VISIBLE_ASCII, "address", values["address"])
    lines.require_form(lines.NONCE, "nonce", values["nonce"])
    for name in ("issued_at", "expires_at"):
        lines.require_timestamp(lines.WHOLE_SECONDS, name, values[name])
    require(values["ack"] == ACK, "another ack")

    lines.require_sorted("extensions", extensions)
    for name, value in extensions.items():
        lines.require_form(lines.VISIBLE_ASCII, "an extension's name", name)
        require(name == name.lower(), "an extension's name holds a capital")
        require(value, f"{name} is empty")
    return values


def verify(
    message: bytes, signature: str, now: str, expected: Mapping[str, str]
) -> tuple[str, str]:
    """The status, and the address that the challenge names."""
    values = parse(message)
    address = values["address"]
    lines.require_timestamp(f"({lines.MILLISECONDS})?", "now", now)
    if _instant(now) > _instant(values["expires_at"]):
        return "expired", address
    if _instant(now) < _instant(values["issued_at"]):
        return "not_yet_valid", address
    for name in ("nonce", *OPTIONAL):
        if name in expected and expected[name] != values.get(name):
            return f"{name}_mismatch", address
    return signatures.status(address, message, signature), address


def _instant(timestamp: str) -> tuple[str, int]:
    # Fields of fixed width, the largest first, compare as text.
    seconds, _, milliseconds = timestamp.removesuffix("Z").partition(".")
    return seconds, int(milliseconds or 0)
