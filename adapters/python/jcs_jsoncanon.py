"""The `jcs` suite against PyPI's `jsoncanon`."""

from importlib.metadata import version

import jsoncanon
from json_text import canonicalize_with
from serve import serve

serve(
    "jsoncanon",
    version("jsoncanon"),
    {"jcs.canonicalize": canonicalize_with(jsoncanon.canonicalize)},
)
