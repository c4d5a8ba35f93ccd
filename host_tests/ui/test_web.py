"""The web view in Chromium. With SHOTS=FOLDER it leaves its pictures there."""

import os
import re
import signal

import pytest
from playwright.sync_api import expect, sync_playwright

from host_tests.device.linked import ODD_NAME
from host_tests.support import browser, peers, runtimes

pytestmark = [pytest.mark.slow, browser.needs_chromium]

expect.set_options(timeout=20_000)
NO_STORAGE = (
    """Object.defineProperty(window, "localStorage", {get() { throw new DOMException("no") }})"""
)


class Visit:
    def __init__(self, chromium, port, **options):
        self.address, self.errors, self.titles = f"http://127.0.0.1:{port}/", [], {}
        self.port = port
        login = {"username": "a", "password": "open sesame"}
        self.context = chromium.new_context(locale="en-GB", http_credentials=login, **options)
        self.context.on("request", self._note_request)
        self.context.on("weberror", lambda error: self.errors.append(error.error))

    def _note_request(self, request):
        if not request.url.removeprefix("blob:").startswith(self.address):
            self.errors.append(request.url)

    def open(self, place=""):
        self.page = self.context.new_page()
        self.page.goto(self.address + place)
        return self.page

    def look(self, name, *texts):
        page, view = self.page, self.page.locator("body")
        for text in texts:
            expect(view).to_contain_text(text)
        assert not re.search(r"undefined|NaN|null|false|\b[a-z]+[._][a-z]+", view.inner_text())
        assert not page.locator("img, h2 b, #site i").count()
        self.titles[name] = page.title()
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 740})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            if "SHOTS" in os.environ:
                page.screenshot(path=f"{os.environ['SHOTS']}/{name}-{width}.png", full_page=True)

    def download(self, text="Download CSV"):
        with self.page.expect_download() as download:
            self.page.get_by_text(text, exact=True).click()
        return download.value.path().read_text("utf-8-sig")

    def press_until(self, text):
        """Tab to it, and press Enter."""
        for _ in range(40):
            self.page.keyboard.press("Tab")
            if self.page.evaluate("document.activeElement.innerText").startswith(text):
                return self.page.keyboard.press("Enter")
        raise AssertionError("the keyboard does not reach " + text)


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        yield browser.launch(playwright)


@pytest.fixture
def site(chromium, tmp_path, request):
    """A panel, and a visit to it."""
    port, more = peers.free_port(), getattr(request, "param", {})
    web = {"web": "yes", "web_port": str(port), "web_password": "open sesame"}
    visit = Visit(chromium, port, has_touch=True)
    with peers.linked_panel(runtimes.BEST, tmp_path, web=web, **more) as order:
        yield order, visit
        visit.context.close()
    assert not visit.errors


def test_a_visit_by_phone_and_by_desktop(site):
    order, visit = site
    visit.context.add_init_script(NO_STORAGE)
    page = visit.open()
    visit.look("depot", ODD_NAME, "400 000 kg", "6 125.4 mm", "Free room: 500.0 m³", "is still")
    expect(page.locator("#site")).to_have_text("<i>North</i>")
    page.route("**/tanks.csv*", lambda route: route.fulfill(status=202), times=1)  # not ready yet
    assert ";6125.4;" in visit.download()
    order("hour")
    page.get_by_role("heading", name="T1").click()
    page.get_by_text("Day", exact=True).click()
    expect(page.locator("path")).to_have_attribute("d", re.compile("L"))
    box = page.locator(".chart").bounding_box()
    page.locator(".chart").tap(position={"x": box["width"] - 3, "y": 50})
    expect(page.locator("output")).to_have_text(re.compile(r"2026-12-20 \d\d:00 · 6\s125.4\smm"))
    visit.look("tank", "9.75 °C", "Volume at 15 °C")
    page.locator(".chart").hover(position={"x": 3, "y": 50})
    expect(page.locator("output")).to_have_text(re.compile(r"2026-12-19 \d\d:00 · – – –"))
    assert visit.download().endswith(';"T1";6125.4\n')

    order("ticket")
    page.get_by_text("Tickets").click()
    visit.look("tickets", "90 032 kg", "<img src=x>", "Receipt", "№ 2")
    page.locator("[name=tank]").select_option(label="T1")
    page.locator("[name=product]").select_option("Diesel")
    expect(page.locator("a.card")).to_have_count(1)
    page.get_by_label("CSV files with commas").check()
    listed = visit.download()
    assert ",90032," in listed and listed.count("\n") == 2
    page.locator("a.card").click()
    visit.look("act", "Act of receipt № 1", "90.032 t", "Diesel", "Taken over by")
    page.evaluate("() => { window.print = () => document.title = 'printed' }")
    page.get_by_text("Print", exact=True).click()
    assert page.title() == "printed"
    page.get_by_text("Back").click()
    page.locator("[name=day]").fill("2026-12-01")
    visit.look("filtered", "No ticket matches")

    order("inventory")
    page.get_by_text("Documents").click()
    page.locator("a.card").first.click()
    visit.look("shift", "Shift report", "not over yet", "90.032")
    page.go_back()
    page.get_by_text("Inventories").click()
    visit.look("papers", "Inventory act: draft")
    page.locator("a.card").click()
    visit.look("inventory", "This is a draft", "400.000")
    page.goto(visit.address + "papers/ticket?n=99")
    visit.look("no-paper", "The journal has no such record")

    page.goto(visit.address + "#balance")
    page.get_by_text("This month").click()
    visit.look("balance", "The whole depot", "Opening stock", "400 000 kg")
    assert '"The whole depot"' in visit.download()
    page.get_by_text("Open to print").click()
    visit.look("balance-paper", "Drawn up by", "400.000")
    page.go_back()
    page.get_by_text("Русский").click()
    order("silent 3")
    order("leap 2")
    page.get_by_text("Тревоги").click()
    visit.look("alarms-ru", "T3: ", "не квитирована", "проверьте питание")
    page.locator("nav a").first.click()
    visit.look("depot-ru", "6 125,4 мм", "– – –", "сомнени", "Уровень: ", "питание и кабель")
    assert "400 000" not in page.locator("main").inner_text().replace("\u00a0", " ")
    page.get_by_role("heading", name=ODD_NAME).click()
    visit.look("tank-ru", "Объём")
    assert "±" not in page.locator("main").inner_text()
    titles = [title for name, title in visit.titles.items() if name != "filtered"]
    assert len(set(titles)) == len(titles)


def test_by_keyboard_nothing_is_lost_as_figures_change_and_a_hung_panel_shows_none(site):
    order, visit = site
    order("hour")
    page = visit.open()
    visit.look("depot", "T3")
    visit.press_until("T3")
    visit.look("tank", "Trends", "5 000.0 mm")
    page.locator(".chart").focus()
    page.keyboard.press("End")
    expect(page.locator("output")).to_contain_text("5 000.0 mm")
    page.evaluate("getSelection().selectAllChildren(document.querySelector('.figures .dim'))")
    state = "[scrollY, document.activeElement.className, getSelection().toString()]"
    before = page.evaluate(state)
    box = page.get_by_text("Week").bounding_box()
    order("lose 3")
    expect(page.locator(".tank")).to_contain_text("4 996.0 mm")
    assert page.evaluate(state) == before and before[0] and before[1:] == ["chart", "Net mass"]
    page.mouse.move(box["x"] + 9, box["y"] + 9)
    page.mouse.down()
    order("lose 3")
    expect(page.locator(".tank")).to_contain_text("4 992.0 mm")
    page.mouse.up()
    expect(page).to_have_url(re.compile("week$"))

    visit.press_until("Balance")
    expect(page.locator("section.card").nth(1)).to_contain_text(re.compile("^T3.*A loss"))
    os.kill(order.pid, signal.SIGSTOP)
    expect(page.locator("#offline")).to_be_visible(timeout=11_000)
    expect(page.locator("main")).to_be_empty()
    os.kill(order.pid, signal.SIGCONT)
    expect(page.locator("main")).to_contain_text("The whole depot")


@pytest.mark.parametrize("site", [{"sockets": 4}], indirect=True)
def test_ten_viewers_share_three_sockets(site, chromium):
    order, visit = site
    order("hour")
    visits, statuses = [Visit(chromium, visit.port) for _ in range(10)], set()
    places = [f"#tank/{1 + n % 3}/level_mm/{span}" for n, span in enumerate(["month", "week"] * 3)]
    places += ["#tank/1/gross_kg/month", "#balance/month", "#balance/month", "#balance/year"]
    pages = [each.context.new_page() for each in visits]
    for page, place in zip(pages, places, strict=True):
        page.on("response", lambda reply: statuses.add(reply.status))
        page.evaluate("place => { location.href = place }", visit.address + place)
    for page in pages:
        expect(page.locator(".chart, section.card .figures").first).to_be_visible()
        expect(page.locator("#offline")).to_be_hidden()
    assert statuses <= {200, 202, 401} and order("state web")["state"] == "listening"
    for each in visits:
        each.context.close()
        assert not each.errors
