"""Room and totals, the catalogue, papers, the balance, the overfill guard, and named people.

On the plain tank every millimetre is 0.1 m³ and 80 kg.
"""

import struct

from host_tests.device.check_shift import exported
from host_tests.device.rig import PLAIN_SAMPLE, near, refused
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.access import PERSON, people
from tankpanel.firmware.balance import journal
from tankpanel.firmware.configuration import catalogue
from tankpanel.firmware.depot import totals
from tankpanel.firmware.depot.room import room_of
from tankpanel.firmware.links import registers
from tankpanel.firmware.movements import paperwork
from tankpanel.firmware.overfill.proof import ProofTest

DIESEL = {"colour": "straw", "standard": "r50", "group": "products"}
DIESEL.update(usual_least_kgm3="820", usual_most_kgm3="860")
PLAN = {
    "high_high_mm": "9000",
    "critical_high_mm": "9800",
    "inflow_m3h": "300",
    "response_min": "15",
}


async def transfer(rig, number, level_mm, **papers):
    tank = rig.devices[number]
    rig.log_in("operator")
    kind = "receipt" if level_mm > tank.level_mm else "dispatch"
    rig.panel.transfers.open(number, dict(papers, kind=kind))
    await rig.pump(tank, level_mm)
    rig.log_in("operator")
    return rig.panel.transfers.close(number)


def lines(rig, since=None, until=None):
    balance = jobs.finish(journal.balance(rig.panel, since, until))
    return balance["tanks"] + [balance["depot"]]


def masses(line, *names):
    return [line[name + "_kg"] // ONE for name in names]


async def check_room_is_to_the_working_level_and_above_the_low_one(rig):
    tank = await rig.plain(working_mm="8000", high_mm="9000", low_mm="500")

    def room():
        found = room_of(rig.panel.tank(1), rig.panel.tank(1).live)
        names = ("fill_pct", "free_m3", "free_kg", "pumpable_m3", "pumpable_kg")
        return [name in found and (found[name] + ONE // 2) // ONE for name in names]

    assert room() == [50, 300, 240_000, 450, 360_000]
    block = registers.read(rig.panel, 100, 100)
    words = [struct.unpack_from(">i", block, 2 * at)[0] for at in (36, 38, 6, 66, 8)]
    assert words == [500, 300_000, 240_000, 450_000, 360_000] and block[2 * 83 + 1] == 1
    await rig.panel.editor.amend("tank/1", working_mm="", low_mm="")
    await rig.panel.editor.change({"lab/1": None})
    assert room() == [50, 400, False, 500, False]
    tank.fault = "silent"
    await rig.run(3)
    assert room() == [False] * 5


async def check_a_total_names_the_tanks_that_it_cannot_trust(rig):
    for number, product in ((1, "A"), (2, "B"), (3, "A"), (4, "A")):
        await rig.plain(number, product=product)
    await rig.run(5)
    rig.devices[3].fault, rig.devices[4].level_mm = "silent", 4000
    await rig.run(8)
    found = totals.by_product(rig.panel.tanks(), rig.panel.grader)
    no_ulab = rig.result(1)["check"] == "unchecked"  # which marks every tank
    assert [(t["product"], t["gross_kg"] // ONE, t["missing"], t["doubtful"]) for t in found] == [
        ("A", 720_000, [3], [1, 4] if no_ulab else [4]),
        ("B", 400_000, [], [2] if no_ulab else []),
    ]
    marked = 0b1011 if no_ulab else 0b1000
    assert struct.unpack(">I2H", registers.read(rig.panel, 40, 4)) == (1_120_000, 0b100, marked)


async def check_a_product_brings_its_group_and_questions_a_sample(rig):
    await rig.plain()
    panel = rig.panel
    await catalogue.save(panel.editor, "DT", DIESEL)
    rig.board.set_seal(True)
    await refused("sealed", lambda: panel.editor.amend("tank/1", product="DT"))
    rig.board.set_seal(False)
    await panel.editor.amend("tank/1", product="DT")
    assert panel.tank(1).settings["group"] == "products"
    assert panel.settings.colour_of(panel.tank(1).settings) == "straw"
    assert rig.result()["conditions"] == ["sample_unusual"]
    assert panel.setup.question_lab(1, PLAIN_SAMPLE).details["value"] == "803.7"
    usual = dict(PLAIN_SAMPLE, density_kgm3="835")
    assert panel.setup.question_lab(1, usual) is None
    await panel.setup.enter_lab(1, usual)
    assert rig.result()["conditions"] == []
    await refused("product_differs", lambda: panel.editor.amend("tank/1", group="lube"))
    await catalogue.save(panel.editor, "DT", dict(DIESEL, standard="api"))
    assert panel.tank(1).settings["standard"] == "api"


async def check_a_ticket_says_whether_its_bound_explains_the_document(rig):
    await rig.plain()
    ticket = await transfer(rig, 1, 8000, document_number="17", document_kg="240500")
    result = ticket["result"]
    assert (result["document_difference_kg"], result["document_verdict"]) == ("-500", "explained")
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    rig.panel.transfers.amend(1, {"document_kg": "150000"})
    rig.boot()
    await rig.pump(rig.devices[1], 6000)
    rig.log_in("operator")
    assert rig.panel.transfers.close(1)["result"]["document_verdict"] == "over"
    found = exported(rig)
    assert not any(found.differences(ticket) for ticket in found.logs["tickets"])
    found.logs["tickets"][0]["document_kg"] = "240000"
    assert "document_difference_kg" in found.differences(found.logs["tickets"][0])


async def check_a_target_is_questioned_and_warned_of(rig):
    tank = await rig.plain(working_mm="8000", low_mm="500")

    def question(kind, target):
        found = paperwork.misfit(rig.panel.tank(1), kind, {"target_kg": target})
        return found and found.code

    asked = [question(*each) for each in (("receipt", "239999"), ("receipt", "240001"))]
    assert asked + [question("dispatch", "360001")] == [None, "will_not_fit", "not_that_much"]
    rig.panel.transfers.open(1, {"kind": "receipt", "target_kg": "80000"})
    tank.rate_mm_s = 1  # five minutes are 300 mm, and the target is at 6 000 mm
    await rig.run(68, 10)
    assert rig.active() == []
    await rig.run(4, 10)
    assert rig.active() == ["target"]
    tank.rate_mm_s = 0
    await rig.run(10, 10)
    assert rig.active() == ["target"]
    near(rig.panel.transfers.progress(1)["left_kg"], "22400", "1")
    rig.log_in("operator")
    rig.panel.transfers.close(1)
    await rig.run(1)
    assert rig.active() == []


async def check_the_balance_tells_a_loss_from_transfers(rig):
    for number in (1, 2, 3):
        await rig.plain(number, lab_valid_h="8760", movement_mm="50")
    await rig.run(1, 3600)
    since = rig.clock.now()
    await transfer(rig, 1, 8000, document_kg="245000")
    await transfer(rig, 1, 7000)
    await rig.pump(rig.devices[3], 4000)  # nobody opened this
    for _ in range(50):
        rig.devices[2].level_mm -= 0.2
        await rig.run(1, 3600)
    first, second, third, depot = lines(rig, since)
    names = ("opening", "received", "dispatched", "closing", "unaccounted", "unopened")
    assert masses(first, *names) == [400_000, 240_000, 80_000, 560_000, 0, 0]
    assert masses(second, *names) == [400_000, 0, 0, 399_200, -800, 0]
    assert masses(third, *names) == [400_000, 0, 0, 320_000, -80_000, -80_000]
    assert [line["finding"] for line in (first, second, third)] == ["balanced", "loss", "loss"]
    assert masses(depot, "unaccounted", "document_difference") == [-80_800, -5000]
    # Each end has 1 mm, 0.3 °C at 0.094 % a degree, and 0.015 %: 80, 112.8 and 60 kg.
    assert masses(second, "bound") == [234]
    assert [point["unaccounted_kg"] // ONE for point in second["run"]] == [-384, -768, -800]


async def check_a_balance_may_begin_and_end_inside_a_transfer(rig):
    tank = await rig.plain()
    rig.panel.transfers.open(1, {"kind": "receipt"})
    began, tank.rate_mm_s = rig.clock.now(), 0.25
    await rig.run(3 * 12 + 1, 300)
    for is_closed in (False, True):
        line = lines(rig, began + 3600, began + 7200)[0]
        assert masses(line, "received", "unaccounted", "bound") == [72_000, 0, 0]
        assert masses(lines(rig)[0], "unaccounted") == [0]
        if not is_closed:
            rig.log_in("operator")
            rig.panel.transfers.close(1)
    for code, span in (("span_backwards", (10, 0)), ("span_empty", (-90_000, -80_000))):
        job = journal.balance(rig.panel, began + span[0], began + span[1])
        await refused(code, lambda job=job: jobs.run(job, rig.clock))


async def check_a_balance_says_what_it_lacks(rig):
    await rig.plain(1)
    await rig.run(2, 3600)
    rig.log_in("installer")
    await rig.plain(2)
    await rig.plain(3)
    rig.devices[3].fault = "silent"
    await rig.run(3)
    await rig.run(2, 3600)
    await transfer(rig, 1, 4000)
    found = lines(rig)
    assert [line["remarks"] for line in found[:3]] == [
        [],
        ["part_of_span"],
        ["part_of_span", "no_figure"],
    ]
    assert found[2]["finding"] == "unknown"
    rig.files.remove("history-1/tickets/000000001.log")
    first = lines(rig)[0]
    assert (first["finding"], first["remarks"]) == ("unknown", ["tickets_lost"])


async def check_the_usual_spans_begin_with_a_shift(rig):
    """It is 08:00 on 20 December at UTC+3, and shifts begin at 08:00 and 20:00."""
    start = rig.clock.now()
    rig.clock.advance(13 * 3600_000)
    found = [journal.span_of(rig.panel, name) for name in journal.SPANS]
    hours = [[None if end is None else (end - start) // 3600 for end in span] for span in found]
    assert hours[:6] == [[12, None], [0, 12], [0, None], [-24, 0], [-456, None], [-1176, -456]]
    assert hours[6:] == [[-353 * 24, None], [-(353 + 365) * 24, -353 * 24]]


async def check_the_plan_warns_of_a_high_limit_and_of_a_fast_receipt(rig):
    """300 m³/h for 15 minutes, and for the alarm's 3 s, is 752.5 mm."""
    tank = await rig.plain(**PLAN)
    near(rig.panel.tank(1).plan.highest_mm, "9047.5")
    assert rig.active() == []
    await refused("missing", lambda: rig.panel.editor.amend("tank/1", inflow_m3h=""))
    rig.panel.transfers.open(1, {"kind": "receipt"})
    for rate_mm_s, alarms in ((0.8, []), (0.9, ["fast_inflow"]), (0, [])):  # 288 and 324 m³/h
        tank.rate_mm_s = rate_mm_s
        await rig.run(12, 10)
        assert rig.active() == alarms
    rig.log_in("installer")
    await rig.panel.editor.amend("tank/1", high_high_mm="9051")
    await rig.run(1)
    assert rig.active() == ["overfill_plan"] and registers.read(rig.panel, 105, 1) == b"\0\1"


async def _tripped(rig):
    rig.log_in("installer")
    test = ProofTest(rig.panel, 1, "Post 2")
    await refused("proof_not_yet", lambda: test.witness(True))
    await rig.run(12)
    assert rig.board.relays == [False, True] and rig.active()[0] == "high_high"
    return test


async def check_a_proof_test_goes_through_the_real_alarm_and_sets_a_date(rig):
    await rig.plain(lab_valid_h="8760", **PLAN)
    test = await _tripped(rig)
    near(rig.result()["gross_kg"], "400000", "0.5")
    await refused("proof_running", lambda: ProofTest(rig.panel, 1, "Post 2"))
    await rig.run(20)
    test.witness(True)
    await test.conclude()
    last = rig.panel.settings.upkeep(1)
    assert (last["proof_verdict"], last["proof_witness"]) == ("passed", "Post 2")
    near(last["released_s"], "4", "1.1")  # the alarm's delay of 3 s, and a scan
    near(last["stopped_s"], "27", "2")
    assert last["proof_due"] == last["proof_tested"] + 180 * 86400
    await rig.run(6)
    assert rig.board.relays == [True, True] and rig.active() == []
    raised = [event for event in rig.records("alarms") if event["alarm"] == "high_high"][0]
    assert raised["proof"]
    await rig.run(1, 170 * 86400)
    assert rig.active() == ["proof_due"]


async def check_a_proof_test_ends_by_itself_and_never_holds_a_relay(rig):
    tank = await rig.plain(**PLAN)
    test = await _tripped(rig)
    await rig.run(26, 60)
    await rig.run(6)
    assert test.verdict == "unseen" and rig.board.relays[0] and rig.active() == ["proof_due"]
    await _tripped(rig)
    rig.boot()
    await rig.run(8)
    assert rig.board.relays[0] and not rig.panel.proof
    rig.log_in("installer")
    test = ProofTest(rig.panel, 1, "Post 2")
    tank.fault = "silent"  # while the simulated level is still under the limit
    await rig.run(120)
    assert not rig.board.relays[0]
    test.abandon()
    await refused("relay_released", lambda: ProofTest(rig.panel, 1, "Post 2"))


async def check_a_real_overfill_ends_a_proof_test(rig):
    tank = await rig.plain(**PLAN)
    test = await _tripped(rig)
    await rig.pump(tank, 9010, 20, 10)
    assert test.verdict == "abandoned" and not rig.board.relays[0]


async def check_records_say_who_and_shared_pins_can_be_turned_off(rig):
    await rig.plain()
    gate = rig.panel.access
    jobs.finish(people.add(gate, "A1", "operator", "4821"))
    await refused("login_needed", lambda: people.may_add(gate, "M1", "metrologist"))
    await refused("person_exists", lambda: people.may_add(gate, " A1", "installer"))
    people.switch_shared_pin(gate, "operator", False)
    rig.boot()
    await rig.run(1)
    gate = rig.panel.access
    await refused("no_such_person", lambda: rig.log_in("operator"))
    await refused("wrong_pin", lambda: jobs.finish(gate.log_in(PERSON + "A1", "1111")))
    jobs.finish(gate.log_in(PERSON + "A1", "4821"))
    rig.panel.transfers.open(1, {"kind": "receipt"})
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, water_pct="0.2"))
    assert rig.panel.transfers.close(1)["who"] == rig.panel.audit.log.newest["who"] == "operator:A1"
    jobs.finish(people.set_pin(gate, "A1", "9034"))
    rig.log_in("metrologist")
    await refused("last_login", lambda: people.switch_shared_pin(gate, "metrologist", False))
    people.set_role(gate, "A1", "metrologist")
    people.switch_shared_pin(gate, "metrologist", False)
    assert gate.role() is None
    jobs.finish(gate.log_in(PERSON + "A1", "9034"))
    await refused("last_login", lambda: people.remove(gate, "A1"))
    assert b"9034" not in rig.files.read("access.a")
