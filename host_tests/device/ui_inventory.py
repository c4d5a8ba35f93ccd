"""The scenario of an inventory, from its norms to the accepted act."""

from host_tests.device import check_inventory
from host_tests.device.check_depot import transfer
from tankpanel.firmware.configuration import schema
from tankpanel.firmware.inventory import taking


async def _add_row(d, rows, texts):
    """The product is chosen from a list."""
    await d.tap(rows.name, "add", "product", "A")
    await d.fill(rows.fields, texts)
    await d.tap("done", "done")


async def an_inventory_finds_a_shortage_and_is_accepted(d):
    await check_inventory.begin(d, "A", "Дизельное топливо ДТ")
    await transfer(d, 1, 6000, document_kg="84000")
    d.panel.access.log_out()
    await d.start()
    await d.tap("menu")
    d.shot("menu")
    await d.tap("menu.depot", "inventory")
    await d.see("inventory_intro")
    d.shot("inventory-form")
    await d.tap("group.books")
    norms = schema.fields_of("books")[0]
    await _add_row(d, norms, {"norm_for": "carriage", "norm_kgt": "0.5", "norm_order": "П1"})
    d.shot("inventory-books")
    await d.tap("save")
    await d.pin("installer")
    await _add_row(d, taking.FIELDS[2], {"write_off_kg": "100", "document_number": "А7"})
    await d.tap("draw_up")
    await d.see("brief.shortage")
    d.shot("inventory")
    await d.tap("A")
    await d.see_number("483.900")
    await d.see_number("0.042")
    d.shot("inventory-product")
    await d.back()
    await d.see("inventory_draft")
    await d.tap("tanks", "T1 *")
    await d.see_number("6000.0")
    await d.back(2)
    await d.read_all()
    await d.tap("accept")
    await d.see("accept_question")
    await d.tap("accept", "export")
    await d.see("written", file="inventory-2.html")
    assert b"483" in d.stick.read("inventory-2.html")
    await d.tap("ok")
    await d.home()
    await d.tap("journal")
    d.shot("journal")
    await d.tap("log.inventories", "act.inventory")
    await d.see(d.t("act.inventory") + " №")
    assert not d.panel.inventory.entries and len(d.records("inventories")) == 2


SCENARIOS = (an_inventory_finds_a_shortage_and_is_accepted,)
