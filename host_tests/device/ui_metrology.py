"""Scenarios of the calculations, and of a metrologist."""

from host_tests.device.check_metrology import BY_HAND
from host_tests.device.examples import example
from host_tests.device.rig import near
from tankpanel.calc import methods
from tankpanel.calc.methods import comparison
from tankpanel.firmware import verification
from tankpanel.ui.text import report

_OPENED = ("mi3242-V1", "corrected-1")


async def _name_tables(d, texts):
    """Move a case's inline tables into the panel's library."""
    for holder in [texts] + texts.get("cars", []):
        for name in ("table", "car_type"):
            if name in holder:
                await d.panel.setup.set_table("car/85", verification.inline_table(holder[name]))
                holder[name] = "85"


def _scenario(name):
    async def calculation(d):
        await d.plain()
        texts, _, shown = example(name)
        shown = "420" if name == "comparison" else shown  # its page has the channels
        await _name_tables(d, texts)
        await d.start()
        await d.tap("calculations")
        d.shot("calculations")
        await d.tap("method." + name)
        await d.fill(methods.find(name).fields, texts)
        await d.tap("calculate")

        await d.see_number(shown)
        d.shot("result-" + name)
        if d.t.phrases.get("part." + name):
            await d.tap(d.t("part." + name, count=1), exact=False)
            await d.read_all()
            await d.back()
        await d.tap("working_steps")
        await d.read_all()
        await d.back()
        await d.tap("to_journal")
        await d.restart()
        await d.tap("journal", "log.calculations", "method." + name)
        await d.see_number(shown)
        if name == "rail":
            await d.tap("rail_forms")
            assert d.t.decimal("68.156;66.793") in d.stick.read("form-V.csv").decode("utf-8")

    return name.replace("-", "_") + "_calculation", calculation


async def a_train_from_a_file(d):
    await d.plain()
    d.stick.write("85.csv", (b"level_cm,volume_dm3\n10,435\n11,525\n290,72959\n291,73080\n",))
    head = "Номер;Тип;Уровень, см;Вода, мм;Температура, °C;Плотность;Температура пробы\n"
    d.stick.write(
        "train.csv", ((head + "5001;85;290,4;100;52,3;946;40,2\n" * 100).encode("utf-8"),)
    )
    await d.start()
    await d.tap("calculations", "car_library", "add")
    await d.text("85")
    await d.tap(
        "import_file",
        "85.csv",
        "apply",
        "apply_anyway",  # four rows do not show a lying cylinder
        "←",
        "←",
        "method.rail",
        "cars",
        "from_file",
        "train.csv",
        "done",
    )
    await d.fill(methods.find("rail").fields, {"water_pct": "1", "solids_pct": "1"})
    await d.tap("calculate")
    await d.see_number("6815600")


async def verification_screen(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.metrology", "identity")
    await d.see("intact", d.panel.checksum[:8], d.panel.tank(1).parameters)
    d.shot("identity")
    await d.back()
    await d.tap("verification")
    while d.t("export") not in d.texts():
        await d.settle()
    await d.see("verified", count=verification.count(), high=0)
    d.shot("verification")
    first, threshold = [(n, c) for n, c in enumerate(verification.cases()) if c["id"] in _OPENED]
    await d.tap(report.case_name(d.t, first[1], first[0]))
    await d.see("printed_as", text=d.t.digits("44427"), reason=d.t("erratum.rounded_cells"))
    d.shot("case")
    await d.read_all()
    await d.back()
    await d.tap(report.case_name(d.t, threshold[1], threshold[0]))
    await d.see("outcome.exceeded")


async def test_mode(d):
    tank = await d.plain(high_mm="6000")
    await d.start()
    await d.tap("menu", "menu.metrology", "test_mode")
    await d.pin("metrologist")
    await d.tap("T1", "level_mm")
    await d.number("2500")
    await d.tap("apply")
    await d.see("quality.test")
    await d.see_number("200000")
    d.shot("test-mode")
    tank.level_mm = 6500
    await d.scan(5)
    await d.see("T1: " + d.t("alarm.high"), "quality.test")
    near(d.result()["gross_kg"], "520000", "0.5")
    await d.scan(1, 16 * 60)
    await d.see_number("520000")
    assert d.t("quality.test") not in d.texts()


async def a_guided_comparison(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.metrology", "comparison")
    await d.see("never_compared")
    await d.tap("T1")
    await d.pin("metrologist")
    for fields, key in ((comparison.TAPE, "next"), (comparison.THERMOMETER, "next")):
        await d.fill(fields, BY_HAND)
        d.shot("comparison-" + fields[0].name)
        await d.tap(key)
    await d.fill(comparison.HYDROMETER, BY_HAND)
    await d.tap("compare")
    await d.see("compared.within")
    d.shot("comparison")
    await d.tap("to_journal")
    await d.see("comparison_due")
    await d.back()
    await d.see("due_by", text=d.app.date(d.panel.tank(1).comparison_due))
    await d.scan(1, 355 * 86400)
    await d.see("! " + d.t("due_by", text=""))
    d.shot("comparisons")
    await d.tap("protocols", d.t("method.comparison") + ": T1")
    await d.see("compared.within")


async def an_lpg_tank_in_degrees_api(d):
    await d.plain()
    await d.start()
    await d.tap("T1", "settings", "group.product", "standard", "choice.api", "group", "choice.lpg")
    await d.tap("save", "group.display", "density_unit", "density_unit.api")
    await d.tap("air_weight", "choice.yes", "save", "←", "lab", "gravity_api")
    await d.number("147.5")  # 506.669 kg/m³
    await d.tap("save")
    await d.see("liquid_kg", "short.no_limit", "short.air_weight_kg", "short.base_gravity_api")
    await d.see_number("253335")
    d.shot("tank-lpg")
    await d.tap("lab")
    await d.see_number("147.5")
    await d.tap("←", "transfer", "open_dispatch")
    await d.pump(d.devices[1], 4000)
    await d.settle()
    await d.see("short.no_limit")
    await d.tap("close_transfer")


async def a_bare_shell_asks_for_the_air(d):
    await d.plain()
    await d.start()
    await d.tap("T1", "settings", "group.pontoon", "shell", "shell.bare")
    d.shot("shell")
    await d.tap("save", "air_temp_c")
    await d.number("-20")
    await d.tap("save", "←")
    await d.see_number("399956")  # the shell is at 15 °C, so CTSh is 0.99989


NAMED = dict(_scenario(name) for name in methods.NAMES)
SCENARIOS = (
    a_train_from_a_file,
    verification_screen,
    test_mode,
    a_guided_comparison,
    an_lpg_tank_in_degrees_api,
    a_bare_shell_asks_for_the_air,
)
