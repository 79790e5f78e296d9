"""The `jcs` suite against PyPI's `rfc8785`."""

from importlib.metadata import version

import rfc8785
from json_text import canonicalize_with
from serve import serve

serve("rfc8785", version("rfc8785"), {"jcs.canonicalize": canonicalize_with(rfc8785.dumps)})
