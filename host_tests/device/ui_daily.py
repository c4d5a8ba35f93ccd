"""Scenarios of a technician's shift. Each takes a Driver."""

import asyncio

import lvgl as lv

from host_tests.device import inspection
from host_tests.device.rig import near
from tankpanel.calc.calibration import Table
from tankpanel.calc.forms.inputs import SAMPLE
from tankpanel.firmware import VERSION, jobs, trust
from tankpanel.firmware.links import registers
from tankpanel.firmware.verification import inline_table
from tankpanel.ui.text.words import DASHES
from tankpanel.ui.toolkit import stage
from tankpanel.ui.toolkit.starting import StartScreen


async def demo_depot(d):
    await d.demo()
    await d.start()
    for number, name in enumerate(("РВСП-1", "РВС-2", "РГС-3"), 1):
        await d.tap(name)
        await d.see("quality.good", "check.agreed", "±")
        d.shot(f"tank-{number}")
        await d.back()
    await d.scan(130, 20)
    assert sorted(d.result()["conditions"]) == ["not_settled", "sample_before_receipt"]
    await d.see("РВСП-1", "РВС-2", "РГС-3", "↑ " + d.t("quality.outside"))
    d.shot("overview")
    await d.tap("РВСП-1", "working_steps")
    await d.see("pontoon_volume_m3")
    d.shot("working")
    await d.read_all()
    await d.back()
    await d.tap("transfer")
    d.shot("transfer")
    await d.back()
    await d.tap("trends")
    await d.see_number("7500")  # a round tick
    await d.drag((700, 250), (d.display.size[0] - 10, 250))
    await d.see(d.t.quantity("level_mm", d.panel.activities[1].last_hour("level_mm")[-1]))
    await d.run(30, 3600)
    for key in ("gross_kg", "span.day", "temp_c", "span.week", "span.month"):
        await d.tap(key)
    latest = jobs.finish(d.panel.journal.trend(1, "temp_c", 720))[-1]
    assert 18 < latest / 10**12 < 23
    await d.drag((700, 250), (d.display.size[0] - 10, 250))
    await d.see(d.t.quantity("temp_c", latest))


async def language_and_theme_survive_a_restart(d):
    await d.plain()
    await d.start()
    first = d.t.language
    await d.tap("EN" if first == "ru" else "RU")
    await d.see(
        "Tank farm" if first == "ru" else "Резервуарный парк",
        "5\u00a0000.0" if first == "ru" else "5\u00a0000,0",
    )
    other = "night" if d.app.display["theme"] == "day" else "day"
    await d.tap("menu", "theme." + other)
    d._looks = {}
    await d.restart()
    assert d.t.language != first and d.app.display["theme"] == other


async def laboratory_entry(d):
    await d.plain()
    d.panel.access.log_out()
    await d.start()
    await d.tap("T1")
    await d.see_number("400000")
    await d.see_number("398000")
    await d.tap("lab", "density_kgm3")
    await d.number("85")
    await d.see(d.t.digits("1300"), "85")
    assert any(" … " in text for text in d.texts()), "the keypad must refuse in place"
    d.shot("keypad")
    await d.tap("clear")
    await d.number("850")
    d.shot("laboratory")
    await d.tap("save")
    await d.number("9999")
    await d.see("refusal.wrong_pin")
    d.shot("pin")
    await d.pin("operator")
    await d.see("refusal.unlike_last", value=d.t.digits("853.6"), known=d.t.digits("803.8"))
    await d.tap("save_anyway")
    await d.see("alarm.sample_jump")
    await d.see_number("425000")  # 500 m³ at 850 kg/m³
    await d.tap("lab")
    await d.fill(SAMPLE, {"density_kgm3": "500"})
    await d.tap("save")
    await d.see("not_done")
    await d.tap("ok", "←", "discard")
    await d.restart()
    await d.see_number("425000")


async def broken_gauge_and_manual_value(d):
    tank = await d.plain()
    await d.start()
    await d.tap("T1")
    tank.fault = "sensor"
    await d.scan(5)
    await d.see("quality.invalid", "fault.device_fault", DASHES, "alarm.gauge")
    assert not any(d.t.digits("400000") in text for text in d.texts())
    d.shot("invalid")
    await d.tap("quality.invalid", exact=False)
    d.shot("channels")
    await d.tap("manual_values", "level_mm")
    await d.number("4000")
    await d.tap("save", "←")
    await d.see("quality.manual")
    await d.see_number("320000")
    tank.fault = ""
    await d.scan(70)
    await d.see("quality.good")
    await d.see_number("400000")
    d.clock.advance(20_000)  # the scan stalls
    await d.settle()
    await d.see("quality.stale")


async def receipt_with_a_restart(d):
    tank = await d.plain(high_mm="9500")
    d.panel.access.log_out()
    await d.start()
    await d.tap("T1", "transfer", "note")
    d.shot("keyboard")
    await d.text("Ж7Z")
    await d.tap("open_receipt")
    await d.pin("operator")
    for _ in range(30):
        tank.level_mm += 20
        await d.run(1, 20)
    await d.settle()
    await d.see_number("48000")
    await d.see("short.exceeded", high=d.t.quantity("gross_limit_pct", 35 * 10**10))
    progress = d.panel.transfers.progress(1)
    near(progress["flow_th"], "288", "3")  # 1 mm/s
    near(progress["to_high_min"], "65", "1")
    await d.restart()
    await d.tap("T1", "transfer")
    await d.see_number("48000")
    await d.pump(tank, 9000)
    await d.scan(30, 60)
    await d.tap("close_transfer")
    await d.see("refusal.closes_early", count=30, high=120)
    await d.tap("close_transfer")
    await d.pin("operator")
    await d.see("ticket", count=1)
    await d.see_number("320000")
    await d.see_number("318400")
    d.shot("ticket")
    await d.see("unmet.not_settled", "Ж7Z")
    await d.tap("before")
    await d.see_number("400000")
    await d.back(3)
    await d.tap("journal", "log.tickets", "export")
    assert ";400000;720000;320000;318400;" in d.stick.read("tickets.csv").decode("utf-8")


async def alarm_banner_and_history(d):
    tank = await d.plain(high_mm="6000", high_high_mm="7000")
    await d.start()
    await d.tap("menu")
    d.shot("menu")
    tank.level_mm = 7100
    await d.scan(5)
    await d.see("T1: " + d.t("alarm.high_high"))
    await d.tap("T1: " + d.t("alarm.high_high"))
    await d.see("alarm_new", "alarm.high", "alarm.movement")
    d.shot("alarms")
    await d.tap("acknowledge")
    await d.see("alarm_acknowledged")
    await d.scan(1)
    await d.tap("history")
    await d.see("event.raised", "event.acknowledged")
    await d.back(3)
    await d.tap("journal", "log.snapshots")
    await d.tap("№ 1", exact=False)
    await d.see_number("400000")


async def a_doubt_is_explained_and_checked_by_hand(d):
    tank = await d.plain(high_high_mm="9000")
    await d.run(3)
    tank.level_mm = 4500
    await d.start()
    await d.scan(8)
    await d.scan(12, 10)
    await d.see("quality.doubted")
    d.shot("doubt-overview")
    await d.tap("T1")
    await d.see("quality.doubted", "alarm.level_jump")
    d.shot("doubt")
    await d.tap("T1: " + d.t("alarm.level_jump"))
    await d.tap("T1: " + d.t("alarm.level_jump"))
    await d.see("unmet.level_jump")
    d.shot("doubt-alarms")
    await d.tap("←", "history")
    await d.see("event.released", "alarm.unwatched")
    d.shot("relay-history")
    await d.back(2)
    await d.tap("tap_for_reason", exact=False)
    await d.see("unmet.level_jump")
    d.shot("doubt-reasons")
    await d.tap("checked_by_hand", "checked_by_hand", "←")
    await d.see("quality.good")
    await d.tap("settings", "group.checks", "jump_mm")
    await d.number("600")
    d.shot("checks")
    await d.tap("save", "←", "←", "journal", "log.audit")
    await d.see("event.readings_confirmed")
    tank.level_mm = 5000
    await d.scan(5)
    assert not d.panel.tank(1).live.doubts


async def every_doubt_fits_on_the_screens(d):
    await d.plain(name="РВСПК-100000")
    await d.start()
    await d.tap("РВСПК-100000")
    for name in trust.NAMES:
        await d.run(1)
        for other in trust.NAMES:
            d.panel.alarms.update(1, other, False)
        d.panel.alarms.acknowledge("operator")
        d.panel.tank(1).live.doubt(name)
        d.panel.alarms.update(1, name, True)
        await d.settle()
        await d.see("РВСПК-100000: " + d.t("alarm." + name))
        await d.tap("tap_for_reason", exact=False)
        await d.see("unmet." + name)
        await d.back()
    await d.back()
    await d.tap("alarms")
    await d.read_all()


async def scada_reads_what_the_screen_shows(d):
    await d.demo()
    await d.start()
    await d.tap("РГС-3")
    data = registers.read(d.panel, 310, 26)
    for index, places in enumerate((1, 1, 2, 3, 3, 3, 2, 2, 2, 0, 0, 3, 3)):
        digits = f"{int.from_bytes(data[4 * index : 4 * index + 4], 'big'):0{places + 1}d}"
        await d.see_number(digits[:-places] + "." + digits[-places:] if places else digits)


async def redrawing_only_what_changed_leaves_no_old_digit(d):
    tank = await d.plain()
    await d.start()
    for name in (None, "T1"):
        if name:
            await d.tap(name)
        for step in range(40):
            tank.level_mm = 1000 + step * step * 5.3 if step % 2 else tank.level_mm + 0.1
            tank.temp_c, tank.fault = 12 - 0.7 * step, "sensor" * (step % 13 == 12)
            await d.scan()
            patched = bytes(d.display.pixels)
            lv.screen_active().invalidate()
            d.app.redraw()
            assert patched == bytes(d.display.pixels), (name, step)


async def a_kept_page_shows_nothing_old(d):
    for number in range(1, 9):
        await d.plain(number)
    await d.start()
    overview = d.app.page
    await d.tap("T1")
    first = d.app.page
    await d.back()
    await d.pump(d.devices[1], 5002)
    await d.tap("T1")
    assert d.app.page is first
    await d.see_number("400160")
    await d.back()
    assert d.app.page is overview
    await d.panel.editor.amend("tank/1", product="Diesel")
    await d.settle()
    for name in ["T1"] + [f"T{number}" for number in range(8, 0, -1)]:
        await d.tap(name)
        assert d.app.page.header.title.text == name + " · Diesel" * (name == "T1")
        await d.back()
    await d.tap("T1")
    await d.panel.editor.amend("panel", site_name="North")
    await d.back()
    await d.see("North")
    await d.tap("EN" if d.t.language == "ru" else "RU", "T1")
    await d.see("gross_kg")
    await d.back()
    await d.run(1)
    d.clock.advance(600_000)
    await d.tap("T1")
    await d.see("quality.stale")


async def a_still_tank_is_shown_as_a_new_page_would_show_it(d):
    tank = await d.plain(lab_valid_h="1")
    await d.start()
    await d.tap("T1")
    seen = []

    async def compare():
        await d.settle()
        texts, page = d.texts(), d.app.page
        stage.forget()
        await d.back()
        await d.tap("T1")
        assert d.app.page is not page and d.texts() == texts
        seen.append([text for text in texts if ":" not in text])  # the clock aside

    await compare()
    await d.run(2, 2000)  # the sample grows old, and no reading changes
    await compare()
    d.clock.advance(600_000)  # the scan stalls
    await compare()
    tank.temp_c = 200  # there is a level, and no mass
    await d.scan()
    await compare()
    d.clock.advance(600_000)
    await compare()
    tank.fault = "silent"
    await d.run(3)
    await compare()
    assert all(one != next_one for one, next_one in zip(seen, seen[1:]))


async def a_page_that_tanks_share_is_drawn_as_each_would_have_its_own(d):
    await d.plain(1, high_mm="9000")
    diesel = {"colour": "green", "standard": "r50", "group": "crude"}
    await d.panel.editor.change({"product/Diesel": diesel})
    other = await d.plain(
        2, high_mm="7000", product="Diesel", point_heights_mm="6000 300 2500 700 4000"
    )
    await d.panel.setup.set_table("tank/2", inline_table("0:0 8000:400"))
    other.level_mm, other.water_mm, other.temp_c = 4990, 40, 21
    (await d.plain(3, high_mm="9500")).fault = "silent"
    await d.plain(4, high_mm="9000", shape="horizontal")
    await d.run(30)
    await d.start()

    async def look(name):
        await d.tap(name)
        d.app.redraw()
        found = d.app.page, d.texts(), bytes(d.display.pixels)
        await d.back()
        return found

    own = {}
    for name in ("T1", "T2", "T3", "T4"):
        stage.forget()
        own[name] = (await look(name))[1:]
    assert "400" in " ".join(own["T1"][0]) and len({pixels for _, pixels in own.values()}) == 4
    pages = {}
    for name in ("T1", "T2", "T3", "T4", "T1", "T3", "T2", "T1"):
        pages[name], texts, pixels = await look(name)
        assert texts == own[name][0] and pixels == own[name][1], name
    assert pages["T1"] is pages["T2"] is pages["T3"] is not pages["T4"]

    await d.tap("T2", "lab")  # a key acts on the tank that is shown
    assert any("T2" in text for text in d.texts()) and not any("T1" in t for t in d.texts())
    await d.back()
    await d.panel.editor.amend("tank/2", low_mm="100")  # it takes another form while it is shown
    await d.scan()
    assert d.app.page is not pages["T1"] and any(t.startswith("T2") for t in d.texts())
    await d.back()
    assert (await look("T1"))[1][2:] == own["T1"][0][2:]


async def the_overview_builds_the_tanks_pages_ahead(d):
    def kept():
        return [s.page for s in stage._screens if s.page and s.page is not d.app.page]

    async def idle():
        for _ in range(45):
            d.clock.advance(120)
            await d.settle()

    for number in range(1, 12):  # eleven forms, of which nine can be kept
        await d.plain(number, point_heights_mm=" ".join(str(n + 1) for n in range(number)))
    d.clock.set(d.clock.now() // 60 * 60)  # so that the header's clock stands still
    await d.start()
    flushed, pixels = d.display.flushed, bytes(d.display.pixels)
    await d.hold(*[(400, 30)] * 20)
    assert not kept(), "a finger on the screen comes first"
    await d.touch(400, 30)
    await idle()
    ahead = kept()
    assert len(ahead) == 9 and bytes(d.display.pixels) == pixels
    assert d.display.flushed - flushed < d.display.size[0] * 48, "the screen was drawn again"
    await d.tap("T2")
    assert d.app.page in ahead and d.app.page.header.title.text == "T2"
    d.app.redraw()
    pixels = bytes(d.display.pixels)
    stage.forget()
    await d.back()
    await d.tap("T2")
    d.app.redraw()
    assert d.app.page not in ahead and bytes(d.display.pixels) == pixels


async def the_transfer_key_stands_out_while_one_is_open(d):
    def fill_of_key():
        x, y, _, _ = inspection.area_of(d._targets(d.phrase("transfer"), True)[0])
        at = 2 * ((y + 4) * d.display.size[0] + x + 10)
        return d.display.pixels[at : at + 2]

    for number in (1, 2):
        await d.plain(number)
    await d.start()
    await d.tap("T1")
    plain = fill_of_key()
    d.panel.transfers.open(1, {"kind": "receipt"})
    await d.back()
    await d.tap("T1")
    assert fill_of_key() != plain
    await d.back()
    await d.tap("T2")
    assert fill_of_key() == plain


async def a_new_page_is_drawn_in_the_very_next_frame(d):
    async def frame(after_ms):
        d.clock.advance(after_ms)
        d.app.frame()

    await d.plain()
    await d.start()
    await d.hold((100, 120))
    d.display.finger = (100, 120, False)
    await asyncio.create_task(frame(35))
    while not d.app.waiting:
        await asyncio.sleep(0)
    flushed = d.display.flushed
    await asyncio.create_task(frame(0))
    assert d.display.flushed - flushed == d.display.size[0] * d.display.size[1]


async def the_relays_come_before_the_first_page_and_do_not_outlive_the_firmware(d):
    await d.plain(high_high_mm="9000")
    d.boot()
    await d.firmware.wake()
    assert d.board.relays == [True, True] and not d.app.page and not d.panel.cycles
    task = asyncio.create_task(d.firmware.run())
    while not d.panel.cycles:
        await asyncio.sleep(0)
    task.cancel()
    try:
        await task
    except asyncio.CancelledError:
        pass
    assert d.board.relays == [False, False]
    d.boot()
    await d.start()


async def a_damaged_table_stops_only_its_own_tank(d):
    for number in range(1, 10):
        await d.plain(number)
    await d.panel.setup.set_table("tank/9", inline_table("0:0 10000:500"))
    d.files.write("tables/" + d.panel.tank(9).settings["table"], (b"rot",), append=True)
    d.boot()
    await d.start()
    near(d.panel.tank(2).table.top_mm, "10000")
    await d.scan()
    for number in range(1, 9):
        near(d.result(number)["gross_kg"], "400000", "1")
    assert d.panel.tank(9).live.refusal.code == "table_damaged" and "storage" in d.active()


async def a_tile_with_no_mass_shows_no_stale_level(d):
    def bars():
        sizes = [(obj.get_width(), obj.get_height()) for obj, _ in inspection.visible()]
        return len([size for size in sizes if size[0] == 16 and size[1]])

    for number in range(1, 10):
        await d.plain(number)
    d.devices[1].temp_c = 200  # no mass is given of crude so hot
    await d.run(1)
    await d.start()
    assert d.quality(1) == "invalid" and bars() == 2 * 9  # each in its shell
    d.clock.advance(600_000)
    await d.settle()
    assert bars() == 9


async def the_start_shows_how_far_it_is(d):
    for number in range(1, 5):
        await d.plain(number)
        rows = Table(range(0, 10_000_001, 500), range(0, 1_000_001, 50), 10**6)
        await d.panel.setup.set_table(f"tank/{number}", rows)
    await d.start()
    widths, show = [], StartScreen.show

    def watch(screen, share):
        flushed = d.display.flushed
        show(screen, share)
        assert d.texts() == ["tankpanel " + VERSION]
        if (width := lv.screen_active().get_child(-1).get_width()) in widths[-1:]:
            return
        assert d.display.flushed > flushed
        widths.append(width)
        if d.on_shot and len(widths) == 4:
            d.on_shot("start", d.display)

    StartScreen.show = watch
    try:
        await d.restart()
    finally:
        StartScreen.show = show
    assert widths == sorted(widths) and len(widths) > 4 and widths[0] == 0 and widths[-1] >= 300
    await d.see_number("400000")


async def sixteen_large_tanks(d):
    for number in range(1, 17):
        name = "РВСПК-100000" if number == 1 else f"РВС-{number}"
        tank = await d.plain(
            number,
            name=name,
            product="Топливо дизельное ДТ",
            point_heights_mm=" ".join(["900"] * 12),
        )
        tank.points_mm = (900,) * 12
        if number in (1, 4, 5):
            await d.panel.setup.set_table(f"tank/{number}", inline_table("0:0 20000:140000"))
            tank.height_mm, tank.level_mm, tank.temp_c = 20000, 19000, -45.5
            await d.run(1)
            await d.start()
            await d.tap("РВСПК-100000")
            await d.back()
            await d.stop()
    d.devices[7].fault = "silent"
    d.log_in("operator")
    for number, kind, rate_mm_s in ((10, "receipt", 1), (15, "dispatch", -1)):
        d.panel.transfers.open(number, {"kind": kind})
        d.devices[number].rate_mm_s = rate_mm_s
    await d.run(24, 10)
    d.panel.annunciator.acknowledge()
    d.devices[12].fault = "silent"
    await d.run(3, 10)
    await d.start()
    d.shot("overview-16")
    await d.tap(d.t("total_doubted", count=0)[:5], exact=False)
    d.shot("depot-table-16")
    await d.back()
    assert {"↑!", "↓", "!", "РВС-2", "РВС-16"} <= set(d.texts())  # a receipt outdates the sample
    await d.tap("РВС-16")
    await d.see_number("400000")


SCENARIOS = (
    demo_depot,
    language_and_theme_survive_a_restart,
    laboratory_entry,
    broken_gauge_and_manual_value,
    receipt_with_a_restart,
    alarm_banner_and_history,
    a_doubt_is_explained_and_checked_by_hand,
    every_doubt_fits_on_the_screens,
    scada_reads_what_the_screen_shows,
    redrawing_only_what_changed_leaves_no_old_digit,
    a_kept_page_shows_nothing_old,
    the_start_shows_how_far_it_is,
    a_still_tank_is_shown_as_a_new_page_would_show_it,
    a_page_that_tanks_share_is_drawn_as_each_would_have_its_own,
    the_overview_builds_the_tanks_pages_ahead,
    the_transfer_key_stands_out_while_one_is_open,
    a_new_page_is_drawn_in_the_very_next_frame,
    the_relays_come_before_the_first_page_and_do_not_outlive_the_firmware,
    a_damaged_table_stops_only_its_own_tank,
    a_tile_with_no_mass_shows_no_stale_level,
    sixteen_large_tanks,
)
