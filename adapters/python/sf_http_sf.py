"""PyPI http-sf, for examples/owners/structured-fields.toml."""

import http_sf
from serve import Fields, Reject, serve


def round_trip(given: Fields) -> Fields:
    try:
        parsed = http_sf.parse(", ".join(given["lines"]).encode(), tltype=given["type"])
    except http_sf.StructuredFieldError as refusal:
        raise Reject(refusal) from refusal
    # An empty list or dictionary is sent as no field at all.
    return {"canonical": [http_sf.ser(parsed)] if parsed else []}


serve("http-sf", http_sf.__version__, {"sf.round_trip": round_trip})
