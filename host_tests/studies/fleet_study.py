"""Many panels through Mosquitto into PostgreSQL: `python -m host_tests.studies.fleet_study PANELS`.

Each is the firmware's own publisher, with its own connection and id. They share one panel's tanks
and journal, and one loop steps them in turn. A quarter of the way through, the broker is killed;
at half way, the collector is.
"""

import asyncio
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path
from types import SimpleNamespace

from host_tests.device.rig import Rig
from host_tests.support import peers, runtimes
from tankpanel.calc.forms.fields import parse
from tankpanel.firmware.links.mqtt import FIELDS
from tankpanel.firmware.links.mqtt.outbox import KINDS
from tankpanel.firmware.links.mqtt.publisher import Publisher
from tankpanel.firmware.links.mqtt.session import SessionError
from tankpanel.tools.fleet.store import Store

WRONG = ("missing_records", "chain_faults", "rejected", "movements WHERE proof <> 'recomputed'")


async def a_day(folder, tanks):
    """Twenty-four hourly records, and a ticket for every other tank."""
    rig = Rig(str(folder))
    for number in range(1, tanks + 1):
        await rig.plain(number, product=("Diesel", "Petrol")[number % 2])
    for number in range(1, tanks + 1, 2):
        rig.log_in("operator")
        rig.panel.transfers.open(number, {"kind": "receipt"})
        await rig.pump(rig.devices[number], 5100)
        rig.panel.transfers.close(number)
    await rig.run(23, 3600)
    rig.clock.set(int(time.time()))
    rig.panel.history.timeline.confirm()
    return rig.panel


async def step_all(publishers, online):
    for publisher in publishers:
        try:
            if publisher not in online:
                await publisher.connect()
                online.add(publisher)
            for _ in range(4):
                publisher.step()
        except (OSError, SessionError) as error:
            publisher.drop(error)
            online.discard(publisher)


async def _run(folder, url, panels, tanks):
    panel, port = await a_day(folder / "site", tanks), peers.free_port()
    made = panels * sum(panel.log(kind).count for kind in KINDS)
    texts = {"mqtt": "json", "mqtt_server": f"127.0.0.1:{port}"}
    memo = SimpleNamespace(data=None, keep=lambda data: None)
    publishers = [
        Publisher(panel, parse(FIELDS, texts | {"mqtt_id": f"p{n}"}), memo) for n in range(panels)
    ]
    command = [
        runtimes.BIN / "tankpanel",
        "collect",
        "--broker",
        f"127.0.0.1:{port}",
        "--database",
        url,
    ]
    with ExitStack() as stack:
        store = stack.enter_context(closing(Store(url)))

        def count(what):
            return store.rows("SELECT COUNT(*) FROM " + what)[0][0]

        def start_collector():
            child = stack.enter_context(peers.process(command, stderr=subprocess.PIPE))
            assert b"collecting" in child.stderr.readline()
            return child

        broker, collector = stack.enter_context(peers.mosquitto(folder, port)), start_collector()
        saved = folder / "mosquitto.db"
        peers.until(lambda: saved.exists() and b"tankpanelcollector" in saved.read_bytes())
        began, online, kills, progress = time.monotonic(), set(), 0, (0, time.monotonic())
        while (stored := count("records")) < made or count(
            "tickets WHERE proof IN ('due', 'waiting')"
        ):
            progress = progress if stored == progress[0] else (stored, time.monotonic())
            assert time.monotonic() - progress[1] < 120, f"stuck at {stored} of {made}"
            await step_all(publishers, online)
            sent = sum(publisher.counters["records_sent"] for publisher in publishers)
            share = 1 - sum(each.outbox.waiting() for each in publishers) / made
            if kills == 0 and share > 0.25:
                broker.kill()
                broker.wait()
                broker, kills = stack.enter_context(peers.mosquitto(folder, port)), 1
            elif kills == 1 and share > 0.5:
                collector.kill()
                collector, kills = start_collector(), 2
            time.sleep(0.005)
        seconds = time.monotonic() - began
        assert kills == 2
        for publisher in publishers:
            publisher.drop(OSError())
        return {
            "made": made,
            "sent": sent,
            "stored": stored,
            "tickets": count("movements"),
            "wrong": sum(map(count, WRONG)),
            "tanks": count("tanks"),
            "seconds": round(seconds, 1),
            "records_a_second": round(stored / seconds),
            "bytes_a_record": store.rows("SELECT pg_total_relation_size('records')")[0][0]
            // stored,
        }


def run(folder, url, panels, tanks=16):
    return asyncio.run(_run(folder, url, panels, tanks))


if __name__ == "__main__":
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 65_536), most))
    with tempfile.TemporaryDirectory() as scratch, peers.postgres(Path(scratch, "pg")) as address:
        print(run(Path(scratch), address, int(sys.argv[1])))
