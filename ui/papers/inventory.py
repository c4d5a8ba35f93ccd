"""The inventory act."""

from ... import calc
from ...calc.fixed import fx
from ...firmware.calendar import in_zone_of
from ...firmware.records import State, inventories
from ..text import report
from . import parts
from .paper import Bold, Note, Table, Value

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.fixed import Fixed
    from ...calc.types import Job, Texts
    from ...firmware.records.types import BlobSource, Inventory, InventoryLine
    from ..text.words import Words
    from ..types import Cell, Local
    from .paper import Paper
    from .types import Origin


_OF_A_TANK = (
    "level_mm water_level_mm temp_c rho_tank volume_m3 gross_kg ballast_pct net_kg gross_error_pct"
)
_OF_A_PRODUCT = (
    "tanks_kg",
    "pipelines_kg",
    "actual_kg",
    "book_kg",
    "book_difference_kg",
    "allowed_kg",
    "written_off_kg",
    "shortage_kg",
    "surplus_kg",
)
_OF_THE_VERDICT = ("legal_error_pct", "allowed_kg", "excess_kg", "natural_loss_kg")
_OF_A_PIPELINE = ("volume_m3", "temp_c", "density_kgm3", "gross_kg")
_MOST_NAMED = 20  # in a remark


def _figure(texts: "Texts", name: str) -> "Fixed | None":
    return fx(texts[name]) if name in texts else None


def _cells(t: "Words", texts: "Texts", names: "tuple[str, ...]") -> "list[Cell]":
    return [parts.number(t, name, _figure(texts, name)) for name in names]


def finding(line: "InventoryLine") -> str:
    """Either "unknown", "shortage", "surplus", "written_off" or "balanced"."""
    if "book_kg" not in line["result"]:
        return "unknown"
    beyond = [n for n in ("shortage", "surplus", "written_off") if fx(line["result"][n + "_kg"])]
    return beyond[0] if beyond else "balanced"


def _facts(t: "Words", act: "Inventory", local: "Local") -> Table:
    rows = [parts.time_row(t, "inventory_taken", act["taken"], local)]
    if previous := act.get("previous"):
        label = t("inventory_since", count=previous["n"])
        rows.append([label, parts.moment(t, {"time": previous["time"]}, local)])
    return parts.facts(rows + [[t("inventory_basis"), act.get("inventory_basis", "")]])


def _tanks(
    t: "Words", act: "Inventory", blobs: "BlobSource", local: "Local"
) -> "Job[list[Table | Note]]":
    """A tank whose figures need a word of warning has a star. LPG's mass is with its vapour."""
    rows = [parts.headings(t, ["name", "product"] + _OF_A_TANK.split())]
    starred: dict[str, list[str]] = {}
    for (name, product), line in zip(act["names"], act["states"]):
        state = State(line)
        said = [parts.quality(t, state)] * (state.quality != "good")
        said += [t("total_kg")] * ("total_kg" in state.figures)
        if opened := act["open"].get(str(state.tank)):
            said.append(t("inventory_open", text=report.when(t, {"time": opened}, local)))
        for text in said:
            starred.setdefault(text, []).append(name)
        figures = dict(parts.stock(state, blobs, act.get("calc", calc.VERSION)))
        figures["gross_kg"] = state.accounted_kg() or 0
        rows.append([name + " *" * bool(said), product])
        rows[-1] += [parts.number(t, each, figures.get(each)) for each in _OF_A_TANK.split()]
        yield None
    notes = " ".join([", ".join(starred[text]) + ": " + text + "." for text in sorted(starred)])
    found: list[Table | Note] = [Table(rows, t("tanks"), headline=7)]
    return found + [Note("* " + notes)] * bool(notes)


def _products(t: "Words", act: "Inventory") -> Table:
    """A total that lacks a product is not given."""
    rows = [parts.headings(t, ("product",) + _OF_A_PRODUCT + ("verdict",))]
    for line in act["lines"]:
        rows.append([line["product"]])
        rows[-1] += _cells(t, line["result"], _OF_A_PRODUCT) + [t("brief." + finding(line))]
    if act["lines"][1:]:
        rows.append([Bold(t("total"))])
        for name in _OF_A_PRODUCT:
            masses = [fx(n["result"][name]) for n in act["lines"] if name in n["result"]]
            total_kg = sum(masses) if len(masses) == len(act["lines"]) else None
            rows[-1].append("" if name == "allowed_kg" else parts.tonnes(t, total_kg))
        rows[-1].append("")
    return Table(rows, t("inventory_result"), headline=5)


def _remarks(t: "Words", act: "Inventory") -> "list[Table | Note]":
    about = {code: list(subjects) for code, subjects in act["remarks"].items()}
    for line in act["lines"]:
        codes = ["typed"] if "typed_kg" in line else [line["gap"]] if "gap" in line else []
        codes += ["no_norm"] * (finding(line) == "shortage" and not line.get("losses"))
        for code in codes:
            about.setdefault(code, []).append(line["product"])
    found: list[Table | Note] = []
    for code in sorted(about):
        named = ", ".join(about[code][:_MOST_NAMED]) + "…" * (len(about[code]) > _MOST_NAMED)
        found.append(Note(t("inventory." + code, text=named)))
    return found


def _books(t: "Words", act: "Inventory") -> "list[list[Cell]]":
    names = ("opening_kg",) + inventories.MOVEMENTS
    rows = [parts.headings(t, ("product",) + names + ("write_off_kg", "book_kg"))]
    for line in [each for each in act["lines"] if "books" in each]:
        masses = (inventories.written_off_kg(line), inventories.booked_kg(line))
        rows.append([line["product"]])
        rows[-1] += _cells(t, line["books"], names) + [parts.tonnes(t, mass) for mass in masses]
    return rows


def _write_offs(t: "Words", act: "Inventory") -> "list[list[Cell]]":
    rows = [parts.headings(t, ("product", "document_number", "write_off_kg"))]
    for line in act["lines"]:
        for document, mass_kg in line.get("write_offs", ()):
            rows.append([line["product"], document, parts.tonnes(t, fx(mass_kg))])
    return rows


def _pipelines(t: "Words", act: "Inventory") -> "list[list[Cell]]":
    rows = [parts.headings(t, ("pipeline", "product", "filled_pct") + _OF_A_PIPELINE)]
    for pipe in act["pipelines"]:
        rows.append([pipe["pipeline"], pipe["product"], Value(t.digits(pipe["filled_pct"]))])
        rows[-1] += _cells(t, pipe["result"], _OF_A_PIPELINE)
    return rows


def _norms(t: "Words", act: "Inventory") -> "list[list[Cell]]":
    names = ("product", "norm_for", "season", "tank_name", "norm_order", "norm_kgt", "applied_to")
    rows = [parts.headings(t, names)]
    for norm in [row for line in act["lines"] for row in line.get("losses", ())]:
        unit = t("unit.tonne_days" if norm["norm_for"] == "storage" else "unit.t")
        rows.append([norm["product"]] + [t.choice(name, norm[name]) for name in names[1:3]])
        rows[-1] += [norm.get("tank_name", ""), norm["norm_order"]]
        rows[-1] += [Value(t.digits(norm["norm_kgt"])), parts.tonnes(t, fx(norm["gross_kg"]), unit)]
    return rows


def _verdicts(t: "Words", act: "Inventory") -> "list[list[Cell]]":
    rows = [parts.headings(t, ("product",) + _OF_THE_VERDICT + ("written_off_kg",))]
    for line in [each for each in act["lines"] if "book_kg" in each["result"]]:
        rows.append([line["product"]])
        rows[-1] += _cells(t, line["result"], _OF_THE_VERDICT + ("written_off_kg",))
    return rows


def _signers(t: "Words", commission: dict[str, str]) -> list[tuple[str, str]]:
    members = [name.strip() for name in commission.get("members", "").split(",") if name.strip()]
    found = [(t("chair"), commission.get("chair", ""))]
    found += [(t("print.member"), name) for name in members or ("", "")]
    return found + [(t("keeper"), commission.get("keeper", ""))]


def paper_of(t: "Words", act: "Inventory", blobs: "BlobSource", origin: "Origin") -> "Job[Paper]":
    """A draft has no number, and says that it is one."""
    title = t("act.inventory") + (f" № {act['n']}" if "n" in act else ": " + t("draft"))
    paper, local = parts.begin(title, origin.panel), in_zone_of(act["taken"], origin.record_time)
    paper.body = parts.warnings([t("inventory_draft")] * ("n" not in act)) + [_facts(t, act, local)]
    paper.body += yield from _tanks(t, act, blobs, local)
    paper.conclusion = [_products(t, act)]
    paper.conclusion += _remarks(t, act)
    paper.signers = _signers(t, act["commission"])
    for key, rows_of in (
        ("inventory_books", _books),
        ("write_offs", _write_offs),
        ("pipelines", _pipelines),
        ("norms", _norms),
        ("method.natural-loss", _verdicts),
    ):
        yield None
        paper.annex.append(parts.listed(t, t(key), rows_of(t, act)))
    paper.annex += [Note(t("inventory_rule")), Note(t("status.natural_loss"))]
    if "who" in act:
        accepted = report.when(t, act, local) + " · " + t.choice("role", act["who"])
        paper.annex.append(Note(t("inventory_accepted") + ": " + accepted))
    return paper
