"""The uncertainty budget of a stock, a transfer or a balance."""

from ...calc.tank_stock import sources
from ...firmware.configuration.instruments import expanded_limits
from ..text import budget as words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import BudgetRow, ComputedStock
    from ...firmware.configuration.types import TankSettings
    from ..app import App
    from ..toolkit.page import Page


async def budget_screen(app: "App", rows: "Sequence[BudgetRow]") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(t("budget"))
        page.text(t("budget_intro" if rows else "budget_empty"), "dim")
        for row in rows:
            value = words.contribution(t, row) + " · " + words.share(t, row)
            page.item(words.source(t, row), value, note=" · ".join(words.details(t, row)))
        for label, value in words.summary(t, rows) if rows else ():
            page.item(label, value)

    await app.show(build)


async def stock_budget(app: "App", stock: "ComputedStock", tank: "TankSettings") -> None:
    await budget_screen(app, sources.budget_of([stock], False, expanded_limits(tank)).rows())
