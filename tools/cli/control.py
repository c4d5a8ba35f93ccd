"""`tankpanel control`: an operator's work, as commands to the panel that is running here."""

import argparse
import getpass
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.forms.fields import OPTIONAL, Choice, Rows, Text, Whole
from ...calc.forms.inputs import AIR_TEMP, MOLAR_MASS, PROFILE, SAMPLE, typed_density
from ...calc.refusal import Refusal
from ...calc.types import Texts
from ...firmware import links
from ...firmware.access import PERSON, ROLES
from ...firmware.archives import KEEP_DAYS
from ...firmware.backups.restored_transfers import STILL_OPEN
from ...firmware.configuration import schema
from ...firmware.handover import signing
from ...firmware.inventory import taking
from ...firmware.links.fields import MOST_CERTIFICATE_BYTES, Certificate
from ...firmware.movements import corrections, paperwork, transfers
from ...firmware.movements.product_change import PRODUCT
from ...ui.text.words import Words
from .common import Add, Failure, add_flags, naming, read_list, texts_of, write_file

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from .control_request import Request

_SAMPLE = (*typed_density(OPTIONAL), *SAMPLE[1:], AIR_TEMP, MOLAR_MASS, PROFILE)
_WAYBILL = (Choice("direction", "receipt dispatch", OPTIONAL), *paperwork.WAYBILL)
_ACTIONS = {  # what each does, and the role that is assumed for its PIN
    "status": ("Show the tanks, the open transfers and the alarms", ""),
    "pins": ("Set the PINs: all three at first, and later any", "metrologist"),
    "sample": ("Enter a laboratory sample", "operator"),
    "open": ("Open a transfer of any kind", "operator"),
    "papers": ("Change the papers of an open transfer", "operator"),
    "close": ("Close a transfer, and show its ticket", "operator"),
    "both-ways": ("Let an open receipt or dispatch go the other way too", "operator"),
    "change-product": ("Give a tank another product, with its sample", "operator"),
    "tickets": ("List the last twenty tickets", ""),
    "cancel": ("Cancel a tank's open transfer, or a ticket", "operator"),
    "correct": ("Correct a ticket's documents", "operator"),
    "resample": ("Recompute a ticket with its tank's later sample, or one given here", "operator"),
    "claim": ("Say what a movement was that nobody opened", "operator"),
    "join": ("Join a movement that nobody opened to its transfer", "operator"),
    "hand-over": ("Confirm the depot's state, as the outgoing operator", "operator"),
    "take-over": ("Confirm it as the incoming operator, which records it", "operator"),
    "books": ("Set the norms of natural loss, the pipelines and the commission", "installer"),
    "inventory": ("Draw up the draft of an inventory act", "operator"),
    "accept-inventory": ("Accept that draft, which starts the next book period", "installer"),
    "decide": ("Say whether a transfer that came with a backup is still open", "operator"),
    "archive": ("Move old records to a verified file on the panel's media", "installer"),
    "acknowledge": ("Acknowledge the alarms of one tank, or all", "operator"),
    "confirm": ("Say that readings in doubt have been checked by hand", "operator"),
    "link": ("Change the settings of a link", "installer"),
    "commissioning": ("List what keeps each tank's mass from being Good", ""),
    "support": ("Write the support file", ""),
}
_FIELDS: "dict[str, Sequence[Field]]" = {
    "sample": _SAMPLE,
    "open": (transfers.FIELDS[0], Text("to_tank", 12, OPTIONAL), *paperwork.FIELDS),
    "papers": paperwork.FIELDS,
    "close": (Whole("settled_min", "0", "100000", OPTIONAL),),
    "change-product": (PRODUCT, *_SAMPLE[:-3], *paperwork.fields_for("product_change")),
    "cancel": corrections.FIELDS,
    "correct": (*corrections.FIELDS, *paperwork.FIELDS),
    "resample": (*corrections.FIELDS, *_SAMPLE[:-3]),
    "claim": (*corrections.FIELDS, transfers.FIELDS[0], *paperwork.FIELDS),
    "join": corrections.FIELDS,
    "hand-over": signing.FIELDS,
    "take-over": signing.FIELDS,
    "books": schema.fields_of("books"),
    "inventory": taking.FIELDS,
    "decide": (STILL_OPEN,),
    "archive": (KEEP_DAYS,),
}
_OF_A_TANK: tuple[str, ...] = (
    "sample",
    "open",
    "papers",
    "both-ways",
    "close",
    "change-product",
    "confirm",
)
_OF_A_TANK += ("decide",)
_CORRECTIONS = ("cancel", "correct", "resample", "claim", "join")


def register(add: Add) -> None:
    control = add("control", "Give a command to the panel that `run` is running", _control)
    actions = control.add_subparsers(dest="action", metavar="ACTION", required=True)
    parsers, t = {}, Words("en")
    for name, (summary, role) in _ACTIONS.items():
        parser = parsers[name] = actions.add_parser(name, help=summary, description=summary)
        parser.add_argument("--data", type=Path, metavar="DIR", required=True, help="as in `run`")
        parser.add_argument("--json", action="store_true", default=argparse.SUPPRESS)
        parser.add_argument("--lang", choices=("en", "ru"), default=argparse.SUPPRESS)
        parser.set_defaults(tank=None, yes=False, pin=None, user=None, role=role)
        if role:
            parser.add_argument("--pin", help="if it is left out, it is asked for")
            parser.add_argument("--role", choices=ROLES, default=role, help=f"default: {role}")
            parser.add_argument("--user", metavar="NAME", help="a named person, whose PIN it is")
        if name in _OF_A_TANK + ("acknowledge", "cancel", "resample"):
            parser.add_argument("--tank", required=name in _OF_A_TANK, help="its name or number")
        if name in _CORRECTIONS:
            parser.add_argument("--ticket", metavar="N", required=name != "cancel")
        if name in ("claim", "join"):
            about = "the other tank's movement" if name == "claim" else "the ticket next to it"
            parser.add_argument("--other-ticket", metavar="N", required=name == "join", help=about)
        if name in ("sample", "open", "close"):
            parser.add_argument("--yes", action="store_true", help="go on in spite of a warning")
        add_flags(parser, _FIELDS.get(name, ()), t)
    for role in ROLES:
        parsers["pins"].add_argument("--" + role, metavar="PIN", help=f"the {role}'s new PIN")
    parsers["pins"].add_argument(
        "--person", nargs=2, metavar=("NAME", "PIN"), help="a named person, and the new PIN"
    )
    parsers["link"].add_argument("link", choices=links.NAMES)
    parsers["link"].add_argument("changes", nargs="*", metavar="SETTING=VALUE")
    parsers["commissioning"].add_argument("--report", type=Path, metavar="FILE.html")
    parsers["support"].add_argument("file", type=Path, metavar="FILE.json")


def _link_texts(name: str, changes: list[str]) -> Texts:
    """The value of a certificate is the name of its file."""
    fields, texts = {field.name: field for field in links.kind(name).FIELDS}, {}
    for change in changes:
        key, equals, text = change.partition("=")
        if not equals or key not in fields:
            raise Failure(f"{key}: give SETTING=VALUE, with one of {', '.join(fields)}")
        if text and isinstance(field := fields[key], Certificate):
            with naming(text), open(text, "rb") as file:
                text = field.of_file(file.read(4 * MOST_CERTIFICATE_BYTES))
        texts[key] = text
    return texts


def _day_texts(arguments: argparse.Namespace) -> Texts:
    """Each list comes from a file. That of waybills may have a column for the direction."""
    fields = _FIELDS.get(arguments.action, ())
    texts = texts_of(arguments, fields)
    for name in ("ticket", "other_ticket"):
        if getattr(arguments, name, None) is not None:
            texts[name] = getattr(arguments, name)
    for field in fields:
        if isinstance(field, Rows) and field.name in texts:
            columns = _WAYBILL if field.name == "waybills" else field.fields
            texts[field.name] = read_list(Path(texts[field.name]), columns, arguments)
    return texts


def _texts(arguments: argparse.Namespace) -> Texts:
    if arguments.action == "link":
        return _link_texts(arguments.link, arguments.changes)
    if getattr(arguments, "report", None):
        return {"report": "yes"}
    if arguments.action != "pins":
        return _day_texts(arguments)
    pins = {role: pin for role in ROLES if (pin := getattr(arguments, role)) is not None}
    if arguments.person:
        pins[PERSON + arguments.person[0]] = arguments.person[1]
    if not pins and not sys.stdin.isatty():
        raise Failure("give " + ", ".join("--" + role for role in ROLES))
    return pins or {role: getpass.getpass(f"The {role}'s new PIN: ") for role in ROLES}


def _control(arguments: argparse.Namespace, t: Words) -> None:
    if sys.platform != "linux":
        raise Failure("`control` speaks to `tankpanel run`, which needs Linux")
    from ..service.control import ask

    request: Request = {
        "action": arguments.action,
        "subject": getattr(arguments, "link", arguments.tank),
        "texts": _texts(arguments),
        "login": PERSON + arguments.user if arguments.user else arguments.role,
        "pin": arguments.pin,
        "is_sure": arguments.yes,
        "language": arguments.lang,
    }
    answer = ask(arguments.data, request)
    if answer.get("refusal") == "login_needed" and arguments.pin is None and sys.stdin.isatty():
        answer = ask(arguments.data, dict(request, pin=getpass.getpass("PIN: ")))
    if answer.get("refusal") == "login_needed":
        needed = t.refusal(Refusal("login_needed", **answer["details"]))
        raise Failure(f"{needed}; give --pin, with --role or --user")
    if "refusal" in answer:
        raise Refusal(answer["refusal"], **answer["details"])
    if "failure" in answer:
        raise Failure(answer["failure"])
    if file := getattr(arguments, "file", None) or getattr(arguments, "report", None):
        write_file(file, [answer["text"].encode("utf-8")])
        answer["text"] = f"Wrote {file}"
    print(answer["json"] if arguments.json else answer["text"].replace("\u00a0", " "))
