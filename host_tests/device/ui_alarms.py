"""Scenarios of the alarm list, and of setting up what guards a tank."""

from host_tests.device.check_alarms import MODULE, output, two_tanks
from host_tests.device.stories import METER, PUMP, SECOND, SWITCH, guarded
from tankpanel.firmware import trust
from tankpanel.firmware.alarms import kinds, shelves
from tankpanel.firmware.configuration import schema
from tankpanel.tools.sim.witnesses import SimulatedModule

TERMS = {"person": "P2", "reason": "R1"}


def _fields(name):
    return [group.fields for group in schema.TANK if group.name == name][0]


async def an_upset_is_read_line_by_line(d):
    module = await two_tanks(d, high_mm="5900", lab_valid_h="1")
    await d.run(6, 700)
    d.log_in("operator")
    d.panel.transfers.open(1, {"kind": "receipt"})
    await d.pump(d.devices[1], 6020)
    await d.run(5)
    await d.start()
    await d.tap("alarms")
    await d.see("priority.1", d.t("alarm.lab_stale") + " (2)")
    await d.see("consequences", text=d.t("alarm.high"))
    await d.tap("silence")
    await d.scan(2)
    assert not (module.coils[7] or module.coils[0]) and d.t("silence") not in d.texts()
    await d.tap("T1: " + d.t("alarm.high_high"))
    await d.see("advice.high_high", d.t("alarm_limit") + " " + d.t.digits("6000.0"))
    d.shot("alarm")
    d.log_in("operator")
    await d.tap("acknowledge")
    d.shot("alarm-lines")
    await d.tap(d.t("alarm.lab_stale") + " (2)", "T2", "acknowledge")
    assert [a.acknowledged for a in d.panel.alarms.lines()[0].alarms] == [False, True]
    await d.tap("shelve")
    await d.fill(shelves.FIELDS, TERMS)
    d.shot("shelve")
    await d.tap("shelve")
    await d.see("×2", "shelved", "P2 · R1")
    d.shot("shelved")
    await d.tap("T2: " + d.t("alarm.lab_stale"), "unshelve")
    assert d.panel.alarms.shelved == [(1, "lab_stale")]
    await d.tap("alarm_review")
    await d.see("alarms_in_all", "standing_alarms", "T1: " + d.t("alarm.high_high"))
    d.shot("alarm-review")
    await d.tap("←", "history")
    await d.see(d.t("alarm.relay") + " 1 (M)")
    await d.tap("←", "←", "journal", "log.audit")
    await d.tap(d.t("event.alarm_shelved") + ":", exact=False)
    await d.see("R1")


async def every_alarm_says_what_to_do(d):
    await d.plain(name="РВСПК-100000")
    await d.start()
    await d.tap("alarms")
    for kind in [kind for kind in kinds.ORDER if kind != "doubt"]:
        number = int(kind not in schema.PANEL_ALARMS)
        name = "РВСПК-100000: " * number + d.t("alarm." + kind)
        d.panel.alarms.update(number, kind, True)
        d.app.redraw()
        await d.settle()
        await d.tap(name)
        await d.see(("unmet." if kind in trust.NAMES + ("lab_stale",) else "advice.") + kind)
        d.panel.alarms.update(number, kind, False)
        d.log_in("operator")
        await d.tap("acknowledge")
    await d.see("no_alarms")


async def a_tank_is_taken_out_of_service(d):
    await d.plain(high_high_mm="9000")
    await d.start()
    await d.tap("T1", "settings", "tank_service")
    await d.fill(shelves.FIELDS, TERMS)
    await d.tap("take_out", "←", "transfer", "open_receipt")
    await d.see("refusal.out_of_service", text="T1")
    await d.tap("ok", "←", "←")
    await d.scan()
    await d.see("× " + d.t("out_of_service"), d.t("out_of_service_count", count=1))
    d.shot("out-of-service")
    await d.tap("alarms", "T1")
    await d.see("R1", "P2", "service_until")
    d.shot("service")
    await d.tap("put_back")
    await d.scan(2)
    assert d.board.relays[0] and "×" not in d.texts()
    await d.tap("←", "journal", "log.audit")
    await d.tap(d.t("event.out_of_service") + ":", exact=False)
    await d.read_all()


async def a_switch_and_a_module_are_set_up_and_proved(d):
    await guarded(d, witnesses=[SECOND, PUMP, METER])
    module = d.devices[30] = SimulatedModule()
    await d.start()
    await d.tap("T1", "settings", "group.outputs", "modules", "add")
    await d.fill(schema.fields_of("module"), MODULE)
    d.shot("module")
    await d.tap("save")
    await d.text("M")
    await d.tap("←")
    await d.fill(_fields("outputs"), {"outputs": output(1)})
    await d.tap("save", "group.witnesses")
    await d.fill(_fields("witnesses"), {"witnesses": [SWITCH]})
    await d.tap("witnesses")
    d.shot("witnesses")
    await d.tap("done", "save")
    await d.scan(15)
    await d.tap("group.overfill", "proof_test", "proof_witness")
    await d.text("P2")
    await d.tap("start")
    await d.scan(15)
    await d.tap("pump_stopped")
    await d.scan(10)
    await d.see("proof_switch", count=1)
    d.shot("proof-switch")
    for d.contacts.is_lifted, scans in ((True, 3), (False, 14)):
        await d.scan(scans)
    await d.see("proof_timeout")
    await d.scan(20)
    await d.see("proof_verdict.passed")
    await d.tap("done", "←", "←")
    await d.tap("quality.good", exact=False)
    await d.see("switch_off", "pump_off", "witness.meter", "witness.second_level")
    d.shot("channels-witnesses")
    await d.tap("←", "←", "menu", "menu.gauges", "diagnostics")
    await d.see("30 · M")
    await d.tap("←", "←", "menu.depot", "group.relays", "modules")
    await d.see("relays_energised", count=1, high=1)
    assert module.coils[0]


async def a_frozen_gauge_is_replaced(d):
    tank = await guarded(d)
    tank.noise_mm = 0
    await d.run(40, 3)
    await d.start()
    await d.tap("T1")
    await d.tap("tap_for_reason", exact=False)
    assert d.t("checked_by_hand") not in d.texts()
    await d.tap("relearn", "relearn", "←")
    await d.see("quality.good")


SCENARIOS = (
    an_upset_is_read_line_by_line,
    every_alarm_says_what_to_do,
    a_tank_is_taken_out_of_service,
    a_switch_and_a_module_are_set_up_and_proved,
    a_frozen_gauge_is_replaced,
)
