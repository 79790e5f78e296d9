"""Signed receipts in Python, and the loop that makes this an adapter."""

import base64
import hmac
import json
import secrets
import sys
from typing import Any


def canon(receipt: dict[str, str]) -> bytes:
    if any("=" in name or "\n" in name + value for name, value in receipt.items()):
        raise ValueError("a name or a value would add a line")
    return "".join(f"{name}={receipt[name]}\n" for name in sorted(receipt)).encode()


def tag(receipt: dict[str, str], key: bytes, salt: str) -> str:
    return f"{salt}.{hmac.digest(key, salt.encode() + canon(receipt), 'sha256').hex()}"


def answer(op: str, given: dict[str, Any]) -> dict[str, Any]:
    if op == "receipt.canon":
        return {"canonical": {"hex": canon(given["receipt"]).hex()}}
    key = base64.b64decode(given["key"]["base64"])
    if op == "receipt.sign":
        return {"tag": tag(given["receipt"], key, secrets.token_hex(8))}
    return {"valid": given["tag"] == tag(given["receipt"], key, given["tag"][:16])}


input()
OPS = ["receipt.canon", "receipt.sign", "receipt.verify"]
print(json.dumps({"protocol": 1, "name": "python", "version": "1", "ops": OPS}), flush=True)
for request in map(json.loads, sys.stdin):
    reply: dict[str, Any]
    try:
        reply = {"output": answer(request["op"], request["input"])}
    except (ValueError, TypeError) as refusal:
        reply = {"reject": str(refusal)}
    print(json.dumps({"id": request["id"], **reply}), flush=True)
