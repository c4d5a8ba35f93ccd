"""Gathers what is wrong with anything stored, for the storage alarm and its screen."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..access import Access
    from ..configuration.settings import Settings
    from ..measuring.scanner import Scanner
    from ..movements.transfers import Transfers
    from ..storage.document import Document
    from .history import History


class StorageWatch:
    def __init__(
        self,
        settings: "Settings",
        access: "Access",
        transfers: "Transfers",
        history: "History",
        scanner: "Scanner",
    ) -> None:
        self._settings = settings
        self._access = access
        self._transfers = transfers
        self._history = history
        self._scanner = scanner

    def _documents(self) -> "tuple[Document, ...]":
        return self._settings.document, self._access.document, self._transfers.document

    def problems(self) -> list[tuple[str, str]]:
        """Each problem's code, and the name of what it concerns."""
        documents, history = self._documents(), self._history
        logs = list(history.journal.logs.values()) + [history.audit.log]
        spoilt = (self._settings.damage, self._access.damaged, self._transfers.damaged)
        found = [("damaged", d.name) for d, damage in zip(documents, spoilt) if damage]
        found += [("damaged", log.folder) for log in logs if log.damaged]
        tanks = [tank for tank in self._scanner.in_order() if tank.table_damaged]
        found += [("damaged", f"tables/{tank.settings['table']}") for tank in tanks]
        found += [("repaired", document.name) for document in documents if document.repaired]
        found += [("one_copy", document.name) for document in documents if not document.mirrored]
        return found + history.health.problems()

    def acknowledge(self) -> None:
        """Forget the problems that are over, and that were kept only to be seen."""
        self._history.health.damaged.clear()
        for document in self._documents():
            document.repaired = False
