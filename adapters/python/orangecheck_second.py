"""Every op of the `orangecheck-*` suites, on the second implementation in `orangecheck_impl`."""

from collections.abc import Callable
from importlib.metadata import version

from orangecheck_impl import attest, auth, documented, lines, lock, objects, stamp, vote
from orangecheck_impl.lines import Refused
from serve import Fields, Op, Reject, serve

OPS: dict[str, Op] = {}


def op(name: str, bad_input: str | None = None) -> Callable[[Op], Op]:
    """Declares an op. `Refused` becomes the status `bad_input`, or else a refusal.

    No other exception does, so a bug never passes.
    """

    def declare(function: Op) -> Op:
        def answer(request: Fields) -> Fields:
            try:
                return function(request)
            except Refused as refusal:
                if bad_input is None:
                    raise Reject(refusal) from refusal
                return {"status": bad_input}

        OPS[f"orangecheck.{name}"] = answer
        return function

    return declare


def verdict(status: str, found: str, name: str = "id") -> Fields:
    return {"status": status, name: found} if status == "ok" else {"status": status}


def read_identities(request: Fields) -> list[attest.Identity]:
    return [attest.Identity(item["protocol"], item["identifier"]) for item in request["identities"]]


def write_identities(identities: list[attest.Identity]) -> list[Fields]:
    return [identity._asdict() for identity in identities]


def read_stamp(request: Fields) -> stamp.Stamp:
    length = lines.whole_number("content_length", request["content_length"])
    values = {name: request[name] for name in stamp.Stamp._fields}
    return stamp.Stamp(**values)._replace(content_length=length)


@op("documented.id")
@op("attest.id")
def message_id(request: Fields) -> Fields:
    return {"id": lines.id_of(request["message"])}


@op("documented.build")
def documented_build(request: Fields) -> Fields:
    fields = [(name, value) for name, value in request["fields"]]
    extensions = request.get("extensions", {})
    return {"message": documented.build(request["header"], fields, extensions, request["ack"])}


@op("documented.build_attest")
def documented_build_attest(request: Fields) -> Fields:
    extensions = request.get("extensions", {})
    return {"message": documented.build_attest(request["identities"], request, extensions)}


@op("documented.parse", "decode_error")
def documented_parse(request: Fields) -> Fields:
    header, fields = documented.parse(request["message"])
    return {"status": "ok", "header": header, "fields": fields}


@op("documented.verify", "decode_error")
def documented_verify(request: Fields) -> Fields:
    status = documented.verify(request["message"], request["signature"], request["address"])
    return {"status": status}


@op("attest.format_identities")
def attest_format_identities(request: Fields) -> Fields:
    return {"formatted": attest.format_identities(read_identities(request)).encode()}


@op("attest.parse_identities")
def attest_parse_identities(request: Fields) -> Fields:
    identities = attest.parse_identities(lines.decode(request["formatted"]))
    return {"identities": write_identities(identities)}


@op("attest.bond")
def attest_bond(request: Fields) -> Fields:
    return {"sats": attest.bond(request["value"])}


@op("attest.build")
def attest_build(request: Fields) -> Fields:
    attestation = attest.Attestation(
        address=request["address"],
        identities=read_identities(request),
        nonce=request["nonce"],
        issued_at=request["issued_at"],
        extensions=request.get("extensions", {}),
    )
    return {"message": attest.build(attestation)}


@op("attest.parse", "decode_error")
def attest_parse(request: Fields) -> Fields:
    found = attest.parse(request["message"])
    return {"status": "ok", **found._asdict(), "identities": write_identities(found.identities)}


@op("attest.score")
def attest_score(request: Fields) -> Fields:
    return {"score": attest.score(request["sats_bonded"], request["days_unspent"])}


@op("attest.verify", "decode_error")
def attest_verify(request: Fields) -> Fields:
    return {"status": attest.verify(request["message"], request["signature"], request["address"])}


@op("auth.build")
def auth_build(request: Fields) -> Fields:
    return {"message": auth.build(request)}


@op("auth.verify", "malformed")
def auth_verify(request: Fields) -> Fields:
    expected = {
        name.removeprefix("expected_"): value
        for name, value in request.items()
        if name.startswith("expected_")
    }
    found = auth.verify(request["message"], request["signature"], request["now"], expected)
    return verdict(*found, name="address")


@op("lock.build_binding")
def lock_build_binding(request: Fields) -> Fields:
    header = lock.BINDING_V3 if "nostr_pk" in request else lock.BINDING_V2
    return {"message": lock.build_statement(header, request)}


@op("lock.build_revocation")
def lock_build_revocation(request: Fields) -> Fields:
    return {"message": lock.build_statement(lock.REVOCATION, request)}


@op("lock.parse_statement", "decode_error")
def lock_parse_statement(request: Fields) -> Fields:
    header, fields = lock.parse_statement(request["message"])
    return {"status": "ok", "header": header, "fields": fields}


@op("lock.verify_statement", "decode_error")
def lock_verify_statement(request: Fields) -> Fields:
    return {"status": lock.verify_statement(request["message"], request["signature"])}


@op("lock.canonicalize")
def lock_canonicalize(request: Fields) -> Fields:
    return {"canonical": objects.canonical(lock.parse_envelope(request["json"]))}


@op("lock.id")
def lock_id(request: Fields) -> Fields:
    return {"id": lock.envelope_id(lock.parse_envelope(request["json"]))}


@op("lock.sign")
def lock_sign(request: Fields) -> Fields:
    envelope = lock.parse_envelope(request["json"])
    return {"json": objects.canonical(lock.sign(envelope, request["private_key"]))}


@op("lock.verify", "decode_error")
def lock_verify(request: Fields) -> Fields:
    return verdict(*lock.verify(lock.parse_envelope(request["json"])))


@op("stamp.build")
def stamp_build(request: Fields) -> Fields:
    message = stamp.build(read_stamp(request))
    return {"message": message, "id": lines.id_of(message)}


@op("stamp.parse", "decode_error")
def stamp_parse(request: Fields) -> Fields:
    return {"status": "ok", **stamp.parse(request["message"])._asdict()}


@op("stamp.build_envelope")
def stamp_build_envelope(request: Fields) -> Fields:
    envelope = stamp.envelope(
        read_stamp(request),
        request["signature"],
        ref=request.get("content_ref"),
        stake=request.get("stake"),
        ots=request.get("ots"),
    )
    return {"canonical": objects.canonical(envelope)}


@op("stamp.canonicalize")
@op("vote.canonicalize")
def canonicalize(request: Fields) -> Fields:
    return {"canonical": objects.canonical(objects.parse(request["json"]))}


@op("stamp.sign")
def stamp_sign(request: Fields) -> Fields:
    return {"json": objects.canonical(stamp.sign(read_stamp(request), request["private_key"]))}


@op("stamp.verify", "decode_error")
def stamp_verify(request: Fields) -> Fields:
    return verdict(*stamp.verify(objects.parse(request["json"])))


@op("vote.id")
def vote_id(request: Fields) -> Fields:
    return {"id": vote.object_id(objects.parse(request["json"]))}


@op("vote.commit")
def vote_commit(request: Fields) -> Fields:
    return {"commit": vote.commit(request["poll_id"], request["voter"], request["option"])}


@op("vote.sign")
def vote_sign(request: Fields) -> Fields:
    signed = vote.sign(objects.parse(request["json"]), request["private_key"])
    return {"json": objects.canonical(signed)}


@op("vote.verify", "decode_error")
def vote_verify(request: Fields) -> Fields:
    return verdict(*vote.verify(objects.parse(request["json"]), request.get("creator")))


serve("orangecheck-python", f"bip322 {version('bip322')}, btclib {version('btclib')}", OPS)
