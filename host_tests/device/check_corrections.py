"""Tickets that are cancelled, corrected, recomputed, claimed and joined, and all who read them.

On the plain tank every millimetre is 0.1 m³ and 80 kg.
"""

import json

from host_tests.device.check_depot import lines, masses, transfer
from host_tests.device.check_operations import REASON, internal, pump_across, recomputes
from host_tests.device.rig import PLAIN_SAMPLE, refused
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.links.veeder.deliveries import Deliveries
from tankpanel.firmware.movements import search
from tankpanel.firmware.movements.recent import Recent
from tankpanel.ui.text import exports
from tankpanel.ui.text.words import Words
from tankpanel.ui.web import api

HEAVIER = dict(PLAIN_SAMPLE, density_kgm3="804")  # 80.4 kg a millimetre
ACCOUNT = ("received", "dispatched", "adjustment", "unaccounted")


def correct(rig, action, *arguments, role="operator"):
    rig.log_in(role)
    return jobs.finish(getattr(rig.panel.corrections, action)(*arguments))


def listed(rig, before=0):
    """What a program gets from /api/tickets."""
    found = json.loads(b"".join(api.tickets(rig.panel, before)))["tickets"]
    return [(each["n"], each["kind"], each["gross_kg"]) for each in found]


def delivered_kg(rig, deliveries=None, number=1):
    """What a program gets from i202 and its like."""
    deliveries = deliveries or Deliveries(rig.panel)
    jobs.finish(deliveries.catch_up())
    ends = [each.figures(True) for each in deliveries.of(rig.panel.tank(number))]
    return [(last[1] - first[1] + ONE // 2) // ONE for first, last in ends]


def csv_sum_kg(rig):
    text = b"".join(exports.Sheet(Words("en"), rig.panel, "tickets").chunks()).decode("utf-8")
    return sum([int(row.split(";")[8] or "0") for row in text.split("\r\n")[1:-1]])


async def unseen(rig, level_mm, number=1):
    """Move product with nothing open, until the panel has written its ticket."""
    await rig.run(2)
    await rig.pump(rig.devices[number], level_mm, 1)
    await rig.run(25, 60)
    while rig.panel.transfers.current(number):
        await rig.run(5, 60)
    return rig.records("tickets")[-1]


async def begin(rig, count=1, **settings):
    for number in range(1, count + 1):
        await rig.plain(number, **settings)
    await rig.run(6, 600)
    return rig.records("snapshots")[-1]["time"]


async def check_a_transfer_on_the_wrong_tank_is_cancelled_and_the_right_one_claimed(rig):
    since = await begin(rig, 2)
    rig.log_in("operator")
    rig.panel.transfers.open(2, {"kind": "receipt", "document_kg": "8000"})
    movement = await unseen(rig, 5100)
    await rig.run(1, 3600)
    rig.devices[2].fault = "silent"  # a dead gauge does not hold a cancellation up
    await rig.run(3)
    rig.log_in("operator")
    await refused("missing", lambda: rig.panel.corrections.cancel_open(2, {"person": "P1"}))
    cancelled = rig.panel.corrections.cancel_open(2, REASON)
    assert cancelled["void"][0] == "transfer_cancelled" and not rig.panel.transfers.current(2)
    rig.devices[2].fault = ""
    await rig.run(4, 20)
    assert masses(lines(rig, since)[-1], "received", "unaccounted") == [0, 8000]
    await refused("moved_otherwise", lambda: correct(rig, "claim", 1, {"kind": "dispatch"}, REASON))
    await refused("moved_otherwise", lambda: correct(rig, "claim", 2, {"kind": "receipt"}, REASON))
    claimed = correct(
        rig, "claim", movement["n"], {"kind": "receipt", "document_kg": "8000"}, REASON
    )
    assert claimed["result"]["document_verdict"] == "explained" and claimed["replaces"] == [1]
    assert masses(lines(rig, since)[-1], *ACCOUNT) == [8000, 0, 0, 0]
    assert listed(rig) == [(2, "receipt", None), (1, "receipt", 8000)]
    assert delivered_kg(rig) == [8000] and csv_sum_kg(rig) == 8000 and recomputes(rig)


async def check_corrected_documents_count_once_for_every_reader(rig):
    since, deliveries = await begin(rig), Deliveries(rig.panel)
    await transfer(rig, 1, 5500, document_kg="4000", counterparty="C")
    assert delivered_kg(rig, deliveries) == [40_000]
    await transfer(rig, 1, 5400)
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    same = {"document_kg": "4000", "counterparty": "C"}
    await refused("nothing_to_correct", lambda: correct(rig, "amend", 1, same, REASON))
    second = correct(rig, "amend", 1, {"document_kg": "41000"}, REASON)
    await refused("ticket_replaced", lambda: correct(rig, "amend", 1, same, REASON))
    await refused("no_such_ticket", lambda: correct(rig, "amend", 9, same, REASON))
    third = correct(rig, "amend", second["n"], {"document_kg": "40100"}, REASON)
    assert (third["replaces"], third["corrects"], third["original"]) == ([1, 3], [3], 1)
    assert third["correction"] == dict(REASON, action="papers", who="operator")
    rig.boot()
    await rig.run(2)
    assert rig.panel.transfers.current(1)  # a correction on its tank has not closed it
    line = lines(rig, since)[0]
    assert masses(line, "document_difference", *ACCOUNT) == [-100, 40_000, 8000, 0, 0]
    assert (
        listed(rig) == [(2, "dispatch", 8000), (1, "receipt", 40_000)]
        and listed(rig, 2) == listed(rig)[1:]
    )
    deliveries._panel = rig.panel
    assert (
        delivered_kg(rig, deliveries) == delivered_kg(rig) == [40_000] and csv_sum_kg(rig) == 48_000
    )
    stored = rig.records("tickets")  # as a program that knows nothing of corrections adds them up
    assert sum([int(each["result"]["gross_kg"]) for each in stored if "void" not in each]) == 48_000
    assert len(jobs.finish(Recent(rig.panel.log("tickets")).spans(1, since))) == 2 and recomputes(
        rig
    )


async def check_who_may_correct_what(rig):
    await begin(rig)
    await transfer(rig, 1, 5100)
    await transfer(rig, 1, 5200)
    rig.panel.access.log_out()
    await refused(
        "login_needed", lambda: jobs.finish(rig.panel.corrections.amend(1, {"note": "N"}, REASON))
    )
    await refused("login_needed", lambda: correct(rig, "cancel", 1, REASON))
    await refused("login_needed", lambda: correct(rig, "resample", 1, REASON, 0, HEAVIER))
    await rig.run(4, 86400)
    await refused("login_needed", lambda: correct(rig, "amend", 1, {"note": "N"}, REASON))
    cancelled = correct(rig, "cancel", 1, REASON, role="installer")
    assert masses(lines(rig)[0], "received", "unaccounted") == [8000, 8000] and delivered_kg(
        rig
    ) == [8000]
    await refused("transfer_cancelled", lambda: correct(rig, "amend", cancelled["n"], {}, REASON))
    correct(rig, "claim", cancelled["n"], {"kind": "receipt"}, REASON, role="installer")
    assert masses(lines(rig)[0], "received", "unaccounted") == [16_000, 0] and recomputes(rig)


async def check_a_later_sample_goes_into_its_receipt_and_leaves_no_adjustment(rig):
    since = await begin(rig)
    first = await transfer(rig, 1, 6000, document_kg="82400")
    assert "provisional_until_sampled" in first["result"]["notes"]
    await refused("no_later_sample", lambda: correct(rig, "resample", 1, REASON))
    await rig.run(12, 600)
    between = rig.records("snapshots")[-1]["time"]  # a shift ends before the laboratory answers
    await rig.run(6, 600)
    rig.log_in("operator")
    await rig.panel.setup.enter_lab(1, HEAVIER)
    await rig.run(6, 600)
    assert masses(lines(rig, since)[0], *ACCOUNT) == [80_000, 0, 2400, 0]
    result = correct(rig, "resample", 1, REASON)["result"]
    assert (result["before_kg"], result["after_kg"], result["gross_kg"]) == (
        "400000",
        "482400",
        "82400",
    )
    assert result["document_verdict"] == "explained" and "notes" not in result
    assert "sample_before_receipt" not in result["conditions"]
    for _ in range(2):
        line = lines(rig, since)[0]
        assert masses(line, *ACCOUNT) == [82_400, 0, 0, 0] and not line["adjustments"]
        early, late = lines(rig, since, between)[0], lines(rig, between)[0]
        assert masses(early, "closing", *ACCOUNT) == [482_400, 82_400, 0, 0, 0]
        assert masses(late, "opening", *ACCOUNT) == [482_400, 0, 0, 0, 0]
        correct(rig, "amend", rig.panel.log("tickets").count, {"note": str(_)}, REASON)
    assert delivered_kg(rig) == [82_400] and recomputes(rig)


async def check_a_later_sample_holds_for_both_states_of_a_dispatch(rig):
    since = await begin(rig)
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    await rig.pump(rig.devices[1], 4500)
    await rig.run(6, 600)
    within = rig.records("snapshots")[-1]["time"]
    await rig.pump(rig.devices[1], 4000)
    rig.log_in("operator")
    rig.panel.transfers.close(1)
    await rig.panel.setup.enter_lab(1, HEAVIER)
    await rig.run(6, 600)
    result = correct(rig, "resample", 1, REASON)["result"]
    assert (result["before_kg"], result["gross_kg"]) == ("402000", "80400")
    assert masses(lines(rig, since)[0], *ACCOUNT) == [0, 80_400, 2000, 0]
    assert masses(lines(rig, within)[0], *ACCOUNT) == [0, 40_200, 0, 0] and recomputes(rig)


async def check_a_sample_of_a_later_mixture_does_not_stand_for_an_earlier_ticket(rig):
    since = await begin(rig)
    await transfer(rig, 1, 4900)
    await transfer(rig, 1, 6000)
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="806"))
    await rig.run(2)
    await refused("mixed_since", lambda: correct(rig, "resample", 1, REASON))
    ticket = correct(rig, "resample", 1, REASON, 0, HEAVIER, role="installer")
    assert ticket["result"]["gross_kg"] == "8040" and rig.result()["gross_kg"] // ONE in (
        483_599,
        483_600,
    )
    assert masses(lines(rig, since)[0], "dispatched", "unaccounted") == [8040, 0] and recomputes(
        rig
    )


async def check_a_movement_joins_the_transfer_that_was_opened_late(rig):
    since, tank = await begin(rig), rig.devices[1]
    await transfer(rig, 1, 5050)
    await rig.run(18, 600)
    for _ in range(12):  # through an hourly record
        tank.level_mm += 25
        await rig.run(1, 300)
    within = rig.records("snapshots")[-1]["time"]
    late = await transfer(rig, 1, 5550, document_kg="40000")
    assert [each["kind"] for each in rig.records("tickets")] == ["receipt", "unopened", "receipt"]
    assert late["result"]["document_verdict"] == "short"
    await refused("not_adjacent", lambda: correct(rig, "join", 1, 2, REASON))  # three hours apart
    await refused("not_adjacent", lambda: correct(rig, "join", 1, 3, REASON))
    joined = correct(rig, "join", 2, 3, REASON)
    assert (joined["result"]["gross_kg"], joined["result"]["document_verdict"]) == (
        "40000",
        "explained",
    )
    assert (joined["original"], joined["replaces"]) == (3, [2, 3])
    await rig.run(6, 600)
    assert masses(lines(rig, since)[0], "unopened", *ACCOUNT) == [0, 44_000, 0, 0, 0]
    parts = [lines(rig, since, within)[0], lines(rig, within)[0]]
    assert [masses(part, "unaccounted") for part in parts] == [[0], [0]]
    assert sum([masses(part, "received")[0] for part in parts]) == 44_000
    assert listed(rig) == [(3, "receipt", 40_000), (1, "receipt", 4000)]
    assert delivered_kg(rig) == [40_000, 4000] and csv_sum_kg(rig) == 44_000
    rest = await unseen(rig, 5600)  # and it was closed too early
    assert correct(rig, "join", joined["n"], rest["n"], REASON)["result"]["gross_kg"] == "44000"
    assert masses(lines(rig, since)[0], *ACCOUNT) == [48_000, 0, 0, 0] and recomputes(rig)


async def check_a_late_transfer_between_tanks_takes_both_movements(rig):
    since = await begin(rig, 2)
    await pump_across(rig, 200, 200)
    ticket = await internal(rig, 300, 300)
    for number in (1, 2):
        ticket = correct(rig, "join", number, ticket["n"], REASON)
    assert (ticket["agreement"]["sent_kg"], ticket["agreement"]["transit_kg"]) == ("40000", "0")
    await rig.panel.setup.enter_lab(2, HEAVIER)
    await rig.run(2)
    assert correct(rig, "resample", ticket["n"], REASON)["agreement"]["arrived_kg"] == "42200"
    depot = lines(rig, since)[-1]
    assert masses(depot, "moved_out", "moved_in", "received", "adjustment") == [
        40_000,
        42_200,
        0,
        0,
    ]
    assert listed(rig) == [(3, "internal", 40_000)] and recomputes(rig)


async def check_two_movements_are_claimed_as_one_transfer_between_tanks(rig):
    since = await begin(rig, 3)
    await pump_across(rig, 200, 200, 2, 1)
    await rig.run(25, 60)
    other = await unseen(rig, 5100, 3)
    index = rig.panel.journal.ticket_index()
    assert [each["n"] for each in jobs.finish(search.other_sides(index, index.ticket(1)))] == [2]
    await refused("not_two_sides", lambda: correct(rig, "claim_as_internal", 1, other["n"], REASON))
    ticket = correct(rig, "claim_as_internal", 1, 2, REASON)
    assert (ticket["tank"], ticket["arrival"]["tank"], ticket["agreement"]["transit_kg"]) == (
        2,
        1,
        "0",
    )
    assert masses(lines(rig, since)[-1], "moved_in", "received", "unaccounted") == [16_000, 0, 8000]
    assert recomputes(rig)


async def check_tickets_are_found_by_tank_product_kind_and_day(rig):
    await rig.plain(1, product="A")
    await rig.plain(2, product="B")
    await transfer(rig, 1, 5100)
    await transfer(rig, 2, 4900)
    await rig.run(24, 3600)
    day = rig.clock.now() - 3600
    await internal(rig, 100, 100)
    correct(rig, "amend", 1, {"note": "N"}, REASON)
    correct(rig, "cancel", 2, REASON, role="installer")

    def found(**wanted):
        index, settings_of = rig.panel.journal.ticket_index(), rig.panel.blobs.get_settings
        return jobs.finish(search.find(index, wanted, settings_of, 6))[0]

    assert found(tank=2) == found(product="B") == [5, 3, 2] and found(kind="receipt") == [4, 1]
    assert found(day=day) == [3] and found(day=day - 86400, product="A") == [4, 1]
    assert found(kind="cancelled") == [5] and found(tank=1, product="B") == []


async def check_a_transfer_to_the_wrong_tank_is_given_to_the_right_one(rig):
    since = await begin(rig, 3)
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "internal", "to_tank": "2"})
    await pump_across(rig, 200, 200, 1, 3)
    cancelled = rig.panel.corrections.cancel_open(2, REASON)
    assert not rig.panel.transfers.current(1)
    await rig.run(25, 60)
    ticket = correct(rig, "claim_as_internal", cancelled["n"], 2, REASON)
    assert (ticket["tank"], ticket["arrival"]["tank"], ticket["agreement"]["transit_kg"]) == (
        1,
        3,
        "0",
    )
    assert (
        masses(lines(rig, since)[-1], "moved_in", "moved_out", *ACCOUNT) == [16_000] * 2 + [0] * 4
    )
    for kind, moved_kg, sent_kg in (("internal", 16_000, 0), ("dispatch", 0, 16_000)):
        again = correct(rig, "cancel", rig.panel.log("tickets").count, REASON, role="installer")
        correct(rig, "claim", again["n"], {"kind": kind}, REASON)
        assert masses(lines(rig, since)[0], "moved_out", "dispatched") == [moved_kg, sent_kg]
    assert recomputes(rig)
