"""What is done before the first scan."""

from host_tests.device.check_trust import WEIGHED
from host_tests.device.rig import near
from tankpanel.firmware import jobs
from tankpanel.firmware.verification import identity, reference


async def looked(rig):
    """The relays after a restart and the first look; and it never says more than the scan."""
    rig.boot()
    await rig.panel.look_first()
    early = rig.board.relays[:]
    assert not rig.panel.cycles and not rig.result()
    await rig.run(1)
    assert all(after or not before for before, after in zip(early, rig.board.relays))
    return early


async def check_a_sound_tank_has_its_relay_before_the_first_scan(rig):
    await rig.plain(1, high_high_mm="9000", low_mm="1000")
    second = await rig.plain(2, high_high_mm="9000")
    await rig.plain(3)
    await rig.panel.editor.amend("panel", relay_low="2")
    before = len(rig.records("alarms"))
    assert await looked(rig) == [True, True]
    assert [r["event"] for r in rig.records("alarms")[before:]] == ["energised"] * 2
    rig.devices[3].fault = "silent"  # no relay depends on it
    assert await looked(rig) == [True, True]
    for second.level_mm, first_relay in ((8989, True), (8991, False), (9001, False)):
        assert await looked(rig) == [first_relay, True], second.level_mm
    second.level_mm = 5000  # but its alarm stands until a scan has cleared it
    assert await looked(rig) == [False, True]
    rig.devices[1].level_mm = 900
    assert not (await looked(rig))[1]


async def check_a_relay_in_any_doubt_waits_for_the_first_scan(rig):
    tank = await rig.plain(high_high_mm="9000")
    for tank.fault in ("silent", "garbled", "exception"):
        assert await looked(rig) == [False, True]
    tank.fault = ""
    rig.log_in("installer")
    await rig.panel.editor.amend("panel", relay_no_mass="2")
    assert await looked(rig) == [True, False] and rig.board.relays == [True, True]
    await rig.run(5)
    tank.level_mm -= 2000  # a false echo, whose doubt outlives a restart
    await rig.run(30)
    assert "level_jump" in rig.panel.tank(1).live.doubts
    assert await looked(rig) == [False, False] and not rig.board.relays[0]


async def check_a_weighed_tank_waits_for_its_pressure_to_be_heard(rig):
    await rig.plain(high_high_mm="9000", **WEIGHED)
    for name in ("doubts.a", "doubts.b"):
        rig.files.remove(name)
    assert await looked(rig) == [False, True] and rig.board.relays[0]


async def check_lost_settings_leave_the_relays_released(rig):
    await rig.plain(high_high_mm="9000")
    for name in ("settings.a", "settings.b"):
        rig.files.write(name, (b"rot",))
    rig.boot()
    await rig.panel.look_first()
    assert rig.board.relays == [False, False]


async def check_dead_gauges_hold_the_screens_up_for_one_time_out(rig):
    for number in range(1, 5):
        (await rig.plain(number, high_high_mm="9000")).fault = "silent"
    rig.boot()
    began_ms = rig.clock.uptime_ms()
    await rig.panel.look_first()
    assert rig.clock.uptime_ms() - began_ms < 2 * rig.panel.options["timeout_ms"]


def _failing():
    yield None
    return False


async def check_the_self_test_comes_before_any_figure(rig):
    await rig.plain()
    rig.boot()
    assert rig.panel.checksum == identity.released_checksum() and rig.panel.tank(1).table
    await rig.run(1)
    near(rig.result()["gross_kg"], "400000", "1")
    sound, reference.self_testing = reference.self_testing, _failing
    try:
        for first in ("scan", "measure"):
            rig.boot()
            assert rig.panel.scanner.veto.code == "software_changed"
            await getattr(rig.panel.scanner, first)()
            assert rig.panel.tank(1).live.refusal.code == "software_changed"
    finally:
        reference.self_testing = sound


async def check_a_slow_board_reads_only_the_last_line_of_a_log_at_its_start(rig):
    """Each damage ends as on a board that reads the whole segment, once the scrub has passed."""
    await rig.plain()
    rig.log_in("installer")
    for high_mm in range(9001, 9005):
        await rig.panel.editor.amend("tank/1", high_mm=str(high_mm))
    folder, count = rig.panel.audit.log.folder, rig.panel.audit.log.count
    name = folder + "/" + rig.files.names(folder)[-1]
    stored = {each: rig.files.read(each) for each in rig.files.walk()}
    sound = stored[name]
    last_but_one = sound.rfind(b"\n", 0, len(sound) - 1) - 9
    cases = (
        (sound, []),
        (sound + b"1 0123", []),  # a write that was cut short
        (sound[:last_but_one] + b"?" + sound[last_but_one + 1 :], [count - 1]),
        (sound[:-9] + b"?" + sound[-8:], [count]),
        (sound[: last_but_one + 10], [count]),
    )
    for data, lost in cases:
        for rig.files.is_slow in (False, True):
            for each in rig.files.walk():
                rig.files.remove(each)
            for each, content in dict(stored, **{name: data}).items():
                rig.files.write(each, (content,))
            rig.boot()
            jobs.finish(rig.panel.scrub.round())
            log = rig.panel.audit.log
            assert log.damaged == bool(lost)
            rig.log_in("installer")
            await rig.panel.editor.amend("tank/1", high_mm="9100")
            found = [record["n"] for record in log.records()]
            assert log.count > count
            assert found == [n for n in range(1, log.count + 1) if n not in lost]
