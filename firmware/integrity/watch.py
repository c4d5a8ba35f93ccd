"""Gathers what is wrong with anything stored, for the storage alarm and its screen."""

from ..storage.findings import describe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..access import Access
    from ..configuration.settings import Settings
    from ..measuring.scanner import Scanner
    from ..records.history import History


LOSSES = ("damaged", "lost", "unreadable", "newer_format", "altered", "doubled")


class StorageWatch:
    def __init__(
        self, settings: "Settings", access: "Access", history: "History", scanner: "Scanner"
    ) -> None:
        self._settings = settings
        self._access = access
        self._history = history
        self._scanner = scanner
        self._ledger = history.health.ledger
        # The tanks whose transfer came with a backup, and waits for somebody to decide on it.
        self.undecided: Callable[[], list[str]] = list

    def problems(self, acknowledged_too: bool = False) -> list[tuple[str, str]]:
        """Each problem's code, and what it concerns: a name, and the numbers of any records."""
        damage, findings = self._settings.damage, self._ledger.findings
        found = [(damage.code, "settings")] if damage else []
        found += [("damaged", "access")] * self._access.damaged
        for tank in self._scanner.tanks.values():
            if (
                tank.table_damaged
                and (problem := ("damaged", f"tables/{tank.settings['table']}")) not in found
            ):
                found.append(problem)
        standing = [name for _, name in found]
        for finding in findings.all if acknowledged_too else findings.unseen():
            if finding["name"] not in standing:
                found.append((finding["code"], describe(finding)))
        for document in self._ledger.open_documents.values():
            if document.repaired:
                found.append(("repaired", document.name))
            if not document.mirrored:
                found.append(("one_copy", document.name))
        found += [("restored_transfer", name) for name in self.undecided()]
        return found + self._history.health.problems() + self._history.retention.warnings

    def losses(self) -> list[tuple[str, str]]:
        """What the journal and its blobs are known to lack."""
        kept = (self._history.folder, "tables", "params")
        lasting = [f for f in self._ledger.findings.all if f["lasting"]]
        return [(f["code"], describe(f)) for f in lasting if f["name"].partition("/")[0] in kept]

    def waiting(self) -> list[tuple[str, int]]:
        """Each log that has records in memory alone, and how many."""
        return [(b.log.folder, len(b.waiting)) for b in self._history.backlogs() if b.waiting]

    def acknowledge(self) -> None:
        """Forget the problems that are over, and that were kept only to be seen."""
        self._history.health.damaged.clear()
        self._ledger.findings.acknowledge()
        for document in self._ledger.open_documents.values():
            document.repaired = False
