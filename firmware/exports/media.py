"""Writing a file to the USB stick or the SD card."""

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Job
    from ...hal.files import Files
    from ..records.types import Shared


def write(
    media: "Files | None", name: str, chunks: "Iterable[bytes]", source: "Shared | None" = None
) -> "Job[str]":
    """Write an export to removable media, under a name that is not taken. Returns that name.

    `source` tells how far the chunks have come.
    """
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
                yield None
                media.write(name, batch, append=True)
                batch, size = [], 0
            yield source.share if source else None
        media.write(name, batch, append=True)
    except (OSError, Refusal, GeneratorExit) as error:
        try:
            media.remove(name)  # half an export must not pass for a whole one
        except OSError:
            pass
        raise Refusal("media_failed") if isinstance(error, OSError) else error
    return name
