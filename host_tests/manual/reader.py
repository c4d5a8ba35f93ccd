"""A reader who does a guide's tasks on the simulated panel, knowing nothing but the guide's text.

docs/development/contributing.md says how a step must be written for it.
"""

import asyncio
import contextlib
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from host_tests.device import inspection
from host_tests.device.driver import Driver
from host_tests.manual.depot import Depot
from host_tests.support.runtimes import ROOT
from tankpanel.tools.cli.main import main
from tankpanel.tools.sim import demo, history, png
from tankpanel.ui.toolkit.theme import HEADER

GUIDES = ("first-hour", "operator", "installer", "metrologist")
_ROLES = {"оператора": "operator", "наладчика": "installer", "метролога": "metrologist"}
_MINUTES = {"one": 1, "two": 2, "five": 5, "одну": 1, "две": 2, "пять": 5}
_SIGNS = re.compile(
    r"```sh\n(?P<commands>.*?)```"
    r"|<!-- (?P<outside>.*?) -->"
    r"|!\[[^]]*\]\((?P<picture>[^)]*)\)"
    r"|<kbd>(?P<strip>.*?)</kbd>"
    r"|\*\*(?P<key>.*?)\*\*"
    r"|`(?P<typed>.*?)`"
    r"|[“«](?P<seen>.*?)[”»]"
    rf"|(?:the (?=\w+'s PIN)|PIN )(?P<pin>{'|'.join([*demo.PINS, *_ROLES])})"
    r"|(?P<status>[Tt]ap the status line|строку состояния)"
    r"|(?:Wait|Выждать) (?P<minutes>\w+) (?:minute|минут)",
    re.DOTALL,
)


def page_of(language, guide):
    return ROOT / "docs" / "guides" / language / (guide + ".md")


def tasks_of(page):
    """The title and the text of each part that has numbered steps."""
    parts = re.findall(r"(?ms)^#{2,3} (.*?)\n(.*?)(?=^#{2,3} |\Z)", page.read_text("utf-8"))
    return [(title, text) for title, text in parts if steps_of(text)]


def steps_of(task):
    return re.findall(r"(?m)^\d+\. .*\n(?:\n? {4}.*\n)*", task)


class Reader(Driver):
    """The folder in which commands run is the stick, with the manual's example files on it."""

    def __init__(self, folder, language, page, takes_pictures):
        super().__init__(folder, language)
        self.page, self.takes_pictures, self.depot = page, takes_pictures, Depot(self)
        self.desk, self.printed = Path(self.stick.root), ""
        shutil.copytree(ROOT / "docs" / "examples", self.desk)

    async def begin(self):
        if self.page.stem != "first-hour":
            await history.write(self.files, self.clock.now())
        self.devices.update(demo.farm())
        self.boot()
        await self.run(3)
        await self.start()

    async def do(self, title, task):
        for step in steps_of(task):
            for sign in _SIGNS.finditer(step):
                try:
                    await getattr(self, "_" + sign.lastgroup)(sign[sign.lastgroup])
                except AssertionError as error:
                    raise AssertionError(f"{title}\n{step}at {sign[0]}: {error}") from None
        if self.page.stem != "first-hour":  # there each part goes on from the one before
            await self.home()
            self.panel.access.log_out()
            await self.scan()

    async def _key(self, path):
        """A key by its whole name, or else the first line that has these words, the banner last."""
        self.printed = ""
        for name in path.split(" → "):
            found = await self._search(lambda name=name: self._targets(name, True)[-1:])
            if not found:
                while await self._turn("↑"):
                    pass
                found = await self._search(lambda name=name: self._targets(name, False))
                found.sort(key=lambda target: inspection.area_of(target)[1] < HEADER)
            assert found, ("nothing to tap", name, self.texts())
            await self._press(found[0])

    async def _typed(self, text):
        assert self.app.page.on_key, ("nowhere to type", self.texts())
        for letter in text + "\n":
            self.app.press(letter)
        await self.settle()

    async def _pin(self, role):
        await self.see("log_in")
        await self._typed(demo.PINS[_ROLES.get(role, role)])

    async def _seen(self, text):
        """In what the last command printed, or on the screen."""
        if self.printed:
            assert text in self.printed, self.printed
            return

        def is_shown():
            return any(text in " ".join(shown.split()) for shown in self.texts())

        assert await self._search(is_shown), ("not shown", self.texts())

    async def _status(self, _):
        marks = [self.t(key) for key in self.t.phrases if key.startswith("quality.")]
        lines = [target for mark in marks for target in self._targets(mark, False)]
        assert lines, ("no status line", self.texts())
        await self._press(lines[-1])

    async def _minutes(self, count):
        await self.depot.wait(_MINUTES[count])

    async def _strip(self, name):
        self.depot.press(name)

    async def _outside(self, words):
        action, *details = words.split()
        await getattr(self.depot, action)(*details)

    async def _picture(self, name):
        if self.takes_pictures:
            path = self.page.parent / name
            path.parent.mkdir(parents=True, exist_ok=True)
            self.frame()
            png.save(path, png.to_rgb(self.display.pixels, self.display.size))

    async def _commands(self, lines):
        for line in lines.replace("\\\n", " ").strip().splitlines():
            program, *words = shlex.split(line)
            assert program == "tankpanel", line
            if words[0] == "sim":
                self._simulate(words)
                continue
            with contextlib.chdir(self.desk), contextlib.redirect_stdout(io.StringIO()) as out:
                status = await asyncio.to_thread(main, words)
            self.printed = out.getvalue()
            assert status == 0, (line, self.printed)

    def _simulate(self, words):
        """The command must run. Then this reader's panel stands in for its window."""
        command = [Path(sys.executable).with_name("tankpanel"), *words, "--headless"]
        command += ["--seconds", "0.1", "--screenshot", "screen.png"]
        subprocess.run(command, cwd=self.desk, check=True, capture_output=True)
        if "--data" in words:
            media = self.desk / words[words.index("--data") + 1] / "media"
            assert media.is_dir()
            self.stick.root = str(media)


async def _read(reader):
    await reader.begin()
    try:
        for title, task in tasks_of(reader.page):
            await reader.do(title, task)
    finally:
        await reader.stop()


def read(language, guide, folder, takes_pictures=False):
    asyncio.run(_read(Reader(folder, language, page_of(language, guide), takes_pictures)))
