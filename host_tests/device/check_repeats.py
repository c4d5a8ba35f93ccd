"""What is kept to save time gives what working it out again would."""

from host_tests.device.media import Dice
from host_tests.device.power_cuts import restart
from host_tests.device.rig import PLAIN_SAMPLE, near
from tankpanel.calc.arrays import oils
from tankpanel.calc.calibration import Table
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.records import State


async def four_still_tanks(rig, **settings):
    for number in range(1, 5):
        await rig.plain(number, **settings)
    await rig.run(3)


async def check_a_still_tank_follows_everything_but_its_readings(rig):
    await four_still_tanks(rig, lab_valid_h="1")
    before = [tank.live for tank in rig.panel.tanks()]
    await rig.run(1, 3700)
    assert [rig.result(n)["conditions"] for n in range(1, 5)] == [["lab_stale"]] * 4
    assert [live.result["conditions"] for live in before] == [[]] * 4
    await rig.run(2)
    assert [rig.result(n)["conditions"] for n in range(1, 5)] == [["lab_stale"]] * 4
    rig.clock.set(rig.clock.now() - 3700)
    await rig.run(1)
    assert [rig.result(n)["conditions"] for n in range(1, 5)] == [[]] * 4
    rig.log_in("installer")
    for number in range(1, 5):
        await rig.panel.setup.enter_lab(number, dict(PLAIN_SAMPLE, density_kgm3="850"))
        near(rig.result(number)["gross_kg"], "425000", "0.5")
        rig.devices[number].fault = "silent"
    await rig.run(1)
    assert [rig.quality(n) for n in range(1, 5)] == ["invalid"] * 4


async def check_with_ulab_faulty_arithmetic_is_found_on_every_still_tank_at_once(rig):
    await four_still_tanks(rig)
    bands = oils._BANDS["r50"]
    sound, bands["crude"] = bands["crude"], (611.2, 1163.8, 700.0, 0, 0)
    try:
        for _ in range(2):
            await rig.run(1)
            assert [rig.quality(n) for n in range(1, 5)] == ["invalid"] * 4
    finally:
        bands["crude"] = sound
    await rig.run(1)
    assert [rig.quality(n) for n in range(1, 5)] == ["good"] * 4


async def check_a_stored_table_comes_back_to_the_microlitre(rig):
    dice, blobs = Dice(1), rig.panel.blobs
    for case in range(40):
        count, top = 2 + dice.below(300), 10 ** (1 + dice.below(8)) * 2
        levels = [case * 1000 + 10_000 * row for row in range(count)]
        volumes = sorted([dice.below(top) * 10**6 for _ in range(count)])
        volumes[-1] += (0, 1, 64, 15_625, 500_000)[case % 5]  # not always whole litres
        levels[-1] += case % 7 == 0
        table = jobs.finish(blobs.get_table(jobs.finish(blobs.put_table(Table(levels, volumes)))))
        assert list(table.levels_um) == levels
        assert [volume * table.unit_ul for volume in table.volumes] == volumes


async def check_a_trend_is_what_the_journal_holds_even_if_its_file_is_not(rig):
    tank = await rig.plain(lab_valid_h="8760")
    for hour in range(800):
        tank.level_mm, tank.fault = 5000 + hour % 37, "silent" * (hour % 50 == 9)
        await rig.run(1, 3600)
        if hour == 400:
            restart(rig)
            jobs.finish(rig.panel.scrub.round())
    states = [State(record["states"][0]) for record in rig.records("snapshots")[-720:]]
    name = "history-1/trends/1"
    for spoilt in (None, b"", rig.files.read(name)[:-1] + b"\1"):
        if spoilt is not None:
            rig.files.write(name, (spoilt,))
            restart(rig)
        for figure in ("level_mm", "gross_kg", "temp_c"):
            trend = jobs.finish(rig.panel.journal.trend(1, figure, 720))
            assert trend == [state.value(figure) for state in states]
    assert None in trend and 20 * ONE in trend
