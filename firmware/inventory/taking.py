"""Drawing up an inventory act, and accepting it, which starts the next book period."""

from ...calc.cast import cast
from ...calc.fixed import to_text
from ...calc.forms.fields import OPTIONAL, Number, Rows, Text, parse
from ...calc.refusal import Refusal
from ..records import State, inventories, require_mass
from ..storage.shapes import wellformed
from .period import Period

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ..measuring.tank import Tank
    from ..records.types import Inventory
    from .types import Entries, Site


_PRODUCT = Text("product", 20)
_WRITE_OFF = (_PRODUCT, Number("write_off_kg", "1", "200000000"), Text("document_number", 20))
# What is typed for one inventory alone. The norms and the pipelines are settings.
FIELDS = (
    Text("inventory_basis", 40, OPTIONAL),
    Rows("book_stocks", (_PRODUCT, Number("book_kg", "0", "4000000000")), 0, 32),
    Rows("write_offs", _WRITE_OFF, 0, 32),
)
VALID_MS = 24 * 3_600_000  # of a draft


class Taking:
    """`entries` keep what has been typed on the screen, until an act is accepted."""

    def __init__(self, site: "Site") -> None:
        self._site = site
        self.entries: Texts = {}
        self._draft: Inventory | None = None
        self._drawn_ms = 0
        self._drawn_after = ("", 0)

    def _books_now(self) -> tuple[str, int]:
        return self._site.history.folder, self._site.history.log("inventories").count

    def draft(self) -> "Inventory | None":
        """The act that was last drawn up, while it can still be accepted."""
        is_old = self._site.clock.uptime_ms() - self._drawn_ms > VALID_MS
        if is_old or self._drawn_after != self._books_now():
            self._draft = None
        return self._draft

    def _add_tank(self, act: "Inventory", tank: "Tank") -> None:
        """A tank with an open transfer counts as it was at the opening, so that the whole transfer
        falls into the next period."""
        site, name, product = self._site, tank.settings["name"], tank.settings["product"]
        opened, quality = site.transfers.current(tank.number), site.grader.quality(tank.live)
        if not product:
            raise Refusal("product_unnamed", text=name)
        if opened["kind"] == "unopened" if opened else site.activities[tank.number].moving:
            raise Refusal("moving_unopened", text=name)
        if opened:
            then = site.history.blobs.get_settings(State(opened["state"]).settings)
            if then.get("product") != product:
                raise Refusal("transfer_in_the_way", text=name)
        act["names"].append([name, product])
        if opened:
            act["states"].append(opened["state"])
            act["open"][str(tank.number)] = opened["opened"]
            return
        try:
            require_mass(tank, quality)
        except Refusal:
            raise Refusal("tank_without_mass", text=name)
        act["states"].append(site.history.state_of(tank, quality))

    def _measured(self, books: "Texts") -> "Inventory":
        """All of it is of one instant: the stocks, and the last ticket that is in them."""
        site = self._site
        if not site.history.timeline.is_trusted():
            raise Refusal("inventory_untimed")
        if names := site.transfers.undecided_names():
            raise Refusal("decide_first", text=names[0])
        if not site.scanner.tanks:
            raise Refusal("nothing_to_count")
        act: Inventory = {"states": [], "names": [], "open": {}, "remarks": {}}
        act["taken"] = {"time": site.clock.now(), "zone_min": site.settings.zone_min()}
        act["last_ticket"] = site.history.log("tickets").count
        for tank in site.scanner.in_order():
            self._add_tank(act, tank)
        act["commission"] = {name: books[name] for name in inventories.COMMISSION if name in books}
        act["pipelines"] = books.get("pipelines", [])
        named = [names[1] for names in act["names"]] + [row["product"] for row in act["pipelines"]]
        products = [name for place, name in enumerate(named) if name not in named[:place]]
        act["lines"] = [{"product": name, "gap": "first"} for name in products]
        return act

    def _add_period(self, act: "Inventory", norms: "list[Texts]") -> "Job[None]":
        history = self._site.history
        log, tickets = history.log("inventories"), history.log("tickets")
        if not log.count:
            return
        previous, last = cast("Inventory", log.record(log.count) or {}), act["last_ticket"]
        try:
            with wellformed:
                period = Period(previous, norms, history.blobs.get_settings)
                first = previous["last_ticket"] + 1
                yield from period.follow(lambda: tickets.records(first, last), last)
                yield from period.close(act)
                act["previous"] = {"n": previous["n"], "time": previous["taken"]["time"]}
        except Refusal:
            act["lines"] = [{"product": n["product"], "gap": "last_lost"} for n in act["lines"]]

    def draw_up(self, texts: "Texts") -> "Job[Inventory]":
        """It changes nothing, so anybody may."""
        site, after = self._site, self._books_now()
        entries, books = cast("Entries", parse(FIELDS, texts)), site.settings.texts("books")
        act = self._measured(books)
        yield from self._add_period(act, books.get("norms", []))
        _add_entries(act, entries)
        yield from inventories.add_results(act, site.history.blobs.get_settings)
        self._draft, self._drawn_ms, self._drawn_after = act, site.clock.uptime_ms(), after
        return act

    def accept(self, seen: "Inventory | None" = None) -> "Inventory":
        """Record the draft, with its very figures. A screen gives the one that it has shown."""
        who, history = self._site.access.require("installer"), self._site.history
        draft = self.draft()
        if not draft or seen and seen is not draft:
            raise Refusal("no_draft")
        act = draft.copy()
        act["who"] = who
        with history.health:
            history.blobs.write_held()
            record = history.journal.add("inventories", act)
        self._draft, self.entries = None, {}
        return record


def _add_entries(act: "Inventory", entries: "Entries") -> None:
    """A typed book stock is final, so a write-off beside it would count for nothing."""
    lines = {line["product"]: line for line in act["lines"]}
    stocks, write_offs = entries["book_stocks"] or [], entries["write_offs"] or []
    for product in [row["product"] for row in stocks] + [row["product"] for row in write_offs]:
        if product not in lines:
            raise Refusal("not_a_choice", name="product", text=product, known=", ".join(lines))
    for stock in stocks:
        if "typed_kg" in lines[stock["product"]]:
            raise Refusal("repeated", name="product")
        lines[stock["product"]]["typed_kg"] = to_text(stock["book_kg"], 0)
    for row in write_offs:
        line = lines[row["product"]]
        if "typed_kg" in line or "books" not in line:
            raise Refusal("write_off_unused", text=row["product"])
        written = [row["document_number"], to_text(row["write_off_kg"], 0)]
        line.setdefault("write_offs", []).append(written)
    if entries["inventory_basis"]:
        act["inventory_basis"] = entries["inventory_basis"]
