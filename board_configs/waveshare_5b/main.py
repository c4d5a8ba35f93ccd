from .. import waveshare

_PIXEL_HZ = 21_000_000  # the rated clock. A frame is 1 368 × 637 clocks, so this gives 24 a second.


def main(data: str) -> None:
    waveshare.run(data, (1024, 600), _PIXEL_HZ, (24, 160, 160), (2, 23, 12))
