"""The guides work when they are followed word for word, and agree with the panel's wording."""

import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import pypdf
import pytest

from host_tests.manual import reader
from host_tests.support.runtimes import ROOT
from host_tests.ui.test_screens import FORKS
from tankpanel.firmware.alarms import kinds
from tankpanel.tools import manual
from tankpanel.tools.manual import card
from tankpanel.ui.text.words import LANGUAGES, Words

DOCS = ROOT / "docs"
EACH_GUIDE = pytest.mark.parametrize("guide", reader.GUIDES)
EACH_LANGUAGE = pytest.mark.parametrize("language", LANGUAGES)
IF_WRONG = {"en": "*If it goes wrong.*", "ru": "*Возможные затруднения.*"}


def tasks(language, guide):
    return reader.tasks_of(reader.page_of(language, guide))


def unknown_keys(text, language):
    """Names in bold that the panel has no phrase for. A sentence in bold is only emphasis."""
    t = Words(language)
    phrases = {re.sub(r"^[!×✓] |…$", "", phrase) for phrase in t.phrases.values()}
    bold = [each for each in re.findall(r"\*\*(.+?)\*\*", text) if not each.endswith((".", ":"))]
    names = {re.sub(r"^[!×✓] ", "", name) for path in bold for name in path.split(" → ")}
    return names - phrases - {"←"}


@pytest.mark.slow
@EACH_GUIDE
@EACH_LANGUAGE
def test_every_task_is_done_by_its_text_alone(language, guide, tmp_path):
    with ProcessPoolExecutor(1, FORKS) as process:
        process.submit(reader.read, language, guide, str(tmp_path)).result()


@EACH_GUIDE
@EACH_LANGUAGE
def test_each_task_has_its_purpose_its_picture_and_its_remedy(language, guide):
    assert len(tasks(language, guide)) >= 6
    for title, text in tasks(language, guide):
        purpose, _, rest = text.partition("\n1. ")
        assert purpose.strip().endswith("."), title
        assert "](images/" in "".join(reader.steps_of(text)) and IF_WRONG[language] in rest, title


@EACH_GUIDE
def test_both_languages_have_the_same_tasks(guide):
    def outline(language):
        return [re.findall(r"(?m)^\d+\.|images/[\w-]+", text) for _, text in tasks(language, guide)]

    assert outline("ru") == outline("en")


@EACH_GUIDE
@EACH_LANGUAGE
def test_a_key_that_is_named_outside_the_steps_is_on_the_panel(language, guide):
    text = reader.page_of(language, guide).read_text("utf-8")
    for step in reader.steps_of(text):
        text = text.replace(step, "")
    assert "```" not in text, "a command outside a step would not be run"
    assert not unknown_keys(text, language)


def test_each_menu_path_in_the_reference_is_on_the_panel():
    text = "".join(page.read_text("utf-8") for page in DOCS.glob("reference/*.md"))
    paths = re.findall(r"\*\*[^*\n]+ → [^*\n]+\*\*", text)
    assert len(paths) > 20 and not unknown_keys(" ".join(paths), "en")


def text_of_pdf(path):
    (page,) = pypdf.PdfReader(path).pages
    return " ".join(page.extract_text().split())


@EACH_LANGUAGE
def test_the_card_and_the_settings_are_those_of_the_panels_wording(language, tmp_path):
    manual.write(tmp_path)
    fresh, kept = tmp_path / language, DOCS / "guides" / language
    for name in ("card.md", "settings.md"):
        assert (fresh / name).read_bytes() == (kept / name).read_bytes(), "run `make screenshots`"
    assert text_of_pdf(fresh / "card.pdf") == text_of_pdf(kept / "card.pdf")


@EACH_LANGUAGE
def test_the_card_is_one_page_with_every_alarm_and_mark(language):
    t, printed = Words(language), text_of_pdf(DOCS / "guides" / language / "card.pdf")
    keys = ["alarm." + kind for kind in kinds.ORDER if kind != "doubt"]
    keys += [key for key in t.phrases if key.startswith(("quality.", "advice.", "meaning."))]
    assert [key for key in keys if " ".join(t(key).split()) not in printed] == []
    assert not t.missing and all(action for part in card.parts(t) for _, action in part.rows)


def build_site(*flags):
    command = [sys.executable, "-m", "mkdocs", "build", *flags]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_the_site_is_built_with_a_search_in_both_languages(tmp_path):
    built = build_site("--site-dir", tmp_path)
    assert built.returncode == 0, built.stderr
    assert "<pre" in (tmp_path / "guides" / "en" / "first-hour.html").read_text("utf-8")
    index = (tmp_path / "search" / "search_index.json").read_text("utf-8")
    assert "guides/ru/operator.html" in index and (tmp_path / "search" / "lunr.ru.js").exists()


@pytest.mark.slow
@pytest.mark.parametrize("link", ["gone.md", "index.md#gone"])
def test_a_dead_link_fails_the_site(link, tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "index.md").write_text(f"[A link]({link})")
    (tmp_path / "mkdocs.yml").write_text(f"INHERIT: {ROOT / 'mkdocs.yml'}\nnav: [index.md]\n")
    built = build_site("--config-file", tmp_path / "mkdocs.yml")
    assert built.returncode == 1 and "gone" in built.stderr
