"""Writes a paper or a list in the format that its file's name promises."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...ui.papers import html
from ...ui.papers.paper import Paper
from ...ui.text import exports
from ...ui.text.words import Words
from ...ui.types import Cell
from .common import write_bytes, write_file

PAPER = "FILE.html|.pdf|.xlsx"
LIST = "FILE.csv|.xlsx"


def add_delimiter(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--delimiter",
        choices=("semicolon", "comma"),
        default="semicolon",
        help="of a CSV file; comma is for an English Excel, and brings a decimal point",
    )


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def write_paper(path: Path, t: Words, paper: Paper) -> None:
    """The libraries are loaded only when they are needed, since that takes a while."""
    if path.suffix.lower() == ".pdf":
        from ..reports import pdf

        write_bytes(path, [pdf.render(t, paper)])
    elif is_workbook(path):
        from ..reports import xlsx

        write_bytes(path, [xlsx.render(t, paper)])
    else:
        write_file(path, html.chunks(t, paper), PAPER)


def write_list(path: Path, t: Words, rows: Iterable[Sequence[Cell]], delimiter: str) -> None:
    if is_workbook(path):
        from ..reports import xlsx

        write_bytes(path, [xlsx.render_list(t, rows)])
    else:
        write_file(path, exports.csv(t, rows, delimiter), LIST)
