"""Crashed tasks, the watchdog, and the relays."""

import asyncio

from host_tests.device.rig import Rig
from tankpanel.firmware.supervision import Supervisor
from tankpanel.tools.sim.board import VirtualClock


class SteppedClock(VirtualClock):
    """Sleepers wait for the test to move time, so that several tasks can share it."""

    async def sleep_ms(self, duration_ms):
        until_ms = self.uptime_ms() + duration_ms
        await asyncio.sleep(0)
        while self.uptime_ms() < until_ms:
            await asyncio.sleep(0)


def test_crashes_and_stalls(tmp_path):
    async def story():
        rig, drawing = Rig(str(tmp_path)), {"frames": 0, "advance": 1}
        await rig.plain()
        rig.clock = SteppedClock()
        rig.boot()
        panel, board = rig.panel, rig.board
        supervisor = Supervisor(
            board, panel.settings, panel.health, panel.annunciator, panel.cycle, panel.tasks()
        )
        task = asyncio.create_task(supervisor.run(lambda: drawing["frames"]))

        async def feeds_in(seconds):
            before = board.feeds
            for _ in range(20 * seconds):
                rig.clock.advance(50)
                drawing["frames"] += drawing["advance"]
                for _ in range(4):
                    await asyncio.sleep(0)
            return board.feeds - before

        assert await feeds_in(5) >= 4 and board.relays == [True, True]
        drawing["advance"] = 0
        await feeds_in(1)
        assert await feeds_in(5) == 0
        drawing["advance"] = 1

        sound, panel.scanner.scan = panel.scanner.scan, lambda judge: 1 / 0
        await feeds_in(3)
        assert board.relays == [False, False] and rig.active() == ["task"]
        await feeds_in(60)
        assert await feeds_in(5) == 0 and rig.quality() == "stale"
        (crash,) = supervisor.crashes.records()
        assert crash["task"] == "scan" and "ZeroDivisionError" in crash["trace"]

        panel.scanner.scan = sound
        assert await feeds_in(5) >= 3 and rig.quality() == "good" and not any(board.relays)
        await feeds_in(60)
        assert board.relays == [True, True] and rig.active() == []

        panel.scanner.scan = lambda judge: asyncio.Event().wait()  # hangs without crashing
        await feeds_in(20)
        assert board.relays == [False, False]
        task.cancel()

    asyncio.run(story())
