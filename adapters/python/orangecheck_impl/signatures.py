"""BIP-322, on two libraries.

PyPI's `bip322` verifies the form that OrangeCheck demands: simple, for P2WPKH and P2TR. It cannot
sign and reads no full or legacy signature, so `btclib` does the rest.
"""

import base64

from bip322 import VerificationError, verify_simple_encoded
from btclib.b58 import prv_key_data_from_wif
from btclib.ecc import bms
from btclib.exceptions import BTClibRuntimeError, InconclusiveError
from btclib.script.script_pub_key import ScriptPubKey
from btclib.script.witness import Witness
from btclib.tx import Tx
from btclib_wallet import bip322 as btclib_bip322
from ecc.exceptions import EccRuntimeError

from .lines import Refused, require

_NOT_VALID = (
    Refused,
    VerificationError,
    ValueError,
    BTClibRuntimeError,
    EccRuntimeError,
    InconclusiveError,
)


def sign(address: str, message: bytes, private_key: str) -> str:
    """A signature in the form of OrangeCheck's own vectors: no prefix, and legacy for P2PKH."""
    try:
        key = prv_key_data_from_wif(private_key)
        kind = _kind(address)
        # Also for P2PKH, as this is what refuses a key that does not own the address.
        proof = btclib_bip322.sign(message, key, address).payload
        if kind == "p2pkh":
            return bms.sign(message, key).b64encode()
    except _NOT_VALID as error:
        raise Refused(f"cannot sign: {error}") from error
    witness = proof.vin[0].script_witness if isinstance(proof, Tx) else proof
    return base64.b64encode(witness.serialize()).decode()


def status(address: str, message: bytes, signature: str) -> str:
    try:
        _verify(address, message, signature)
    except _NOT_VALID:
        return "sig_invalid"
    return "ok"


def _kind(address: str) -> str:
    require(address == address.strip(), "btclib would trim the address")
    return ScriptPubKey.from_address(address).type


def _verify(address: str, message: bytes, signature: str) -> None:
    require(signature == signature.strip(), "btclib would trim the signature")
    require(not signature.startswith("pof"), "a proof of funds needs the UTXO set")
    kind = _kind(address)
    if signature.startswith("ful") or kind not in ("p2wpkh", "p2tr", "p2sh"):
        btclib_bip322.assert_as_valid(message, address, signature)
        return

    # btclib reads the witness first, as `bip322` would ignore bytes after it.
    simple = signature.removeprefix("smp")
    witness = btclib_bip322.Sig.b64decode(f"smp{simple}").payload
    assert isinstance(witness, Witness)
    if kind == "p2tr":
        # `bip322` reads only the first item, and takes a 65th byte of 00, which BIP-341 forbids.
        require(len(witness.stack) == 1, "not a key path spend")
        require(witness.stack[0][64:] != b"\0", "SIGHASH_DEFAULT is spelled out")
    verify_simple_encoded(address, message.decode(), simple)
