"""The entry point. Exit status: 0 for done, 1 for a failed check, 2 for refused input."""

import argparse
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from typing import NoReturn

from ... import calc
from ...calc.refusal import Refusal
from ...firmware import NAME, VERSION
from ...ui.text import reading
from ...ui.text.words import LANGUAGES, Words
from . import (
    archives,
    calculate,
    control,
    depot,
    fleet,
    install,
    panel_data,
    records,
    run,
    simulate,
    site,
    table_making,
    tables,
    verify,
)
from .common import Command, Failure, flag_of
from .output import Output

_TRACEBACK = "TANKPANEL_TRACEBACK"
_JOBS = {
    "Run a panel": "sim run systemd-unit control collect",
    "Set a depot up": "site table make-table fit-table overfill",
    "Make papers": "ticket shift-report hand-over balance inventory protocol",
    "Keep the records": "export backup restore archive chain storage",
    "Verify": "verify identity instruments recompute authenticate reduction-table",
    "Install on a board": "bundle deploy make-key",
    "Calculate": "",
}
_HINTS = {
    "ask_level_unit": "give --level-unit mm, cm, dm, m, in, ft or ftin",
    "ask_volume_unit": "give --volume-unit l, dm3, m3, kl, gal, impgal, bbl, dal, hl or ft3",
    "ask_comma": "give --comma decimal or --comma thousands",
    "ask_dot": "give --dot decimal or --dot thousands",
    "ask_reference_height": "give --reference-height, in mm",
    "ask_columns": "give --level-column and --volume-column",
    "ask_sheet": "give --sheet",
    "login_needed": "give --pin, and --role if it is not the installer's",
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: object) -> None:
        super().__init__(allow_abbrev=False, **options)  # type: ignore[arg-type]
        self._negative_number_matcher = re.compile(r"^-[\d.,]")  # -12,5 is a value, not a flag

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def _listing(summaries: dict[str, str]) -> str:
    """Every command that is in no job is one of calc's methods."""
    placed = " ".join(_JOBS.values()).split()
    lines = []
    for job, names in _JOBS.items():
        lines += ["", job + ":"]
        for name in names.split() or [name for name in summaries if name not in placed]:
            first, rest = f"  {name:<18}", " " * 20
            lines += textwrap.wrap(
                summaries[name], 79, initial_indent=first, subsequent_indent=rest
            )
    return "\n".join([*lines[1:], "", f"`{NAME} COMMAND --help` lists a command's flags."])


def build_parser() -> Parser:
    parser = Parser(
        prog=NAME,
        description="Density, volume and mass of oil, and the panel's PC side.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--version", action="version", version=f"{NAME} {VERSION} (calc {calc.VERSION})"
    )
    commands = parser.add_subparsers(metavar="COMMAND", required=True, help="one of those below")
    summaries: dict[str, str] = {}

    def add(name: str, summary: str, action: Command) -> argparse.ArgumentParser:
        summaries[name] = summary
        command = commands.add_parser(name, description=summary)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument(
            "--lang", choices=LANGUAGES, default="en", help="of results and documents"
        )
        command.set_defaults(run=action)
        return command

    panels = (run, control, simulate)
    journals = (panel_data, records, archives)
    setting_up = (tables, table_making, site, install)
    for module in (*panels, calculate, *setting_up, depot, verify, *journals, fleet):
        module.register(add)
    parser.epilog = _listing(summaries)
    return parser


def explain(t: Words, refusal: Refusal, arguments: argparse.Namespace) -> str:
    details, text = refusal.details, t.refusal(refusal).replace("\u00a0", " ")
    if "source" in details:
        text = f"{details['source']}: {text}"
    ways = []
    for found in getattr(refusal, "candidates", ()):
        flags = " ".join(f"{flag_of(name)} {answer}" for name, answer in found["answers"].items())
        title, rows = found["title"], reading.candidate(t, found)[1].replace("\u00a0", " ")
        ways.append(f"{flags} ({title}{': ' * bool(title)}{rows})")
    if ways:
        return f"{text}; give {', or '.join(ways)}"
    if refusal.code in _HINTS:
        return f"{text}; {_HINTS[refusal.code]}"
    if hasattr(arguments, details.get("name", "")) and not {"line", "row"} & set(details):
        return f"{text} ({flag_of(details['name'])})"
    return text


def _run(arguments: argparse.Namespace) -> int:
    t, status = Words(arguments.lang), 2
    try:
        with ExitStack() as arguments.held:  # what a command holds until it ends
            return int(arguments.run(arguments, t) or 0)
    except Refusal as refusal:
        message = explain(t, refusal, arguments)
        status = 1 if refusal.code in ("crosscheck", "software_changed") else 2
    except Failure as failure:
        message, status = str(failure), failure.status
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get(_TRACEBACK):
            raise
        what = f"{type(error).__name__}: {error}"
        message, status = f"a fault of this program: {what}. {_TRACEBACK}=1 shows where", 70
    print(f"{NAME}: {message}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    output, errors = Output(sys.stdout), Output(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            status = _run(build_parser().parse_args(argv))
        finally:
            output.flush()
        if output.failure:
            print(f"{NAME}: cannot write the output: {output.failure.strerror}", file=sys.stderr)
            return status or 2
    return status


if __name__ == "__main__":
    sys.exit(main())
