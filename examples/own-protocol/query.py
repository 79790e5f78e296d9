"""A canonical query string for signed URLs, in Python."""

import json
import sys
from typing import Any
from urllib.parse import quote


def answer(params: dict[str, Any]) -> dict[str, Any]:
    if not all(isinstance(value, str) for value in params.values()):
        return {"reject": "a value is not a string"}
    pairs = sorted((quote(name, safe=""), quote(value, safe="")) for name, value in params.items())
    return {"output": {"query": {"utf8": "&".join(map("=".join, pairs))}}}


input()
greeting = {"protocol": 1, "name": "python", "version": "1", "ops": ["query.canonicalize"]}
print(json.dumps(greeting), flush=True)
for request in map(json.loads, sys.stdin):
    print(json.dumps({"id": request["id"], **answer(request["input"]["params"])}), flush=True)
