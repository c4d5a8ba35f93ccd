"""Alarms in words."""

from ...calc.fixed import fx

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.alarms import Alarm
    from ...firmware.alarms.lines import Line
    from ...firmware.alarms.types import Figures
    from ...firmware.panel import Panel
    from .words import Words


def advice(t: "Words", kind: str) -> str:
    """What to do. A doubt's advice is the sentence that marks a result."""
    return t.phrases.get("advice." + kind) or t("unmet." + kind)


def status(t: "Words", is_active: bool, is_acknowledged: bool) -> str:
    return t(
        "alarm_acknowledged" if is_acknowledged else "alarm_new" if is_active else "alarm_gone"
    )


def owner(t: "Words", panel: "Panel", number: int) -> str:
    return panel.tank(number).settings["name"] if number else t("section.panel")


def name(t: "Words", panel: "Panel", number: int, kind: str) -> str:
    """With its tank's name; or with its number, if the tank has since been removed."""
    tank = panel.scanner.tanks.get(number)
    prefix = tank.settings["name"] + ": " if tank else f"№ {number}: " * bool(number)
    return prefix + t("alarm." + kind)


def line_name(t: "Words", panel: "Panel", line: "Line") -> str:
    if len(line.alarms) > 1:
        return t("alarm." + line.kind) + f" ({len(line.alarms)})"
    return name(t, panel, line.alarms[0].tank, line.kind)


def figures(t: "Words", found: "Figures | None") -> str:
    """The value that raised an alarm, and its limit, as far as it has them."""
    if not found:
        return ""
    quantity, value, limit = found
    parts = (("value", value), ("alarm_limit", limit))
    return " · ".join(
        [t(key) + " " + t.quantity(quantity, fx(text)) for key, text in parts if text]
    )


def consequences(t: "Words", alarms: "list[Alarm]") -> str:
    names = sorted({t("alarm." + alarm.kind) for alarm in alarms})
    return t("consequences", text="; ".join(names)) if names else ""
