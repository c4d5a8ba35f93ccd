"""All the screen scenarios, and a command that runs them: FOLDER [LANGUAGE THEME WIDTH [NAME…]]."""

import asyncio
import sys

from host_tests.device import (
    rig,  # noqa: F401  # first, or its imports would nest too deep
    ui_alarms,
    ui_books,
    ui_commissioning,
    ui_daily,
    ui_day,
    ui_depot,
    ui_help,
    ui_inventory,
    ui_links,
    ui_metrology,
    ui_records,
    ui_service,
    ui_site,
    ui_years,
)
from host_tests.device.driver import Driver

ALL = dict(ui_metrology.NAMED)
for _module in (
    ui_daily,
    ui_alarms,
    ui_books,
    ui_day,
    ui_depot,
    ui_help,
    ui_inventory,
    ui_commissioning,
    ui_links,
    ui_metrology,
    ui_records,
    ui_service,
    ui_site,
    ui_years,
):
    ALL.update({scenario.__name__: scenario for scenario in _module.SCENARIOS})
SIZES = {800: (800, 480), 1024: (1024, 600)}


async def play_on(name, driver):
    try:
        await ALL[name](driver)
    finally:
        if driver._task:
            await driver.stop()


def play(name, folder, language="ru", palette="day", width=800, on_shot=None):
    asyncio.run(play_on(name, Driver(folder, language, palette, SIZES[int(width)], on_shot)))


if __name__ == "__main__":
    for _name in sys.argv[5:] or sorted(ALL):
        play(_name, sys.argv[1] + "/" + _name, *sys.argv[2:5])
        print("passed", _name)
