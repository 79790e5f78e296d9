"""OC Lock as shipped: device statements and envelopes."""

from collections.abc import Mapping

from aweb_impl.values import Object

from . import lines, objects, signatures
from .lines import Line, Refused, require

BINDING_V2 = "oc-lock:device-bind:v2"
BINDING_V3 = "oc-lock:device-bind:v3"
REVOCATION = "oc-lock:device-revoke:v2"
FIELDS = {
    BINDING_V2: ("address", "device_pk", "device_id", "created_at"),
    BINDING_V3: ("address", "device_pk", "nostr_pk", "device_id", "created_at"),
    REVOCATION: ("address", "device_id", "revoked_at"),
}


def build_statement(header: str, values: Mapping[str, str]) -> bytes:
    message = lines.write(header, [(name, values[name]) for name in FIELDS[header]])
    parse_statement(message)
    return message


def parse_statement(message: bytes) -> tuple[str, list[Line]]:
    header, fields = lines.read(message.removesuffix(b"\n"), end="")
    require(header in FIELDS, "an unknown header")
    for name, value in lines.exactly(FIELDS[header], fields).items():
        if name.endswith("_pk"):
            lines.require_form(lines.HEX_32_BYTES, name, value)
        elif name.endswith("_at"):
            lines.require_timestamp(lines.ANY_PRECISION, name, value)
        else:
            lines.require_form(lines.VISIBLE_ASCII, name, value)
    return header, fields


def verify_statement(message: bytes, signature: str) -> str:
    _, fields = parse_statement(message)
    address, texts = dict(fields)["address"], {message, message.removesuffix(b"\n")}
    is_signed = any(signatures.status(address, text, signature) == "ok" for text in texts)
    return "ok" if is_signed else "sig_invalid"


def parse_envelope(text: bytes) -> Object:
    """The envelope, with its recipients in canonical order."""
    envelope = objects.parse(text)
    recipients = envelope.get("recipients")
    if not isinstance(recipients, list):
        raise Refused("recipients is not an array")
    return {**envelope, "recipients": sorted(recipients, key=_device_order)}


def envelope_id(envelope: Object) -> str:
    draft = {**objects.with_signature(envelope, ""), "id": ""}
    if draft.get("kind") in ("chat", "chat-seal"):
        draft["recipients"] = []
    return lines.id_of(objects.canonical(draft))


def sign(envelope: Object, private_key: str) -> Object:
    found = envelope_id(envelope)
    return objects.signed({**envelope, "id": found}, found, private_key)


def verify(envelope: Object) -> tuple[str, str]:
    """The status and the ID."""
    objects.require_version(envelope, 2)
    found, signer = envelope_id(envelope), objects.string(envelope, "from.address")
    return objects.status(envelope, signer, found, objects.string(envelope, "id")), found


def _device_order(recipient: Object) -> bytes:
    return objects.string(recipient, "device_id").encode("utf-16-be")
