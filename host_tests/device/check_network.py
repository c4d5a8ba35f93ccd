"""Wi-Fi, and the time server's answers, from a server of the test's own on loopback."""

import asyncio
import os
import select
import socket
import struct

from host_tests.device.power_cuts import restart
from host_tests.device.rig import refused
from tankpanel.firmware.backups import backup
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.records import KINDS
from tankpanel.hal.network import sntp

SECONDS = 0xEED26235  # 2026-12-20 14:18:29 UTC
UNIX = 1_797_776_309


async def poll(rig, seconds):
    for _ in range(seconds):
        rig.clock.advance(1000)
        await rig.panel.network.step()
    return rig.panel.network.link.state


async def check_wifi_comes_back_by_itself_and_keeps_its_password(rig):
    await rig.plain()
    network = rig.panel.network
    assert await network.scan() == [("Depot", -58, True), ("Guest", -77, False)]
    network.change({"wifi_name": "Depot"}, "not the one")
    assert await poll(rig, 2) == "refused" and len(await network.scan()) == 2
    network.change({"wifi_name": "Depot"}, "depot-2026")
    assert await poll(rig, 2) == "online" and network.link.signal_dbm == -58
    point = rig.board.wlan.points.pop("Depot")
    assert await poll(rig, 100) == "not_found" and network.link.address == ""
    rig.board.wlan.disconnect()  # a driver that has given up
    rig.board.wlan.points["Depot"] = point
    assert await poll(rig, 32) == "online" and network.link.drops == 1
    network.change({"wifi_name": "Depot", "ip_mode": "fixed", "ip_address": "10,0,0,009"})
    restart(rig)
    assert await poll(rig, 2) == "online" and rig.panel.network.link.address == "10.0.0.9"
    told = b"".join(Export(rig.panel, KINDS).chunks()) + b"".join(backup.chunks(rig.panel))
    assert b"wifi_password" in told and b"depot-2026" not in told and b"not the one" not in told
    fixed = {"ip_mode": "fixed", "ip_address": "10.0.0.9"}
    for code, wrong in (
        ("bad_address", {"ip_address": "10.0.0.256"}),
        ("bad_address", {"ip_address": "10.0.0.255"}),
        ("bad_address", {"ip_mask": "255.0.255.0"}),
        ("bad_address", {"time_server": "a b"}),
        ("bad_address", {"time_server": "ntp:70000"}),
        ("gateway_outside", {"ip_gateway": "10.0.1.1"}),
    ):
        await refused(code, lambda wrong=wrong: rig.panel.network.change(dict(fixed, **wrong)))
    rig.panel.access.log_out()
    await refused("login_needed", lambda: rig.panel.network.change({}))


def reply(nonce, first=0x24, stratum=8, seconds=SECONDS, reference=b"LOCL"):
    stamp = struct.pack(">II", seconds, 0)
    return bytes((first, stratum)) + bytes(10) + reference + bytes(8) + nonce + stamp + stamp


async def check_only_a_proper_answer_gives_a_time(rig):
    nonce = b"12345678"
    assert sntp.time_in(reply(nonce), nonce, 40) == UNIX * 1000 + 20
    assert sntp.time_in(reply(nonce, seconds=1), nonce, 0) == 2_085_978_497_000  # after the wrap
    for stray in (reply(b"87654321"), reply(nonce, first=0x23), reply(nonce)[:47]):
        assert sntp.time_in(stray, nonce, 0) is None
    for fault, data in (
        ("unsynchronised", reply(nonce, first=0xE4)),
        ("unsynchronised", reply(nonce, stratum=16)),
        ("unsynchronised", reply(nonce, seconds=0)),
        ("rate", reply(nonce, stratum=0, reference=b"RATE")),
        ("denied", reply(nonce, stratum=0, reference=b"DENY")),
    ):
        try:
            sntp.time_in(data, nonce, 0)
            raise AssertionError(fault)
        except sntp.TimeError as error:
            assert error.fault == fault


async def check_the_time_server_sets_a_dead_clock_and_is_not_pestered(rig):
    await rig.plain()
    server, asked, answer = socket.socket(socket.AF_INET, socket.SOCK_DGRAM), [], [reply]
    while True:
        port = 20_000 + int.from_bytes(os.urandom(2), "big") % 10_000
        try:
            server.bind(socket.getaddrinfo("127.0.0.1", port, socket.AF_INET)[0][-1])
            break
        except OSError:
            pass
    poller = select.poll()
    poller.register(server, select.POLLIN)

    async def serve():
        while True:
            if poller.poll(0):
                request, sender = server.recvfrom(68)
                asked.append(rig.clock.uptime_ms())
                if answer[0]:
                    server.sendto(answer[0](request[40:48]), sender)
            await asyncio.sleep(0)

    task = asyncio.create_task(serve())
    rig.clock.set(946_684_800)
    await rig.run(1)
    assert "clock" in rig.active()
    rig.panel.network.change({"wifi_name": "Guest", "time_server": f"127.0.0.1:{port}"})
    await poll(rig, 2)
    assert 0 <= rig.clock.now() - UNIX <= 1
    await rig.run(1)
    assert "clock" not in rig.active()
    entry = rig.panel.audit.log.newest
    assert entry["event"] == "clock_synchronised" and abs(entry["changes"][0][3] - UNIX) <= 1
    for answer[0], state, most in (
        (None, "timeout", 14),
        (lambda nonce: reply(nonce, stratum=0, reference=b"RATE"), "rate", 2),
    ):
        del asked[:]
        await poll(rig, 3 * 3600)
        assert rig.panel.network.time.state == state and 0 < len(asked) <= most, asked
        assert all(b - a >= 60_000 for a, b in zip(asked, asked[1:]))
    task.cancel()
    server.close()
