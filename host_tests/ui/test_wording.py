"""The panel's words: the trade's terms, the labels of earlier versions, and the explanations."""

import io
import re
from pathlib import Path

import pytest

from host_tests.device.inspection import glyphs_of
from host_tests.device.ui_help import groups_of_settings
from host_tests.support.runtimes import ROOT
from tankpanel.calc import methods
from tankpanel.calc.fixed import fx
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import records
from tankpanel.ui.text import explanations, exports
from tankpanel.ui.text.words import LANGUAGES, Names, Words

# Each line has a field, a choice or nothing, and every label that it has had up to that version.
OLD_LABELS = [
    line.split("\t")
    for path in sorted(ROOT.glob("host_tests/old_labels/*.tsv"))
    for line in path.read_text(encoding="utf-8").splitlines()
]
NOT_THE_TRADES = (
    r"уровень замер\b|квитанци|реле (не )?отпущен|много воды|уровень против давления|вне методики"
    r"|пределы и условия|измерено минус|^(его|её) |все проверки выполнены|накопител"
    r"|^(working|papers|span)$|outside method"
)


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_phrase_has_a_term_that_a_depot_does_not_use(language):
    phrases = Words(language).phrases.items()
    states = ("link_state.listening", "choice.working")  # there "Working" is the right word
    assert not [
        (key, text)
        for key, text in phrases
        if re.search(NOT_THE_TRADES, text.lower()) and not key.startswith(("former.", *states))
    ]


def test_every_label_of_an_earlier_version_still_names_its_field_or_choice():
    names = Names()
    assert len(OLD_LABELS) > 700
    for name, choice, *labels in OLD_LABELS:
        assert set(labels) <= set(names(name, choice or None)), (name, choice)


@pytest.mark.parametrize("heading", ["Масса порожней", "Масса порожней цистерны"])
def test_a_list_is_read_under_its_old_heading_and_its_new_one(heading):
    (cars,) = [field for field in methods.find("weighing").fields if field.name == "cars"]
    text = f"Номер;{heading}, т;Масса гружёной, т\n501;23,5;80\n".encode()
    (row,) = jobs.finish(records.read(lambda: io.BytesIO(text), cars.fields, Names()))
    assert (fx(row["tare_kg"]), fx(row["loaded_kg"])) == (fx("23500"), fx("80000"))


def test_an_exported_heading_is_the_first_label_that_its_column_had():
    words = [Words(language) for language in LANGUAGES]
    for name, choice, *labels in OLD_LABELS:
        if not choice:
            first = dict.fromkeys(exports.label(t, name) for t in words)
            assert list(first) == labels[: len(first)], name


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_setting_has_a_short_explanation_and_a_usual_value(language):
    t, drawn = Words(language), glyphs_of("small") & glyphs_of("body")
    for fields in groups_of_settings():
        assert explanations.explained(fields) == fields
        for label, purpose, usual in explanations.explain(t, fields):
            assert purpose.endswith(".") and len(purpose) < 200 and usual, label
            assert set(map(ord, purpose + usual)) <= drawn, label


def test_no_explanation_is_given_twice_or_for_no_setting():
    lines = [
        n for path in explanations.sources() for n in Path(path).read_text("utf-8").split("\n")
    ]
    rows = [line.split(" | ") for line in lines if line and not line.startswith("#")]
    labelled = {"relay_", *Words("en").phrases}
    assert len({name for name, _, _ in rows} & labelled) == len(rows)
    assert all((" ~ " in english) == (" ~ " in russian) for _, english, russian in rows)
