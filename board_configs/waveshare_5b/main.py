from .. import waveshare


def main(data: str) -> None:
    waveshare.run(data, (1024, 600), waveshare.PIXEL_HZ, (24, 160, 160), (2, 23, 12))
