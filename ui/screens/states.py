"""A tank's state in a record: a line of a list, which opens its calculation."""

from ...calc import rules
from ...calc.methods.tank import STEPS
from ...firmware import records
from ...firmware.configuration.schema import tank_settings
from .. import screens
from ..text import report
from ..toolkit import theme
from ..toolkit.bind import bind
from . import results

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.storage.types import Entry
    from ..app import App
    from ..toolkit.page import Page


async def _state(app: "App", title: str, state: records.State, by: rules.Rules) -> None:
    """A stored state, computed afresh from its own inputs and by the rules of its day."""
    settings = app.panel.blobs.get_settings(state.settings)
    table = await app.work(app.panel.blobs.get_table(settings["table"]))
    stock = state.stock(settings, table, by)

    async def show_budget() -> None:
        await screens.budget.stock_budget(app, stock, tank_settings(settings))

    await results.working(app, title, STEPS, stock[2], show_budget)


def add_state(page: "Page", title: str, line: str, record: "Entry") -> None:
    app, t, state = page.app, page.app.t, records.State(line)
    readings = [t.quantity(name, state.value(name)) for name in ("level_mm", "temp_c")]
    show = bind(_state, app, title, state, rules.of(record.get("calc")))
    page.item(
        title,
        t.quantity("gross_kg", state.value("gross_kg")),
        show if "gross_kg" in state.figures else None,
        " · ".join(readings + [report.recorded_quality(t, state)]),
        "ink" if state.quality == "good" else theme.tone_of(state.quality),
    )
