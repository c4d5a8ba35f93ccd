"""Scenarios of an installer on site."""

from host_tests.device.rig import POINTS, near
from tankpanel.firmware.access import RECOVERY_FILE, ROLES
from tankpanel.firmware.configuration import drafts, schema
from tankpanel.firmware.geometry import tables
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.farm import SimulatedTank

_FIELDS = schema.fields_of("tank")


def _rows(volume_at_50=5000):
    return "".join(f"{cm};{volume_at_50 if cm == 50 else cm * 100}\r\n" for cm in range(1001))


async def from_an_empty_panel_to_the_right_mass(d):
    d.clock.set(0)
    tank = d.devices[7] = SimulatedTank(10000, 4988, 803.6, POINTS)  # the gauge reads 12 mm low
    tank.temp_c = 20
    d.stick.write("site/t.csv", (("Уровень, см;Вместимость, л\r\n" + _rows()).encode("utf-8"),))
    await d.start()
    d.shot("first-start")
    await d.tap("Русский" if d.t.language == "ru" else "English")
    await d.number("1111")
    await d.number("1112")
    await d.see("pins_differ")
    for role in ROLES:
        await d.number(demo.PINS[role])
        await d.number(demo.PINS[role])
    for name, text in (
        ("year", "2026"),
        ("month", "2"),
        ("day", "30"),
        ("hour", "9"),
        ("minute", "15"),
    ):
        await d.tap(name)
        await d.number(text)
    await d.tap("save")
    await d.see("refusal.no_such_date")
    await d.tap("ok", "day")
    await d.number("28")
    await d.tap("save")
    await d.see("09:15")
    assert abs(d.clock.now() - 1_772_259_300) < 5  # 06:15 UTC
    await d.tap("add_tank", "next")
    await d.see("refusal.missing", name=d.t("name"))
    await d.tap("ok")
    steps = (
        {"name": "Р-1"},
        {"shape": "vertical"},
        {"standard": "r50", "group": "crude"},
        {"point_heights_mm": "100 300 500 700 900"},
        {},
    )
    for texts in steps:
        await d.fill(_FIELDS, texts)
        await d.tap("next")
    await d.tap("profile")
    d.shot("profiles")
    await d.tap("Generic float", "test_read")
    await d.see("fault.timeout")
    await d.tap("done")
    await d.fill(_FIELDS, {"address": "7"})
    d.shot("setup")
    await d.tap("test_read")
    await d.see_number("4988.0")
    await d.tap("done", "next")
    await d.read_all()
    await d.tap("next", "save", "group.table", "import_file", "site /", "t.csv")
    await d.see("rows_count", count=1001)
    await d.tap("apply", "←")
    await d.scan()
    await d.tap("group.tie", "tie_level")
    for name, text in (("base_height_mm", "11000"), ("measured_base_mm", "11020")):
        await d.tap(name)
        await d.number(text)
    await d.tap("readings_mm")
    for reading in ("4999", "5000"):
        await d.tap("add")
        await d.number(reading)
    await d.tap("done", "next")
    await d.see("refusal.base_height_changed")
    await d.tap("ok", "measured_base_mm")
    await d.number("11004")
    await d.tap("next", "apply")
    await d.see(d.t.quantity("level_mm", 12 * 10**12))
    await d.back()
    await d.tap("lab")
    await d.fill(schema.fields_of("lab"), {"density_kgm3": "800", "density_temp_c": "20"})
    await d.tap("save", "done")
    await d.restart()
    await d.see_number("40000")  # 5 000 mm at 10 L/mm and 800 kg/m³
    await d.see("quality.good")


async def import_asks_warns_and_refuses(d):
    await d.plain()
    d.stick.write("bare.txt", (b"100;1,075\n200;2,150\n300;3,225\n",))
    d.stick.write("typo.csv", (("level cm;volume l\n" + _rows(5060)).encode("utf-8"),))
    d.stick.write("falls.csv", (("level cm;volume l\n" + _rows(500)).encode("utf-8"),))
    await d.start()
    await d.tap("T1", "settings", "group.table", "import_file", "falls.csv")
    await d.see("at_line", count=52, text="")
    near(d.result()["gross_kg"], "400000", "0.5")
    await d.tap("ok", "import_file", "typo.csv")
    await d.see("suspicious", level="500")
    d.shot("table")
    await d.tap("table_rows", "go_to_row")
    await d.number("51")
    await d.see_number("5.060")
    await d.back(2)
    await d.tap("import_file", "bare.txt")
    for question, answer in (("level_unit", "mm"), ("volume_unit", "l")):
        await d.see(f"refusal.ask_{question}.text", text="")
        await d.tap("ok", "choice." + answer)
    await d.tap(d.t("comma") + ": " + d.t("choice.thousands"))
    await d.see_number("3.225")
    await d.tap("apply")
    await d.see("odd.last_height", level="300", value=d.t.digits("10000"))
    await d.tap("apply_anyway", "export")
    name = f"table-{d.panel.tank(1).settings['table']}.csv"
    assert d.stick.read(name) == b"level_mm,volume_m3\n100,1.075\n200,2.15\n300,3.225\n"
    await d.tap("ok", "←", "←")
    await d.see("quality.invalid")  # 5 000 mm is outside this table


async def an_installer_answers_which_column_is_the_volume(d):
    await d.plain(high_mm="9000")
    rows = [f"{1000 - cm};{cm - 9};{cm};{cm + 9}\n" for cm in range(10, 1001, 10)]
    top = "Tank 7\nUllage (cm);Volume (m3) trim -1;even keel;trim +1\n"
    d.stick.write("ship.csv", ((top + "".join(rows) + "Surveyed in 2019\n").encode("utf-8"),))
    await d.start()
    await d.tap("T1", "settings", "group.table", "import_file", "ship.csv")
    await d.see("990 → 10 · ", "other_columns")
    d.shot("table-question")
    await d.tap("even keel", exact=False)
    await d.see("refusal.ask_reference_height")
    await d.tap("ok")
    await d.number("20000")
    await d.see("! " + d.t("odd.last_height", level=d.t.digits("20000"), value=d.t.digits("10000")))
    await d.tap("apply")
    await d.see("odd.last_height", level=d.t.digits("20000"), value=d.t.digits("10000"))
    d.shot("table-doubt")
    await d.tap("cancel", "←", "import_file", "ship.csv")
    await d.tap("even keel", exact=False)
    await d.tap("ok")
    await d.number("10000")
    await d.see("lines_counts", count=100, value=2)
    d.shot("table-read")
    await d.tap("how_read")
    await d.see("Surveyed in 2019", "2, 4")
    d.shot("table-how")
    await d.tap("←", "apply")
    await d.scan()
    near(d.result()["gross_kg"], "400000", "0.5")  # 500 m³ on an even keel
    assert len(d.panel.tank(1).table) == 100


async def a_typed_table_survives_a_power_cut(d):
    tank = await d.plain()
    tank.level_mm, tank.points_mm = 25, (0,) * 5
    await d.panel.editor.amend("tank/1", point_heights_mm="0 0 0 0 0")
    await d.run(1)
    await d.start()
    await d.tap("T1", "settings", "group.table", "type_table", "next_rows")
    for volume in ("0", "1", "9"):
        await d.number(volume)
    await d.see("volume_at", level=d.t.quantity("level_mm", 30 * 10**12))
    await d.restart()
    await d.tap("T1", "settings", "group.table", "type_table")
    await d.pin("installer")
    await d.tap("next_rows")
    await d.number("3")
    await d.see(d.t("suspicious", level="30").lstrip("! "))
    await d.tap("ok", "next_rows")
    await d.number("4")
    await d.back()
    d.shot("typing")
    await d.tap("check_table")
    await d.see("at_line", count=4, text="")
    await d.tap("ok")
    await d.tap("3.  ", exact=False)
    await d.fill(drafts.ROW, {"volume_m3": "2"})
    await d.tap("save")
    await d.tap("5.  ", exact=False)
    await d.tap("delete", "insert_row")
    await d.fill(drafts.ROW, {"level_mm": "25", "volume_m3": "2.4"})
    await d.tap("save", "check_table", "apply", "apply_anyway", "←", "←")
    await d.see_number("1920")


async def tables_from_belts_and_dimensions(d):
    await d.plain()
    await d.start()
    await d.tap("T1", "settings", "group.table", "from_belts")
    belts = [{"level_mm": "4000", "volume_m3": "400"}, {"level_mm": "6000", "volume_m3": "620"}]
    await d.fill(drafts.BELTS, {"belts": belts})
    await d.tap("next", "apply", "apply_anyway")  # it holds more than the last
    near(d.result()["volume_m3"], "510")
    await d.tap("from_cylinder")
    sizes = {"shape": "horizontal", "diameter_mm": "10000", "length_mm": "4000"}
    await d.fill(
        tables.FIELDS, dict(sizes, heads="ellipsoidal", head_depth_mm="300", step_mm="500")
    )
    d.shot("dimensions")
    await d.tap("next", "apply", "apply_anyway", "current_table")
    await d.see("not_certified")
    await d.back(3)
    await d.see_number("172.788")  # half of π·5²·4, and of (4/3)·π·5²·0.3
    await d.see("unmet.table_not_certified")
    assert d.panel.tank(1).texts["table_error_pct"] == "1" and d.result()["verdict"] == "exceeded"


async def edit_copy_remove_and_the_seal(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.depot", "tanks", "1.  T1", "group.construction")
    await d.fill(_FIELDS, {"method": "hydrostatic"})
    await d.tap("save")
    await d.fill(_FIELDS, {"gravity_ms2": "9.8156"})
    await d.tap("next")
    await d.scan()
    near(d.result()["rho_tank"], "801.4", "0.01")  # with the 1.2 kg/m³ of gas that is offered
    await d.tap("copy")
    await d.fill(_FIELDS, {"name": "T2"})
    await d.tap(*["next"] * 8)
    await d.tap("save", "done")
    assert d.panel.tank(2).settings["method"] == "hydrostatic" and d.panel.tank(2).table is None
    d.board.set_seal(True)
    await d.tap("group.errors", "table_error_pct")
    await d.see("refusal.sealed")
    await d.tap("ok", "←", "delete", "delete")
    await d.see("refusal.sealed")
    d.board.set_seal(False)
    await d.tap("ok", "delete", "delete")
    assert [tank.number for tank in d.panel.tanks()] == [2]
    await d.home()
    await d.tap("journal", "log.audit")
    d.shot("audit")
    await d.see(d.t("section.tank") + " 1 · ")
    await d.tap("№ 5 ", exact=False)
    await d.see(d.t("choice.static") + "  →  " + d.t("choice.hydrostatic"))
    await d.back()
    await d.tap("check_chain")
    await d.see("chain_intact", count=d.panel.audit.log.count)
    await d.tap("ok", "export")
    assert d.t("choice.hydrostatic") in d.stick.read("audit.csv").decode("utf-8")


async def a_new_gauge_and_diagnostics(d):
    await d.plain()
    d.stick.write(
        "g.csv", (b"source;register;data_type;scale\nlevel;0;float32;0,5\nwater;2;float32;1\n",)
    )
    await d.start()
    await d.tap("menu", "menu.gauges", "profiles", "СЕНС ПМП-201Е")
    await d.see("profile.СЕНС ПМП-201Е")
    await d.tap("gauge_points", "done", "←", "add", "gauge_points", "from_file", "g.csv", "add")
    await d.fill(schema.PROFILE[0].fields[2].fields, {"source": "T", "register": "6"})
    await d.tap("done", "done", "save_as")
    await d.text("HALF")
    await d.back(2)
    await d.tap("menu.depot", "tanks", "1.  T1", "group.gauge")
    link = {"channel": "temp1", "profile": "HALF", "address": "1", "source": "T"}
    await d.fill(_FIELDS, {"profile": "HALF", "links": [link]})
    await d.tap("save")
    await d.scan()
    near(d.result()["gross_kg"], "200000", "0.5")
    await d.back(3)
    await d.tap("menu.gauges", "diagnostics", "1 · HALF", "read")
    await d.see("459C  4000", "CDAB")
    await d.see_number("5000")
    d.shot("registers")
    await d.tap("+1", "←", "←", "address_scan")
    while "247 / 247" not in d.texts():
        await d.settle()
    await d.see("devices_found", text="1")
    await d.tap("done", "←")
    for group, job in zip(schema.PANEL, ("panel", "panel", "gauges", "links", "depot")):
        await d.tap("←", "menu." + job, "group." + group.name)
        await d.read_all()
        await d.tap("save")


async def backup_damage_and_restore(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.panel", "backup", "make_backup")
    await d.see("written", file="panel.tpb")
    for copy in ("settings.a", "settings.b"):
        d.files.write(copy, (d.files.read(copy).replace(b"crude", b"crudE"),))
    await d.restart()
    await d.see("refusal.damaged", file="settings")
    await d.see("alarm.storage")
    await d.tap("alarms")
    await d.see("storage.damaged", file="settings")
    await d.tap("←", "backup", "restore")
    await d.pin("installer")
    await d.tap("panel.tpb", "restore", "ok", "←")
    await d.scan()
    await d.see_number("400000")


async def pins_are_changed_and_recovered(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.staff", "access", d.t("pin_of", role=d.t("role.operator")))
    await d.number("4321")
    await d.number("4321")
    await d.tap("ok", "log_out", "log_in")
    await d.number("4321")
    assert d.panel.access.role() == "operator"
    await d.tap("forgotten_pins", "reset")
    await d.see("refusal.recovery_file_needed", text=RECOVERY_FILE)
    d.stick.write(RECOVERY_FILE, ())
    await d.tap("ok", "forgotten_pins", "reset")
    for _ in range(6):
        await d.number("8888")
    assert d.panel.access.role() == "installer"


async def joining_a_network(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.links", "network")
    await d.see("link.off")
    await d.tap("choose_network")
    await d.see("no_password", "−58")
    d.shot("wifi-list")
    await d.tap("Depot")
    await d.text("wrong")
    await d.see("refusal.bad_password")
    await d.tap("#+", "@", "ABC")
    d.shot("wifi-password")
    await d.text("one")
    for _ in range(2):
        await d.panel.network.step()
    await d.scan()
    await d.see("link.refused")
    await d.tap("choose_network", "Depot")
    await d.tap(*"depot-2026")
    assert "•" * 10 + "_" in d.texts()
    await d.tap("enter", "settings", "ip_mode", "ip_mode.fixed", "ip_address")
    await d.text("10.0.0.9")
    d.shot("network-settings")
    await d.tap("save")
    for _ in range(2):
        await d.panel.network.step()
    await d.scan()
    await d.see("link.online", "10.0.0.9")
    d.shot("network")
    await d.tap("←", "←", "←", "journal", "log.audit")
    await d.see("wifi_password")


SCENARIOS = (
    joining_a_network,
    from_an_empty_panel_to_the_right_mass,
    import_asks_warns_and_refuses,
    an_installer_answers_which_column_is_the_volume,
    a_typed_table_survives_a_power_cut,
    tables_from_belts_and_dimensions,
    edit_copy_remove_and_the_seal,
    a_new_gauge_and_diagnostics,
    backup_damage_and_restore,
    pins_are_changed_and_recovered,
)
