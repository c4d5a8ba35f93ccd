"""The simulator as its user starts it, and its window's controls."""

import asyncio
import json
import os
import subprocess

import pytest

from host_tests.device.check_gauges import link, odd_bus, on_hart, rounds
from host_tests.device.far_gauges import Struna, Transmitter
from host_tests.device.rig import Rig
from host_tests.support import runtimes
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import support
from tankpanel.firmware.panel import Panel
from tankpanel.hal.files import Files
from tankpanel.tools.sim.board import SimulatedBoard, VirtualClock
from tankpanel.tools.sim.replay import Replay

pytestmark = pytest.mark.slow

WINDOW = """
import asyncio, pygame
from tankpanel.board_configs.start import Firmware
from tankpanel.hal.clock import Clock
from tankpanel.hal.files import Files
from tankpanel.tools.sim import board, demo, display, window

async def story():
    pc = board.SimulatedBoard(Files("data"), Clock())
    pc.devices.update(demo.farm())
    screen = display.MemoryDisplay(800, 480)
    firmware, view = Firmware(pc, screen.size), window.Window(screen, pc)
    await demo.commission(firmware.panel)
    task = asyncio.create_task(firmware.run())

    async def click(x, y, until):
        for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            pygame.event.post(pygame.event.Event(kind, pos=(x, y), button=1))
        for _ in range(1000):
            view.step()
            await asyncio.sleep(0.03)
            if until():
                return
        raise AssertionError((x, y))

    await click(0, 0, lambda: firmware.app.waiting and pc.feeds)
    await click(130, 200, lambda: "РВСП-1" in firmware.app.page.header.title.text)
    pressed = []
    view.on_key = pressed.append
    pygame.event.post(pygame.event.Event(pygame.TEXTINPUT, text="7я"))
    pygame.event.post(pygame.event.Event(pygame.KEYDOWN, key=pygame.K_RETURN))
    for _ in range(3):
        view.step()
    assert pressed == ["7", "я", chr(10)]
    tank = firmware.panel.tank(3)
    for chosen in (1, 2):
        await click(30, 540, lambda: view._selected == chosen)
    await click(320, 540, lambda: tank.live.result["temp_c"] == 8_300_000_000_000)  # Heat
    await click(470, 540, lambda: tank.live.result["water_level_mm"] == 32 * 10**12)  # + Water
    await click(250, 590, lambda: tank.live.doubts == ["level_jump"])  # false echo
    await click(250, 590, lambda: not tank.live.doubts)
    await click(610, 540, lambda: tank.live.refusal and not pc.relays[0])  # Break
    await click(760, 540, pc.sealed)
    pygame.image.save(view._surface, "window.png")
    assert not task.done() and not firmware.supervisor.crash_count

asyncio.run(story())
"""


def test_with_no_display_it_runs_headless_and_keeps_its_data(tmp_path):
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k} | {
        "TMPDIR": str(tmp_path)
    }
    command = [runtimes.BIN / "tankpanel", "sim", "--seconds", "1", "--data", tmp_path / "panel"]
    first = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert first.stdout.count("Good") == 3 and not first.stderr
    with open(first.stdout.split("saved to ")[1].strip(), "rb") as picture:
        assert picture.read(24)[16:] == (800).to_bytes(4) + (480).to_bytes(4)
    again = json.loads(subprocess.check_output([*command, "--json"], env=environment))
    assert [tank["quality"] for tank in again["tanks"]] == ["good"] * 3


def test_a_fault_is_switched_on_by_a_flag(tmp_path):
    command = [runtimes.BIN / "tankpanel", "sim", "--headless", "--seconds", "4", "--json"]
    command += ["--screenshot", tmp_path / "s.png", "--fault", "2:gas_pressure@0,1"]
    tanks = json.loads(subprocess.check_output([*command, "--fault", "1:point_85"]))["tanks"]
    assert [tank["doubts"] for tank in tanks] == [["temp_outlier"], ["density_moved"], []]
    done = subprocess.run([*command, "--fault", "4:spike"], capture_output=True, text=True)
    assert done.returncode == 2 and "a simulated tank (1, 2, 3)" in done.stderr


def test_a_habit_is_given_by_a_flag(tmp_path):
    command = [runtimes.BIN / "tankpanel", "sim", "--headless", "--seconds", "1", "--json"]
    command += ["--screenshot", tmp_path / "s.png", "--habit"]
    tanks = json.loads(subprocess.check_output([*command, "3:rest_mm=2500"]))["tanks"]
    assert tanks[2]["level_mm"] == 2500
    done = subprocess.run([*command, "1:damping=3"], capture_output=True, text=True)
    assert done.returncode == 2 and "damping_s" in done.stderr


def test_the_mouse_is_the_finger_and_works_the_tanks(tmp_path):
    environment = os.environ | {"SDL_VIDEODRIVER": "dummy"}
    assert (
        subprocess.run(
            [runtimes.BIN / "python", "-c", WINDOW], env=environment, cwd=tmp_path
        ).returncode
        == 0
    )


def test_a_support_file_is_replayed(tmp_path):
    command = [runtimes.BIN / "tankpanel", "sim", "--headless", "--seconds", "3", "--json"]
    command += ["--screenshot", tmp_path / "s.png", "--replay"]
    sample = runtimes.ROOT / "host_tests/formats/1.6.0/support.json"
    sound, silent = json.loads(subprocess.check_output([*command, sample]))["tanks"]
    assert (sound["gross_kg"], sound["quality"], silent["quality"]) == (400_000, "good", "invalid")


def test_a_replay_has_every_bus_and_reaches_no_server(tmp_path):
    async def story(server):
        rig = Rig(str(tmp_path / "site"))
        await on_hart(rig, Transmitter([(49, 6250), (32, 20)]))
        await rig.plain(2)
        await rig.plain(3)
        odd_bus(rig)
        rig.devices[9] = Struna([2500, 7500])
        for number in (2, 3):
            own = {"profile": "Струна+", "device_channel": str(number - 2)}
            links = [link("temp1", "mean_temp", 9, **own)]
            own |= {"address": "9", "links": links, "point_heights_mm": "100"}
            await rig.panel.editor.amend(f"tank/{number}", **own)
        await rounds(rig, 2)
        await rig.panel.editor.change({"connection/G": {"protocol": "tcp", "server": server}})
        (tmp_path / "support.json").write_bytes(b"".join(support.chunks(rig.panel)))

        board = SimulatedBoard(Files(str(tmp_path / "replay")), VirtualClock())
        replay = Replay(tmp_path / "support.json")
        replay.prepare(board)
        rig.panel, rig.clock = Panel(board), board.clock
        replay.attach(rig.panel.scanner, board)
        await rounds(rig, 3)
        assert server not in str(rig.panel.settings.sections)
        return [tank.read("level")[0] // ONE for tank in rig.panel.tanks()]

    assert asyncio.run(story("127.0.0.1:1")) == [6250, 2500, 7500]


def test_a_replay_refuses_what_is_not_a_support_file(cli, tmp_path):
    whole = (runtimes.ROOT / "host_tests/formats/1.6.0/support.json").read_text()
    for text in ("", "[]", whole[:-99], whole.replace('"010400000010f1c6"', '"0"'), "[" * 10**5):
        (tmp_path / "s.json").write_text(text)
        assert "s.json is not a support file" in cli("sim --replay s.json", 2)
    (tmp_path / "s.json").write_text(whole.replace('"support": 1', '"support": 2'))
    assert "newer" in cli("sim --replay s.json", 2)
    assert "leave out --data" in cli("sim --replay s.json --data d", 2)
