"""Named people, and turning the roles' shared PINs off. Somebody always keeps each role."""

from ...calc.forms.fields import Choice, Text
from ...calc.refusal import Refusal
from .gate import PERSON, ROLES, hashed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from .gate import Access
    from .types import StoredPin


NAME, ROLE = Text("person", 20), Choice("role", " ".join(ROLES), "operator")
_MOST = 40


def _require_over(access: "Access", role: str) -> str:
    """An installer looks after operators and installers, and a metrologist after anyone."""
    return access.require("metrologist" if role == "metrologist" else "installer")


def _store(
    access: "Access", who: str, event: str, login: str, stored: "StoredPin | None", role: str
) -> None:
    pins = {key: each for key, each in access.pins.items() if key != login}
    if stored:
        pins[login] = stored
    kept = [pin.get("role", key) for key, pin in pins.items() if pin["hash"] and not pin.get("off")]
    if ROLES[-1] not in kept:
        raise Refusal("last_login", role=ROLES[-1])
    named = f"{role}:{login[len(PERSON) :]}" if login.startswith(PERSON) else role
    access.commit(pins, who, event, [["access", named, None, ""]])


def may_add(access: "Access", name: str, role: str) -> str:
    who, name = _require_over(access, ROLE.parse(role)), name.strip()
    if not name:
        raise Refusal("missing", name=NAME.name)
    if PERSON + NAME.parse(name) in access.pins:
        raise Refusal("person_exists", text=name)
    if len(access.pins) - len(ROLES) >= _MOST:
        raise Refusal("too_many_people", high=_MOST)
    return who


def add(access: "Access", name: str, role: str, pin: str) -> "Job[None]":
    who, name, stored = may_add(access, name, role), name.strip(), (yield from hashed(pin))
    stored["role"] = role
    _store(access, who, "person_added", PERSON + name, stored, role)


def _person(access: "Access", name: str) -> "StoredPin":
    if PERSON + name not in access.pins:
        raise Refusal("no_such_person", text=name)
    return access.pins[PERSON + name].copy()


def remove(access: "Access", name: str) -> None:
    role = _person(access, name)["role"]
    _store(access, _require_over(access, role), "person_removed", PERSON + name, None, role)


def set_role(access: "Access", name: str, role: str) -> None:
    stored = _person(access, name)
    _require_over(access, stored["role"])
    stored["role"] = ROLE.parse(role)
    _store(access, _require_over(access, role), "role_changed", PERSON + name, stored, role)


def may_set_pin(access: "Access", name: str) -> str:
    """One's own, or that of somebody whom one looks after."""
    role, who = _person(access, name)["role"], access.require("operator")
    return who if who == f"{role}:{name}" else _require_over(access, role)


def set_pin(access: "Access", name: str, pin: str) -> "Job[None]":
    who, stored = may_set_pin(access, name), (yield from hashed(pin))
    stored["role"] = role = _person(access, name)["role"]
    _store(access, who, "pin_set", PERSON + name, stored, role)


def switch_shared_pin(access: "Access", role: str, is_on: bool) -> None:
    who, stored = _require_over(access, ROLE.parse(role)), access.pins[role].copy()
    stored["off"] = not is_on
    _store(access, who, "shared_pin_on" if is_on else "shared_pin_off", role, stored, role)


def roles_of(access: "Access") -> dict[str, str]:
    """Each named person's role."""
    logins = [login for login in access.pins if login.startswith(PERSON)]
    return {login[len(PERSON) :]: access.pins[login]["role"] for login in logins}


def without_pin(access: "Access") -> list[str]:
    return sorted([name for name in roles_of(access) if not access.pins[PERSON + name]["hash"]])


def bring_back(access: "Access", roles: dict[str, str]) -> None:
    """The people of a backup. None of them can log in before somebody has set a PIN for them."""
    pins = dict(access.pins)
    for name in sorted(roles)[:_MOST]:
        stored: StoredPin = {"salt": "", "rounds": 0, "hash": "", "failures": 0}
        stored["role"] = roles[name]
        pins.setdefault(PERSON + NAME.parse(name), stored)
    if len(pins) > len(access.pins) and not access.damaged:
        access.save(pins)
