"""Adapter protocol 1, for the Python adapters in this folder."""

import base64
import json
import sys
from collections.abc import Callable, Mapping
from typing import Any

Fields = dict[str, Any]
"""Field values are `bytes`, or plain JSON."""

Op = Callable[[Fields], Fields]


class Reject(Exception):
    """The library refused the input. Any other exception is reported as an error."""


def _decode(value: Any) -> Any:
    if isinstance(value, dict) and list(value) == ["base64"]:
        return base64.b64decode(value["base64"])
    return value


def _encode(value: Any) -> Any:
    if isinstance(value, bytes):
        return {"base64": base64.b64encode(value).decode()}
    return value


def _answer(ops: Mapping[str, Op], request: Fields) -> Fields:
    try:
        output = ops[request["op"]]({k: _decode(v) for k, v in request["input"].items()})
        return {"output": {k: _encode(v) for k, v in output.items()}}
    except Reject as refusal:
        return {"reject": ascii(str(refusal))[1:-1]}
    except Exception as error:  # noqa: BLE001 - canoncheck shows it, and fails the case
        return {"error": ascii(error)}


def serve(name: str, version: str, ops: Mapping[str, Op]) -> None:
    """Answers requests until stdin closes."""
    for line in sys.stdin.buffer:
        request = json.loads(line)
        if "protocol" in request:
            reply = {"protocol": 1, "name": name, "version": version, "ops": list(ops)}
        else:
            reply = {"id": request["id"], **_answer(ops, request)}
        print(json.dumps(reply), flush=True)
