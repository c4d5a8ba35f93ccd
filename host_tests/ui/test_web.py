"""The web view in Chromium. With SHOTS=FOLDER it leaves its pictures there."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from host_tests.device.linked import ODD_NAME
from host_tests.support import peers, runtimes

pytestmark = pytest.mark.slow

CHROMIUM = shutil.which("chromium")
QUIET = (
    "--disable-background-networking --disable-component-update --disable-quic --no-proxy-server"
)
expect.set_options(timeout=20_000)


@pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
def test_a_visit_by_phone_and_by_desktop(tmp_path):
    port, requests, errors = peers.free_port(), [], []
    web = {"web": "yes", "web_port": str(port), "web_password": "open sesame"}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET.split())
        page = browser.new_page(
            locale="en-GB", http_credentials={"username": "a", "password": "open sesame"}
        )
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        view = page.locator("main")

        def look(name, *texts):
            for text in texts:
                expect(view).to_contain_text(text)
            assert not re.search(r"undefined|NaN|null|\b[a-z]+[._][a-z]+", view.inner_text())
            assert not page.locator("img, h2 b, #site i").count()
            for width in (1280, 360):
                page.set_viewport_size({"width": width, "height": 740})
                assert page.evaluate("document.documentElement.scrollWidth") <= width
                if "SHOTS" in os.environ:
                    page.screenshot(
                        path=f"{os.environ['SHOTS']}/{name}-{width}.png", full_page=True
                    )

        with peers.linked_panel(runtimes.BEST, tmp_path, web=web) as order:
            page.goto(f"http://127.0.0.1:{port}/")
            look("depot", ODD_NAME, "400 000 kg", "6 125.4 mm")
            expect(page.locator("#site")).to_have_text("<i>North</i>")
            order("hour")
            page.get_by_role("heading", name="T1").click()
            page.get_by_text("Day").click()
            expect(page.locator("path")).to_have_attribute("d", re.compile("L"))
            look("tank", "9.75 °C", "Volume at 15 °C")
            page.get_by_text("Tickets").click()
            look("tickets", "90 032 kg", "<img src=x>", "Receipt")
            with page.expect_download() as download:
                page.get_by_text("Download CSV").click()
            assert b";90032;" in download.value.path().read_bytes()
            page.get_by_text("Balance").click()
            page.get_by_text("This month").click()
            look("balance", "The whole depot", "Opening stock", "400 000 kg")
            page.get_by_text("RU", exact=True).click()
            order("silent 3")
            order("leap 2")
            page.get_by_text("Тревоги").click()
            look("alarms-ru", "T3: ", "не квитирована")
            page.locator("nav a").first.click()
            look("depot-ru", "6 125,4 мм", "– – –", "сомнени")
            assert "400 000" not in view.inner_text().replace("\u00a0", " ")
            page.get_by_role("heading", name=ODD_NAME).click()
            look("tank-ru", "Объём")
        expect(page.locator("#offline")).to_be_visible()
        expect(view).to_be_empty()
        browser.close()
    assert not errors and all(url.startswith(f"http://127.0.0.1:{port}/") for url in requests)
