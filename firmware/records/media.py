"""Writing a file to the USB stick or the SD card."""

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Job
    from ...hal.files import Files


def write(media: "Files | None", name: str, chunks: "Iterable[bytes]") -> "Job[str]":
    """Write an export to removable media, under a name that is not taken. Returns that name."""
    if media is None:
        raise Refusal("no_media")
    stem, _, ending = name.rpartition(".")
    try:
        copy = 1
        while media.exists(name):
            copy += 1
            name = f"{stem}-{copy}.{ending}"
        batch, size = [], 0
        for chunk in chunks:
            batch.append(chunk)
            size += len(chunk)
            if size >= 8192:
                media.write(name, batch, append=True)
                batch, size = [], 0
            yield
        media.write(name, batch, append=True)
    except (OSError, Refusal) as error:
        try:
            media.remove(name)  # half an export must not pass for a whole one
        except OSError:
            pass
        raise error if isinstance(error, Refusal) else Refusal("media_failed")
    return name
