"""BIP-322, on two libraries.

PyPI's `bip322` verifies the form that OrangeCheck demands: simple, for P2WPKH and P2TR. It cannot
sign and reads no full or legacy signature, so `btclib` does the rest.
"""

import base64
import re
from hashlib import sha256

from bip322 import VerificationError, verify_simple_encoded
from btclib.b58 import prv_key_data_from_wif
from btclib.ecc import bms
from btclib.exceptions import BTClibRuntimeError, InconclusiveError
from btclib.hashes import magic_message
from btclib.key import PubKeyData
from btclib.script.script_pub_key import ScriptPubKey
from btclib.script.witness import Witness
from btclib.tx import Tx
from btclib_wallet import bip322 as btclib_bip322
from ecc.ecc import dsa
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
    if re.fullmatch("[A-Za-z0-9+/]{87}=", signature):
        _verify_bip137(address, message, signature)
        return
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


def _verify_bip137(address: str, message: bytes, signature: str) -> None:
    """65 bytes stand for every address of the key, whichever their header names."""
    parsed = bms.Sig.b64decode(signature)
    require(parsed.b64encode() == signature, "not the base64 of its bytes")
    key, long_key = (
        PubKeyData(
            dsa.recover_sec(
                (parsed.rf - 27) % 4, magic_message(message), parsed.dsa_sig, sha256, compressed=c
            )
        )
        for c in (True, False)
    )
    p2wpkh = ScriptPubKey.p2wpkh(key)
    own = [p2wpkh, ScriptPubKey.p2sh(p2wpkh.script), ScriptPubKey.p2tr(key)]
    own += map(ScriptPubKey.p2pkh, (key, long_key))
    wanted = ScriptPubKey.from_address(address).script
    require(any(each.script == wanted for each in own), "another key signed")
