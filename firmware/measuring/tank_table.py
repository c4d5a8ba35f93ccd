"""A tank's calibration table, which need not be read from the store until it is wanted."""

from ...calc.fields import finish
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.table import Table
    from ...calc.types import Job


class HasTable:
    """Whoever asks for an unread table waits for it, so nobody can take it for a missing one."""

    unread_table: "Callable[[], Job[Table]] | None" = None  # what will read it
    _table: "Table | None" = None
    _is_damaged = False

    def read_table(self) -> "Job[None]":
        if read := self.unread_table:
            try:
                table = yield from read()
            except Refusal:
                table = None
            if self.unread_table is read:  # nobody has read it meanwhile
                self.unread_table, self._table, self._is_damaged = None, table, table is None

    @property
    def table(self) -> "Table | None":
        if self.unread_table:
            finish(self.read_table())
        return self._table

    @table.setter
    def table(self, table: "Table | None") -> None:
        self.unread_table, self._table = None, table

    @property
    def table_damaged(self) -> bool:
        if self.unread_table:
            finish(self.read_table())
        return self._is_damaged

    @table_damaged.setter
    def table_damaged(self, is_damaged: bool) -> None:
        self._is_damaged = is_damaged
