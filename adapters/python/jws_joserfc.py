"""The `jws` suite against PyPI's `joserfc`, with its default registry."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version

from joserfc import jwk, jws
from joserfc.errors import JoseError, SecurityWarning
from serve import Fields, Reject, serve

ALGORITHMS = ["EdDSA", "Ed25519"]

# It warns of `EdDSA`, which RFC 9864 deprecates.
warnings.simplefilter("ignore", SecurityWarning)


@contextmanager
def refusals() -> Iterator[None]:
    try:
        yield
    except (JoseError, ValueError) as error:
        raise Reject(error) from error


def key(request: Fields) -> jwk.Key:
    return jwk.import_key(json.loads(request["jwk"]))


@refusals()
def sign(request: Fields) -> Fields:
    text = jws.serialize_compact(request["header"], request["payload"], key(request), ALGORITHMS)
    return {"jws": (jws.detach_content(text) if request.get("detached") else text).encode()}


def payload(request: Fields, keys: jwk.Key | jwk.KeySet) -> Fields:
    detached = request.get("payload")
    verified = jws.deserialize_compact(request["jws"], keys, ALGORITHMS, payload=detached)
    return {"payload": verified.payload}


@refusals()
def verify(request: Fields) -> Fields:
    return payload(request, key(request))


@refusals()
def verify_jwks(request: Fields) -> Fields:
    return payload(request, jwk.KeySet.import_key_set(json.loads(request["jwks"])))


@refusals()
def thumbprint(request: Fields) -> Fields:
    return {"thumbprint": key(request).thumbprint()}


serve(
    "joserfc",
    version("joserfc"),
    {
        "jws.sign": sign,
        "jws.verify": verify,
        "jws.verify_jwks": verify_jwks,
        "jws.thumbprint": thumbprint,
    },
)
