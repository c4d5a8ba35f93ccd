"""`tankpanel balance` reckons a span from exports; `overfill` plans a high-high level."""

import argparse
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import cast

from ...calc.fixed import Fixed, to_text
from ...calc.forms.fields import Number, TableName, Whole, parse
from ...firmware import jobs
from ...firmware.balance import objects
from ...firmware.balance.reckoning import draw_up
from ...firmware.configuration.schema import OVERFILL
from ...firmware.overfill import plan
from ...ui.papers.paper import shown
from ...ui.text import balance as words
from ...ui.text import budget as budgets
from ...ui.text.words import Words
from ..reports import papers
from ..reports.books import ExportBooks
from .calculate import BUDGET_HELP
from .common import (
    Add,
    Digits,
    Failure,
    add_flags,
    add_table_questions,
    done,
    print_columns,
    read_table,
    texts_of,
    to_json,
    warn,
)
from .paper_files import LIST, PAPER, add_delimiter, write_list, write_paper

_PLAN = [Number(field.name, to_text(field.low), to_text(field.high)) for field in OVERFILL] + [
    Whole("delay_s", "0", "600", "0")
]  # here each of the first three is needed
_TIME = (
    "2026-12-20, 2026-12-20T08:00 or 20.12.2026 08:00, by the panel's zone; or seconds since 1970"
)


def register(add: Add) -> None:
    parser = add("balance", "The balance of a span, from exported stocks and tickets", _balance)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE.tpx")
    parser.add_argument("--from", dest="since", metavar="TIME", help=_TIME)
    parser.add_argument("--to", dest="until", metavar="TIME", help="default: the last stock record")
    parser.add_argument("--report", type=Path, metavar=PAPER, help="write it for printing")
    parser.add_argument("--output", type=Path, metavar=LIST, help="write it as a table")
    add_delimiter(parser)
    parser.add_argument("--budget", action="store_true", help=BUDGET_HELP)
    parser = add("overfill", "The highest admissible high-high level of a tank", _overfill)
    add_flags(parser, [TableName("table"), *_PLAN], Words("en"))
    add_table_questions(parser, Words("en"))


def _time(text: str | None, flag: str, books: ExportBooks) -> int | None:
    if text is None:
        return None
    if re.fullmatch(r"[0-9]{9,10}", text):
        return int(text)
    try:
        found = datetime.fromisoformat(
            re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", text.strip())
        )
    except ValueError:
        raise Failure(f"{flag} {text}: give a time such as {_TIME}")
    if found.tzinfo:
        return int(found.timestamp())
    return int(found.replace(tzinfo=UTC).timestamp()) - books.local(0)


def _balance(arguments: argparse.Namespace, t: Words) -> int:
    books = ExportBooks(arguments.files, t)
    since, until = _time(arguments.since, "--from", books), _time(arguments.until, "--to", books)
    balance = jobs.finish(draw_up(books, since, until))
    books.confirm_what_was_read()
    adjustments = words.adjustments_table(t, balance, books.local)
    if arguments.report:
        paper = papers.balance(t, balance, books, books.files, books.notes)
        write_paper(arguments.report, t, paper)
    if arguments.output:
        write_list(arguments.output, t, words.sheet(t, balance, books.local), arguments.delimiter)
    for note in books.notes:
        warn(note)
    if arguments.json:
        print(to_json(objects.of_balance(balance) | {"warnings": books.notes}))
    else:
        print(words.span(t, balance, books.local))
        account = words.account_table(t, balance)
        for table in filter(None, (account, adjustments, words.documents_table(t, balance))):
            print_columns([[shown(t, cell) for cell in row] for row in table])
            print()
        for line in [balance["depot"], *balance["tanks"]] if arguments.budget else ():
            if line["budget"]:
                print(words.name_of(t, line))
                print_columns(budgets.table(t, line["budget"]), "    ")
    return int(bool(books.notes))


def _overfill(arguments: argparse.Namespace, t: Words) -> None:
    given = cast("dict[str, Fixed]", parse(_PLAN, texts_of(arguments, _PLAN)))
    if not arguments.table:
        raise Failure("give the tank's calibration table: --table FILE")
    table, critical_mm = read_table(arguments.table, arguments)[0], given["critical_high_mm"]
    inflow_m3h, response_min = given["inflow_m3h"], given["response_min"]
    level_mm = plan.highest_high_high_mm(
        table, critical_mm, inflow_m3h, response_min, given["delay_s"]
    )
    room_m3 = table.volume_m3(critical_mm) - table.volume_m3(level_mm)
    lines = [
        f"{t('highest_high_high')}: {t.quantity('level_mm', level_mm)}",
        f"{t('room_to_critical')}: {t.quantity('volume_m3', room_m3)}",
        t("plan_scope"),
    ]
    done(
        arguments,
        "\n".join(lines).replace("\u00a0", " "),
        high_high_mm=Digits(to_text(level_mm, 1)),
        room_m3=Digits(to_text(room_m3, 3)),
        needed_m3=Digits(to_text(plan.needed_m3(inflow_m3h, response_min, given["delay_s"]), 3)),
    )
