"""`jcs.canonicalize` for a library that takes parsed values, behind Python's own parser."""

import json
from collections.abc import Callable
from typing import Any

from serve import Fields, Op, Reject


def canonicalize_with(library: Callable[[Any], bytes]) -> Op:
    """The op. Decoding first stops `json.loads` from guessing UTF-16 or passing surrogates."""

    def canonicalize(request: Fields) -> Fields:
        text: bytes = request["json"]
        try:
            return {"canonical": library(json.loads(text.decode("utf-8")))}
        except (ValueError, RecursionError) as error:
            raise Reject(error) from error

    return canonicalize
