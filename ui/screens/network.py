"""Wi-Fi, the panel's address and the time server; on Linux, only the system's state."""

from ...firmware.network.options import FIELDS, PASSWORD
from ..prompts import dialogs, keypad
from ..prompts.forms import Form
from ..text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import App
    from ..toolkit.page import Page


async def _join(app: "App") -> None:
    t, network = app.t, app.panel.network
    await app.permitted(lambda: app.panel.access.require("installer"))
    found = await app.watch(network.scan())
    options = [
        (name, name, t("dbm", text=t.digits(str(dbm))) + (" · " + t("no_password")) * (not locked))
        for name, dbm, locked in found
    ]
    other = ("", t("other_network"), "")
    name = await dialogs.choose(
        app, t("wifi_name"), options + [other], network.texts.get("wifi_name")
    )
    if name == "":
        name = await keypad.ask_text(app, FIELDS[0])
    if not name:
        return
    is_open = any(each == name and not locked for each, _, locked in found)
    password = "" if is_open else await keypad.ask_text(app, PASSWORD)
    if password is not None:
        await app.permitted(lambda: network.change(dict(network.texts, wifi_name=name), password))


async def _settings(app: "App") -> None:
    network = app.panel.network
    await Form(app, lambda: app.t("network"), FIELDS, dict(network.texts)).run(
        "save", network.change
    )


async def network_screen(app: "App") -> None:
    t, network, link = app.t, app.panel.network, app.panel.network.link
    link.poll(app.panel.clock.uptime_ms())
    kept = None if link.is_managed else await app.watch(link.is_time_kept())

    def time_state() -> str:
        keeper = network.time
        if not link.is_managed:
            return t("time." + {True: "agreed", False: "unsynchronised", None: "unknown"}[kept])
        return t("time." + keeper.state) if keeper else report.NOTHING

    def build(page: "Page") -> None:
        page.title(t("network"))
        agreed_at = network.time and network.time.agreed_at
        page.rebuild_when(lambda: (link.state, link.name, link.address, time_state()))
        tone = "ink" if link.state in ("online", "off", "none") else "warn"
        drops = t("drops", count=link.drops) * bool(link.drops)
        page.item(link.name or t("network"), t("link." + link.state), note=drops, tone=tone)
        page.item(t("ip_address"), link.address or report.NOTHING)
        if link.signal_dbm is not None:
            page.item(t("wifi_signal"), lambda: t("dbm", text=t.digits(str(link.signal_dbm or 0))))
        server = network.texts.get("time_server", "")
        note = server + (" · " + app.when(agreed_at, True) if agreed_at else "")
        page.item(t("time_server"), time_state(), note=note)
        if link.is_managed:
            page.key(t("settings"), lambda: _settings(app))
            page.key(t("choose_network"), lambda: _join(app), main=True)
        else:
            page.text(t("refusal.system_network"), "dim")

    await app.show(build)
