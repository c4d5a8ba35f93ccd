"""The rules that hold the tree together."""

import ast
import re
import string
from pathlib import Path

import pytest

from host_tests.support.runtimes import ROOT
from tankpanel.calc import methods
from tankpanel.calc.methods.method import step_names
from tankpanel.firmware import links, trust, verification
from tankpanel.firmware.alarms import kinds
from tankpanel.firmware.configuration import schema
from tankpanel.ui.text.phrases import sources as phrases_files
from tankpanel.ui.text.words import Words

MAY_IMPORT = {
    "calc": set(),
    "hal": set(),
    "firmware": {"calc", "hal"},
    "ui": {"calc", "firmware"},
    "board_configs": {"calc", "hal", "firmware", "ui"},
    "tools": {"calc", "hal", "firmware", "ui", "board_configs"},
}


def imports(path):
    """Each import's layer, or its top-level module if it is not ours."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            for alias in node.names:
                yield (*base, *(node.module or alias.name).split("."))[0]


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_layers_import_only_downwards(layer):
    for path in (ROOT / layer).rglob("*.py"):
        found = set(imports(path))
        assert found & {*MAY_IMPORT, "host_tests", "tankpanel"} <= MAY_IMPORT[layer] | {layer}, path
        assert "lvgl" not in found or layer in ("ui", "board_configs", "tools"), path
        if layer == "calc":
            assert found <= {"calc", "math", "numpy", "ulab", "typing", "collections"}, path


def test_no_service_knows_the_panel():
    for path in (ROOT / "firmware").rglob("*.py"):
        if path.name != "panel.py" and path.parent.name != "released":
            assert not re.search(r"\bimport .*\bPanel\b", path.read_text(encoding="utf-8")), path


def test_a_link_is_one_package_and_one_line():
    """Outside its package, the firmware and the screens name a link only in `links.NAMES`."""
    for name in ("veeder", "mqtt"):
        naming = [
            path.relative_to(ROOT).as_posix()
            for layer in ("firmware", "ui", "board_configs")
            for path in (ROOT / layer).rglob("*")
            if path.suffix in (".py", ".txt") and name not in path.parts
            if name in path.read_text(encoding="utf-8").lower()
        ]
        assert naming == ["firmware/links/__init__.py"]


def test_the_integer_path_has_no_float():
    stock = [
        ROOT / f"calc/tank_stock/{n}.py" for n in ("formulas", "observation", "steps", "upright")
    ]
    for name in [*stock, *ROOT.glob("calc/liquids/*.py"), *ROOT.glob("calc/readings/*.py")]:
        for node in ast.walk(ast.parse(name.read_text(encoding="utf-8"))):
            assert not isinstance(node, ast.Div) and not isinstance(
                getattr(node, "value", 0), float
            ), name


def test_both_languages_are_complete():
    keys = []
    for path in phrases_files():
        for line in Path(path).read_text(encoding="utf-8").splitlines():
            if not line.startswith("#"):
                key, *phrases = line.split(" | ")
                slots = [
                    {part[1] for part in string.Formatter().parse(text)} - {None}
                    for text in phrases
                ]
                assert len(phrases) == 2 and all(phrases) and slots[0] == slots[1], line
                keys.append(key)
    assert [key for key in keys if keys.count(key) > 1] == []


def test_everything_that_can_be_shown_has_words():
    t = Words("ru")
    source = "".join(
        p.read_text(encoding="utf-8") for layer in MAY_IMPORT for p in (ROOT / layer).rglob("*.py")
    )
    wanted = {"refusal." + code for code in re.findall(r'Refusal\(\s*"(\w+)"', source)} - {
        "refusal.cancelled"
    }
    wanted |= set(re.findall(r'\bt\(\s*"([\w.]+)"\s*[,)]', source))
    wanted |= {
        "unmet." + code
        for code in re.findall(r'(?:conditions"?\]?|codes|marks)\.append\("(\w+)"', source)
    }
    wanted |= {"alarm." + kind for kind in schema.TANK_ALARMS + schema.PANEL_ALARMS + trust.NAMES}
    wanted |= {"unmet." + name for name in (*trust.NAMES, *re.findall(r'\.mark\("(\w+)"', source))}
    wanted |= {"advice." + kind for kind in kinds.ORDER if kind not in trust.NAMES} - {
        "advice.doubt",
        "advice.lab_stale",
    }
    for case in verification.cases():
        for path, expected in case.get("expect", {}).items():
            wanted |= {path.rpartition(".")[2], *("erratum." + reason for reason in expected[3:])}
    fields = [
        field
        for key in [
            "panel",
            "tank",
            "profile",
            "lab",
            "manual",
            "connection",
            "module",
            "service",
            "books",
        ]
        for field in schema.fields_of(key)
    ]
    fields += [field for name in links.NAMES for field in links.kind(name).FIELDS]
    for method in map(methods.find, methods.NAMES):
        fields += method.fields
        wanted |= {
            name
            for steps in (method.steps, method.row_steps, method.point_steps)
            if steps
            for name in step_names(steps)
        }
    for field in fields:
        for inner in (field, *getattr(field, "fields", ())):
            t.label(inner.name)
            words = [choice for choice in getattr(inner, "choices", ()) if choice[0].islower()]
            assert inner.name == "data_type" or all(
                t.choice(inner.name, word) != word for word in words
            )
    assert wanted - set(t.phrases) == t.missing == set()
