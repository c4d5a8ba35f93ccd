"""The ways to gauges beside the main bus: networks, other serial ports and HART modems."""

from ...calc.cast import cast
from ...calc.forms.fields import Text, parse
from ...calc.refusal import Refusal
from ...firmware.configuration import schema
from .. import screens
from ..prompts import dialogs, keypad
from ..prompts.forms import Form
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.configuration.types import ConnectionSettings
    from ...firmware.measuring.types import Gauge
    from ..app import App
    from ..toolkit.page import Page


async def _edit(app: "App", name: str) -> object:
    """With no name, it is a new one."""
    t, panel, fields = app.t, app.panel, schema.fields_of("connection")

    async def save(texts: "Texts") -> None:
        panel.access.require("installer", sealed=True)
        port = cast("ConnectionSettings", parse(fields, texts))["serial_port"]
        if port and not panel.board.serial_port(port):
            raise Refusal("no_such_port")
        if port and (link := panel.links.link_on(port)):
            raise Refusal("port_taken", text=t("link_name." + link))
        target = name or await keypad.ask_text(app, Text("connection_name", 24))
        if not target:
            raise Refusal("cancelled")
        if not name and target in panel.settings.names("connection"):
            raise Refusal("repeated", name="connection_name")
        await panel.editor.change({"connection/" + target: texts})

    async def remove() -> None:
        if await dialogs.confirm(app, t("remove_question", text=name), t("delete")):
            await app.permitted(lambda: panel.editor.change({"connection/" + name: None}))
            form.close(True)

    form = Form(
        app, lambda: name or t("connection"), fields, panel.settings.texts("connection/" + name)
    )
    if name:
        form.keys.append(("delete", remove))
    return await form.run("save", save)


def _state(app: "App", name: str) -> str:
    gauges = app.panel.scanner.gauges_on(name).values()
    answering = len([gauge for gauge in gauges if not gauge.failures])
    return app.t("gauges_answer", count=answering, high=len(gauges))


def _note(app: "App", gauge: "Gauge") -> str:
    if getattr(gauge, "wants_maintenance", False):
        return app.t("wants_maintenance")
    return app.t("backing_off") * gauge.backing_off()


async def _connection(app: "App", name: str) -> None:
    t, scanner = app.t, app.panel.scanner

    def build(page: "Page") -> None:
        connection, gauges = scanner.connections.get(name), scanner.gauges_on(name)
        if not connection:  # it has been removed
            page.finish()
            return

        def round_time() -> str:
            return t.with_unit("round_ms", str(connection.round_ms or report.NOTHING))

        page.title(name)
        page.rebuild_when(lambda: [_note(app, gauge) for gauge in gauges.values()])
        page.item(t("link_state"), bind(_state, app, name))
        page.item(t("round_ms"), round_time)
        page.text(t("counters_legend"), "dim")
        for address, profile in sorted(gauges):
            counts = bind(screens.gauges.counters, connection.master, address)
            page.item(f"{address} · {profile}", counts, note=_note(app, gauges[address, profile]))
        page.key(t("settings"), lambda: _edit(app, name), main=True)

    await app.show(build)


async def connection_list(app: "App") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("connections"))
        page.text(t("connections_intro"), "dim")
        for name, connection in sorted(app.panel.scanner.connections.items()):
            settings = connection.settings
            place = settings["server"] or t.choice("serial_port", settings["serial_port"])
            note = t.choice("protocol", settings["protocol"]) + " · " + place
            page.item(name, bind(_state, app, name), bind(_connection, app, name), note)
        page.key(t("add"), lambda: _edit(app, ""), main=True)

    await app.show(build)
