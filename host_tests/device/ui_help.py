"""Scenarios of the settings' explanations."""

from tankpanel.calc import methods
from tankpanel.firmware import links
from tankpanel.firmware.configuration import schema
from tankpanel.firmware.network import options
from tankpanel.ui.screens import setup

_KINDS = ("panel", "tank", "profile", "connection", "module", "lab", "manual", "product", "books")
_SET_BY_THE_PANEL = ("table", "certified", "level_offset_mm", "water_offset_mm", "entered")


def groups_of_settings():
    """The fields of each form of settings, and of each list in one."""
    keys = [kind if kind in ("panel", "books") else kind + "/1" for kind in _KINDS]
    found = [group.fields for key in keys for group in schema.groups_of(key)]
    found += [options.FIELDS] + [links.kind(name).FIELDS for name in links.NAMES]
    found += [field.fields for fields in found for field in fields if hasattr(field, "fields")]
    return [[field for field in each if field.name not in _SET_BY_THE_PANEL] for each in found]


async def a_setting_explains_itself(d):
    await d.demo(receipt=False)
    d.board.set_seal(True)
    await d.start()
    await d.tap("РГС-3", "settings", "group.errors", "?")  # the seal keeps nobody from reading
    await d.see("table_error_pct", "wall_alpha_ppm")
    await d.see("default_value", text=d.t.with_unit("temp_error_c", d.t.decimal("0.3")))
    await d.tap("ok", "←", "group.alarms", "hysteresis_mm", "2", "?")
    await d.see("default_value", text="10 " + d.t("unit.mm"))
    d.shot("help")
    await d.tap("ok", "5", "enter")  # what was typed before the explanation is still there
    await d.see("25 " + d.t("unit.mm"))
    await d.tap("←", "discard", "group.naming", "name", "?")
    await d.see("usual_value", text="")
    await d.tap("ok", "←", "←", "group.checks", "flow_through", "?")
    await d.see("default_value", text=d.t("choice.no"))


async def every_title_fits_beside_the_key(d):
    await d.demo(receipt=False)
    await d.start()
    fields = [field for fields in groups_of_settings() for field in fields]
    titles = [d.t.label(f.name) for f in fields if not hasattr(f, "low") or hasattr(f, "MOST")]
    headings = [d.t.label(field.name) + ": № 12" for field in fields if hasattr(field, "fields")]
    headings += ["8/9  " + d.t("group." + name) for name in setup.STEPS]
    await d.tap("РГС-3", "settings", "group.naming")
    for title in headings + [d.t("method." + name) for name in methods.NAMES]:
        d.app.page.title(title)
        await d.settle()
    await d.tap("name")
    for title in sorted(set(titles), key=len)[-12:]:
        d.app.page.title(title)
        await d.settle()


SCENARIOS = (a_setting_explains_itself, every_title_fits_beside_the_key)
