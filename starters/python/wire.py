"""canoncheck's adapter protocol: one JSON object a line on stdin and stdout."""

from __future__ import annotations

import asyncio
import base64
import inspect
import json
import sys
from collections.abc import Callable
from typing import Any, TypeVar


class Todo(Exception):
    """What a stub raises."""


# An op that raises one of these is broken, which never passes. Any other exception is a refusal.
BUGS = (
    AssertionError,
    AttributeError,
    ImportError,
    IndexError,
    KeyError,
    MemoryError,
    ModuleNotFoundError,
    NameError,
    NotImplementedError,
    Todo,
    TypeError,
    UnboundLocalError,
)

Op = TypeVar("Op", bound=Callable[[Any], Any])
_ops: dict[str, tuple[Callable[[Any], Any], tuple[str, ...], str | None]] = {}


def utf8(data: bytes) -> str:
    """For a library that takes text. It refuses invalid UTF-8."""
    return data.decode("utf-8")


def parse(data: bytes) -> Any:
    """For a library that takes parsed JSON. Given bytes, `json.loads` would guess at UTF-16."""
    return json.loads(utf8(data))


def op(name: str, *byte_outputs: str, verdict: str | None = None) -> Callable[[Op], Op]:
    """Declares an op, and which of its output fields are bytes. Text in those is sent as UTF-8.

    With a `verdict`, a refusal is sent as false in that output field. The op may be `async`.
    """

    def declare(function: Op) -> Op:
        _ops[name] = (function, byte_outputs, verdict)
        return function

    return declare


def _decode(field: Any) -> Any:
    is_bytes = isinstance(field, dict) and list(field) == ["base64"]
    return base64.b64decode(field["base64"]) if is_bytes else field


def _encode(data: bytes | str) -> dict[str, str]:
    return {"base64": base64.b64encode(data.encode() if isinstance(data, str) else data).decode()}


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    function, byte_outputs, verdict = _ops[request["op"]]
    fields = {name: _decode(field) for name, field in request["input"].items()}
    try:
        output = function(fields)
        if inspect.iscoroutine(output):
            output = asyncio.run(output)
    except Exception as error:
        if type(error) in BUGS:
            raise
        if verdict:
            return {"output": {verdict: False, "refusal": ascii(error)}}
        return {"reject": ascii(error)}
    encoded = {name: _encode(output[name]) for name in byte_outputs if name in output}
    return {"output": {**output, **encoded}}


def serve(name: str, version: str) -> None:
    """Answers requests until stdin closes. What the library prints goes to stderr."""
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        request = json.loads(line)
        if "protocol" in request:
            reply = json.dumps({"protocol": 1, "name": name, "version": version, "ops": list(_ops)})
        else:
            try:
                reply = json.dumps({"id": request["id"], **_answer(request)}, allow_nan=False)
            except Exception as error:  # noqa: BLE001 - canoncheck shows it
                reply = json.dumps({"id": request["id"], "error": ascii(error)})
        print(reply, file=replies, flush=True)
