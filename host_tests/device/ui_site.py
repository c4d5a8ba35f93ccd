"""Scenarios of a whole depot's commissioning: by hand, and from a prepared file."""

from host_tests.device.rig import near
from tankpanel.firmware import jobs
from tankpanel.firmware.commissioning import site_file
from tankpanel.firmware.configuration import schema
from tankpanel.firmware.storage.blobs import table_checksum
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.farm import SimulatedTank

_FIELDS = schema.fields_of("tank")
PRODUCTS = {"ДТ": "products", "АИ-92": "products", "НЕФТЬ": "crude"}
# The first tank of each kind, how many there are, their points, and their high levels.
KINDS = (
    ("РВС-1", 8, "vertical", (5, 300, 900), "9500", "9000"),
    ("РГС-1", 4, "horizontal", (5, 150, 250), "2600", "2500"),
)
HELD = ["ДТ"] * 5 + ["НЕФТЬ"] * 3 + ["АИ-92"] * 4
NAMES = [f"{first[:-1]}{n + 1}" for first, count, *_ in KINDS for n in range(count)]
TABLES = {"vertical": "0:0 10000:1000", "horizontal": "0:0 300:3 1380:27 2460:51 2760:54"}


def tanks():
    """The twelve tanks' settings, as anybody would write them down."""
    found = []
    for _, count, shape, (points, lowest, step), high_high, high in KINDS:
        heights = " ".join([str(lowest + n * step) for n in range(points)])
        for _ in range(count):
            at = len(found)
            texts = {"name": NAMES[at], "product": HELD[at], "shape": shape, "address": str(at + 1)}
            texts.update(profile="Generic float", point_heights_mm=heights)
            found.append(dict(texts, high_high_mm=high_high, high_mm=high))
    return found


async def begin(d):
    """A panel with its PINs and nothing else, the gauges on its bus, and the tables on a stick."""
    jobs.finish(d.panel.access.set_pins(demo.PINS))
    d.panel.access.log_out()
    for texts in tanks():
        rows = TABLES[texts["shape"]].replace(" ", "\n").replace(":", ";")
        d.stick.write(texts["name"] + ".csv", (("level mm;volume m3\n" + rows).encode("utf-8"),))
        points = [int(mm) for mm in texts["point_heights_mm"].split()]
        level_mm = 5000 if texts["shape"] == "vertical" else 1380
        twin = d.devices[int(texts["address"])] = SimulatedTank(10000, level_mm, 803.6, points)
        twin.temp_c = 20
    await d.start()
    d.taps = 0


def assert_set_up(d):
    for tank, texts in zip(d.panel.tanks(), tanks()):
        assert {name: tank.texts[name] for name in texts} == texts and tank.table, tank.texts
        assert tank.texts["group"] == PRODUCTS[texts["product"]]
    assert len(d.panel.tanks()) == 12


async def add_products(d):
    await d.tap("menu", "menu.depot", "products")
    for name, group in sorted(PRODUCTS.items()):
        await d.tap("add")
        if not d.panel.access.role():
            await d.pin("installer")
        await d.text(name)
        await d.fill(schema.fields_of("product"), {"standard": "r50", "group": group})
        await d.tap("save")
    await d.back()


async def a_depot_is_set_up_by_hand(d):
    await begin(d)
    await add_products(d)
    await d.tap("tanks")
    for first, count, shape, points, high_high, high in KINDS:
        await d.tap("add_tank", "name")
        await d.text(first)
        await d.tap("product", HELD[NAMES.index(first)], "next")
        await d.fill(_FIELDS, {"shape": shape})
        await d.tap("next", "next")
        d.shot("points")
        await d.tap("evenly_spaced")
        for figure in points:
            await d.number(str(figure))
        await d.tap("next", "next")
        await d.fill(_FIELDS, {} if d.panel.tanks() else {"profile": "Generic float"})
        await d.tap("next", "next")
        await d.fill(_FIELDS, {"high_high_mm": high_high, "high_mm": high})
        await d.tap("save")
        d.shot("last-steps")
        await d.tap("several_like_it")
        await d.number(str(count - 1))
        d.shot("copies")
        await d.tap("add", "done")
    await d.back()
    await d.tap("commissioning")
    d.shot("commissioning")
    await d.tap("change_many", "group.naming", "product", "НЕФТЬ", "РВС-6", "РВС-7", "РВС-8")
    d.shot("change-many")
    await d.tap(d.t("apply_to", count=3))
    await d.back(2)
    await d.tap("tables_by_name", *["apply"] * 12)
    await d.see("tables_all_there")
    await d.tap("ok")
    assert_set_up(d)
    assert d.taps <= 172


def prepared():
    """The same depot as the sections and the tables of a site file."""
    tables = {shape: inline_table(TABLES[shape]) for shape in TABLES}
    names = {shape: jobs.finish(table_checksum(tables[shape])) for shape in tables}
    sections = {"product/" + n: {"standard": "r50", "group": PRODUCTS[n]} for n in PRODUCTS}
    for texts in tanks():
        sections["tank/" + texts["address"]] = dict(texts, table=names[texts["shape"]])
    sections["panel"], sections["link/web"] = {"site_name": "База"}, {"web_port": "8080"}
    return sections, {names[shape]: tables[shape] for shape in tables}


async def a_depot_is_set_up_from_a_file(d):
    sections, tables = prepared()
    d.stick.write("site.tps", site_file.chunks(sections, tables))
    await begin(d)
    await d.tap("site_file", "site.tps")
    d.shot("site-changes")
    await d.tap("apply")
    await d.pin("installer")
    assert d.taps <= 15
    assert_set_up(d)
    await d.scan(2)
    d.shot("commissioning-check")
    await d.tap("РВС-1")
    await d.see("refusal.no_density", "lack.not_tied")
    d.shot("commissioning-tank")
    await d.tap("lab")
    await d.fill(schema.fields_of("lab"), {"density_kgm3": "800", "density_temp_c": "20"})
    await d.tap("save")
    await d.scan(2)
    await d.see("tank_ready")
    near(d.result()["gross_kg"], "400000", "0.5")
    await d.tap("done", "export")
    await d.see("written", file="commissioning.html")
    page = d.stick.read("commissioning.html").decode("utf-8")
    assert d.t("tanks_ready", count=1, high=12) in page and "РГС-4" in page
    await d.tap("ok")
    await d.home()
    del sections["tank/12"]
    sections["tank/2"]["high_mm"] = "8800"
    d.stick.write("site.tps", site_file.chunks(sections, tables))
    await d.tap("menu", "menu.depot", "commissioning", "site_file", "site.tps")
    await d.see("site_leaves", text="РГС-4")
    await d.tap(d.t("section.tank") + " РВС-2")
    await d.see(" → " + d.t.digits("8800"))
    d.shot("site-change")
    await d.tap("←")
    d.board.set_seal(True)
    await d.tap("apply")  # an alarm's limit is not sealed
    assert d.panel.tank(2).texts["high_mm"] == "8800" and len(d.panel.tanks()) == 12


async def the_wizard_sets_no_traps(d):
    await d.plain(level_offset_mm="12", base_height_mm="11000")
    await d.start()
    await d.tap("menu", "menu.depot", "tanks", "add_tank", "name")
    await d.text("T2")
    await d.tap("next", "next")
    await d.see("refusal.missing", name=d.t("shape"))
    await d.tap("ok")
    await d.fill(_FIELDS, {"shape": "vertical"})
    await d.tap("next")
    await d.fill(_FIELDS, {"standard": "r50", "group": "crude"})
    await d.tap("next", "next")
    await d.see("points_question.none")
    await d.tap("cancel")
    await d.fill(_FIELDS, {"point_heights_mm": "100"})
    await d.tap("next")
    await d.see("points_question.few")
    await d.tap(*["next"] * 4)
    await d.tap("save")
    await d.see("unmet.few_points", "refusal.no_calibration")
    assert d.panel.tank(2).settings["address"] == 2
    await d.tap("done", "1.  T1")
    for address, answer, offset in (("7", "same", "12"), ("8", "other", "0")):
        await d.tap("group.gauge")
        await d.fill(_FIELDS, {"address": address})
        await d.tap("save")
        d.shot("gauge-question")
        await d.tap("gauge_question." + answer)
        texts = d.panel.tank(1).texts
        assert (texts["address"], texts["level_offset_mm"]) == (address, offset)


async def a_table_is_typed_by_its_endings(d):
    """Each centimetre holds 1 250 L, and from the 25th on, 2 250."""
    litres = [1250 * cm + 1000 * max(0, cm - 24) for cm in range(32)]
    await d.plain()
    await d.start()
    await d.tap("T1", "settings", "group.table", "type_table", "next_rows")
    for volume in ("0", "1.25"):
        await d.number(volume)
    await d.back()
    await d.tap("by_endings")
    d.taps = 0
    for cm in range(2, 22):
        await d.tap(*list("%03d" % (litres[cm] % 1000)))  # noqa: UP031
    await d.number("26.25")
    assert d.taps <= 66  # for twenty rows
    d.shot("endings")
    for cm in range(22, 27):  # the endings do not show the change of belt
        await d.tap(*list("%03d" % (litres[cm] % 1000)))  # noqa: UP031
    await d.back()
    await d.number("34.5")
    await d.see("endings_dropped", count=5)
    await d.tap("ok", "next_rows")
    for volume in (
        "27.5",
        "28.75",
        "30",
        "32.25",
        "34.5",
        "36.75",
        "39.09",
        "41.25",
        "43.5",
        "45.75",
    ):
        await d.number(volume)
    await d.see(d.t("suspicious", level="280").lstrip("! "))
    await d.tap("ok")
    await d.tap("29.  ", exact=False)
    await d.tap("volume_m3")
    await d.number("39")
    await d.tap("save", "check_table", "apply", "apply_anyway")
    table = d.panel.tank(1).table
    assert [volume * table.unit_ul // 10**6 for volume in table.volumes] == litres


async def the_keyboard_of_a_pc_types(d):
    await d.plain()
    await d.start()

    async def press(keys):
        for key in keys:
            d.app.press(key)
            await d.settle()

    await d.tap("T1", "settings", "group.naming", "name")
    await press("Бак 1x\b\n")
    await d.tap("save", "group.alarms", "temp_low_c")
    await press("-x12,5\n")
    await d.tap("high_mm")
    await press("7\x1b")
    await d.tap("save")
    texts = d.panel.tank(1).texts
    assert (texts["name"], texts["temp_low_c"], texts.get("high_mm")) == ("Бак 1", "-12.5", None)


SCENARIOS = (
    a_depot_is_set_up_by_hand,
    a_depot_is_set_up_from_a_file,
    the_wizard_sets_no_traps,
    a_table_is_typed_by_its_endings,
    the_keyboard_of_a_pc_types,
)
