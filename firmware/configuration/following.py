"""The settings of a tank that follow from its others."""

from ...calc.fixed import ONE, fx
from ...calc.refusal import Refusal
from .catalogue import adopted
from .schema import has_own_alpha

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from .types import Sections


_TABLE_ERROR = "table_error_pct"
_OF_THE_GAUGE = ("connection", "profile", "address", "device_channel")
_TIES = {"level": ("level_offset_mm", "base_height_mm"), "water": ("water_offset_mm",)}
TIES = _TIES["level"] + _TIES["water"]


def calculated_table_error(given: str | None) -> str:
    """It is at least 1 %, which is beyond every standard's limit. So no mass is "within" one."""
    if given and fx(given, _TABLE_ERROR) < ONE:
        raise Refusal("calculated_table_error", name=_TABLE_ERROR)
    return given or "1"


def _with_table_error(old: "Texts", new: "Texts") -> "Texts":
    """A tank that an earlier release stored stays so until its table or that error changes."""
    error = new.get(_TABLE_ERROR)
    is_new = any(new.get(name) != old.get(name) for name in ("table", "certified"))
    if new.get("certified", "yes") == "yes" or not (is_new or error != old.get(_TABLE_ERROR)):
        return new
    is_inherited = error and error == old.get(_TABLE_ERROR) and fx(error) < ONE
    return dict(new, table_error_pct=calculated_table_error(None if is_inherited else error))


def following(old: "Texts", new: "Texts", sections: "Sections") -> "Texts":
    """A product brings its group, the register its limits, a calculated table its error, and a
    document its default αs."""
    if new.get("product") != old.get("product"):
        new = adopted(new, sections)
    if new.get("instruments"):
        from .instruments import followed

        new = followed(old, new)
    new, name = _with_table_error(old, new), "gauge_alpha_ppm"
    if name in old and old[name] == new.get(name) and not has_own_alpha(old):
        return {each: text for each, text in new.items() if each != name}
    return new


def _source(tank: "Texts", channel: str) -> list[object]:
    links = [link for link in tank.get("links", ()) if link.get("channel") == channel]
    device = dict({"address": "1"}, **(links or [tank])[0])
    return [device.get(name) or None for name in _OF_THE_GAUGE] + [device.get("source", channel)]


def stale_ties(old: "Texts", new: "Texts") -> list[str]:
    """The ties that stay as they were, although their channel now comes from another device."""
    return [
        name
        for channel, names in _TIES.items()
        for name in names
        if _source(old, channel) != _source(new, channel)
        and old.get(name, "0") != "0"
        and new.get(name) == old[name]
    ]
