"""A site as a TOML file."""

import codecs
import re
import tomllib
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import tomli_w

from ...calc.refusal import Refusal
from ...calc.types import Json
from ...firmware.sheets.text import MAX_BYTES
from ...ui.text.words import Words
from .outline import Outline, Where

_KEY = r"""(?:[\w-]+|"(?:[^"\\]|\\.)*"|'[^']*')"""
_DOTTED = rf"\s*{_KEY}(?:\s*\.\s*{_KEY})*\s*"
_HEADER = re.compile(rf"\s*(\[\[?)({_DOTTED})\]\]?\s*(#.*)?$")
_ASSIGNMENT = re.compile(rf"({_DOTTED})=")


def _keys(dotted: str) -> Where:
    found: list[str] = []
    with suppress(tomllib.TOMLDecodeError):
        level = tomllib.loads(dotted + "= 0")
        while isinstance(level, dict):
            key, level = level.popitem()
            found.append(key)
    return tuple(found)


def _lines_of_keys(text: str) -> dict[Where, int]:
    """The library keeps no places, so the lines of a file that it has accepted are gone through."""
    found: dict[Where, int] = {}
    rows: Counter[Where] = Counter()
    table: Where = ()
    last: Where = ()
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.match(line):
            table = last = _keys(header[2])
            if header[1] == "[[":
                table = last = (*table, rows[table])
                rows[table[:-1]] += 1
        elif assignment := _ASSIGNMENT.match(line):
            last = table + _keys(assignment[1])
        elif line.lstrip().startswith("{"):  # a row of the list that is open
            found[(*last, rows[last])] = number
            rows[last] += 1
        for length in range(1, len(last) + 1):
            found.setdefault(last[:length], number)
    return found


def read(path: Path, t: Words) -> Outline:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refusal("file_too_large", high=MAX_BYTES >> 20)
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
        outline = Outline(path, tomllib.loads(text, parse_float=Decimal))
    except UnicodeError:
        raise Refusal("site_not_utf8")
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Refusal("site_not_toml", text=str(error))
    lines = _lines_of_keys(text)
    outline.places = {where: t("place_line", count=number) for where, number in lines.items()}
    return outline


def write(data: dict[str, Json]) -> bytes:
    return tomli_w.dumps(data).encode("utf-8")
