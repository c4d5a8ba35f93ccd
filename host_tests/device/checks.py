"""All the firmware checks, and a command that runs them: FOLDER [NAME…]."""

import asyncio
import sys

from host_tests.device import (
    check_alarms,
    check_books,
    check_bus,
    check_cancelling,
    check_changes,
    check_corrections,
    check_depot,
    check_gauges,
    check_honest_work,
    check_inventory,
    check_links,
    check_metrology,
    check_movements,
    check_network,
    check_operations,
    check_overfills,
    check_protection,
    check_records,
    check_repeats,
    check_replacing,
    check_server,
    check_service,
    check_shift,
    check_start,
    check_trust,
    check_updates,
    check_wrong_figures,
    check_years,
)
from host_tests.device.rig import Rig
from tankpanel.hal.memory import prepare_to_run

ALL = {
    name: getattr(module, name)
    for module in (
        check_alarms,
        check_books,
        check_bus,
        check_cancelling,
        check_changes,
        check_corrections,
        check_depot,
        check_gauges,
        check_honest_work,
        check_inventory,
        check_links,
        check_metrology,
        check_movements,
        check_network,
        check_operations,
        check_overfills,
        check_protection,
        check_records,
        check_repeats,
        check_replacing,
        check_server,
        check_service,
        check_shift,
        check_start,
        check_trust,
        check_updates,
        check_wrong_figures,
        check_years,
    )
    for name in dir(module)
    if name.startswith("check_")
}


def run(name, folder):
    asyncio.run(ALL[name](Rig(folder)))


if __name__ == "__main__":
    prepare_to_run()  # as on a panel, or the heap would fall into small pieces
    for _name in sys.argv[2:] or sorted(ALL):
        run(_name, sys.argv[1] + "/" + _name)
        print("passed", _name)
