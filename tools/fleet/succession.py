"""Finds that one panel has replaced another: it was restored, and has that one's very records."""

from .store import Store

# Alarms are left out, since two panels may well raise the same first alarm in the same second.
_PAIRS = """
SELECT DISTINCT new.panel, old.panel FROM records new
JOIN restores r ON r.panel = new.panel AND r.log = new.log AND new.n <= r.last_n
JOIN records old ON old.checksum = new.checksum AND old.panel <> new.panel
WHERE new.log <> 'alarms' AND """


def _history_of(store: Store, panel: str) -> str:
    found = store.rows("SELECT history FROM successions WHERE panel = ?", panel)
    return str(found[0][0]) if found else panel


def _join(store: Store, pair: tuple[str, str]) -> None:
    """The later a panel's backup was made, the later its turn. Of two alike, the newer is later."""
    histories = [_history_of(store, panel) for panel in pair]
    if histories[0] == histories[1]:
        return
    panels: list[str] = []
    for history, panel in reversed(list(zip(histories, pair))):
        rows = store.rows("SELECT panel FROM successions WHERE history = ? ORDER BY turn", history)
        panels += [row[0] for row in rows] or [panel]
    restored = "SELECT COALESCE(SUM(last_n), -1) FROM restores WHERE panel = ?"
    panels.sort(key=lambda panel: int(store.rows(restored, panel)[0][0]))
    for turn, panel in enumerate(panels):
        store.put("successions", {"panel": panel, "history": panels[0], "turn": turn}, "panel")


def look_for(store: Store, checksum: str) -> None:
    """After a new record."""
    for new, old in store.rows(_PAIRS + "new.checksum = ?", checksum):
        _join(store, (new, old))


def look_again(store: Store, panel: str) -> None:
    """After a panel has said that it was restored."""
    for new, old in store.rows(_PAIRS + "new.panel = ?", panel):
        _join(store, (new, old))
