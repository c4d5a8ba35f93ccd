"""The links, as far as they need no network. Each check takes a Rig."""

import asyncio
import binascii
import struct

from host_tests.device.power_cuts import restart
from host_tests.device.rig import refused
from tankpanel.calc.fixed import ONE, fx
from tankpanel.calc.forms.fields import parse
from tankpanel.firmware import links
from tankpanel.firmware.backups import backup
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.links import fields as options
from tankpanel.firmware.links.mqtt import outbox, session, sparkplug
from tankpanel.firmware.links.veeder import formats
from tankpanel.firmware.links.veeder.console import Console, Requests
from tankpanel.firmware.records import KINDS
from tankpanel.hal.clock import to_unix


def console(rig, **texts):
    return Console(rig.panel, parse(links.kind("veeder").FIELDS, texts))


def floats_in(digits):
    return list(struct.unpack(f">{len(digits) // 8}f", binascii.unhexlify(digits)))


async def check_a_worked_veeder_reply(rig):
    values = [fx(text) for text in ("523000", "525250", "240000", "6125", "0", "9.75", "0")]
    records = formats.tank_code(2) + b"0000" + formats.floats(values)
    assert formats.reply(b"i20102", to_unix(2026, 12, 20, 14, 5), records) == (
        b"\x01i20102261220140502200000748FF5F0049003C20486A600045BF680000000000411C000000000000&&EF2A\x03"
    )
    assert formats.long_date(to_unix(2026, 12, 20, 14, 5)) == "DEC 20, 2026  2:05 PM"
    assert formats.in_ascii("Ёж, щи Я-1ь€") == "EZH, SCHI YA-1_"


async def check_veeder_requests_in_pieces_and_with_a_code(rig):
    requests = Requests(b"")
    assert requests.take(b"junk\x01i2\x01i201") == [] and requests.take(b"00\r\n\x01i10100") == [
        b"i20100",
        b"i10100",
    ]
    assert Requests(b"secret").take(b"\x01secreti20101\x01secreXi20101\x01i20101\r\n") == [
        b"i20101",
        b"",
    ]
    await rig.plain()
    for request in (b"s50100", b"S60201", b"i20117", b"i201-1", b"I20300", b"\xff" * 6):
        assert await console(rig).answer(request) == b"\x019999FF1B\x03"
    assert await console(rig).answer(b"") == b""


async def check_veeder_masses_deliveries_and_alarms(rig):
    tank = await rig.plain(high_mm="6500", high_high_mm="6900", delay_s="0")
    await rig.plain(2)
    link = console(rig)
    assert (await link.answer(b"i10100"))[17:-7] == b"000000"
    for kind, level_mm in (("receipt", 6000), ("dispatch", 5500), ("receipt", 7000)):
        rig.panel.transfers.open(1, {"kind": kind})
        await rig.pump(tank, level_mm, 15)
        rig.panel.transfers.close(1)
        reply = (await link.answer(b"i21501"))[17:-7]
    assert reply[:5] == b"01102" and len(reply) == 5 + 2 * 119 and reply[25:27] == b"0C"
    assert floats_in(reply[27:123]) == [
        550_000,
        440_000,
        800,
        0,
        20,
        700_000,
        560_000,
        800,
        0,
        20,
        5500,
        7000,
    ]
    mass = (await link.answer(b"i21401"))[17:-7]
    assert mass[:9] == b"011000006" and floats_in(mass[9:]) == [700_000, 560_000, 800, 7000, 0, 20]
    assert (await link.answer(b"i20500"))[17:-7] == b"010204070200"
    assert (await link.answer(b"i10100"))[17:-7] == b"020401020701"
    lines = (await link.answer(b"I20101")).split(b"\r\n")
    assert lines[-3][:31] == b"  1  T1" + b" " * 18 + b"700000"
    assert lines[-3][41:] == b"   300000  7000.00     0.00    20.00"
    rig.clock.advance(60_000)
    assert (await link.answer(b"i20102"))[17:-7] == b"022000407" + b"?" * 56
    assert (await link.answer(b"I20102")).split(b"\r\n")[-3].endswith(b"????  INVALID")


def columns_of(reply, start):
    """The lines that begin so, each split at two spaces, as a client splits them."""
    lines = [line.strip() for line in reply.decode("utf-8").split("\r\n")]
    found = [line.split("  ") for line in lines if line.startswith(start)]
    return [[cell.strip() for cell in line if cell] for line in found]


async def check_each_veeder_report_has_its_display_form(rig):
    tank = await rig.plain(high_mm="5900", high_high_mm="6900", delay_s="0")
    link = console(rig)
    assert b"\r\n  ALL FUNCTIONS NORMAL\r\n" in await link.answer(b"I10100")
    assert columns_of(await link.answer(b"I20500"), "1 ") == [["1", "T1", "NORMAL"]]
    rig.panel.transfers.open(1, {"kind": "receipt"})
    await rig.pump(tank, 6000, 15)
    rig.panel.transfers.close(1)
    by_volume, by_mass = await link.answer(b"I20200"), await link.answer(b"I21501")
    assert by_volume.startswith(b"\x01\r\nI20200\r\n") and by_volume.endswith(b"\r\n\x03")
    assert columns_of(by_volume, "T 1") == [["T 1:T1"]]
    assert columns_of(by_volume, "START")[0][-3:] == ["0.00", "20.00", "5000.00"]
    assert columns_of(by_volume, "AMOUNT")[0][:2] == ["AMOUNT:", "100000"]
    assert columns_of(by_mass, "END")[0][-6:-3] == ["600000", "480000", "800.00"]
    assert columns_of(by_mass, "AMOUNT")[0][:2] == ["AMOUNT:", "100000"]
    assert columns_of(await link.answer(b"I21400"), "1 ") == [
        ["1", "T1", "600000", "480000", "800.00", "6000.00", "0.00", "20.00"]
    ]
    assert columns_of(await link.answer(b"I20501"), "1 ") == [["1", "T1", "HIGH PRODUCT ALARM"]]
    assert b"  T 1:HIGH PRODUCT ALARM\r\n" in await link.answer(b"I10100")
    assert formats.cell(fx("123456789"), 0, 7) == "  123456789"


async def check_no_veeder_leak_test_is_ever_said_to_have_passed(rig):
    await rig.plain()
    link = console(rig)
    assert (await link.answer(b"I20700")).count(b"\r\nNO TEST PASSED\r\n") == 3
    assert columns_of(await link.answer(b"I25100"), "1 ") == [
        ["1", "T1", "PER: NO RESULTS AVAILABLE"]
    ]
    assert (await link.answer(b"i20700"))[17:-7] == b"0100"
    assert (await link.answer(b"i25100"))[17:-7] == b"0103"


async def check_a_veeder_number_not_in_use_gets_question_marks(rig):
    await rig.plain()
    link = console(rig)
    assert (await link.answer(b"i20105"))[17:-7] == b"055000407" + b"?" * 56
    assert (await link.answer(b"i21405"))[17:-7] == b"055000406" + b"?" * 48
    assert (await link.answer(b"i20505"))[17:-7] == b"05??"
    assert (await link.answer(b"i20205"))[17:-7] == b"05500"
    assert columns_of(await link.answer(b"I20105"), "5 ") == [
        ["5", "?"] + ["????"] * 6 + ["INVALID"]
    ]
    assert len((await link.answer(b"i20100"))[17:-7]) == 9 + 56


class Wire:
    def __init__(self):
        self.sent = self.heard = b""

    def write(self, data):
        self.sent += data

    def read(self):
        data, self.heard = self.heard[:3], self.heard[3:]
        return data

    def flush(self):
        return True


def fault_of(link):
    try:
        for _ in range(20):
            link.poll()
    except session.SessionError as error:
        return error.fault
    return None


async def check_mqtt_packets(rig):
    def begun(heard):
        wire = Wire()
        wire.heard = heard
        return wire, session.Session(wire, rig.clock, "p1", ("s", b"offline", True))

    wire, link = begun(b"\x20\2\0\0\x40\2\0\1")
    link.publish("s", b"online", True)
    assert binascii.hexlify(wire.sent) == (
        b"101a00044d515454042e001e0002703100017300076f66666c696e65330b00017300016f6e6c696e65"
    )
    assert not fault_of(link) and link.is_accepted and not link.unacknowledged
    rig.clock.advance(15_000)
    assert not fault_of(link) and wire.sent.endswith(b"\xc0\0")
    rig.clock.advance(31_000)
    assert fault_of(link) == "no_answer"
    for heard, fault in (
        (b"\x20\2\0\5", "wrong_login"),
        (b"HTTP/1.1 400" * 9, "garbled"),
        (b"\x20\xff\xff\x7f", "garbled"),
    ):
        link = begun(heard)[1]
        assert fault in (fault_of(link), fault_of(link))


async def check_sparkplug_encoding(rig):
    for text, bits in (
        ("6125", "0000000000edb740"),
        ("-0.1", "9a9999999999b9bf"),
        ("123456.789", "c976be9f0c24fe40"),
    ):
        assert binascii.hexlify(sparkplug.double(fx(text))).decode() == bits
    assert sparkplug.double(0) == bytes(8) and sparkplug.double(ONE)[-2:] == b"\xf0\x3f"
    will = sparkplug.Sparkplug(rig.panel, "g", "n", 7).will()
    assert will == ("spBv1.0/g/NDEATH/n", binascii.unhexlify("120b0a05626453657120045807"), False)
    assert not any(
        sparkplug.asks_for_rebirth(junk) for junk in (b"\x12\xff", b"\xff" * 30, will[1])
    )


async def check_a_record_is_repeated_until_the_connection_has_outlived_it(rig):
    await rig.plain()
    await rig.run(9, 3600)
    box = outbox.Outbox(rig.panel.history, {}, [])

    def drain():
        spans = []
        while span := box.next_span():
            spans += [span[1:]] * (span[0] == "snapshots")
            box.acknowledged(*span)
        box.settle(rig.clock.uptime_ms())
        return spans

    assert drain() == [(1, 8), (9, 10)] and not box.waiting()
    await rig.run(1, 3600)
    box.begin()
    assert drain() == [(11, 11), (1, 8), (9, 10)] and box.sure["snapshots"] == 0
    rig.clock.advance(outbox.HOLD_MS)
    drain()
    box.begin()
    assert drain() == [] and box.sure["snapshots"] == 11


async def check_a_link_s_secrets_are_kept_and_go_nowhere(rig):
    await rig.plain()
    links = rig.panel.links
    links.change(
        "mqtt",
        {
            "mqtt": "json",
            "mqtt_server": "127.0.0.1:1",
            "mqtt_user": "u",
            "mqtt_password": "sesame-99",
        },
    )
    links.change("mqtt", dict(links.texts("mqtt"), mqtt_user="v"))
    links.change("veeder", {"veeder_code": "sesame"})
    await refused(
        "not_a_topic", lambda: links.change("mqtt", dict(links.texts("mqtt"), mqtt_id="a/b"))
    )
    restart(rig)
    assert rig.panel.links._stored["mqtt"]["mqtt_password"] == "sesame-99"
    outside = b"".join(Export(rig.panel, KINDS).chunks()) + b"".join(backup.chunks(rig.panel))
    assert (
        b"mqtt_password" in outside
        and b"sesame" not in outside + repr(links.texts("mqtt")).encode()
    )
    rig.panel.access.log_out()
    await refused("login_needed", lambda: rig.panel.links.change("web", {"web": "yes"}))


async def check_a_certificate_as_people_save_it(rig):
    field = options.Certificate("mqtt_authority", ())
    pem = b"-----BEGIN CERTIFICATE-----\r\nMIIA\r\nAjAA\r\n-----END CERTIFICATE-----"
    wide = b"\xff\xfe" + b"".join([bytes((sign, 0)) for sign in pem])
    for data in (pem, wide, b"subject=x " + pem, b"\x30\x82\0\2\x30\0"):
        assert field.of_file(data) == "MIIAAjAA"
    for data in (b"", pem + pem, pem.replace(b"AjAA", b"\xff\xc3"), pem.replace(b"AjAA", b"")):
        await refused("not_a_certificate", lambda data=data: field.of_file(data))


async def check_a_link_that_crashes_drops_no_relay(rig):
    await rig.plain()
    links = rig.panel.links
    links.makers["web"] = lambda panel, values: values["nothing"]
    links.change("web", {"web": "yes"})
    await links.step()
    await asyncio.sleep(0)
    assert links.running["web"].state == "crashed" and not rig.panel.faults["task"]
    links.change("web", {"web": "no"})
    await links.step()
    assert not links.running
