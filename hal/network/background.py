"""The few calls that can only block, such as a Wi-Fi scan, run in a thread beside the loop."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    T = TypeVar("T")


async def in_thread(call: "Callable[[], T]") -> "T":
    """Raises OSError for whatever goes wrong, and if the image has no threads."""
    results: list[T] = []
    errors: list[Exception] = []

    def work() -> None:
        try:
            results.append(call())
        except Exception as error:
            errors.append(error)

    try:
        import _thread
    except ImportError:
        raise OSError(95)  # EOPNOTSUPP
    _thread.start_new_thread(work, ())
    while not (results or errors):
        await asyncio.sleep(0.02)
    if errors:
        raise errors[0] if isinstance(errors[0], OSError) else OSError(5)  # EIO
    return results[0]


async def address_of(host: str, port: int) -> "tuple[str, int]":
    """A socket's address. Raises OSError for an unknown name."""
    import socket

    def look_up() -> "tuple[str, int]":
        return socket.getaddrinfo(host, port, socket.AF_INET, socket.SOCK_STREAM)[0][-1]  # type: ignore[return-value]

    return await in_thread(look_up) if host.strip("0123456789.") else look_up()
