"""The inventory: book stock, pipelines, natural loss, and the book periods.

On the plain tank every millimetre is 80 kg. Expected masses are worked out in the comments.
"""

from host_tests.device.check_corrections import correct, unseen
from host_tests.device.check_depot import transfer
from host_tests.device.check_operations import REASON, internal
from host_tests.device.rig import PLAIN_SAMPLE, Rig, refused
from tankpanel.firmware import jobs
from tankpanel.firmware.archives import Archive
from tankpanel.firmware.backups import backup
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.inventory.norms import Norms
from tankpanel.firmware.movements.product_change import change_product
from tankpanel.firmware.records import KINDS
from tankpanel.hal.clock import to_unix
from tankpanel.ui.papers import html
from tankpanel.ui.papers.on_panel import PanelPapers
from tankpanel.ui.text.words import Words

PIPE = {"pipeline": "L1", "product": "A", "capacity_from": "dimensions"}
PIPE.update(pipe_length_m="240", pipe_bore_mm="150")  # 4.24115 m³
VERDICT = ("book_difference", "written_off", "shortage", "surplus")


def norm(norm_for, norm_kgt, product="A", **more):
    return dict(more, product=product, norm_for=norm_for, norm_kgt=norm_kgt, norm_order="No. 1")


async def set_books(rig, **texts):
    rig.log_in("installer")
    await rig.panel.editor.change({"books": texts})


async def begin(rig, *products):
    """With a first inventory, accepted."""
    for place, product in enumerate(products):
        await rig.plain(place + 1, product=product, lab_valid_h="8760")
    await rig.run(2, 600)
    return accept(rig)


def draw_up(rig, **texts):
    return jobs.finish(rig.panel.inventory.draw_up(texts))


def accept(rig, **texts):
    draw_up(rig, **texts)
    rig.log_in("installer")
    return rig.panel.inventory.accept()


def line_of(act, product="A"):
    return [line for line in act["lines"] if line["product"] == product][0]


def kg(act, *names, product="A"):
    line = line_of(act, product)
    texts = dict(line.get("books", {}), **line["result"])
    return [int(texts[name + "_kg"]) if name + "_kg" in texts else None for name in names]


async def check_the_books_go_by_the_documents(rig):
    first = await begin(rig, "A", "A", "B")
    assert kg(first, "actual", "book") == [800_000, None] and line_of(first)["gap"] == "first"
    await transfer(rig, 1, 6000, document_kg="80500")
    await transfer(rig, 2, 4500, document_kg="39900")
    await transfer(rig, 3, 4000)  # with no document, its measured 80 000 kg counts
    await internal(rig, 500, 500)
    written = [{"product": "A", "write_off_kg": "250", "document_number": "W"}]
    act = accept(rig, write_offs=written)
    assert kg(act, "opening", "received", "dispatched", "moved_in") == [800_000, 80_500, 39_900, 0]
    assert kg(act, "book", "actual") == [800_000 + 80_500 - 39_900 - 250, 840_000]
    assert kg(act, *VERDICT) == [-350, 0, 0, 0]  # within the bound
    assert kg(act, "book", "actual", product="B") == [320_000, 320_000]
    assert kg(draw_up(rig), "opening", "received", "book_difference") == [840_000, 0, 0]
    found = evidence.Evidence(b"".join(evidence.export(rig.panel, KINDS)).split(b"\n"))
    assert not any(found.differences(each) for each in found.logs["inventories"])
    act = found.logs["inventories"][1]
    line_of(act)["books"]["received_kg"] = "90500"
    assert "book_kg" in found.differences(act)


async def check_natural_loss_covers_only_what_is_beyond_the_bound(rig):
    await begin(rig, "A")
    norms = [norm("carriage", "0.5"), norm("receipt", "0.25"), norm("storage", "0.3")]
    await set_books(rig, norms=norms + [norm("storage", "9", "B")])
    await rig.run(5, 12 * 3600)  # 400 t lie idle for two full days: 8 kg
    await transfer(rig, 1, 6000, document_kg="84000")  # 84 t carried: 42 kg; 80 t received: 20 kg
    act = draw_up(rig)
    allowed = (480_000 * int(act["states"][0].split(";")[22].replace("0.", "")) + 50_000) // 100_000
    assert kg(act, "allowed", "natural_loss") == [allowed, 70] and 500 < allowed < 1500
    assert kg(act, *VERDICT) == [-4000, 70, 4000 - allowed - 70, 0]
    for book_kg, verdict in (
        (480_000 + allowed, [-allowed, 0, 0, 0]),
        (480_000 + allowed + 30, [-allowed - 30, 30, 0, 0]),
        (480_000 - allowed, [allowed, 0, 0, 0]),
        (480_000 - allowed - 5, [allowed + 5, 0, 0, 5]),
    ):
        typed = [{"product": "A", "book_kg": str(book_kg)}]
        assert kg(draw_up(rig, book_stocks=typed), *VERDICT) == verdict


async def check_a_norm_goes_by_tank_and_by_the_season_of_each_day(rig):
    rows = [norm("storage", "1", season="all"), norm("storage", "2", season="summer")]
    norms = Norms(rows + [norm("storage", "3", season="winter", tank_name="T2")], 3 * 3600)
    since = to_unix(2027, 3, 29, 22, 0, 0)  # already 30 March at the site
    for name in ("T1", "T2"):
        norms.apply_to_idle("A", name, since, since + 5 * 86400 + 86399, 10**12)
    applied = {row["norm_kgt"]: row["gross_kg"] for row in norms.applied_to("A")}
    assert applied == {"1": "2", "2": "6", "3": "2"}
    await rig.plain()
    await refused("norm_repeated", lambda: set_books(rig, norms=[rows[0], rows[1], rows[0]]))


async def check_a_pipeline_holds_its_product_at_its_own_temperature(rig):
    await begin(rig, "A")
    other = {"pipeline": "L2", "product": "C", "pipe_volume_m3": "10", "filled_pct": "50"}
    await set_books(rig, pipelines=[PIPE, other])
    await refused("pipeline_density", lambda: draw_up(rig))
    cold = dict(PIPE, pipeline="L3", temp_c="15")
    await set_books(rig, pipelines=[PIPE, cold, dict(other, density_kgm3="700")])
    act = draw_up(rig)
    # Crude oil of 800 kg/m³ at 20 °C has 803.8 at 15 °C.
    assert [pipe["result"]["gross_kg"] for pipe in act["pipelines"]] == ["3393", "3409", "3500"]
    assert kg(act, "tanks", "pipelines", "actual") == [400_000, 6802, 406_802]
    # None was in the last inventory, so they are no surplus.
    assert kg(act, "book", "surplus") == [None, None] == kg(act, "book", "surplus", product="C")
    accept(rig)
    assert kg(draw_up(rig), "book", "book_difference") == [406_802, 0]


async def check_product_that_changes_its_name_moves_between_the_books(rig):
    await begin(rig, "A", "B", "A")
    await internal(rig, 500, 490)
    await change_product(rig.panel, 3, "C", PLAIN_SAMPLE, {})
    act = draw_up(rig)
    assert kg(act, "moved_out", "book", "actual") == [440_000, 360_000, 360_000]
    assert kg(act, "moved_in", "book_difference", product="B") == [40_000, -800]
    assert kg(act, "opening", "book", "actual", product="C") == [0, 400_000, 400_000]


async def check_a_transfer_that_is_open_falls_wholly_into_the_next_period(rig):
    await begin(rig, "A")
    rig.panel.transfers.open(1, {"kind": "receipt", "document_kg": "80000"})
    await rig.pump(rig.devices[1], 5400)
    assert kg(accept(rig), "actual", "book_difference") == [400_000, 0]
    await rig.pump(rig.devices[1], 6000)
    rig.log_in("operator")
    rig.panel.transfers.close(1)
    assert kg(draw_up(rig), "received", "actual", "book_difference") == [80_000, 480_000, 0]


async def check_each_movement_counts_once_in_its_latest_version(rig):
    await begin(rig, "A")
    await transfer(rig, 1, 6000, document_kg="70000")
    correct(rig, "amend", 1, {"document_kg": "80100"}, REASON)
    movement = await unseen(rig, 5500)
    act = draw_up(rig)
    assert kg(act, "received", "book_difference") == [80_100, -40_100]
    assert act["remarks"] == {"unopened": [str(movement["n"])]}
    correct(rig, "claim", movement["n"], {"kind": "dispatch", "document_kg": "40000"}, REASON)
    assert kg(accept(rig), "dispatched", "book_difference") == [40_000, -100]
    late = correct(rig, "amend", 2, {"document_kg": "60000"}, REASON)
    act = draw_up(rig)
    assert kg(act, "received", "book_difference") == [0, 0]
    assert act["remarks"] == {"corrected_earlier": [str(late["n"])]}


async def check_a_receipt_and_a_dispatch_at_once(rig):
    await begin(rig, "A")
    rig.log_in("operator")
    waybills = [{"direction": "dispatch", "document_kg": "30000"}]
    rig.panel.transfers.open(1, {"kind": "through", "waybills": waybills})
    await rig.pump(rig.devices[1], 5250)
    rig.log_in("operator")
    rig.panel.transfers.close(1)
    assert kg(draw_up(rig), "received", "dispatched", "book_difference") == [50_000, 30_000, 0]


async def check_no_book_stock_is_guessed(rig):
    await begin(rig, "A", "B", "C", "D")
    await rig.plain(5, product="A")
    await rig.panel.editor.amend("tank/2", product="B2")
    await rig.panel.setup.remove_tank(3)
    await rig.run(2)
    act = draw_up(rig, book_stocks=[{"product": "A", "book_kg": "800000"}])
    gaps = {line["product"]: line.get("gap") for line in act["lines"]}
    assert gaps == dict(dict.fromkeys(("A", "B", "B2", "C"), "tanks_changed"), D=None)
    assert kg(act, "book_difference") == [0] and kg(act, "shortage", product="B") == [None]
    await transfer(rig, 4, 5100)
    await transfer(rig, 4, 5200)
    path = "history-1/tickets/000000001.log"
    rig.files.write(path, [rig.files.read(path).split(b"\n", 1)[1]])
    rig.boot()
    await rig.run(2)
    assert line_of(draw_up(rig), "D")["gap"] == "tickets_lacking"
    rig.files.remove("history-1/inventories/000000001.log")
    assert line_of(draw_up(rig), "D")["gap"] == "last_lost"


async def check_what_an_inventory_refuses(rig):
    service = rig.panel.inventory
    tank = await rig.plain()
    await refused("product_unnamed", lambda: draw_up(rig))
    await rig.panel.editor.amend("tank/1", product="A")
    await refused("no_draft", service.accept)
    stock, written = {"product": "A", "book_kg": "1"}, {"product": "A", "write_off_kg": "1"}
    await refused("not_a_choice", lambda: draw_up(rig, book_stocks=[dict(stock, product="a")]))
    await refused("repeated", lambda: draw_up(rig, book_stocks=[stock, stock]))
    written["document_number"] = "W"
    await refused("write_off_unused", lambda: draw_up(rig, write_offs=[written]))
    seen = draw_up(rig)
    rig.log_in("operator")
    await refused("login_needed", service.accept)
    draw_up(rig)
    rig.log_in("installer")
    await refused("no_draft", lambda: service.accept(seen))
    await rig.run(25, 3600)
    rig.log_in("installer")
    await refused("no_draft", service.accept)
    accept(rig)
    await refused("no_draft", service.accept)
    for _ in range(12):
        tank.level_mm -= 10
        await rig.run(1, 10)
    await refused("moving_unopened", lambda: draw_up(rig))
    await rig.run(40, 60)
    tank.fault = "silent"
    await rig.run(4)
    await refused("tank_without_mass", lambda: draw_up(rig))


async def check_the_books_outlast_an_archive_and_a_new_unit(rig):
    await begin(rig, "A")
    await set_books(rig, pipelines=[PIPE], chair="Chair")
    accept(rig)
    for step in range(52):
        await transfer(rig, 1, 5001 + step, document_kg="81")
    await rig.run(40, 12 * 3600)
    rig.log_in("installer")
    archive = jobs.finish(Archive(rig.panel).plan(7))
    assert "tickets" not in archive.spans
    jobs.finish(archive.move(rig.stick))
    assert rig.panel.log("tickets").first() == 1
    rig.stick.write("panel.tpb", backup.chunks(rig.panel))
    new = Rig(rig.files.root + "-new")
    new.clock, new.devices = rig.clock, rig.devices
    new.boot()
    await backup.restore(new.panel, lambda: rig.stick.open("panel.tpb"))
    await new.run(3)
    act = draw_up(new)
    assert kg(act, "received", "book_difference") == [52 * 81, -52]
    assert act["commission"] == {"chair": "Chair"}
    accept(rig)
    await rig.run(40, 12 * 3600)
    rig.log_in("installer")
    assert jobs.finish(Archive(rig.panel).plan(7)).spans["tickets"] == [1, 50]


async def check_the_panel_draws_each_paper(rig):
    await begin(rig, "A", "A")
    await rig.panel.editor.amend("panel", firm_name="<Firm & Co>")
    await transfer(rig, 1, 6000, document_kg="80500", counterparty="Acme")
    correct(rig, "amend", 1, {"document_kg": "80400"}, REASON)
    await internal(rig, 500, 500)
    for step, person in (("hand_over", "First"), ("take_over", "Second")):
        await rig.run(11 * (step == "hand_over"), 3600)
        jobs.finish(getattr(rig.panel.handover, step)("operator", "1111", {"person": person}))
    await rig.run(2, 3600)
    accept(rig)
    end = [each["time"] for each in rig.records("snapshots") if each["shift"]][-1]
    t, papers = Words("ru"), PanelPapers(Words("ru"), rig.panel)
    for job, wanted in (
        (papers.act(1), ("Акт приёма № 1", "80,000 т", "80,500 т", "Acme", "Заменён")),
        (papers.act(3), ("Акт внутренней перекачки № 3", "T1 → T2", "40,000 т")),
        (papers.shift(end - end % 3600), ("Сменный отчёт", "Second", "120,000", "80,400")),
        (papers.handover(1), ("First", "880,000")),
        (papers.balance(end - 86400, None), ("Баланс", "880,000")),
        (papers.inventory(2), ("Акт инвентаризации № 2", "880,400", "−0,400")),
    ):
        page = b"".join(html.chunks(t, jobs.finish(job))).decode("utf-8")
        assert [text for text in wanted + ("&lt;Firm &amp; Co&gt;",) if text not in page] == []
    await refused("no_such_record", lambda: jobs.finish(papers.act(9)))
    assert not papers._t.missing and not t.missing
