"""The Modbus relay modules."""

from ...calc.forms.fields import Text, parse
from ...calc.refusal import Refusal
from ...firmware.configuration import schema
from ..prompts import dialogs, keypad
from ..prompts.forms import Form
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


async def _edit(app: "App", name: str) -> None:
    """With no name, it is a new one."""
    t, panel, fields = app.t, app.panel, schema.fields_of("module")

    async def save(texts: "Texts") -> None:
        panel.access.require("installer")
        parse(fields, texts)
        target = name or await keypad.ask_text(app, Text("module_name", 24))
        if not target:
            raise Refusal("cancelled")
        if not name and target in panel.settings.names("module"):
            raise Refusal("repeated", name="module_name")
        await panel.editor.change({"module/" + target: texts})

    async def remove() -> None:
        if await dialogs.confirm(app, t("remove_question", text=name), t("delete")):
            await app.permitted(lambda: panel.editor.change({"module/" + name: None}))
            form.close(True)

    form = Form(app, lambda: name or t("module"), fields, panel.settings.texts("module/" + name))
    form.intro = "module_intro"
    if name:
        form.keys.append(("delete", remove))
    await form.run("save", save)


def _state(app: "App", name: str) -> str:
    module = app.panel.scanner.modules[name]
    if module.fault or not module.wanted:
        return app.t.choice("fault", module.fault) if module.fault else app.t("module_unused")
    return app.t("relays_energised", count=sum(module.seen.values()), high=len(module.wanted))


async def module_list(app: "App") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("modules_title"))
        page.text(t("modules_intro"), "dim")
        for name in sorted(app.panel.scanner.modules):
            page.item(name, bind(_state, app, name), bind(_edit, app, name))
        page.key(t("add"), lambda: _edit(app, ""), main=True)

    await app.show(build)
