"""No single fault on the integer path changes a published figure unseen. calc keeps no state."""

import copy
import importlib
import sys

import pytest

from host_tests.support import faults, imports
from tankpanel.calc import crosscheck, methods
from tankpanel.calc.fixed import fx
from tankpanel.calc.liquids.density import Liquid
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import verification

TANK = {"standard": "api", "group": "crude", "table": "0:0 10000:1000", "shape": "vertical"}
TANK |= {"level_mm": "5000", "temp_c": "20", "density_kgm3": "800", "density_temp_c": "20"}


def run(method, texts):
    return methods.find(method).run(texts, verification.inline_table)


def test_each_assignment_and_return_made_too_large_is_seen_or_harmless():
    verdicts = {site: faults.verdict(site) for site in faults.sites()}
    assert {site: v for site, v in verdicts.items() if v not in ("seen", "harmless")} == {}
    assert list(verdicts.values()).count("seen") > 400


def test_without_the_comparison_those_faults_do_change_figures(monkeypatch):
    chosen = [site for site in faults.sites() if site.startswith("tank_stock/formulas.py")]
    monkeypatch.setattr(sys.modules["faulty.crosscheck"], "require_agreement", lambda *_: None)
    unseen = [site for site in chosen if faults.verdict(site) not in ("seen", "harmless")]
    assert len(unseen) >= 10


def test_a_wrong_volume_factor_on_an_api_tank_is_refused(monkeypatch):
    assert run("tank", TANK)["gross_kg"] == pytest.approx(fx("400000"), rel=1e-5)
    sound = Liquid.volume_factor
    monkeypatch.setattr(Liquid, "volume_factor", lambda *given: sound(*given) * 11 // 10)
    with pytest.raises(Refusal, match="crosscheck"):
        run("tank", TANK)


def test_a_figure_that_the_array_path_lacks_is_refused():
    with pytest.raises(Refusal, match="crosscheck.*net_kg"):
        crosscheck.check_all({"gross_kg": fx("1"), "net_kg": fx("1")}, lambda: {"gross_kg": 1.0})


@pytest.mark.parametrize(
    ("name", "exact", "inside", "outside"),
    [
        ("gross_kg", "400000", 400019.0, 400021.0),
        ("gross_kg", "0", 0.19, 0.21),
        ("rho_air", "1.2", 1.20005, 1.20007),
        ("temp_c", "0", 0.0019, 0.0021),
        ("temp_c", "250", 250.0019, 250.0021),
        ("base_gravity_api", "0", -0.019, -0.021),
        ("gross_error_pct", "1", 1.00049, 1.00051),
        ("volume_m3", "500", 500.0, float("nan")),
    ],
)
def test_the_limits_of_the_comparison(name, exact, inside, outside):
    assert crosscheck.check_all({name: fx(exact)}, lambda: {name: inside})["check"] == "agreed"
    with pytest.raises(Refusal, match="crosscheck"):
        crosscheck.check_all({name: fx(exact)}, lambda: {name: outside})


def snapshot(thing, seen):
    """All the data that can be reached from a module of calc, through its classes and objects."""
    if isinstance(thing, dict):
        return {key: snapshot(value, seen) for key, value in thing.items() if key != "__builtins__"}
    if isinstance(thing, list | tuple):
        return [snapshot(each, seen) for each in thing]
    if isinstance(thing, int | float | str | set | None):
        return copy.copy(thing)
    home = thing.__module__ if isinstance(thing, type) else type(thing).__module__
    if not home.startswith("tankpanel.calc") or id(thing) in seen:
        return None
    seen.add(id(thing))
    return snapshot(dict(vars(thing)), seen)


def test_calc_keeps_nothing_from_one_calculation_to_the_next():
    modules = [importlib.import_module("tankpanel." + n) for n in imports.modules_under("calc")]
    before = snapshot([vars(module) for module in modules], set())
    for method, texts in faults.probes()[:300]:
        try:
            run(method, texts)
        except Refusal:
            pass
    assert snapshot([vars(module) for module in modules], set()) == before
