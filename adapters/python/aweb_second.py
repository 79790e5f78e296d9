"""Every op of the `aweb` suite, on the second implementation in `aweb_impl`."""

from importlib.metadata import version

from aweb_impl import envelope, identifiers, log, rotation, trust
from aweb_impl.signatures import Signer
from aweb_impl.values import Refused
from serve import Fields, Op, Reject, serve

OPS: dict[str, Op] = {}


def op(function: Op) -> Op:
    """Declares the op of this name. Only `Refused` counts as a refusal, so a bug never passes."""

    def answer(request: Fields) -> Fields:
        try:
            return function(request)
        except Refused as refusal:
            raise Reject(refusal) from refusal

    OPS[f"aweb.{function.__name__}"] = answer
    return function


def read_identity(fields: Fields) -> trust.Identity:
    return trust.Identity(fields["did"], fields.get("stable_id"))


def write_pin(address: str, pin: trust.Identity) -> Fields:
    stable_id = {} if pin.stable_id is None else {"stable_id": pin.stable_id}
    return {"address": address, "did": pin.did, **stable_id}


def read_seen(fields: Fields) -> trust.Seen:
    return trust.Seen(fields["from"], fields["from_did"], fields["message_id"], fields["at"])


def write_seen(item: trust.Seen) -> Fields:
    return {
        "from": item.address,
        "from_did": item.did,
        "message_id": item.message_id,
        "at": item.at,
    }


@op
def encode_did(request: Fields) -> Fields:
    return {"did": identifiers.encode_did(request["public_key"])}


@op
def decode_did(request: Fields) -> Fields:
    public_key = identifiers.decode_did(request["did"])
    if public_key is None:
        raise Refused("not the did:key of an Ed25519 key")
    return {"public_key": public_key}


@op
def stable_id_claw(request: Fields) -> Fields:
    return {"stable_id": identifiers.stable_id(identifiers.CLAW, request["public_key"])}


@op
def stable_id_aw(request: Fields) -> Fields:
    return {"stable_id": identifiers.stable_id(identifiers.AW, request["public_key"])}


@op
def payload(request: Fields) -> Fields:
    return {"payload": envelope.payload(envelope.parse(request["envelope"]))}


@op
def sign(request: Fields) -> Fields:
    message = envelope.parse(request["envelope"])
    return {"signature": envelope.sign(Signer(request["seed"]), message, request.get("stable_id"))}


@op
def verify_signature(request: Fields) -> Fields:
    return {"status": envelope.verify_signature(envelope.parse(request["envelope"]))}


@op
def verify(request: Fields) -> Fields:
    receiver = trust.Receiver(
        identity=read_identity(request["receiver"]),
        previous_dids=request["receiver"]["previous_dids"],
        pins={pin["address"]: read_identity(pin) for pin in request["pins"]},
        seen=[read_seen(item) for item in request["seen"]],
        window=request["window"],
    )
    sender = trust.Sender(
        ephemeral=request["lifetime"] == "ephemeral",
        custodial=request["custody"] == "custodial",
        registry_did=request.get("registry_did"),
    )
    outcome = receiver.receive(envelope.parse(request["envelope"]), sender, request["now"])
    return {
        "status": outcome.status,
        "deliver": outcome.deliver,
        "rotated": outcome.rotated,
        "degraded": outcome.degraded,
        "pins": [write_pin(address, pin) for address, pin in receiver.pins.items()],
        "seen": [write_seen(item) for item in receiver.seen],
    }


@op
def check_peer(request: Fields) -> Fields:
    pin = None if request.get("pin") is None else read_identity(request["pin"])
    return {"decision": trust.check_peer(read_identity(request), request.get("registry_did"), pin)}


@op
def check_relay(request: Fields) -> Fields:
    sent, delivered = envelope.parse(request["sent"]), envelope.parse(request["delivered"])
    return {"changed": envelope.changed_in_relay(sent, delivered)}


@op
def link_payload(request: Fields) -> Fields:
    link = request["old_did"], request["new_did"], request["timestamp"]
    return {"payload": rotation.link_payload(*link)}


@op
def sign_link(request: Fields) -> Fields:
    signer = Signer(request["seed"])
    link = signer.did, request["new_did"], request["timestamp"]
    return {"signature": signer.sign(rotation.link_payload(*link))}


@op
def verify_chain(request: Fields) -> Fields:
    return {
        "valid": rotation.is_chain(request["links"], request["pinned_did"], request["from_did"])
    }


@op
def state_hash(request: Fields) -> Fields:
    return {"state_hash": log.state_hash(request["state"])}


@op
def entry_payload(request: Fields) -> Fields:
    entry = request["entry"]
    return {"payload": log.entry_payload(entry), "entry_hash": log.entry_hash(entry)}


@op
def sign_entry(request: Fields) -> Fields:
    return {"signature": Signer(request["seed"]).sign(log.entry_payload(request["entry"]))}


@op
def verify_entry(request: Fields) -> Fields:
    return {"valid": log.is_entry(request["entry"])}


@op
def verify_log(request: Fields) -> Fields:
    did = log.current_did(request["stable_id"], request["entries"])
    return {"valid": False} if did is None else {"valid": True, "current_did": did}


@op
def verify_head(request: Fields) -> Fields:
    cached = request.get("cached")
    known = None if cached is None else log.Head(cached["seq"], cached["entry_hash"], cached["did"])
    status = log.verify_head(
        request["stable_id"], request["current_did"], request.get("head"), known
    )
    return {"status": status}


serve("aweb-python", f"cryptography {version('cryptography')}", OPS)
