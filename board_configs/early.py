"""The first look at the levels. It mostly waits for the gauges, so code is loaded meanwhile."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..firmware.core import Core


# What `Panel` will need, from the bottom up, so that each import is short.
SERVICES = (
    "storage.segment storage.log records access.gate exports.signing alarms.figures"
    " alarms.shelves configuration.corrections configuration.following"
    " configuration.editor"
    " integrity.scrub integrity.watch links.scada links.switchboard network.keeper"
    " movements.detector movements.leak movements.activity movements.paperwork"
    " movements.open_transfers movements.transfers movements.rests"
    " movements.watch overfill.plan"
    " records.trends records.journal records.retention records.history"
    " records.snapshots trust.watch verification.reference verification.software supervision"
    " access.seal alarms.annunciator measuring.grader measuring.manual measuring.trials"
    " overfill.coverage records.site_time panel"
)


async def look_while_loading(core: "Core") -> None:
    looking = asyncio.create_task(core.look_first())
    for name in SERVICES.split():
        await core.board.clock.sleep_ms(1)
        if looking.done():
            break
        __import__("tankpanel.firmware." + name)
    await looking
