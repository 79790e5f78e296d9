"""A canoncheck adapter. An op refuses its input by raising; wire.py lists what counts as a bug."""

from __future__ import annotations

import example_jcs
import wire


@wire.op("jcs.canonicalize", "canonical")
def canonicalize(request: dict[str, bytes]) -> dict[str, bytes | str]:
    data = request["json"]
    # If your library takes parsed values, give it wire.parse(data); if text, wire.utf8(data).
    return {"canonical": example_jcs.canonicalize(data)}  # YOUR LIBRARY: call it here.


wire.serve("my-sdk", "0.1.0")
