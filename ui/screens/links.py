"""The links to other systems: each one's settings, state and counters."""

from ...calc.refusal import Refusal
from ...firmware.links import NAMES, kind
from ...firmware.links.fields import MOST_CERTIFICATE_BYTES
from ..prompts import dialogs
from ..prompts.forms import Form
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.links.fields import Certificate
    from ..app import App
    from ..toolkit.page import Page


async def read_certificate(app: "App", field: "Certificate") -> str:
    opener = await dialogs.choose_file(app, (".crt", ".pem", ".der", ".cer"))
    try:
        with opener() as file:
            return field.of_file(file.read(MOST_CERTIFICATE_BYTES))
    except OSError:
        raise Refusal("media_failed")


def _state(app: "App", name: str) -> str:
    links = app.panel.links
    link = links.running.get(name)
    return app.t(
        "link_state." + ("off" if not links.is_on(name) else link.state if link else "starting")
    )


async def _settings(app: "App", name: str) -> None:
    links = app.panel.links
    form = Form(app, lambda: app.t("link_name." + name), kind(name).FIELDS, links.texts(name))
    form.intro = "link_intro." + name
    await form.run("save", lambda texts: links.change(name, texts))


async def _link(app: "App", name: str) -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        link = panel.links.running.get(name)
        page.title(t("link_name." + name))
        page.rebuild_when(lambda: (panel.links.running.get(name), _state(app, name)))
        page.item(t("link_state"), _state(app, name))
        if link and link.address:
            own = panel.network.link.address * link.address.startswith(":")
            page.item(t("known_as"), own + link.address)
        for counter in link.names if link else ():
            page.item(
                t("counter." + counter), bind(lambda c: str(link and link.counters[c]), counter)
            )
        if again := getattr(link, "send_all_again", None):
            page.key(t("send_all_again"), lambda: app.permitted(again))
        page.key(t("settings"), lambda: _settings(app, name), main=True)

    await app.show(build)


async def link_list(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("other_systems"))
        page.rebuild_when(lambda: [_state(app, name) for name in NAMES])
        for name in NAMES:
            page.item(app.t("link_name." + name), _state(app, name), bind(_link, app, name))
        page.text(app.t("links_only_read"), "dim")

    await app.show(build)
