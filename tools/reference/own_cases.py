"""A metrologist's own cases, from a CSV file or a workbook on the PC."""

from pathlib import Path

from ...firmware import jobs
from ...firmware.verification import own_cases
from ...firmware.verification.types import Case
from ...ui.text.words import Names
from ..workbooks import spreadsheets


def read(path: Path, sheet: str | None, comma: str | None) -> list[Case]:
    return jobs.finish(
        own_cases.read(
            path.name,
            spreadsheets.opener(path, sheet),
            lambda name: spreadsheets.opener(path.parent / name),
            Names(),
            comma or "",
        )
    )
