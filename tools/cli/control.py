"""`tankpanel control`: an operator's work, as commands to the panel that is running here."""

import argparse
import getpass
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.forms.fields import OPTIONAL
from ...calc.forms.inputs import AIR_TEMP, MOLAR_MASS, PROFILE, SAMPLE, typed_density
from ...calc.refusal import Refusal
from ...calc.types import Texts
from ...firmware import links
from ...firmware.access import PERSON, ROLES
from ...firmware.links.fields import MOST_CERTIFICATE_BYTES, Certificate
from ...firmware.movements import paperwork, transfers
from ...ui.text.words import Words
from .common import Add, Failure, add_flags, naming, texts_of, write_file

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from .control_actions import Request

_SAMPLE = (*typed_density(OPTIONAL), *SAMPLE[1:], AIR_TEMP, MOLAR_MASS, PROFILE)
_ACTIONS = {  # what each does, and the role that is assumed for its PIN
    "status": ("Show the tanks, the open transfers and the alarms", ""),
    "pins": ("Set the PINs: all three at first, and later any", "metrologist"),
    "sample": ("Enter a laboratory sample", "operator"),
    "open": ("Open a receipt or a dispatch", "operator"),
    "papers": ("Change the papers of an open transfer", "operator"),
    "close": ("Close a transfer, and show its ticket", "operator"),
    "acknowledge": ("Acknowledge the alarms of one tank, or all", "operator"),
    "confirm": ("Say that readings in doubt have been checked by hand", "operator"),
    "link": ("Change the settings of a link", "installer"),
    "support": ("Write the support file", ""),
}
_FIELDS: "dict[str, Sequence[Field]]" = {
    "sample": _SAMPLE,
    "open": transfers.FIELDS,
    "papers": paperwork.FIELDS,
}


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
        if name in ("sample", "open", "papers", "close", "confirm", "acknowledge"):
            parser.add_argument("--tank", required=name != "acknowledge", help="its name or number")
        if name in ("sample", "open", "close"):
            parser.add_argument("--yes", action="store_true", help="go on in spite of a warning")
        add_flags(parser, _FIELDS.get(name, ()), t)
    for role in ROLES:
        parsers["pins"].add_argument("--" + role, metavar="PIN", help=f"the {role}'s new PIN")
    parsers["link"].add_argument("link", choices=links.NAMES)
    parsers["link"].add_argument("changes", nargs="*", metavar="SETTING=VALUE")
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


def _texts(arguments: argparse.Namespace) -> Texts:
    if arguments.action == "link":
        return _link_texts(arguments.link, arguments.changes)
    if arguments.action != "pins":
        return texts_of(arguments, _FIELDS.get(arguments.action, ()))
    pins = {role: pin for role in ROLES if (pin := getattr(arguments, role)) is not None}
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
    if arguments.action == "support":
        write_file(arguments.file, [answer["text"].encode("utf-8")])
        answer["text"] = f"Wrote {arguments.file}"
    print(answer["json"] if arguments.json else answer["text"].replace("\u00a0", " "))
