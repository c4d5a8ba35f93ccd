"""Readings and samples that are wrong though plausible. The mass must not be Good."""

from host_tests.device.check_bus import GOOD
from host_tests.device.check_gauges import link
from host_tests.device.check_trust import WEIGHED, doubts
from host_tests.device.rig import PLAIN_SAMPLE
from host_tests.device.stories import (
    close_transfer,
    guarded,
    honest,
    mass_error_pct,
    move,
    open_transfer,
)


async def _sample(rig, density_kgm3):
    rig.log_in("operator")
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3=f"{density_kgm3:.1f}"))


async def _is_doubted_until_it_ends(rig, tank, lie, doubt):
    tank.fault = lie
    for _ in range(3):
        await rig.run(1, 20)
        assert rig.quality() != GOOD or mass_error_pct(rig, tank) < 0.05
    for _ in range(2):
        for _ in range(30):
            await rig.run(1, 20)
            assert doubt in doubts(rig) and rig.quality() != GOOD, lie
        rig.boot()
    await rig.run(3)
    tank.fault = ""
    await rig.run(10, 5)
    assert rig.quality() == GOOD, (lie, doubts(rig))


async def check_every_point_steps_at_once(rig):
    tank = await guarded(rig)
    for lie in ("fahrenheit", "points_step"):
        await _is_doubted_until_it_ends(rig, tank, lie, "temp_jump")


async def check_two_points_step_while_the_third_is_soaking(rig):
    tank = await guarded(rig, 400)
    await move(rig, tank, 690)
    await rig.run(20, 5)
    tank.fault = "points_step"
    await rig.run(3, 5)
    assert doubts(rig) == ["temp_jump"]
    tank.fault = ""
    await rig.run(3, 5)
    assert not doubts(rig)


async def check_a_unit_that_is_changed_while_the_panel_is_off(rig):
    tank = await guarded(rig)
    tank.fault = "fahrenheit"
    rig.clock.advance(3_600_000)
    rig.boot()
    await rig.run(2)
    assert doubts(rig) == ["temp_jump"]


async def check_water_that_vanishes_while_the_level_stays(rig):
    tank = await guarded(rig)
    for _ in range(100):
        tank.add_water(1)
        await rig.run(1, 10)
    await _is_doubted_until_it_ends(rig, tank, "water_sunk", "water_jump")


async def check_a_receipt_outdates_the_sample(rig):
    tank = await guarded(rig, 3000)
    tank.incoming_rho15 = 860
    open_transfer(rig, "receipt")
    await move(rig, tank, 8000, 5, 10)
    await honest(rig, 10, 900)
    close_transfer(rig)
    rig.boot()
    await rig.run(3)
    assert mass_error_pct(rig, tank) > 4
    assert rig.result()["conditions"] == ["sample_before_receipt"] and rig.quality() != GOOD
    open_transfer(rig, "dispatch")
    await move(rig, tank, 7000, 5, 10)
    await honest(rig, 10, 100)
    assert "sample_before_receipt" in close_transfer(rig)["result"]["conditions"]
    await _sample(rig, tank.density())
    assert rig.quality() == GOOD and mass_error_pct(rig, tank) < 0.05


async def check_a_sample_that_is_mistyped(rig):
    await guarded(rig)
    question = rig.panel.setup.question_lab(1, dict(PLAIN_SAMPLE, density_kgm3="880"))
    assert question.code == "unlike_last" and question.details["known"] == "803.8"
    assert not rig.panel.setup.question_lab(1, dict(PLAIN_SAMPLE, density_kgm3="803"))
    await _sample(rig, 880)
    rig.boot()
    await rig.run(3)
    assert doubts(rig) == ["sample_jump"]
    await _sample(rig, 800.5)
    assert rig.quality() == GOOD
    await _sample(rig, 880)
    await rig.panel.trust.confirm(1)  # it was the first that was wrong
    assert rig.quality() == GOOD


async def _freezes_during_a_receipt(rig, tank, lie, doubt):
    open_transfer(rig, "receipt")
    await move(rig, tank, 3500)
    tank.fault, tank.rate_mm_s, tank.incoming_rho15 = lie, 2, 880
    for _ in range(150):
        tank.vapour_pa += 10
        await rig.run(1, 10)
    tank.rate_mm_s = 0
    await rig.run(10, 800)
    assert doubt in close_transfer(rig)["result"]["conditions"] and rig.quality() != GOOD


async def check_a_densitometer_freezes_during_a_receipt(rig):
    links = [link("density", "density", 1, "Generic float")]
    tank = await guarded(rig, 3000, density_gauged="use", density_height_mm="600", links=links)
    tank.noise_kgm3 = 0.05
    await _freezes_during_a_receipt(rig, tank, "density_stuck", "density_frozen")


async def check_the_vapour_pressure_freezes_during_a_receipt(rig):
    links = [link("vapour", "vapour", 1, "Generic float")]
    sensor = {"vapour_gauged": "yes", "vapour_height_mm": "10000", "vapour_error_pa": "15"}
    sensor["gas_density_kgm3"] = "0"
    tank = await guarded(rig, 3000, links=links, **dict(WEIGHED, **sensor))
    tank.vapour_pa = 20
    await _freezes_during_a_receipt(rig, tank, "vapour_stuck", "vapour_frozen")
