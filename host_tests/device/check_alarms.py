"""Each tank's own relays, the horn, shelves, tanks out of service, and the lines of the list."""

from host_tests.device.rig import refused
from host_tests.device.stories import PUMP, SECOND, SWITCH, guarded, raised
from tankpanel.firmware import jobs
from tankpanel.firmware.alarms import frequent, service
from tankpanel.firmware.links import figures, registers
from tankpanel.firmware.overfill.proof import ProofTest
from tankpanel.tools.sim.witnesses import SimulatedModule

MODULE = {"address": "30", "link_timeout_s": "10"}
TERMS = {"person": "Shift 2", "reason": "Cleaning", "lasts_h": "2"}
HORN = {"horn_relay": "8", "horn_module": "M"}


def output(relay, **more):
    return [dict(more, module="M", relay=str(relay))]


async def two_tanks(rig, **settings):
    """Each has a relay of its own on one module, whose relay 8 is the horn's."""
    module = rig.devices[30] = SimulatedModule()
    for number in (1, 2):
        await rig.plain(number, high_high_mm="6000", movement_mm="500", **settings)
    await rig.panel.editor.change({"module/M": MODULE})
    await rig.panel.editor.amend("panel", **HORN)
    for number in (1, 2):
        await rig.panel.editor.amend(f"tank/{number}", outputs=output(number))
    await rig.run(5)
    rig.panel.annunciator.acknowledge()
    assert module.coils[:8] == [True, True] + [False] * 6
    return module


def lines(rig):
    return [
        (line.kind, [alarm.tank for alarm in line.alarms], [a.kind for a in line.consequences])
        for line in rig.panel.alarms.lines()
        if line.kind != "proof_due"
    ]


def alarm(rig, number, kind):
    return rig.panel.alarms.known(number)[kind]


async def check_a_silent_gauge_stops_its_own_pump_alone(rig):
    module = await two_tanks(rig)
    rig.devices[2].fault = "silent"
    await rig.run(25, 5)
    assert module.coils[:2] == [True, False] and rig.board.relays[0]
    last = [event for event in rig.records("alarms") if "relay" in event][-1]
    assert (last["module"], last["relay"], last["tank"], last["cause"]) == ("M", 2, 2, "unwatched")
    rig.devices[2].fault = ""
    await rig.pump(rig.devices[1], 6010)
    await rig.run(30)
    assert module.coils[:2] == [False, True] and rig.board.relays[0]


async def check_a_module_that_fails_is_an_alarm(rig):
    module = await two_tanks(rig)
    module.fault = "silent"
    await rig.run(12)
    assert module.coils[:2] == [False, False] and "module" in rig.active()
    module.fault = ""
    await rig.run(40)
    assert module.coils[:2] == [True, True] and "module" not in rig.active()
    module.is_welded = True
    await rig.pump(rig.devices[1], 6010)
    await rig.run(10)
    assert "module" in rig.active() and rig.panel.alarms.relays.faults() == ["M"]


async def check_outputs_and_witnesses_are_refused_with_their_cause(rig):
    await two_tanks(rig)
    editor = rig.panel.editor
    for code, texts in (
        ("no_such_module", {"outputs": [{"module": "X", "relay": "1"}]}),
        ("no_such_relay", {"outputs": [{"relay": "3"}]}),
        ("horn_taken", {"outputs": output(8)}),
        ("no_such_input", {"witnesses": [dict(PUMP, input_number="5")]}),
        ("repeated", {"witnesses": [PUMP, PUMP]}),
        ("needs_profile", {"witnesses": [dict(PUMP, witness="meter")]}),
        ("own_witness", {"witnesses": [dict(SECOND, address="1")]}),
    ):
        await refused(code, lambda texts=texts: editor.amend("tank/1", **texts))
    await refused("no_such_module", lambda: editor.change({"module/M": None}))
    await refused("missing", lambda: editor.change({"module/N": {"address": "31"}}))


async def check_a_switch_on_a_module_and_a_pump_in_a_register(rig):
    switch = {"witness": "switch", "wired_to": "discrete", "address": "30", "bit_address": "3"}
    pump = dict(SECOND, witness="pump", address="22", bit="2")
    module = rig.devices[30] = SimulatedModule()
    module.inputs[3] = lambda: rig.devices[1].level_mm < 5500
    tank = await guarded(rig, noisy=False, witnesses=[dict(switch, switch_mm="5500"), pump])
    await rig.pump(tank, 5510)
    assert "high_switch" in rig.active() and not rig.board.relays[0]
    await rig.pump(tank, 5400)
    for rig.devices[22].total_m3, is_energised in ((3, True), (4, False)):
        await rig.run(30, 5)
        assert rig.board.relays[0] == is_energised


async def check_silence_ends_the_horn_and_nothing_else(rig):
    module = await two_tanks(rig, lab_valid_h="1")
    await rig.run(7, 700)
    assert ("lab_stale", [1, 2], []) in lines(rig) and not module.coils[7], "a routine alarm"
    await rig.pump(rig.devices[1], 6010)
    await rig.run(5)
    assert module.coils[7]
    rig.panel.alarms.silence()
    await rig.run(2)
    assert not (module.coils[7] or module.coils[0] or alarm(rig, 1, "high_high").acknowledged)
    rig.devices[2].fault = "sensor"
    await rig.run(6)
    assert module.coils[7], "a new alarm sounds again"


async def check_one_cause_is_one_line_and_each_has_its_own_acknowledgement(rig):
    await two_tanks(rig, high_mm="5900")
    rig.panel.transfers.open(1, {"kind": "receipt"})
    rig.devices[2].fault = "sensor"
    await rig.pump(rig.devices[1], 6020)
    await rig.run(5)
    assert lines(rig) == [("high_high", [1], ["high"]), ("gauge", [2], [])]
    assert alarm(rig, 1, "high_high").figures == ["level_mm", "6020.0", "6000.0"]
    assert raised(rig, "high")[0]["figures"][2] == "5900.0"
    rig.log_in("operator")
    rig.panel.annunciator.acknowledge([alarm(rig, 1, "high_high"), alarm(rig, 1, "high")])
    await rig.run(1)
    rig.boot()
    await rig.run(5)
    assert [line[0] for line in lines(rig)] == ["gauge", "high_high"]


async def check_a_shelved_alarm_keeps_its_relay_and_comes_back(rig):
    module = await two_tanks(rig)
    await rig.pump(rig.devices[1], 6010)
    await rig.run(5)
    shelves, high_high = rig.panel.shelves, alarm(rig, 1, "high_high")
    rig.panel.access.log_out()
    await refused("login_needed", lambda: shelves.shelve(high_high, TERMS))
    rig.log_in("operator")
    for name in ("person", "reason"):
        await refused("missing", lambda n=name: shelves.shelve(high_high, dict(TERMS, **{n: " "})))
    await refused("out_of_range", lambda: shelves.shelve(high_high, dict(TERMS, lasts_h="169")))
    shelves.shelve(high_high, TERMS)
    assert ["alarm/1", "reason", None, "Cleaning"] in rig.panel.audit.log.newest["changes"]
    rig.boot()
    await rig.run(20, 5)
    assert "high_high" not in [line[0] for line in lines(rig)] and not module.coils[0]
    assert [a["alarm"] for a in figures.alarm_objects(rig.panel) if a["shelved"]] == ["high_high"]
    rig.panel.alarms.silence()
    await rig.run(2, 3600)
    assert not (rig.panel.shelves.all or alarm(rig, 1, "high_high").acknowledged)
    assert module.coils[7] and rig.panel.audit.log.newest["event"] == "alarm_unshelved"


async def check_a_tank_out_of_service(rig):
    module, panel = await two_tanks(rig, low_mm="4900"), rig.panel
    panel.transfers.open(1, {"kind": "receipt"})
    await refused("transfer_open", lambda: service.take_out(panel, 1, TERMS))
    panel.transfers.close(1)
    await service.take_out(panel, 1, TERMS)
    await refused("out_of_service", lambda: panel.transfers.open(1, {"kind": "receipt"}))
    panel.transfers.open(1, {"kind": "dispatch"})
    await rig.pump(rig.devices[1], 3000)
    rig.devices[1].fault = "silent"
    rig.boot()
    await rig.run(40, 5)
    assert module.coils[:2] == [False, True] and not lines(rig)
    assert not figures.tank_object(rig.panel, rig.panel.tank(1))["in_service"]
    assert registers.read(rig.panel, 102, 1) != registers.read(rig.panel, 202, 1)
    rig.devices[1].fault = ""
    await rig.run(40)
    await rig.pump(rig.devices[1], 3100)
    await rig.run(5)
    assert lines(rig)[0][0] == "service_rise"
    await rig.run(2, 3600)
    assert "service_overdue" in rig.active() and not module.coils[0]
    rig.log_in("installer")
    await service.put_back(rig.panel, 1)
    await rig.run(6)
    assert module.coils[0] and "low" in rig.active()


async def check_a_tank_out_of_service_leaves_the_common_relay_to_the_others(rig):
    for number in (1, 2):
        await rig.plain(number, high_high_mm="6000")
    await service.take_out(rig.panel, 1, TERMS)
    rig.devices[1].fault = "silent"
    await rig.run(40, 5)
    assert rig.board.relays[0]
    rig.log_in("installer")
    await service.take_out(rig.panel, 2, TERMS)
    await rig.run(1)
    assert not rig.board.relays[0]


async def _past_the_level_stage(rig):
    rig.log_in("installer")
    test = ProofTest(rig.panel, 1, "Post 2")
    await rig.run(15)
    test.witness(True)
    await test.conclude()
    await rig.run(10)
    assert (test.stage, test.is_ready) == ("switch", True)
    return test


async def check_the_proof_test_covers_the_switch_and_the_time_out(rig):
    await guarded(rig)
    module = rig.devices[30] = SimulatedModule()
    await rig.panel.editor.change({"module/M": MODULE})
    await rig.panel.editor.amend("tank/1", witnesses=[SWITCH], outputs=output(1))
    await rig.run(15)
    assert rig.active() == ["proof_due"]
    test = await _past_the_level_stage(rig)
    await test.conclude()
    assert test.verdict == "switch_failed"
    for module.timeout_s, verdict in (
        (None, "timeout_failed"),
        (60, "timeout_failed"),
        (10, "passed"),
    ):
        test = await _past_the_level_stage(rig)
        rig.contacts.is_lifted = True
        await rig.run(15)
        assert test.stage == "timeout" and not module.coils[0]
        rig.contacts.is_lifted = False
        await rig.run(40)
        assert test.verdict == verdict and module.coils[0]
        assert rig.active() == ["proof_due"] * (verdict != "passed")
    rig.log_in("installer")
    await rig.panel.editor.amend("module/M", link_timeout_s="5")
    await rig.run(2)
    assert "proof_due" in rig.active()


async def check_the_most_frequent_alarms(rig):
    first, second = await rig.plain(1), await rig.plain(2)
    for tank in (first, first, first, second):
        for tank.fault in ("sensor", ""):
            await rig.run(2, 110)
    tally = jobs.finish(frequent.tally(rig.panel.log("alarms"), 0))
    assert tally.ranked == [(3, 1, "gauge"), (1, 2, "gauge")]
    assert (tally.total, tally.most_in_ten_minutes) == (4, 2)
