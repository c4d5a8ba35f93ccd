"""The screens. Each is an `async def` that takes the App.

One screen opens another as `screens.trends.trend_screen(app, number)`, which imports that module
on the spot. So a screen takes no memory or start-up time until it is opened, and the imports of
one screen never nest inside those of another, which the C stack could not hold.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import alarm_review as alarm_review
    from . import alarms as alarms
    from . import archive as archive
    from . import backup as backup
    from . import balance as balance
    from . import budget as budget
    from . import calculations as calculations
    from . import codes as codes
    from . import commissioning as commissioning
    from . import comparison as comparison
    from . import connections as connections
    from . import corrections as corrections
    from . import depot as depot
    from . import finder as finder
    from . import first_start as first_start
    from . import gauges as gauges
    from . import handover as handover
    from . import help_key as help_key
    from . import instruments as instruments
    from . import inventory as inventory
    from . import journal as journal
    from . import links as links
    from . import login as login
    from . import many_tanks as many_tanks
    from . import menu as menu
    from . import metrology as metrology
    from . import modules as modules
    from . import network as network
    from . import overfill as overfill
    from . import overview as overview
    from . import paper as paper
    from . import papers as papers
    from . import people as people
    from . import product_change as product_change
    from . import replacement as replacement
    from . import results as results
    from . import running as running
    from . import samples as samples
    from . import setup as setup
    from . import site_file as site_file
    from . import states as states
    from . import stock as stock
    from . import storage as storage
    from . import suspensions as suspensions
    from . import table_preview as table_preview
    from . import table_typing as table_typing
    from . import tables as tables
    from . import tank as tank
    from . import tank_settings as tank_settings
    from . import ticket as ticket
    from . import tickets as tickets
    from . import tie as tie
    from . import transfer as transfer
    from . import trends as trends
    from . import update as update
    from . import verification as verification
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        return __import__(__name__ + "." + name, None, None, (name,))
