"""How a table's file was read, what is asked of it, and what is odd about it: in words."""

from ...calc.calibration import UM
from ...calc.fixed import ONE, to_text
from ...firmware.sheets import sense

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.fixed import Fixed
    from ...firmware.sheets.calibration import Reading
    from ...firmware.sheets.types import Aside, Candidate, Doubt
    from .words import Words


def size(t: "Words", table: "Table") -> str:
    return t(
        "table_size",
        level=t.digits(to_text(table.top_mm, 0)),
        volume=t.number("volume_m3", sense.capacity_m3(table)),
        value=t.digits(to_text(sense.diameter_mm(table), 0)),
    )


def doubt(t: "Words", table: "Table", found: "Doubt") -> str:
    code, figure = found
    value = t.digits(to_text(figure or 0, int(code == "last_volume")))
    return t("odd." + code, value=value, level=t.digits(to_text(table.top_mm, 0)))


def _listed(numbers: list[int]) -> str:
    is_run = len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    return f"{numbers[0]}–{numbers[-1]}" if is_run else ", ".join(map(str, numbers))


def span(aside: "Aside") -> str:
    first, last = aside["first"], aside["last"]
    return f"{first}–{last}" if last > first else str(first)


def _column(t: "Words", numbers: list[int], label: str, unit: str, scale: "Fixed") -> str:
    text = t("column", text=_listed(numbers)) + f" “{label[:60]}”" * bool(label) + ": " + unit
    return text + (" × " + t.digits(to_text(scale))) * (scale != ONE)


def facts(t: "Words", reading: "Reading") -> list[tuple[str, str]]:
    """How a file was read, as labels and texts. The caller lists the lines that were not used."""
    plan, (level_label, volume_label) = reading.plan, reading.labels
    units = [plan.level_unit] + ([plan.minor[1]] if plan.minor else [])
    level = _column(
        t,
        reading.level_columns,
        level_label,
        " + ".join([t.choice("unit", unit) for unit in units]),
        plan.level_scale,
    )
    unit = t.choice("unit", plan.volume_unit)
    volume = _column(t, reading.volume_columns, volume_label, unit, plan.volume_scale)
    found = [(t("level_mm" if plan.reference_um is None else "ullage"), level)]
    if plan.reference_um is not None:
        name = "reference_height_mm"
        found.append((t(name), t.quantity(name, plan.reference_um * UM)))
    found.append((t("volume_m3"), volume))
    if reading.unused_columns:
        found.append((t("columns_not_used"), _listed(reading.unused_columns)))
    return found + [(t("lines_used"), str(reading.lines_used))]


def candidate(t: "Words", found: "Candidate") -> tuple[str, str]:
    """What it is called, and a few of its rows."""
    answers, names = found["answers"], []
    if "level_column" in answers:
        pair = answers["level_column"] + " → " + answers["volume_column"]
        names.append(t("columns", text=pair))
    if "part" in answers:
        names.append(t("table_number", count=answers["part"]))
    for name, text in sorted(answers.items()):
        if name in ("comma", "dot"):
            names.append(t(name) + ": " + t.choice(name, str(text)))
        elif name in ("level_unit", "blocks"):
            names.append(t.choice(name, str(text)))
        elif name.endswith("_scale"):
            names.append(t(name) + " " + t.digits(str(text)))
    rows = found["rows"]
    if not ("level_column" in answers or "part" in answers):  # they are in millimetres and m³
        pairs = [row.split(" → ") for row in rows]
        rows = [
            t.with_unit("level_mm", t.digits(a)) + " → " + t.with_unit("volume_m3", t.digits(b))
            for a, b in pairs
        ]
    title = ", ".join(names) + (": " + found["title"][:90]) * bool(found["title"])
    return title, " · ".join([row[:40] for row in rows])
