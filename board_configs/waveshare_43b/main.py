from .. import waveshare


def main(data: str) -> None:
    waveshare.run(data, (800, 480), waveshare.PIXEL_HZ, (4, 8, 8), (4, 8, 8))
