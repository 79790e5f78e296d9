"""OC Vote as shipped: polls, ballots, reveals and commitments."""

from aweb_impl.values import Object

from . import lines, objects
from .lines import Refused


def object_id(root: Object) -> str:
    return lines.id_of(objects.canonical(objects.with_signature(root, "")))


def commit(poll_id: str, voter: str, option: str) -> str:
    lines.require_form(lines.HEX_32_BYTES, "poll_id", poll_id)
    fields = [("poll_id", poll_id), ("voter", voter), ("option", option)]
    return lines.id_of(lines.write("oc-vote/v0/commit", fields))


def sign(root: Object, private_key: str) -> Object:
    return objects.signed(root, object_id(root), private_key)


def verify(root: Object, poll_creator: str | None) -> tuple[str, str]:
    """The status and the ID."""
    objects.require_version(root, 0)
    found = object_id(root)
    return objects.status(root, _signer(root, poll_creator), found), found


def _signer(root: Object, poll_creator: str | None) -> str:
    match objects.string(root, "kind"):
        case "oc-vote/poll":
            return objects.string(root, "creator")
        case "oc-vote/ballot":
            return objects.string(root, "voter")
        case "oc-vote/reveal" if poll_creator is not None:
            return poll_creator
    raise Refused("an unknown kind, or a reveal without its poll's creator")
