"""Writes random tanks' tables as sites do: `python -m host_tests.support.site_tables [COUNT]`.

The generator shares nothing with the reader. Each file comes with the rows that it holds, worked
out in fractions from its printed cells, and with what its installer would answer if asked.
"""

import io
import math
import random
import sys
from collections import Counter
from fractions import Fraction as F

from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration

INCH, GALLON = F("25.4"), F("3.785411784")
# Unit: millimetres or litres, and what it is called in English and in Russian.
UNITS = {
    "mm": (1, "mm|MM|millimetres|mms", "мм|миллиметры"),
    "cm": (10, "cm|CMS|centimeters|cm.", "см|сантиметры|см."),
    "m": (1000, "m|mtr|metres|Mtrs", "м|метры"),
    "in": (INCH, "in|inches|ins|INCH", "дюймы|дюйм"),
    "ft": (12 * INCH, "ft|feet", "футы|фут"),
    "ftin": (INCH, "ft-in|ft in|feet and inches|ft/in", "футы-дюймы|фут, дюйм"),
    "l": (1, "L|litres|LTRS|liters|lt", "л|литры|дм3|дм³|куб. дм"),
    "m3": (1000, "m3|m³|cu.m|CUM|cubic metres|m^3|cbm", "м3|м³|куб. м|м куб.|кубометры"),
    "kl": (1000, "KL|kilolitres", "кл|килолитры"),
    "gal": (GALLON, "gal|US gal|gallons|U.S. gallons|USG", "галлоны|гал. США"),
    "impgal": (F("4.54609"), "imp gal|Imp. gallons|UK gal", "англ. галлоны"),
    "bbl": (42 * GALLON, "bbl|barrels|BBLS", "баррели|барр."),
}
WORDS = {
    "level": (
        "Level|Dip|Height|Depth|Innage|Gauge height|H",
        "Уровень|Взлив|Высота|H|Уровень наполнения",
    ),
    "ullage": ("Ullage|Outage", "Пустота|Высота пустоты|Недолив"),
    "volume": ("Volume|Capacity|Contents|V|Quantity", "Объём|Вместимость|ОБЪЕМ|V|Ёмкость"),
    "number": ("No|#|Row|S.No", "№|№ п/п|Номер"),
    "increment": ("Increment|Difference|L/mm", "Коэффициент|Разность|Приращение"),
    "remark": ("Remarks|Notes", "Примечание"),
    "title": (
        "Tank {}|Dip chart of tank No. {}|Calibration table",
        "Резервуар № {}|РГС-{}|Градуировочная таблица",
    ),
    "footer": ("Signed|End of table|Sheet 1 of 1", "Поверитель|Подпись|Лист 1"),
    "belt": ("Course {}|Ring No. {}|{}th strake", "{}-й пояс|Пояс {}|Пояс № {}"),
    "full": ("FULL|Full|TANK FULL", "ПОЛНЫЙ|полн."),
    "reference": ("Reference height|Ref. gauge height", "Базовая высота|Высотный трафарет"),
    "thousand": (
        "thousand {}|'000 {}|x1000 {}|{} x 1000|1000 {}|10³ {}",
        "тыс. {}|10³ {}|{} × 1000|1000 {}",
    ),
    "units": ("Levels in {}, volumes in {}", "Уровень в {}, вместимость в {}"),
    "imperial": ("All capacities are in imperial gallons", "Объёмы даны в английских галлонах"),
    "appendix": (
        "Additions for each millimetre",
        "Средняя вместимость в пределах одного сантиметра",
    ),
    "net": ("Net|Usable", "Полезный|Нетто"),
    "trim": ("trim {}|heel {}", "дифферент {}|крен {}"),
}
LAYOUTS = "plain " * 6 + "belts appendix grid blocks bare_block ullage trim net beside stacked"
MUST_ASK = ("bare_block", "trim", "net", "beside", "stacked")


class Site:
    """One file. `rows` are in µm and µL; `answers` are what its installer knows."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.russian = rng.random() < 0.5
        self.layout = rng.choice(LAYOUTS.split())
        self.delimiter = rng.choice((",", ";", ";", "\t", "|", "aligned"))
        self.mark = rng.choice(".,") if self.delimiter != "," or rng.random() < 0.2 else "."
        self.group = rng.choice(("", "", " ", ",."[self.mark == ","]))
        self.level_unit = rng.choice(("mm", "cm", "cm", "m", "in", "ftin"))
        if self.layout in ("appendix", "grid"):
            self.level_unit = "cm"
        self.volume_unit = rng.choice(("l", "l", "m3", "m3", "kl", "gal", "impgal", "bbl"))
        self.scale = 1000 if self.volume_unit in ("l", "gal") and rng.random() < 0.2 else 1
        self.feet = rng.choice(("signs", "words", "dash", "point", "columns"))
        if self.layout not in ("plain", "belts", "ullage") and self.feet == "columns":
            self.feet = "signs"
        self.units_in = rng.choice(("heading",) * 4 + ("row", "title", "cells", "wrapped"))
        if self.layout not in ("plain", "belts") or self.level_unit == "ftin" or self.scale > 1:
            self.units_in = rng.choice(("heading", "heading", "row"))
        self.names = {unit: self._pick(UNITS[unit][1:]) for unit in UNITS}
        self.titles = [self.word("title").format(rng.randint(2, 75))] * rng.randint(0, 1)
        if self.volume_unit == "impgal" and rng.random() < 0.5:
            self.names["impgal"] = ("gallons", "галлоны")[self.russian]
            self.titles.append(self.word("imperial"))
        self.answers = {
            "level_unit": self.level_unit,
            "volume_unit": self.volume_unit,
            "comma": "decimal" if self.mark == "," else "thousands",
            "dot": "decimal" if self.mark == "." else "thousands",
            "volume_scale": str(self.scale),
        }
        self.printed = self._tank()
        size_l = UNITS[self.volume_unit][0] * self.scale
        self.rows = [
            (round(level * UNITS[self.level_unit][0] * 1000), volume * size_l * 10**6)
            for level, volume in self.printed
        ]
        self.data = self._encode(self._render(getattr(self, "_" + self.layout)()))

    def _pick(self, both):
        return self.rng.choice(both[self.russian].split("|"))

    def word(self, key):
        return self._pick(WORDS[key])

    def _tank(self):
        """Its levels and volumes, in the file's units and as they are printed."""
        rng, lying = self.rng, self.rng.random() < 0.5
        height = rng.uniform(1, 3.3) if lying else rng.uniform(3, 18)
        length, across = height * rng.uniform(1.2, 5.5), height * rng.uniform(0.35, 3.5)
        dead = rng.choice((0, 0, rng.uniform(0, 0.02)))

        def litres(mm):
            level = min(float(mm) / 1000, height)
            if not lying:
                return 1000 * math.pi / 4 * across**2 * (level + dead)
            angle = 2 * math.acos(1 - 2 * level / height)
            return 1000 * length * height**2 / 8 * (angle - math.sin(angle))

        steps = {"mm": (10, 25, 50, 100), "cm": (1, 2, 5, 10), "m": (F("0.05"), F("0.1"))}
        steps = steps.get(self.level_unit, (F(1, 2), F(3, 4), 1, F(3, 2), 2, 3, 6))
        if self.level_unit == "ftin" and self.feet == "point":
            steps = (1, 2, 3, 6)
        unit_mm = UNITS[self.level_unit][0]
        fitting = [s for s in steps if 20 <= height * 1000 / (s * unit_mm) <= 250] or steps[-1:]
        step = 1 if self.layout in ("appendix", "grid") else rng.choice(fitting)
        count = min(int(height * 1000 / (step * unit_mm)), 700)
        size_l = UNITS[self.volume_unit][0] * self.scale
        self.places = 3 if size_l >= 1000 else 2 if size_l > 100 else rng.choice((0, 0, 1))
        grain = 10**self.places
        levels = [F(step) * n for n in range(rng.choice((0, 0, 1)) * (step != 1), count + 1)]
        return [(n, F(round(litres(n * unit_mm) / size_l * grain), grain)) for n in levels]

    def decimal(self, value, places, grouped=True):
        text = f"{float(value):,.{places}f}".replace(",", "G").replace(".", self.mark)
        return text.replace("G", self.group if grouped else "")

    def _fraction(self, value):
        whole, rest = divmod(value, 1)
        return " ".join([str(whole)] * bool(whole or not rest) + [str(rest)] * bool(rest))

    def level(self, value):
        """Its cells."""
        if self.level_unit == "ftin":
            feet, inches = value // 12, self._fraction(value % 12)
            whole = inches if value % 12 >= 1 or not value % 12 else "0 " + inches
            return {
                "signs": [f"{feet}'-{inches}\""],
                "words": [f"{feet} ft {inches} in"],
                "dash": [f"{feet}-{whole}"],
                "point": [f"{feet}{self.mark}{int(value % 12):02d}"],
                "columns": [str(feet), inches],
            }[self.feet]
        text = self.decimal(value, 2 * (self.level_unit == "m"), self.russian)
        text = self._fraction(value) if self.level_unit == "in" else text
        return [text + (" " + self.names[self.level_unit]) * (self.units_in == "cells")]

    def volume(self, value):
        unit = (" " + self.names[self.volume_unit]) * (self.units_in == "cells")
        return self.decimal(value, self.places) + unit

    def headings(self, role="level"):
        """For the level's columns and the volume's: a name and a unit each."""
        volume = self.names[self.volume_unit]
        volume = self.word("thousand").format(volume) if self.scale > 1 else volume
        units = [self.names[self.level_unit]]
        if self.level_unit == "ftin" and self.feet == "columns":
            units = [self.names["ft"], self.names["in"]]
        name = self.word(role)
        return [(name, unit) for unit in units], (self.word("volume"), volume)

    def heading_rows(self, columns):
        if self.units_in == "row":
            return [[name for name, _ in columns], [unit for _, unit in columns]]
        if self.units_in in ("title", "cells"):
            return [[name for name, _ in columns]]
        form = self.rng.choice(("{} ({})", "{}, {}", "{} [{}]"))
        form = "{},\n{}" if self.units_in == "wrapped" and self.delimiter in ",;\t" else form
        return [[form.format(*each) if each[1] else each[0] for each in columns]]

    def _plain(self, role="level", top=None, between=None):
        rng, (levels, volume) = self.rng, self.headings(role)
        numbered, swapped, stepped, remarked = (rng.random() < 0.25 for _ in range(4))
        remarked = remarked and self.delimiter != "aligned"

        def row(number, level, volume, step, remark):
            pair = [volume, *level] if swapped else [*level, volume]
            return [number] * numbered + pair + [step] * stepped + [remark] * remarked

        named = [(self.word(key), "") for key in ("number", "increment", "remark")]
        lines, last = self.heading_rows(row(named[0], levels, volume, *named[1:])), 0
        if self.units_in == "title":
            self.titles.append(self.word("units").format(levels[0][1], volume[1]))
        printed = self.printed[:: rng.choice((1, 1, 1, -1))]
        for index, (level, value) in enumerate(printed):
            if between and index % 15 == between:
                lines.append([self.word("belt").format(4 + index // 15)])
            step = self.decimal(abs(value - last) * bool(index), self.places)
            cells = self.level(level if top is None else top - level)
            lines.append(
                row(str(index + 1), cells, self.volume(value), step, "pipe" * (index == 9))
            )
            last = value
        if printed[0] < printed[-1] and top is None and rng.random() < 0.2:
            above = self.level(2 * printed[-1][0] - printed[-2][0])
            lines.append(row(str(len(printed) + 1), above, self.word("full"), "", ""))
        self.answers.update(level_column=numbered + swapped + 1)
        self.answers.update(volume_column=numbered + 1 + len(levels) * (not swapped))
        return lines

    def _belts(self):
        return self._plain(between=self.rng.choice((14, 15)) % 15 or 7)

    def _ullage(self):
        top = self.printed[-1][0] + 2 * (self.printed[1][0] - self.printed[0][0])
        self.answers["reference_height_mm"] = str(float(top * UNITS[self.level_unit][0]))
        if self.rng.random() < 0.8:
            height = f"{top // 12} ft {self._fraction(top % 12)} in"
            if self.level_unit != "ftin":
                height = self.level(top)[0] + " " + self.names[self.level_unit]
            self.titles.append(f"{self.word('reference')}: {height}")
        else:
            self.layout = "ullage with no reference"
        return self._plain("ullage", top)

    def _pairs(self, printed):
        return [[*self.level(level), self.volume(volume)] for level, volume in printed]

    def _two_headings(self, times=1):
        levels, volume = self.headings()
        self.answers.update(level_column=1, volume_column=2)
        return self.heading_rows([*levels, volume] * times)

    def _appendix(self):
        step = self.printed[11][1] - self.printed[10][1]
        rows = [[str(mm), self.volume(step * mm / 10)] for mm in range(1, 10)]
        heading = [f"{self.word('level')}, {self.names['mm']}", self.word("volume")]
        body = self._two_headings() + self._pairs(self.printed)
        return [*body, [], [self.word("appendix")], heading, *rows]

    def _grid(self):
        in_tens, (_, volume) = self.rng.random() < 0.5, self.headings()
        corner = f"{self.word('level')}, {self.names['cm']}"
        if in_tens:
            corner = self._pick(("dm \\ cm|tens of cm|dm/cm", "дм \\ см|десятки см|дм/см"))
            self.answers["level_unit"] = "dm"
        self.titles.append(", ".join(volume))
        lines = [[corner, *"0123456789"]]
        for start in range(0, len(self.printed), 10):
            volumes = [self.volume(volume) for _, volume in self.printed[start : start + 10]]
            lines.append([str(start // 10 if in_tens else start), *volumes])
        return lines

    def _blocks(self, headed=True):
        rows, count = self._pairs(self.printed), self.rng.choice((2, 3)) if headed else 2
        height = -(-len(rows) // count)
        self.answers["blocks"] = "all"
        body = [sum(rows[n::height], []) for n in range(height)]
        return self._two_headings(count if headed else 1) + body

    def _bare_block(self):
        return self._blocks(headed=False)

    def _rivals(self, names, volumes_of, right):
        levels, (name, unit) = self.headings()
        self.answers.update(level_column=1, volume_column=right + 2)
        columns = [(f"{name} {each}".strip(), unit) for each in names]
        if self.units_in == "heading" and self.rng.random() < 0.5:
            columns[1:] = [(each or name, "") for each in names[1:]]
        rows = [[*self.level(h), *map(self.volume, volumes_of(v))] for h, v in self.printed]
        return self.heading_rows([*levels, *columns]) + rows

    def _trim(self):
        shift, word = self.printed[-1][1] / 50, self.word("trim")
        names = [word.format(n) for n in ("-1", "0", "+1")]
        return self._rivals(names, lambda v: (max(0, v - shift), v, v + shift), 1)

    def _net(self):
        dead = self.printed[2][1]
        return self._rivals([self.word("net"), ""], lambda v: (max(0, v - dead), v), 1)

    def _beside(self):
        names = [("tank {}", "резервуар {}")[self.russian].format(n) for n in (1, 2)]
        return self._rivals(names, lambda v: (v, v * F(7, 5)), 0)

    def _stacked(self):
        tables = [self.printed, [(level, volume * F(4, 3)) for level, volume in self.printed]]
        self.answers["part"] = part = self.rng.choice((1, 2))
        lines = []
        for number, printed in enumerate(tables[:: 3 - 2 * part], 1):
            name = ("Tank {}", "Резервуар {}")[self.russian].format(number)
            lines += [[name], *self._two_headings(), *self._pairs(printed), []]
        return lines

    def _render(self, lines):
        rng, delimiter = self.rng, self.delimiter
        lines = [[title] for title in self.titles] + [[]] * rng.randint(0, 1) + lines
        lines += [[], [self.word("footer")]] * rng.randint(0, 1)
        if delimiter == "aligned":
            table = [line for line in lines if len(line) > 1]
            widths = [max(len(r[n]) for r in table if r[n:]) for n in range(max(map(len, table)))]
            align = rng.choice((str.ljust, str.rjust))
            return [
                "   ".join(map(align, line, widths)) if line[1:] else "".join(line)
                for line in lines
            ]
        indent = rng.choice((0, 0, 0, 2)) * (delimiter != "|")
        width = max(map(len, lines)) * rng.randint(0, 1)  # a spreadsheet pads every row
        for name in ("level_column", "volume_column"):
            self.answers[name] = self.answers.get(name, 0) + indent

        def quoted(cell):
            is_special = any(sign in cell for sign in (delimiter, "\n")) or '"' in cell and width
            return '"' + cell.replace('"', '""') + '"' if is_special else cell

        padded = [[""] * indent + line + [""] * (width - len(line)) for line in lines]
        return [delimiter.join(map(quoted, line)) for line in padded]

    def _encode(self, lines):
        text = self.rng.choice(("\n", "\r\n")).join(lines) + "\n"
        try:
            return text.encode(self.rng.choice(("utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866")))
        except UnicodeError:
            return text.encode("utf-8")

    def answer(self, question):
        """As its installer would: one of the candidates, if there are any."""
        known = {name: str(value) for name, value in self.answers.items()}
        for candidate in getattr(question, "candidates", ()):
            answers = candidate["answers"]
            is_whole = (
                "blocks" in answers or "blocks" not in known or question.code != "ask_columns"
            )
            if answers.items() <= known.items() and is_whole:
                return answers
        name = question.code[len("ask_") :] + "_mm" * (question.code == "ask_reference_height")
        return {name: known[name]} if name in known else {}

    def is_held_by(self, table):
        """A microlitre is the table's last digit."""
        rows = [(table.levels_um[n], table.volumes[n] * table.unit_ul) for n in range(len(table))]
        return len(rows) == len(self.rows) and all(
            a[0] == b[0] and abs(a[1] - b[1]) <= 1 for a, b in zip(rows, self.rows, strict=True)
        )


def outcome(site):
    """One of "read", "asked", "misread", or the code of a refusal."""
    answers = {}
    for asked in range(6):
        try:
            table = jobs.finish(calibration.read(lambda: io.BytesIO(site.data), answers))[0]
            return "misread" if not site.is_held_by(table) else "asked" if asked else "read"
        except Refusal as refusal:
            if not refusal.code.startswith("ask_"):
                return refusal.code
            answers |= site.answer(refusal)
    return "asked in vain"


def study(seeds):
    """The count of each outcome, for files that can settle all and for those that cannot."""
    counts = {True: Counter(), False: Counter()}
    for site in map(Site, seeds):
        can_settle = site.layout not in (*MUST_ASK, "ullage with no reference")
        counts[can_settle][outcome(site)] += 1
    return counts


if __name__ == "__main__":
    for can_settle, found in study(range(int((*sys.argv, 10_000)[1]))).items():
        print("The file settles all:" if can_settle else "It cannot:", dict(found))
