"""The "?" key of a form or an editor, which explains its settings."""

from ..text import explanations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from ..app import App
    from ..toolkit.page import Page


def offer(page: "Page", fields: "Sequence[Field]") -> None:
    """Add the key to the page's header, if any of these fields has an explanation."""
    if explained := explanations.explained(fields):
        page.header.add_key("?", lambda: _explain(page.app, explained))


async def _explain(app: "App", fields: "Sequence[Field]") -> None:
    found = explanations.explain(app.t, fields)

    def build(page: "Page") -> None:
        page.title(app.t("help"))
        for label, purpose, usual in found:
            if len(found) == 1:
                page.item(label)
                page.text(purpose)
                page.text(usual)
            else:
                page.item(label, note=purpose + "\n" + usual)
        page.key(app.t("ok"), page.finish, main=True)

    await app.show(build, dialog=True)
