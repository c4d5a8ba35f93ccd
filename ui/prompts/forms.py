"""Every form is derived from its fields. It edits texts, and hands them to a service."""

from ...calc.cast import cast
from ...calc.forms.fields import (
    OPTIONAL,
    Choice,
    Number,
    Rows,
    Series,
    TableName,
    Whole,
    context_of,
    in_force,
    parse,
)
from ...calc.refusal import Refusal
from ...firmware.configuration import profiles
from ...firmware.configuration.schema import Reference
from .. import screens
from ..text import report
from ..text.words import Names
from ..toolkit.bind import bind
from . import dialogs, keypad

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Sequence

    from ...calc.forms.fields import Field, Text
    from ...calc.types import Job, Json, T, Texts
    from ...firmware.links.fields import Certificate
    from ..app import App
    from ..toolkit.page import Page
    from ..types import Action


class Form:
    """`submit(texts)` may refuse, and then the form stays open with everything in it.

    `keys` are more keys for the footer: a phrase's key, and a function of the texts.
    `guard` is called before any field is edited, and may refuse.
    `ask` may be given in place of the usual editors. `edited` names the fields that were entered.
    """

    def __init__(
        self,
        app: "App",
        title: "Callable[[], str]",
        fields: "Sequence[Field]",
        texts: "Texts",
        shared: "Texts | None" = None,
    ) -> None:
        self.app = app
        self.title = title
        self.fields = fields
        self.texts = texts
        self.shared = shared
        self.intro = ""
        self.keys: list[tuple[str, Action]] = []
        self.guard: Action = lambda: None
        self.warn_unsaved = True
        self.ask: Callable[[Field], Awaitable[Json]] | None = None
        self.edited: set[str] = set()

    async def run(
        self, verb: str, submit: "Callable[[Texts], object]", stay: bool = False
    ) -> object:
        """Show the form. Returns True once it is submitted, or None on going back."""
        app, t, original = self.app, self.app.t, repr(sorted(self.texts.items()))

        async def send(page: "Page") -> None:
            await app.permitted(lambda: submit(self.texts))
            if not stay:
                page.finish(True)

        async def leave(page: "Page") -> None:
            unsaved = self.warn_unsaved and repr(sorted(self.texts.items())) != original
            if not unsaved or await dialogs.confirm(app, t("discard_question"), t("discard")):
                page.finish()

        def build(page: "Page") -> None:
            self._page = page
            page.title(self.title())
            page.on_back = lambda: leave(page)
            if self.intro:
                page.text(t(self.intro), "dim")
            context = context_of(self.fields, self.texts, self.shared)
            fields = in_force(self.fields, self.texts, context)
            screens.help_key.offer(page, fields)
            for field in fields:
                text = self.texts.get(field.name) or field.default
                value = t("required") if text is None else report.setting(t, field, text)
                edit = bind(self._edit, field, context)
                page.item(t.label(field.name), value, edit, tone="warn" if text is None else "ink")
            for key, action in self.keys:
                page.key(t(key), action)
            page.key(t(verb), lambda: send(page), main=True)

        return await app.show(build)

    def close(self, value: object) -> None:
        self._page.finish(value)

    async def _edit(self, field: "Field", context: "Texts") -> None:
        self.guard()
        old = self.texts.get(field.name) or field.default or ""
        text = await (self.ask(field) if self.ask else edit(self.app, field, old, context))
        if text:
            self.texts[field.name] = text
            self.edited.add(field.name)
        elif text is not None:
            self.texts.pop(field.name, None)


async def edit(
    app: "App", field: "Field", text: "Json", context: "Texts"
) -> "str | list[Texts] | None":
    """A field's new text; empty if it was cleared; None if it was left alone."""
    t = app.t
    if isinstance(field, Rows):
        return await _edit_rows(app, field, list(text), context)
    if isinstance(field, Series):
        return await _edit_series(app, field, text.split())
    if isinstance(field, Number):
        return await keypad.ask_number(app, field, text)
    if isinstance(field, Choice):
        options: list[tuple[str, str] | tuple[str, str, str]] = [
            (choice, t.choice(field.name, choice)) for choice in field.choices
        ]
        options += [("", report.setting(t, field, ""))] * (field.default == OPTIONAL)
    elif field.name == "product":
        return await screens.stock.choose_product(app, text)
    elif field.name in ("connection", "module", "horn_module"):
        names = app.panel.settings.names(field.name.rpartition("_")[2])
        options = [(name, name or t("unset." + field.name)) for name in [""] + names]
    elif isinstance(field, Reference):
        options = [
            (name, name, t.phrases.get("profile." + name, "")) for name in sorted(profiles.BUILT_IN)
        ]
        options += [
            (n, n) for n in app.panel.settings.names("profile") if n not in profiles.BUILT_IN
        ]
        options += [("", t("no_gauge"))] * (field.default == OPTIONAL)
    elif isinstance(field, TableName):
        names = app.panel.settings.names("car")
        if field.name == "table":
            names = [tank.settings["name"] for tank in app.panel.tanks() if tank.table] + names
        if not names:
            raise Refusal("no_tables_yet")
        options = [(name, name) for name in names]
    elif hasattr(field, "is_file"):
        return await screens.links.read_certificate(app, cast("Certificate", field))
    else:
        return await keypad.ask_text(app, cast("Text", field), text)
    chosen: str | None = await dialogs.choose(
        app, t.label(field.name), options, text, about=[field]
    )
    return chosen


async def _edit_series(app: "App", field: Series, parts: list[str]) -> str:
    t = app.t
    single = Number(field.name, "0", "0", OPTIONAL)
    single.low, single.high = field.low, field.high

    async def change(index: int) -> None:
        if index >= field.MOST:
            raise Refusal("row_count", name=field.name, count=index + 1, low=1, high=field.MOST)
        text = await keypad.ask_number(app, single, "".join(parts[index : index + 1]))
        if text is not None:
            parts[index : index + 1] = [text] if text else []

    def build(page: "Page") -> None:
        page.title(t.label(field.name))
        screens.help_key.offer(page, [field])
        if "hint." + field.name in t.phrases:
            page.text(t("hint." + field.name), "dim")
        for index, part in enumerate(parts):
            page.item(f"№ {index + 1}", report.setting(t, single, part), bind(change, index))
        page.key(t("add"), lambda: change(len(parts)))
        page.key(t("done"), page.finish, main=True)

    await app.show(build)
    return " ".join(parts)


async def read_list(app: "App", reading: "Callable[[str, str], Job[T]]") -> "T":
    """`reading` is told what a comma and a dot mean in a number. The user is asked if need be."""
    t, marks = app.t, {"comma": "", "dot": ""}
    while True:
        try:
            return await dialogs.read_media(app, reading(marks["comma"], marks["dot"]))
        except Refusal as refusal:
            name = refusal.code[len("ask_") :]
            if name not in marks:
                raise
            options = [(c, t.choice(name, c)) for c in ("decimal", "thousands")]
            meaning = await dialogs.choose(app, t(name), options, intro=t.refusal(refusal))
            if meaning is None:
                raise Refusal("cancelled")
            marks[name] = meaning


async def _edit_rows(
    app: "App", field: Rows, rows: "list[Texts]", context: "Texts"
) -> "list[Texts]":
    t = app.t

    async def change(index: int) -> None:
        if index >= field.most:
            raise Refusal(
                "row_count", name=field.name, count=index + 1, low=field.least, high=field.most
            )
        if index < len(rows):
            row = dict(rows[index])
        else:  # a new row inherits what tends to repeat, and never a measurement
            kept = [
                f.name for f in field.fields if isinstance(f, (Choice, TableName, Whole, Reference))
            ]
            row = {name: text for name, text in (rows[-1] if rows else {}).items() if name in kept}
        form = Form(
            app, lambda: f"{t.label(field.name)}: № {index + 1}", field.fields, row, context
        )
        if index < len(rows):
            form.keys.append(("delete", lambda: form.close("delete")))
        outcome = await form.run("done", lambda texts: parse(field.fields, texts, context))
        if outcome:
            asked = in_force(field.fields, row, context_of(field.fields, row, context))
            row = {each.name: row[each.name] for each in asked if each.name in row}
            rows[index : index + 1] = [] if outcome == "delete" else [row]

    async def load() -> None:
        from ...firmware.sheets import records  # large, and seldom needed

        opener, names = await dialogs.choose_file(app), Names()
        found = await read_list(
            app, lambda *marks: records.read(opener, field.fields, names, *marks)
        )
        field.parse(found, context)
        if not rows or await dialogs.confirm(app, t("replace_rows", count=len(rows)), t("replace")):
            rows[:] = found

    def add_row(page: "Page", index: int) -> None:
        shown = [
            report.setting(t, f, rows[index][f.name]) for f in field.fields if f.name in rows[index]
        ]
        page.item(f"{index + 1}.  " + " · ".join(shown[:5]), "", lambda: change(index))

    def build(page: "Page") -> None:
        page.title(t.label(field.name))
        screens.help_key.offer(page, [field])
        page.more(len(rows), lambda index: add_row(page, index))
        page.key(t("from_file"), load)
        page.key(t("add"), lambda: change(len(rows)))
        page.key(t("done"), page.finish, main=True)

    await app.show(build)
    return rows
