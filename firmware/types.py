"""What several of the firmware's packages pass to each other."""

from collections.abc import Awaitable, Callable
from typing import BinaryIO, TypeAlias

Task: TypeAlias = Callable[[], Awaitable[object]]  # started again whenever it ends
Opener: TypeAlias = Callable[[], BinaryIO]  # gives a file afresh, for each pass over it
