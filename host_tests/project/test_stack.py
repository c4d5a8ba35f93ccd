"""A panel has about 15 KB of C stack, and every nested import and `await` holds some of it."""

import asyncio
import inspect

import pytest

from host_tests.device.driver import Driver
from host_tests.studies import stack_study
from host_tests.support import imports, runtimes
from tankpanel.board_configs import early, start
from tankpanel.firmware.released import MOVED
from tankpanel.tools.release import bundle
from tankpanel.ui.app import App

DEVICE = imports.modules_under(*bundle.DEVICE_LAYERS)
# Modules that may be loading at once. Each takes about 0.9 KB on an ESP32 and 4.9 KB on unix.
AT_START = 5
LATER = 3  # a screen or a method stands on the tap that opens it
ALONE = 7  # all that the 40 000 B of a 32-bit unix MicroPython hold


def at_first():
    """What `import tankpanel` loads, before any module that a program names."""
    loaded = set()
    assert len(imports.deepest_chain("firmware", loaded)) <= AT_START
    return loaded | {old.rpartition(".")[0] for old in MOVED} - {"firmware.records", "tools"}


def started(board="linux"):
    """A board loads what its relays need, and then the rest."""
    loaded, modules = at_first(), (f"board_configs.{board}.main", "board_configs.start")
    return max([imports.deepest_chain(module, loaded) for module in modules], key=len), loaded


@pytest.mark.parametrize("board", bundle.boards())
def test_the_start_is_shallow(board):
    chain, _ = started(board)
    assert len(chain) <= AT_START, " → ".join(chain)


def test_whatever_is_imported_later_is_shallow():
    _, loaded = started()
    for name in start.SCREENS.split():
        chain = imports.deepest_chain("ui." + name, loaded)
        assert len(chain) <= LATER, " → ".join(chain)
    for module in DEVICE:
        chain = imports.deepest_chain(module, set(loaded))
        assert len(chain) <= LATER, " → ".join(chain)


def test_what_is_loaded_during_the_first_look_is_shallow_and_needed():
    loaded = at_first()
    imports.deepest_chain("board_configs.waveshare_43b.main", loaded)
    for name in early.SERVICES.split():
        chain = imports.deepest_chain("firmware." + name, loaded)
        assert len(chain) <= LATER, " → ".join(chain)
    assert loaded <= started("waveshare_43b")[1]


def test_a_program_may_begin_with_any_module():
    for module in DEVICE:
        chain = imports.deepest_chain(module, at_first())
        assert len(chain) <= ALONE, " → ".join(chain)


@pytest.mark.slow
def test_the_chains_are_those_that_micropython_runs():
    script = """
import builtins, sys
plain, nest, deepest = builtins.__import__, [], 0
def counted(*arguments):
    global deepest
    deepest = max(deepest, len(nest))
    nest.append(arguments)
    try:
        return plain(*arguments)
    finally:
        nest.pop()
import tankpanel.firmware, asyncio
builtins.__import__ = counted
import tankpanel.board_configs.linux.main, tankpanel.board_configs.start
ours = [n for n, m in sys.modules.items() if n.startswith("tankpanel.") and type(m) is type(sys)]
print(deepest, *[name[len("tankpanel.") :] for name in ours])
"""
    path = f"{runtimes.PATH}:{runtimes.ROOT / 'host_tests/stand_ins'}"
    deepest, *modules = runtimes.unix(runtimes.UNIX, "-c", script, path=path).split()
    chain, loaded = started()
    assert int(deepest) == len(chain) and set(modules) == loaded


def test_no_screen_and_no_other_method_is_loaded_before_it_is_used():
    _, loaded = started()
    found = {module for module in loaded if module.startswith(("ui.screens.", "calc.methods."))}
    assert found == {"calc.methods.method", "calc.methods.tank"}


def test_no_driver_and_no_link_is_loaded_until_it_is_switched_on():
    packages = (
        "hal.hart",
        "hal.modbus_",
        "hal.network.tcp",
        "hal.network.listener",
        "hal.modbus.server",
        "ui.web",
    )
    packages += ("firmware.links.mqtt", "firmware.links.veeder", "firmware.links.registers")
    assert not [module for module in started()[1] if module.startswith(packages)]


def test_a_deep_screen_stands_on_no_more_frames_than_a_shallow_one(tmp_path, monkeypatch):
    depths, plain = [], App._open

    def counted(*arguments):
        depths.append(len(inspect.stack(0)))
        return plain(*arguments)

    async def story():
        d = Driver(str(tmp_path))
        await d.plain()
        await d.start()
        await d.tap(
            "menu", "menu.depot", "tanks", "1.  T1", "group.gauge", "links", "add", "address"
        )
        await d.stop()

    monkeypatch.setattr(App, "_open", counted)
    asyncio.run(story())
    assert len(depths) >= 8 and max(depths) <= depths[0] + 2


@pytest.mark.slow
@runtimes.NEEDS_FULL
def test_the_measured_peak(tmp_path):
    if runtimes.unix(runtimes.FULL, "-c", "import struct; print(struct.calcsize('P'))") != "4\n":
        pytest.skip("the budget is for 32-bit pointers")
    assert stack_study.peaks(runtimes.FULL, tmp_path)["esp32"] <= stack_study.BUDGET
