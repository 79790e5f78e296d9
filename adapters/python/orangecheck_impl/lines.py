"""The grammar that all line messages share, and the forms of their values."""

import calendar
import hashlib
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

Line = tuple[str, str]
"""A name and its value."""

MAX_SAFE_INTEGER = 2**53 - 1

# Classes are spelled out and matched in full: `\d` takes any script's digits, and `$` a final LF.
NONCE = "[0-9a-f]{32}"
HEX_32_BYTES = "[0-9a-f]{64}"
VISIBLE_ASCII = "[!-~]+"
WHOLE_SECONDS = ""
MILLISECONDS = r"\.[0-9]{3}"
ANY_PRECISION = r"(\.[0-9]+)?"

_CONTROL = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029]")
_DATE_AND_TIME = "([0-9]{4})-([0-9]{2})-([0-9]{2})T([0-9]{2}):([0-9]{2}):([0-9]{2})"


class Refused(Exception):
    """The input is not one that the protocol allows."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Refused(otherwise)


def require_form(form: str, name: str, value: str) -> None:
    require(re.fullmatch(form, value), f"{name} is not of the form {form}")


def require_one_line(name: str, value: str) -> None:
    require(not _CONTROL.search(value), f"{name} holds a control character")


def require_sorted(name: str, items: Iterable[str]) -> None:
    # The order of code points is the order of their UTF-8 bytes.
    require(all(a <= b for a, b in pairwise(items)), f"{name} are not sorted")


def require_timestamp(decimals: str, name: str, value: str) -> None:
    parts = re.fullmatch(f"{_DATE_AND_TIME}(?:{decimals})Z", value)
    if parts is None:
        raise Refused(f"{name} is not a timestamp of the right precision")
    year, month, day, hour, minute, second = map(int, parts.groups()[:6])
    # `datetime` has no year 0000.
    days = (31, 28 + calendar.isleap(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
    require(1 <= month <= 12 and 1 <= day <= days[month - 1], f"{name} is no real date")
    require(hour <= 23 and minute <= 59 and second <= 59, f"{name} is no real time")


def whole_number(name: str, value: object) -> int:
    """A JSON number from 0 to 2^53 - 1, in any spelling."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise Refused(f"{name} is not a number")
    require(0 <= value <= MAX_SAFE_INTEGER and value == int(value), f"{name} is out of range")
    return int(value)


def read_digits(name: str, digits: str) -> int:
    require_form("[0-9]+", name, digits)
    # `int` raises beyond 4,300 digits, even where they are leading zeros.
    significant = digits.lstrip("0") or "0"
    require(len(significant) <= len(str(MAX_SAFE_INTEGER)), f"{name} is out of range")
    return whole_number(name, int(significant))


def id_of(message: bytes) -> str:
    return hashlib.sha256(message).hexdigest()


def decode(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        raise Refused(f"not UTF-8: {error}") from error


def read(message: bytes, *, end: str = "\n") -> tuple[str, list[Line]]:
    """The header and the lines after it. A BOM stays in the header, which then matches none."""
    text = decode(message)
    require(text.endswith(end), "no final LF")
    header, *rest = text.removesuffix(end).split("\n")
    lines = []
    for line in rest:
        name, separator, value = line.partition(": ")
        require(separator, "a line is not a name, a colon, a space and a value")
        lines.append((name, value))
    _check(header, lines)
    return header, lines


def write(header: str, lines: Sequence[Line], *, end: str = "\n") -> bytes:
    """A message of which `read` gives back the same header and lines."""
    _check(header, lines)
    return ("\n".join([header, *(f"{name}: {value}" for name, value in lines)]) + end).encode()


def after(names: Sequence[str], lines: Sequence[Line]) -> Sequence[Line]:
    """The lines that follow `names`, with which the message must begin."""
    found = [name for name, _ in lines[: len(names)]]
    require(found == list(names), f"the lines do not begin with {', '.join(names)}")
    return lines[len(names) :]


def exactly(names: Sequence[str], lines: Sequence[Line]) -> dict[str, str]:
    require(not after(names, lines), f"a line follows {names[-1]}")
    return dict(lines)


def _check(header: str, lines: Sequence[Line]) -> None:
    require_one_line("the header", header)
    require(len(dict(lines)) == len(lines), "a name comes twice")
    for name, value in lines:
        require(name and ":" not in name, "a name is empty or holds a colon")
        require_one_line(name, name + value)
        require(value or name == "identities", f"{name} is empty")
