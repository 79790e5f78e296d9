"""A canoncheck adapter: one JSON object a line on stdin and stdout. Send logs to stderr."""

import base64
import json
import sys
from typing import Any

import example_jcs

Fields = dict[str, Any]


class Reject(Exception):
    """The library refused the input. Any other exception fails the case."""


def canonicalize(request: Fields) -> Fields:
    text = base64.b64decode(request["json"]["base64"])
    try:
        canonical = example_jcs.canonicalize(text)  # YOUR LIBRARY: call it here.
    except ValueError as error:  # Catch only what it raises for bad input.
        raise Reject(ascii(error)) from error
    return {"canonical": {"base64": base64.b64encode(canonical).decode()}}


OPS = {"jcs.canonicalize": canonicalize}


def answer(request: Fields) -> Fields:
    if "protocol" in request:
        return {"protocol": 1, "name": "my-sdk", "version": "0.1.0", "ops": list(OPS)}
    try:
        return {"id": request["id"], "output": OPS[request["op"]](request["input"])}
    except Reject as refusal:
        return {"id": request["id"], "reject": str(refusal)}
    except Exception as error:  # noqa: BLE001 - canoncheck shows it
        return {"id": request["id"], "error": ascii(error)}


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
