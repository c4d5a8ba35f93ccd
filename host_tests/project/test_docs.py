"""The manual names code that exists, and that does what the manual says of it."""

import doctest
import importlib
import inspect
import pkgutil
import re
import sys
from collections import defaultdict
from functools import cache

import pytest

from host_tests.support import faults, imports
from host_tests.support.runtimes import ROOT
from tankpanel.calc import methods
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware.verification import inline_table

EACH_PAGE = pytest.mark.parametrize(
    "page",
    sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]),
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)


def text_of(page):
    return (ROOT / "docs" / "reference" / page).read_text(encoding="utf-8")


def citations():
    """Each function in the table of formulas, with the methods that its row is about."""
    table = text_of("methods.md").split("## Where each formula is")[1].split("\n## ")[0]
    found, about = [], ()
    for document, _, functions in re.findall(r"(?m)^\|(.*)\|(.*)\|(.*)\|$", table):
        about = tuple(re.findall(r"`([\w-]+)`", document)) or about
        found += [(name, about) for name in re.findall(r"`([\w.]+)`", functions)]
    return found


@cache
def code_run_by_method():
    """The code objects that each method runs, over the seeded cases and the reference set."""
    found = defaultdict(set)
    for method, texts in faults.probes():
        sys.setprofile(lambda frame, *_, run=found[method]: run.add(frame.f_code))
        try:
            methods.find(method).run(texts, inline_table)
        except Refusal:
            pass
        finally:
            sys.setprofile(None)
    return found


def test_each_function_cited_for_a_formula_is_run_by_its_method():
    assert len(citations()) > 50
    for name, about in citations():
        cited = pkgutil.resolve_name("tankpanel.calc." + name)
        function = cited.__init__ if inspect.isclass(cited) else cited
        assert inspect.isfunction(function), name
        assert any(function.__code__ in code_run_by_method()[method] for method in about), name


def test_every_method_is_in_the_table_of_formulas():
    assert {method for _, about in citations() for method in about} == set(methods.NAMES)


def test_each_name_that_is_offered_exists():
    rows = re.findall(r"(?m)^\| `([\w.]+)` \| (.*?) \|", text_of("api.md"))
    assert len(rows) > 15
    for module, names in rows:
        assert imports.path_of(module), module
        for name in re.findall(r"`([\w.]+)`", names):
            pkgutil.resolve_name(f"tankpanel.{module}:{name}")


def test_the_examples_of_the_api_print_what_they_say(capsys):
    examples = re.findall(r"(?s)```python\n(.*?)```", text_of("api.md"))
    for example in examples:
        exec(example, {})
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", example)
    assert len(examples) >= 2


def test_the_examples_in_the_formulas():
    outcome = doctest.testmod(importlib.import_module("tankpanel.calc.tank_stock.formulas"))
    assert outcome.attempted >= 6 and not outcome.failed


@EACH_PAGE
def test_each_source_path_in_a_page_exists(page):
    layers = "calc|hal|firmware|ui|board_configs|tools|host_tests"
    for path in re.findall(rf"`((?:{layers})/[\w./]*)`", page.read_text(encoding="utf-8")):
        assert (ROOT / path).exists(), path


def test_the_help_names_each_command_once_under_its_job(cli):
    text = cli("--help")
    listed = re.findall(r"(?m)^  ([a-z][\w-]+) ", text)
    assert len(listed) == len(set(listed)) > 45
    assert listed[-len(methods.NAMES) :] == list(methods.NAMES)
    assert text.index("Make papers:") < text.index("\n  ticket ") < text.index("Keep the records:")


@EACH_PAGE
def test_each_link_leads_to_a_file_and_a_heading(page):
    links = re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', page.read_text("utf-8"))
    for name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in anchors, (name, anchor)
