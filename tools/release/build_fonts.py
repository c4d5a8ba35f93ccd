"""Builds the fonts of the screens and of PDF from IBM Plex Sans. `make fonts` runs it, with npm."""

import shutil
import subprocess
import tempfile
from pathlib import Path

FONTS = Path(__file__).resolve().parents[2] / "ui" / "fonts"
PACKAGES = ["lv_font_conv@1.5.3", "@ibm/plex-sans@1.1.0"]
_TEXT = ["-r", "0x20-0x7E,0x401,0x410-0x44F,0x451,0xA0"]
_SIGNS = "°±²³·×«»–—“”•…‹›№←↑→↓−√≤≥✓₀₁₂₅ΔΘΣαβγδεξρφω§"
# Name: size, weight, glyphs.
FACES = {
    "small": (15, "Text", [*_TEXT, "--symbols", _SIGNS]),
    "body": (18, "Text", [*_TEXT, "--symbols", _SIGNS]),
    "strong": (20, "SemiBold", [*_TEXT, "--symbols", _SIGNS]),
    "big": (26, "Medium", [*_TEXT, "--symbols", _SIGNS]),
    "huge": (40, "Medium", ["-r", "0x20,0x2C,0x2E,0x30-0x39,0x2013,0xA0,0x2212"]),
}
PDF_FONTS = Path(__file__).resolve().parents[1] / "reports" / "fonts"
PDF_FACES = {"text": "Regular", "bold": "SemiBold"}


def _convert_for_pdf(source: Path, name: str) -> None:
    """Every letter, without hinting, and under another name, as the font's licence asks."""
    from fontTools import subset, ttLib

    font = ttLib.TTFont(source, recalcTimestamp=False)
    cutter = subset.Subsetter(
        subset.Options(hinting=False, layout_features=[], name_IDs=[0, 1, 4, 6])
    )
    cutter.populate(unicodes=font.getBestCmap())
    cutter.subset(font)
    for record in font["name"].names:
        if record.nameID:
            record.string = "Tankpanel" + name.title()
    font.flavor = None
    font.save(PDF_FONTS / f"{name}.ttf")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["npm", "install", "--prefix", folder, "--ignore-scripts", *PACKAGES], check=True
        )
        modules = Path(folder, "node_modules")
        typeface = modules / "@ibm/plex-sans/fonts/complete/woff"
        for name, (size, weight, glyphs) in FACES.items():
            source = ["--font", str(typeface / f"IBMPlexSans-{weight}.woff"), *glyphs]
            options = f"--size {size} --bpp 4 --format bin --no-compress --no-kerning".split()
            converter = ["node", str(modules / "lv_font_conv/lv_font_conv.js")]
            subprocess.run(
                [*converter, *source, *options, "-o", str(FONTS / f"{name}.bin")], check=True
            )
        shutil.copy(typeface / "license.txt", FONTS / "OFL.txt")
        for name, weight in PDF_FACES.items():
            _convert_for_pdf(typeface / f"IBMPlexSans-{weight}.woff", name)


if __name__ == "__main__":
    main()
