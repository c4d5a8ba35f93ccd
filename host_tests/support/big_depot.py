"""Sixteen tanks with the longest names that the settings take, and a day that fills every paper.

On each tank every millimetre is 80 kg.
"""

from host_tests.device import check_inventory, check_operations
from host_tests.device.check_depot import transfer
from host_tests.device.check_inventory import PIPE, norm
from host_tests.device.rig import PLAIN_SAMPLE
from tankpanel.firmware import jobs

FIRM = "Общество с ограниченной ответственностью «Северо-Западная нефтесбытовая база»"
DETAILS = (
    "190000, г. Санкт-Петербург, Приморское шоссе, д. 1, лит. А; ИНН 0000000000, КПП 000000000"
)
PRODUCTS = ("Топливо ДТ-Л-К5 С №1", "Бензин АИ-95-К5 №2", "Нефть товарная №3", "Масло И-20А №4")
HOSTILE = '=1+2&"<b>_x0041_"'


def name_of(number):
    return f"РВС-1000 №{number:02d}"


async def a_day(rig, products=PRODUCTS):
    """Tickets: 1 is a receipt, 2 a dispatch, and 3 from tank to tank. There are two inventories."""
    for number in range(1, 17):
        product = products[max(0, number - 2) % len(products)]
        await rig.plain(number, name=name_of(number), product=product, lab_valid_h="8760")
    site = "Нефтебаза «Приморская», парк светлых № 2"
    await rig.panel.editor.amend("panel", firm_name=FIRM, firm_details=DETAILS, site_name=site)
    await check_inventory.set_books(
        rig,
        norms=[norm("carriage", "0.17", products[0]), norm("storage", "0.039", products[1])],
        pipelines=[dict(PIPE, pipeline="Приёмный коллектор 1", product=products[0])],
        chair="Председатель комиссии с длинной фамилией",
        members="Первый член комиссии, Второй член комиссии, Третий член комиссии",
        keeper="Заведующий складом нефтепродуктов",
    )
    await rig.run(1, 3600)
    check_inventory.accept(rig)
    await rig.run(24, 3600)
    waybills = [
        {"document_number": f"ТТН-0000000000000{n:03d}", "document_kg": "28000"} for n in (1, 2, 3)
    ]
    papers = {"counterparty": "АО «Поставщик нефтепродуктов»", "vehicle": "А000АА00/ВВ0000"}
    await transfer(rig, 1, 6000, waybills=waybills, passport="007", note=HOSTILE, **papers)
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
    await transfer(rig, 3, 4500, document_number="1-2", document_kg="40010", **papers)
    await check_operations.internal(rig, 500, 500)
    rig.devices[14].level_mm -= 4
    await rig.run(10, 3600)
    for step, person in (
        ("hand_over", "Оператор первой смены"),
        ("take_over", "Оператор второй смены"),
    ):
        texts = {"person": person, "note": "Замечаний по оборудованию нет"}
        jobs.finish(getattr(rig.panel.handover, step)("operator", "1111", texts))
    await rig.run(2, 3600)
    written = [{"product": products[1], "write_off_kg": "15", "document_number": "Акт 7"}]
    check_inventory.accept(rig, inventory_basis="Приказ № 12 от 18.12.2026", write_offs=written)
    rig.panel.history.settle()
