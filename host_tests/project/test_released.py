"""A program written against the first release still runs: on a PC, from source, and in a bundle."""

import pytest

from host_tests.support import imports, runtimes
from tankpanel.firmware.released import MOVED
from tankpanel.tools.release import bundle
from tankpanel.tools.runtimes import LAYERS

# Every name here is as release 1.0.0 had it.
PROGRAM = """
from tankpanel.calc.hints import Fixed, Values
from tankpanel.hal.hints import Callable
import asyncio, sys
import tankpanel.firmware.schema
from tankpanel.firmware import backup, evidence, identity, jobs, records, registers
from tankpanel.firmware.access import ROLES, stretch
from tankpanel.firmware.actions import Actions
from tankpanel.firmware.journal import *
from tankpanel.firmware.panel import Panel
from tankpanel.firmware.supervisor import Supervisor
from tankpanel.firmware.tank import Tank
from tankpanel.firmware.transfers import Transfers
from tankpanel.firmware.verification import inline_table
from tankpanel.hal.board import Board
from tankpanel.hal.clock import Clock
from tankpanel.hal.files import Files

async def main():
    panel = Panel(Board(Files(sys.argv[-1]), Clock()))
    jobs.finish(panel.access.set_pins(dict.fromkeys(ROLES, "1234")))
    tank = {"name": "T", "standard": "r50", "group": "crude", "water_gauged": "no"}
    await Actions(panel).change({"tank/1": tank, "manual/1": {"level_mm": "5000", "temp_c": "20"}})
    await panel.actions.set_table("tank/1", inline_table("0:0 10000:1000"))
    await panel.actions.enter_lab(1, {"density_kgm3": "800", "density_temp_c": "20"})
    transfers = Transfers(panel)
    transfers.open(1, {"kind": "dispatch"})
    await panel.actions.amend("manual/1", level_mm="1000")
    ticket = transfers.close(1)
    supervisor = Supervisor(panel)
    task = asyncio.create_task(supervisor.run(lambda: 0))
    while not panel.cycles:
        await asyncio.sleep(0.01)
    task.cancel()
    assert isinstance(panel.tank(1), Tank) and isinstance(panel.journal, Journal)
    assert tankpanel.firmware.schema.MAX_TANKS == 16 and not supervisor.crash_count
    assert panel.checksum == identity.released_checksum()
    gross = int.from_bytes(registers.read(panel, 128, 2), "big")
    print(ticket["result"]["gross_kg"], records.State(ticket["states"][1]).quality, gross)

asyncio.run(main())
"""
EXPECTED = "320000 manual 80000\n"  # 80 kg to the millimetre


@pytest.fixture
def program(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    return tmp_path / "program.py", tmp_path / "data"


def test_on_cpython(program):
    assert runtimes.cpython(*program) == EXPECTED


@pytest.mark.slow
@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_from_source(binary, program):
    assert runtimes.unix(binary, *program) == EXPECTED


@pytest.mark.slow
@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_in_a_bundle(binary, program, tmp_path):
    bundle.build("linux", tmp_path / "bundle")
    assert runtimes.unix(binary, *program, path=f"{tmp_path}/bundle/slot:.frozen") == EXPECTED


def test_every_old_path_leads_to_a_module_and_hides_none():
    for old, new in MOVED.items():
        assert all(imports.path_of(word) for word in new.split() if "=" not in word), old
        assert not imports.path_of(old), old


def test_only_the_forwarding_uses_the_forwarding():
    for module in imports.modules_under(*LAYERS):
        uses = any(name.startswith("firmware.released") for name in imports.at_loading(module))
        assert (
            not uses
            or module.startswith("firmware.released")
            or module
            in (
                "firmware",
                "firmware.records",
            )
        ), module
