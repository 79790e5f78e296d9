"""The `bip322` suite against PyPI's `btclib-wallet`, which has a whole script interpreter."""

from importlib.metadata import version

from btclib.b58 import prv_key_data_from_wif
from btclib.exceptions import BTClibRuntimeError, InconclusiveError
from btclib.script.script_pub_key import ScriptPubKey
from btclib_wallet import bip322
from ecc.exceptions import EccRuntimeError
from serve import Fields, Reject, serve

# What the library documents as its ways to say "invalid".
INVALID = (ValueError, BTClibRuntimeError, EccRuntimeError)


def hash_message(request: Fields) -> Fields:
    try:
        script = ScriptPubKey.from_address(request["address"]).script
    except INVALID as error:
        raise Reject(error) from error
    to_spend = bip322.to_spend(request["message"], script)
    return {
        "message_hash": bip322.message_hash(request["message"]),
        "to_spend": to_spend.id.hex(),
        "to_sign": bip322.to_sign(to_spend).id.hex(),
    }


def sign(request: Fields) -> Fields:
    if "witness_script" in request or len(request["private_keys"]) != 1:
        raise Reject("the library signs with one key and no script")
    try:
        key = prv_key_data_from_wif(request["private_keys"][0])
        return {"signature": bip322.sign(request["message"], key, request["address"]).b64encode()}
    except INVALID as error:
        raise Reject(error) from error


def verify(request: Fields) -> Fields:
    try:
        bip322.assert_as_valid(request["message"], request["address"], request["signature"])
    except InconclusiveError:
        return {"valid": False, "inconclusive": True}
    except INVALID as error:
        return {"valid": False, "reason": ascii(error)}
    return {"valid": True}


serve(
    "btclib-wallet",
    version("btclib-wallet"),
    {"bip322.hash": hash_message, "bip322.sign": sign, "bip322.verify": verify},
)
