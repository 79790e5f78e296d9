"""PyPI awid-service, for examples/owners/team-auth.toml."""

from importlib.metadata import version

from awid.signing import canonical_json_bytes, sign_message  # type: ignore[import-untyped]
from serve import Fields, serve


def sign(given: Fields) -> Fields:
    canonical = canonical_json_bytes(given["payload"])
    return {"canonical": canonical, "signature": sign_message(given["seed"], canonical)}


serve("awid-service", version("awid-service"), {"team_auth.sign": sign})
