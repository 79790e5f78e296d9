"""Strict JSON in, RFC 8785 out."""

import json
import math
from typing import Any

import rfc8785

Object = dict[str, Any]

# RFC 8259 leaves the limit open. Without one, it would be whatever is left of Python's stack.
_MAX_DEPTH = 512


class Refused(Exception):
    """The input is not one that the protocol allows."""


def parse_object(text: bytes) -> Object:
    """The object that `text` holds. Numbers are read as doubles, as RFC 8785 reads them."""
    try:
        value = json.loads(
            text.decode("utf-8"),
            object_pairs_hook=_without_repeats,
            parse_int=_finite,
            parse_float=_finite,
            parse_constant=_finite,
        )
        # Python's parser lets an escaped lone surrogate through, but UTF-8 cannot spell one.
        json.dumps(value, ensure_ascii=False).encode("utf-8")
    except (ValueError, RecursionError) as error:
        raise Refused(f"not strict JSON: {error}") from error
    if not isinstance(value, dict):
        raise Refused("not a JSON object")
    if _depth(value) > _MAX_DEPTH:
        raise Refused(f"nested deeper than {_MAX_DEPTH} levels")
    return value


def canonical(value: object) -> bytes:
    """The RFC 8785 form."""
    return rfc8785.dumps(_with_doubles(value))


def _without_repeats(members: list[tuple[str, Any]]) -> Object:
    found: Object = {}
    for name, value in members:
        if name in found:
            raise ValueError(f"the member {name!r} is repeated")
        found[name] = value
    return found


def _finite(literal: str) -> float:
    number = float(literal)
    if not math.isfinite(number):
        raise ValueError(f"{literal} is not a finite double")
    return number


def _depth(root: Object) -> int:
    depth = 0
    level: list[Any] = [root]
    while level:
        depth += 1
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
    return depth


def _with_doubles(value: object) -> Any:
    # The library refuses an `int` beyond 2^53, where RFC 8785 takes the nearest double.
    # `map` takes one stack frame a level. A comprehension takes two, too many for `_MAX_DEPTH`.
    if isinstance(value, dict):
        return dict(zip(value, map(_with_doubles, value.values()), strict=True))
    if isinstance(value, list):
        return list(map(_with_doubles, value))
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    return value
