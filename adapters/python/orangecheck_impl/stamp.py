"""OC Stamp as shipped."""

from typing import NamedTuple

from aweb_impl.values import Object

from . import lines, objects
from .lines import require

HEADER = "oc-stamp:v1"


class Stamp(NamedTuple):
    """The five values, in the order of their lines."""

    address: str
    content_hash: str
    content_length: int
    content_mime: str
    signed_at: str


def build(stamp: Stamp) -> bytes:
    fields = [(name, str(value)) for name, value in stamp._asdict().items()]
    message = lines.write(HEADER, fields, end="")
    parse(message)
    return message


def parse(message: bytes) -> Stamp:
    header, fields = lines.read(message, end="")
    require(header == HEADER, "another header")
    address, content_hash, length, mime, signed_at = lines.exactly(Stamp._fields, fields).values()
    lines.require_form(lines.VISIBLE_ASCII, "address", address)
    lines.require_form(f"sha256:{lines.HEX_32_BYTES}", "content_hash", content_hash)
    lines.require_form("0|[1-9][0-9]*", "content_length", length)
    lines.require_timestamp(f"({lines.MILLISECONDS})?", "signed_at", signed_at)
    return Stamp(
        address, content_hash, lines.read_digits("content_length", length), mime, signed_at
    )


def envelope(
    stamp: Stamp, signature: str, *, ref: object = None, stake: object = None, ots: object = None
) -> Object:
    return {
        "v": 1,
        "kind": "stamp",
        "id": lines.id_of(build(stamp)),
        "content": {
            "hash": stamp.content_hash,
            "length": stamp.content_length,
            "mime": stamp.content_mime,
            "ref": ref,
        },
        "signer": {"address": stamp.address, "alg": "bip322"},
        "signed_at": stamp.signed_at,
        "stake": stake,
        "ots": ots,
        "sig": {"alg": "bip322", "pubkey": stamp.address, "value": signature},
    }


def sign(stamp: Stamp, private_key: str) -> Object:
    draft = envelope(stamp, "")
    return objects.signed(draft, draft["id"], private_key)


def verify(root: Object) -> tuple[str, str]:
    """The status and the ID."""
    objects.require_version(root, 1)
    require(objects.string(root, "kind") == "stamp", "kind is not stamp")
    require(objects.string(root, "signer.alg") == "bip322", "signer.alg is not bip322")
    stamp = Stamp(
        objects.string(root, "signer.address"),
        objects.string(root, "content.hash"),
        lines.whole_number("content.length", objects.member(root, "content.length")),
        objects.string(root, "content.mime"),
        objects.string(root, "signed_at"),
    )
    found = lines.id_of(build(stamp))
    return objects.status(root, stamp.address, found, objects.string(root, "id")), found
