"""Gauge profiles, and diagnostics of the bus."""

import asyncio

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, rounded, to_text
from ...calc.forms.fields import Text, dump, parse
from ...calc.refusal import Refusal
from ...firmware.configuration import profiles, schema
from ...firmware.measuring import diagnostics
from ..prompts import dialogs, keypad
from ..prompts.forms import Form
from ..toolkit.bind import bind
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable

    from ...calc.types import Texts
    from ...firmware.measuring.types import Master, Probe, Reply
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page


_COUNTERS = ("good", "timeout", "garbled", "exception", "port")


async def _edit_profile(app: "App", name: str, texts: "Texts") -> None:
    """A built-in profile is never changed: saving it makes a copy under a new name."""
    t, editor = app.t, app.panel.editor
    own = "profile/" + name in app.panel.settings.sections

    async def save(texts: "Texts") -> None:
        app.panel.access.require("installer", sealed=True)
        parse(schema.fields_of("profile"), texts)
        target = name if own else await keypad.ask_text(app, Text("profile", 24))
        if not target:
            raise Refusal("cancelled")
        if not own and (
            target in profiles.BUILT_IN or target in app.panel.settings.names("profile")
        ):
            raise Refusal("repeated", name="profile")
        await editor.change({"profile/" + target: texts})

    async def remove() -> None:
        if await dialogs.confirm(app, t("remove_question", text=name), t("delete")):
            await app.permitted(lambda: editor.change({"profile/" + name: None}))
            form.close(True)

    form = Form(app, lambda: name or t("profile"), schema.fields_of("profile"), texts)
    form.intro = "profile." + name if name in profiles.BUILT_IN else "profile_intro"
    if own:
        form.keys.append(("delete", remove))
    await form.run("save" if own else "save_as", save)


async def profile_list(app: "App") -> None:
    t, settings = app.t, app.panel.settings

    def edit(name: str) -> "Awaitable[None]":
        return _edit_profile(app, name, dump(schema.fields_of("profile"), settings.profile(name)))

    def build(page: "Page") -> None:
        page.title(t("profiles"))
        for name in settings.names("profile") + sorted(profiles.BUILT_IN):
            page.item(name, t("untried") * (name in profiles.BUILT_IN), bind(edit, name))
        page.key(t("add"), lambda: _edit_profile(app, "", {}), main=True)

    await app.show(build)


def _short(t: "Words", value: Fixed | None) -> str:
    if value is None or abs(value) >= 10**10 * ONE:
        return "NaN" if value is None else t("huge")
    return t.digits(to_text(rounded(value, 4 if abs(value) < 10**6 * ONE else 0)))


async def _registers(app: "App", texts: "Texts") -> None:
    t, probe = app.t, cast("Probe", parse(diagnostics.PROBE, texts))
    reply: Reply = ()

    async def read(shift: int = 0) -> None:
        nonlocal reply
        probe["register"] = min(65534, max(0, probe["register"] + shift))
        reply = await diagnostics.read_pair(
            app.panel, probe["address"], int(probe["function"]), probe["register"]
        )

    def build(page: "Page") -> None:
        page.title(f"{t('address')} {probe['address']} · {t('register')} {probe['register']}")
        if isinstance(reply, Exception):
            code = f" ({reply.code})" if reply.code else ""
            page.text(t.choice("fault", reply.fault) + code, "alarm")
        else:
            card, pitch = (
                box(page.body, GAP, GAP, page.width, page.height, "card", 6),
                page.height // 6,
            )
            Label(
                card,
                16,
                12,
                page.width - 32,
                f"{reply[0]:04X}  {reply[1]:04X}   ({reply[0]}  {reply[1]})",
                "big",
            )
            rows = [(t("word_order"), ["float32", "int32", "int16"])]
            rows += [
                (order, [_short(t, v) for v in values])
                for order, values in diagnostics.decodings(reply)
            ]
            width = (page.width - 32) // 4
            for row, (order, cells) in enumerate(rows, 1):
                for column, cell in enumerate([order] + cells):
                    look = ("strong", "ink") if row > 1 and column else ("body", "dim")
                    Label(
                        card,
                        16 + column * width,
                        12 + row * pitch,
                        width,
                        cell,
                        *look,
                        "right" if column else "left",
                    )
        page.key("−1", lambda: read(-1))
        page.key("+1", lambda: read(1))
        page.key(t("read_again"), read, main=True)

    await read()
    await app.show(build)


async def _address_scan(app: "App") -> None:
    t, found, at = app.t, [], [0]
    await app.permitted(lambda: app.panel.access.require("installer"))

    async def search() -> None:
        try:
            for at[0] in diagnostics.ADDRESSES:
                if await diagnostics.answers(app.panel, at[0]):
                    found.append(str(at[0]))
        except Refusal:
            pass  # logged out meanwhile; the count shows how far it got

    def build(page: "Page") -> None:
        page.title(t("address_scan"))
        page.rebuild_when(lambda: len(found))
        page.item(t("addresses_tried"), lambda: f"{at[0]} / {diagnostics.ADDRESSES[-1]}")
        page.text(t("devices_found", text=", ".join(found) or "—"))
        page.key(t("done"), page.finish, main=True)

    task = asyncio.create_task(search())
    try:
        await app.show(build)
    finally:
        task.cancel()


def counters(master: "Master", address: int) -> str:
    """A network that fails counts as its port does."""
    counts = dict(master.counters.get(address, {}))
    counts["port"] = counts.get("port", 0) + counts.get("no_link", 0)
    return " / ".join(str(counts.get(name, 0)) for name in _COUNTERS)


async def _write_support_file(app: "App") -> None:
    from ...firmware import support
    from ...firmware.exports import media

    panel = app.panel
    name = await app.work(media.write(panel.board.media(), support.NAME, support.chunks(panel)))
    await dialogs.message(app, app.t("done"), app.t("written", file=name), app.t("support_note"))


async def diagnostics_screen(app: "App") -> None:
    t, scanner = app.t, app.panel.scanner

    def probe(texts: "Texts") -> "Awaitable[object]":
        form = Form(app, lambda: t("raw_registers"), diagnostics.PROBE, texts)
        form.warn_unsaved = False
        return form.run("read", lambda texts: _registers(app, texts), stay=True)

    def build(page: "Page") -> None:
        page.title(t("diagnostics"))
        page.text(t("counters_legend"), "dim")
        for address, name in sorted(scanner.gauges):
            gauge, start = scanner.gauges[address, name], {"address": str(address)}
            if gauge.function in (3, 4):  # the others are read by bits
                start["function"] = str(gauge.function)
                start["register"] = str(gauge.requests[0][0] // gauge.width)
            note = t("backing_off") * gauge.backing_off()
            page.item(
                f"{address} · {t.phrases.get('wired_to.' + name, name)}",
                bind(counters, scanner.master, address),
                bind(probe, start),
                note,
            )
        page.key(t("raw_registers"), lambda: probe({}))
        page.key(t("address_scan"), lambda: _address_scan(app))
        page.key(t("support_file"), lambda: _write_support_file(app))

    await app.show(build)
