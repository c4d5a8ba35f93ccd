"""The other products on a live panel, the hybrid method's hold, and the guided comparison."""

from host_tests.device.check_shift import exported
from host_tests.device.rig import PLAIN_TANK, near, refused
from tankpanel.firmware import jobs
from tankpanel.firmware.links import figures, registers
from tankpanel.firmware.verification.comparisons import Comparison

BY_HAND = {
    "base_height_mm": "11000",
    "measured_base_mm": "11001",
    "readings_mm": "5000 5001",
    "temps_c": "19.9 20.3",
    "densities_kgm3": "799.7",
}
_HYBRID = {"method": "hydrostatic", "gravity_ms2": "9.8156", "vapour_gauged": "yes"}
_HYBRID.update(vapour_height_mm="10000", vapour_error_pa="1")


def _recomputes(rig):
    found = exported(rig)
    assert not any(found.differences(record) for log in found.logs.values() for record in log)


async def _filled_with(rig, group, sample, temp_c, **settings):
    tank = await rig.plain()
    await rig.panel.editor.amend("tank/1", standard="api", group=group, **settings)
    await rig.panel.setup.enter_lab(1, sample)
    tank.temp_c = temp_c
    rig.boot()
    rig.log_in("installer")
    await rig.run(2)
    return tank


async def check_hot_bitumen_is_measured_and_judged(rig):
    """Column A gives 0.900175 at 180 °C, and the wall has grown by 0.6 %."""
    sample = {"density_kgm3": "1020", "density_temp_c": "15"}
    tank = await _filled_with(rig, "bitumen", sample, 180, temp_high_c="200")
    near(rig.result()["gross_kg"], "461844", "1")
    near(rig.result()["gross_limit_pct"], "0.5")
    assert rig.quality() in ("good", "unchecked") and not rig.active()
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    await rig.pump(tank, 1000)
    rig.log_in("operator")
    assert rig.panel.transfers.close(1)["result"]["notes"] == ["limit_of_ended_gost"]
    _recomputes(rig)


async def check_lpg_has_a_bound_and_no_verdict(rig):
    """530 kg/m³ at −5 °C is 494.02569 at 20 °C."""
    sample = {"density_kgm3": "530", "density_temp_c": "-5"}
    tank = await _filled_with(rig, "lpg", sample, 20, air_weight="yes")
    near(rig.result()["gross_kg"], "247012.8", "0.1")
    near(rig.result()["air_weight_kg"], "246459.3", "0.1")
    about = figures.tank_object(rig.panel, rig.panel.tank(1))
    assert (about["verdict"], about["notes"]) == (
        None,
        ["liquid_only", "no_limit", "vapour_estimated"],
    )
    assert about["gross_error_pct"] and registers.read(rig.panel, 102, 1) == b"\0\x30"
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    await rig.pump(tank, 4000)
    assert "shortfall_kg" not in rig.panel.transfers.progress(1)
    result = rig.panel.transfers.close(1)["result"]
    assert "verdict" not in result and "liquid_only" in result["notes"]
    assert (result["gross_kg"], result["air_weight_kg"]) == ("49403", "49292")
    _recomputes(rig)


async def check_a_product_is_held_to_its_own_ranges(rig):
    await rig.plain()
    editor, setup = rig.panel.editor, rig.panel.setup
    await refused("group_needs_api", lambda: editor.amend("tank/1", group="lpg"))
    await refused("missing", lambda: editor.amend("tank/1", standard="api", group="special"))
    hot = {"density_kgm3": "800", "density_temp_c": "180"}
    refusal = await refused("out_of_range", lambda: setup.enter_lab(1, hot))
    assert (refusal.details["name"], refusal.details["high"]) == ("density_temp_c", "150")
    roof = {"pontoon": "not_deducted", "roof_air_kg": "9000", "pontoon_rest_mm": "100"}
    roof.update(pontoon_float_mm="200", shape="horizontal")
    await refused("upright_only", lambda: editor.amend("tank/1", **roof))
    await setup.enter_lab(1, {"gravity_api": "40.3", "density_temp_c": "20"})
    near(rig.result()["rho_tank"], "822.822", "0.01")


async def check_the_air_is_entered_beside_the_sample_and_is_on_record(rig):
    await rig.plain(shell="bare")
    assert rig.panel.tank(1).live.refusal.details["name"] == "air_temp_c"
    entered, stored = rig.panel.tank(1).lab["entered"], rig.panel.settings.texts("lab/1")
    await rig.run(1, 60)
    await rig.panel.setup.enter_lab(1, dict(stored, air_temp_c="-20"))
    await rig.run(1, 3600)
    near(rig.result()["gross_kg"], "399956", "0.5")  # at 15 °C the shell's CTSh is 0.99989
    assert rig.panel.tank(1).lab["entered"] == entered
    assert rig.records("snapshots")[-1]["states"][0].endswith(";;;-20")
    _recomputes(rig)


async def check_a_hybrid_tank_holds_its_density_with_hysteresis(rig):
    tank = await rig.plain(least_level_mm="1000", **_HYBRID)
    held = []
    for level_mm in (1020, 990, 1040):
        await rig.pump(tank, level_mm)
        held.append("density_held" in rig.result()["conditions"])
    await rig.run(1, 3600)  # a snapshot within the band
    await rig.pump(tank, 1060)
    assert held == [False, True, True] and "density_held" not in rig.result()["conditions"]
    assert rig.records("snapshots")[-1]["states"][0].endswith(";yes")
    _recomputes(rig)


async def check_the_gauges_expansion_follows_the_document_unless_it_was_given(rig):
    await rig.plain()
    await rig.panel.editor.change(
        {"tank/2": dict(PLAIN_TANK, name="T2", address="2", document="mi3242")}
    )
    found = [rig.panel.tank(2).texts["gauge_alpha_ppm"]]
    for change in ({"document": "mi3242"}, {"gauge_alpha_ppm": "12.5"}, {"jump_mm": "30"}):
        await rig.panel.editor.amend("tank/1", **change)
        await rig.run(1)
        found.append(rig.panel.tank(1).texts["gauge_alpha_ppm"])
    assert found == ["0", "0", "12.5", "12.5"]


async def _compared(rig, **by_hand):
    comparison = Comparison(rig.panel, 1)
    return await comparison.save(jobs.finish(comparison.run(dict(BY_HAND, **by_hand))))


async def check_a_comparison_is_stored_and_falls_due(rig):
    tank = await rig.plain(lab_valid_h="8760")
    await refused("login_needed", lambda: Comparison(rig.panel, 1))
    rig.log_in("metrologist")
    record = await _compared(rig)
    level, temp, _, mass = [float(row["deviation"]) for row in record["result"]["rows"]]
    assert (round(level, 1), round(temp, 2), mass) == (-1, -0.1, 70)  # 5 001 mm of 799.698 kg/m³
    assert record["result"]["verdict"] == "within"
    assert record["due"] == record["time"] + 365 * 86400
    rig.boot()
    await rig.run(1, 350 * 86400)
    assert rig.active() == []
    await rig.run(1, 2 * 86400)
    assert rig.active() == ["comparison_due"]
    rig.log_in("metrologist")
    await _compared(rig)
    await rig.run(1)
    assert rig.active() == []
    failed = await _compared(rig, readings_mm="5003 5003")
    await rig.run(1)
    assert [row["verdict"] for row in failed["result"]["rows"]][0] == "exceeded"
    assert rig.active() == ["comparison_due"]
    begun = Comparison(rig.panel, 1)
    await rig.pump(tank, 5100)
    await refused("tank_moving", lambda: begun.run(BY_HAND))
    await rig.run(40, 30)
    await refused("tank_changed", lambda: begun.run(BY_HAND))
    rig.log_in("installer")
    await rig.panel.setup.remove_tank(1)
    assert not rig.panel.settings.names("upkeep")


async def check_a_comparison_finds_a_pressure_sensor_that_reads_high(rig):
    """800.2 kg/m³ over 5 m is 39 272 Pa; 100 Pa more is 0.25 %."""
    tank = await rig.plain(method="hydrostatic", gravity_ms2="9.8156")
    rig.log_in("metrologist")
    sound = {"readings_mm": "5000 5000", "densities_kgm3": "800.2", "temps_c": "20"}
    assert (await _compared(rig, **sound))["result"]["verdict"] == "within"
    tank.vapour_pa = 100
    await rig.run(30)
    rows = (await _compared(rig, **sound))["result"]["rows"]
    failed = [row["quantity"] for row in rows if row["verdict"] == "exceeded"]
    assert failed == ["pressure_pa", "rho_tank", "gross_kg"]
    assert abs(float(rows[2]["deviation"]) - 100) < 1
