"""Works the panel as a finger would, through LVGL's pointer, and inspects every screen it meets."""

import asyncio

from host_tests.device import inspection
from host_tests.device.rig import Rig
from tankpanel.board_configs.start import Firmware
from tankpanel.firmware.supervision import describe
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.display import MemoryDisplay

_FRAME_MS = 35  # just over LVGL's own period for reading the pointer and for drawing
_displays = {}  # one of each size, kept: deleting a display is very slow under CPython


def display_of(size):
    if size not in _displays:
        _displays[size] = MemoryDisplay(*size)
    return _displays[size]


class Driver(Rig):
    def __init__(self, folder, language="ru", palette="day", size=(800, 480), on_shot=None):
        self.display = display_of(size)
        self.display.display.set_default()
        self.on_shot = on_shot
        self.inspecting = True
        self.taps = 0
        self._looks = {"language": language, "theme": palette}
        self._task = self._error = None
        super().__init__(folder)
        self._inspector = inspection.Inspector()

    def make_panel(self):
        self.firmware = Firmware(self.board, self.display.size)
        self.app, self.t = self.firmware.app, self.firmware.app.t
        self.app.prefer(**self._looks)
        return self.firmware.panel

    async def _navigate(self):
        try:
            await self.app.navigate()
        except Exception as error:
            self._error = describe(error)

    async def start(self):
        self._task = asyncio.create_task(self._navigate())
        await self.settle()

    async def stop(self):
        self._task.cancel()
        await asyncio.sleep(0)

    async def restart(self):
        """A power cut: nothing survives but the files and the tanks."""
        await self.stop()
        self.boot()
        await self.run(1)
        await self.start()

    def frame(self):
        self.clock.advance(_FRAME_MS)
        self.app.frame()

    async def settle(self):
        """Until the screen waits for a tap again."""
        for _ in range(2_000_000):
            await asyncio.sleep(0)
            assert not self._error, self._error
            if self.app.waiting:
                self.frame()
                if self.app.waiting:
                    break
            self.clock.advance(1)
        assert self.app.waiting, "the screen never came back"
        assert not self.firmware.supervisor.crash_count, "a callback raised"
        assert not self.t.missing, self.t.missing
        if self.inspecting:
            faults = self._inspector.faults()
            assert not faults, (faults, self.texts())

    async def scan(self, cycles=1, step_s=1):
        await self.run(cycles, step_s)
        await self.settle()

    def texts(self):
        labels = [
            inspection.text_of(obj) for obj, _ in inspection.visible() if inspection.is_label(obj)
        ]
        return [text for text in labels if text]

    def phrase(self, key, **details):
        return self.t(key, **details) if key in self.t.phrases else key

    def _targets(self, text, exact):
        found = []
        for obj, target in inspection.visible():
            if target and inspection.is_label(obj):
                shown = inspection.text_of(obj)
                if shown in (text, "✓ " + text) or not exact and text in shown:
                    found.append(target)
        return found

    async def touch(self, x, y):
        self.taps += 1
        for down in (True, False):
            self.display.finger = (x, y, down)
            self.frame()
        await self.settle()

    async def hold(self, *points):
        for x, y in points:
            self.display.finger = (x, y, True)
            self.frame()

    async def drag(self, start, end):
        await self.hold(start, end)
        await self.touch(*end)

    async def _press(self, target):
        x1, y1, x2, y2 = inspection.area_of(target)
        await self.touch((x1 + x2) // 2, (y1 + y2) // 2)

    async def _turn(self, arrow):
        keys = self._targets(arrow, True)
        if keys:
            await self._press(keys[0])
        return bool(keys)

    async def _search(self, find):
        """Turn a list's pages until `find()` gives something."""
        for arrow in ("↓", "↑"):
            for _ in range(80):
                if find():
                    return find()
                if not await self._turn(arrow):
                    break
        return find()

    async def tap(self, *keys, exact=True):
        """Tap phrases by their keys, or literal texts."""
        for key in keys:
            text = self.phrase(key)
            found = await self._search(lambda text=text: self._targets(text, exact))
            assert found, ("nothing to tap", text, self.texts())
            await self._press(found[-1])

    async def see(self, *keys, **details):
        for key in keys:
            text = self.phrase(key, **details)
            found = await self._search(
                lambda text=text: any(text in shown for shown in self.texts())
            )
            assert found, ("not shown", text, self.texts())

    async def see_number(self, text):
        await self.see(self.t.digits(text))

    async def read_all(self):
        """Turn every page of a list, so that each is inspected."""
        while await self._turn("↓"):
            pass

    async def back(self, times=1):
        await self.tap(*["←"] * times)

    async def home(self):
        while self.app.page.can_go_back:
            assert not self._targets(self.t("discard"), True), "a form is left unsaved"
            await self.back()

    async def number(self, text):
        """Type on the number pad, and enter."""
        inspecting, self.inspecting = self.inspecting, False
        await self.tap(*[{".": self.t.decimal("."), "-": "±"}.get(key, key) for key in text])
        self.inspecting = inspecting
        await self.tap("enter")

    async def text(self, text):
        """Type capitals and digits on the keyboard, changing its layout as needed."""
        for letter in text:
            if not self._targets(letter, True):
                await self.tap("ABC" if self._targets("ABC", True) else "АБВ")
            await self._press(self._targets(letter, True)[-1])
        await self.tap("enter")

    async def pin(self, role):
        await self.see("log_in")
        await self.number(demo.PINS[role])

    async def fill(self, fields, texts):
        """Enter texts into an open form, each by the editor of its field."""
        for field in fields:
            value, kind = texts.get(field.name), type(field).__name__
            if value is None:
                continue
            await self.tap(self.t.label(field.name))
            if kind == "Rows":
                for row in value:
                    await self.tap("add")
                    await self.fill(field.fields, row)
                    await self.tap("done")
                await self.tap("done")
            elif kind == "Series":
                for part in value.split():
                    await self.tap("add")
                    await self.number(part)
                await self.tap("done")
            elif kind == "Choice":
                await self.tap(self.t.choice(field.name, value))
            elif kind in ("TableName", "Reference"):
                await self.tap(value)
            else:
                await (self.text if hasattr(field, "longest") else self.number)(value)

    def shot(self, name):
        if self.on_shot:
            self.frame()
            self.on_shot(name, self.display)
