"""The `jws` suite against PyPI's `PyJWT`."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version

from jwt import PyJWK, PyJWKSet, PyJWS, PyJWTError
from serve import Fields, Reject, serve

JWS = PyJWS()


@contextmanager
def refusals(*others: type[Exception]) -> Iterator[None]:
    """It raises `KeyError` for an unknown kid, and `NotImplementedError` for an unknown alg."""
    kinds: tuple[type[Exception], ...] = (PyJWTError, KeyError, NotImplementedError, *others)
    try:
        yield
    except kinds as error:
        raise Reject(error) from error


def sign(request: Fields) -> Fields:
    # A `typ` of None stops it from adding its own.
    header = {"typ": None, **request["header"]}
    is_detached = request.get("detached", False)
    # These are how it tells its own caller that the key cannot make this signature.
    with refusals(TypeError, AttributeError):
        key = PyJWK.from_json(request["jwk"].decode())
        jws = JWS.encode(request["payload"], key, headers=header, is_payload_detached=is_detached)
    return {"jws": jws.encode()}


def payload(request: Fields, key: PyJWK) -> Fields:
    detached = request.get("payload")
    return {"payload": JWS.decode(request["jws"], key, ["EdDSA"], detached_payload=detached)}


def verify(request: Fields) -> Fields:
    with refusals():
        return payload(request, PyJWK.from_json(request["jwk"].decode()))


def verify_jwks(request: Fields) -> Fields:
    with refusals():
        keys = PyJWKSet.from_json(request["jwks"].decode())
        return payload(request, keys[JWS.get_unverified_header(request["jws"])["kid"]])


serve(
    "PyJWT",
    version("PyJWT"),
    {"jws.sign": sign, "jws.verify": verify, "jws.verify_jwks": verify_jwks},
)
