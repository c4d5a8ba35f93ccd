"""Budgets, adjustments, the register of instruments, and a metrologist's own cases."""

from host_tests.device.check_books import HYDROMETER, PROPANE, RADAR, TABLE
from host_tests.device.check_depot import transfer
from host_tests.device.rig import PLAIN_SAMPLE
from tankpanel.calc.fixed import fx
from tankpanel.firmware.configuration import instruments, schema
from tankpanel.firmware.verification import inline_table

OWN_CASES = """Пример;Расчёт;standard;group;Плотность;Температура;Ожидается rho15
A1;density;api;crude;823,7;26,8;832,434
A2;density;api;crude;823,7;26,8;832,500
"""


async def a_budget_for_a_stock_a_ticket_and_a_balance(d):
    await d.plain(lab_valid_h="8760", instruments=[RADAR, HYDROMETER, TABLE])
    await d.run(1, 3600)
    await transfer(d, 1, 5500, document_kg="41600")
    await d.run(1, 3600)
    d.log_in("installer")
    await d.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="804"))
    await d.panel.setup.tie(1, "level", fx("5488"))
    await d.start()
    await d.tap("T1")
    await d.see("settling", count=60)
    d.shot("tank-settling")
    await d.tap("working_steps", "budget")
    await d.see("error_of.table_error_pct", "distribution.normal", "expanded_u")
    await d.back(3)
    await d.tap("journal", "log.tickets")
    await d.tap("T1", exact=False)
    d.shot("ticket-judged")
    await d.see("document.short", "note.provisional_until_sampled", "R1 № 7")
    await d.tap("budget")
    d.shot("budget")
    await d.see(d.t("error_of.temp_error_c") + " · " + d.t("after"))
    await d.read_all()
    await d.back(4)
    await d.tap("balance", "T1")
    d.shot("balance-adjusted")
    await d.see("short_receipts_kg")
    await d.tap("adjustment_kg")
    await d.see("adjustment.tie", "adjustment.sample")
    await d.see_number("-960")
    d.shot("adjustments")
    await d.tap("←", "budget")
    await d.see("error_of.level_error_mm", "standard_u")


async def the_register_of_instruments(d):
    await d.plain()
    await d.plain(2)
    await instruments.save(d.panel.editor, 2, [dict(RADAR, valid_until="2026-12-01"), TABLE])
    await d.start()
    await d.tap("menu", "menu.metrology", "identity")
    d.shot("identity-keys")
    await d.tap("instruments", "add", "T1")
    d.shot("instruments-of-a-tank")
    await d.fill(
        [schema.INSTRUMENTS], {"instruments": [dict(HYDROMETER, valid_until="2027-01-10")]}
    )
    await d.tap("save")
    assert d.panel.tank(1).texts["density_error_kgm3"] == "0.3"
    await d.see("! " + d.t("certified.expired"), "! " + d.t("certified.due"), "certified.valid")
    d.shot("instruments")
    await d.tap("export", "ok")
    assert d.stick.read("instruments.csv").count(b"\n") == 4


async def a_tank_of_lpg_shows_its_vapour(d):
    tank = await d.plain()
    tank.level_mm, tank.temp_c = 1800, 12
    d.devices[2] = d.devices.pop(1)
    await d.panel.editor.amend("tank/1", standard="api", group="lpg", address="2")
    await d.panel.setup.set_table("tank/1", inline_table("0:0 9000:90"))
    await d.panel.setup.enter_lab(1, PROPANE)
    await d.run(2)
    await d.start()
    await d.tap("T1")
    for mass in ("9211", "1053", "10264"):
        await d.see_number(mass)
    d.shot("tank-vapour")
    await d.tap("lab")
    await d.see("molar_mass", "profile_kgm3")


async def own_cases_are_run_from_the_stick(d):
    from tankpanel.firmware.verification import case_file

    await d.plain()
    text = OWN_CASES.replace("rho15", d.t("rho15"))
    d.stick.write("cases/mine.csv", (text.encode("utf-8"),))
    whole, case_file._FILES = case_file._FILES, case_file._FILES[:1]
    try:
        await d.start()
        await d.tap("menu", "menu.metrology", "verification")
        while not d._targets(d.t("own_cases"), True):
            await d.settle()
        await d.tap("own_cases", "cases /", "mine.csv")
        d.shot("own-cases")
        await d.tap("A2")
        await d.see("failed")
        await d.tap("←", "export")
        await d.see("verification_written")
    finally:
        case_file._FILES = whole
    assert b'"A1"' in d.stick.read("verification.tpv")


SCENARIOS = (
    a_budget_for_a_stock_a_ticket_and_a_balance,
    the_register_of_instruments,
    a_tank_of_lpg_shows_its_vapour,
    own_cases_are_run_from_the_stick,
)
