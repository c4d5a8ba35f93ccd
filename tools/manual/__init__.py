"""The pages of the manual that are made from the panel's own wording."""

from pathlib import Path

from ...ui.text.words import LANGUAGES, Words
from . import card, settings


def write(guides: Path) -> None:
    for language in LANGUAGES:
        t, folder = Words(language), guides / language
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "card.md").write_text(card.as_markdown(t), encoding="utf-8")
        (folder / "card.pdf").write_bytes(card.as_pdf(t))
        (folder / "settings.md").write_text(settings.as_markdown(t), encoding="utf-8")
