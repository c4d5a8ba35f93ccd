"""A copy of calc in which any one assignment or return of the integer path can be made too large.

Run as a module, it prints how many such faults the cross-check sees.
"""

import ast
import importlib
import importlib.abc
import importlib.util
import random
import sys
from collections import Counter, defaultdict
from functools import cache

from host_tests.support import cases, product_cases
from host_tests.support.runtimes import ROOT
from tankpanel.calc.forms.units import places_of
from tankpanel.firmware import verification

PACKAGE = "faulty"
# What makes or compares figures is not on the integer path; nor is reading and writing text.
_OTHER_FILES = ("arrays/", "forms/", "crosscheck.py", "cast.py")
_OTHER_FUNCTIONS = ("fx", "_plain", "fx_of_bytes", "to_text", "to_ascii")
_PROBES_PER_SITE = 6
_MOST_STEPS = 100_000


class Injector:
    """Every instrumented value passes through it."""

    def __init__(self):
        self.site, self.reached, self.steps = None, set(), 0

    def __call__(self, site, value):
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise OverflowError("a search does not end, and the watchdog would restart the panel")
        if type(value) not in (int, float) or not value:
            return value
        self.reached.add(site)
        if site != self.site:
            return value
        return value * 1003 // 1000 if type(value) is int else value * 1.003


class _Instrument(ast.NodeTransformer):
    def __init__(self, name):
        self._name, self._depth = name, 0

    def _wrapped(self, node):
        """Each item of a tuple, a list or a dict that is written out is a site of its own."""
        if isinstance(node, ast.Tuple | ast.List):
            node.elts = [self._wrapped(each) for each in node.elts]
            return node
        if isinstance(node, ast.Dict):
            node.values = [self._wrapped(each) for each in node.values]
            return node
        site = ast.Constant(f"{self._name}:{node.lineno}:{node.col_offset}")
        return ast.Call(ast.Name("inject", ast.Load()), [site, node], [])

    def visit_FunctionDef(self, node):
        if node.name not in _OTHER_FUNCTIONS:
            self._depth += 1
            self.generic_visit(node)
            self._depth -= 1
        return node

    def _visit_value(self, node):
        self.generic_visit(node)
        if self._depth and node.value:
            node.value = self._wrapped(node.value)
        return node

    visit_Assign = visit_AnnAssign = visit_AugAssign = visit_NamedExpr = visit_Return = _visit_value


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, injector):
        self._injector = injector

    def find_spec(self, name, path, target=None):
        if name.partition(".")[0] != PACKAGE:
            return None
        folder = ROOT.joinpath("calc", *name.split(".")[1:])
        origin = folder / "__init__.py" if folder.is_dir() else folder.with_suffix(".py")
        return importlib.util.spec_from_loader(
            name, self, origin=origin, is_package=folder.is_dir()
        )

    def exec_module(self, module):
        path = module.__spec__.origin
        name, tree = path.relative_to(ROOT / "calc").as_posix(), ast.parse(path.read_text("utf-8"))
        if not name.startswith(_OTHER_FILES):
            tree = ast.fix_missing_locations(_Instrument(name).visit(tree))
        module.inject = self._injector
        exec(compile(tree, path, "exec"), module.__dict__)


@cache
def _faulty():
    injector = Injector()
    sys.meta_path.insert(0, _Importer(injector))
    return injector, importlib.import_module(PACKAGE + ".methods")


def _table(text):
    rows = verification.inline_table(text)
    table = importlib.import_module(PACKAGE + ".calibration").Table
    return table(rows.levels_um, rows.volumes)


def _figures(result, path=()):
    """Every number that a record or a screen gets, by its path, with the name of its unit.

    Under "side" is what ρ15 decides: the band, the row of table Г.1, and a rounding to 0.1 kg/m³.
    """
    found = {}
    if "rho15" in result:
        rho15 = result.get("unrounded", {}).get("rho15", result["rho15"])
        rounded = result["rho15"] if rho15 != result["rho15"] else None
        found[(*path, "side")] = rho15 / 1e12, (result.get("bands"), rho15 // 10**13, rounded)
    for name, value in result.items():
        if type(value) is int:
            unit = result.get("quantity", name)
            found[(*path, name)] = value / 1e12, unit
        elif name in ("rows", "points"):
            for index, row in enumerate(value):
                found |= _figures(row, (*path, name, index))
    return found


def _outcome(method, texts):
    """The figures, or the code of the refusal."""
    _faulty()[0].steps = 0
    try:
        return _figures(_faulty()[1].find(method).run(texts, _table))
    except (ArithmeticError, LookupError, ValueError):
        return "crashed"
    except importlib.import_module(PACKAGE + ".refusal").Refusal as refusal:
        return refusal.code


def has_changed(method, name, unit, sound, faulty):
    """Whether a figure has moved by twice the limit that the manual states for it."""
    digit = 10 ** -places_of(unit)
    if name.endswith("_c"):
        return abs(faulty - sound) > 0.4 * digit
    if name == "deviation_pct" or (method, name) == ("meter-check", "meter_error_pct"):
        return abs(faulty - sound) > 0.01  # a difference of two masses, each good to 0.005 %
    if (name, unit) == ("deviation", "gross_kg"):
        return abs(faulty - sound) > 1  # each of its two masses is rounded to 1 kg
    if name in ("before_kg", "after_kg") and abs(faulty - sound) == 1:
        return False  # a tie in rounding; the stock itself is among the rows
    if name == "gain_factor":  # it is one, or less beside an LPG's critical point
        return abs(faulty - sound) > 1e-3 * max(1, sound)
    is_estimate = "error" in name or name.endswith(("_pct", "_perc", "_permpa", "student"))
    is_estimate = is_estimate or name == "shape_factor"
    return abs(faulty - sound) > max(0.4 * digit, abs(sound) * (1e-3 if is_estimate else 1e-4))


def probes():
    """Seeded cases, and the reference set for the methods and the branches that those lack."""
    rng = random.Random("faults")
    found = [(method, texts) for method in cases.METHODS for texts in cases.seeded(method, 8, 24)]
    for make in (product_cases.tank, product_cases.shelled, product_cases.roofed):
        found += [("tank", make(rng)) for _ in range(12)]
    found += [("density", product_cases.density(rng)) for _ in range(12)]
    found += [(case["method"], case["inputs"]) for case in verification.cases()]
    rng.shuffle(found)
    return found


@cache
def sites():
    """Each site that some probe reaches with a number: a few such probes of every method."""
    injector, found = _faulty()[0], defaultdict(lambda: defaultdict(list))
    for method, texts in probes():
        injector.site, injector.reached = None, set()
        if isinstance(sound := _outcome(method, texts), dict):
            for site in injector.reached:
                found[site][method].append((method, texts, sound))
    return {
        site: [
            each
            for ones in methods.values()
            for each in ones[: max(2, _PROBES_PER_SITE // len(methods))]
        ]
        for site, methods in sorted(found.items())
    }


def _is_tie(sound, faulty):
    """Whether ρ15 lies so near a step of the standard that a change within its limit crossed it."""
    sides = [(sound[path], faulty[path]) for path in sound if path[-1] == "side" and path in faulty]
    return any(a[1] != b[1] and abs(b[0] / a[0] - 1) < 5e-5 for a, b in sides)


def verdict(site):
    """Whether a fault is "seen" or "harmless"; or else which figure it changed unseen."""
    injector, found = _faulty()[0], "harmless"
    try:
        for method, texts, sound in sites()[site]:
            injector.site = site
            faulty = _outcome(method, texts)
            if not isinstance(faulty, dict):
                found = "seen"
                continue
            if _is_tie(sound, faulty):
                continue
            for path, (value, unit) in sound.items():
                if path[-1] == "side":
                    continue
                if path not in faulty or has_changed(
                    method, path[-1], unit, value, faulty[path][0]
                ):
                    return f"{method} {path}: {value} became {faulty.get(path, [None])[0]}"
    finally:
        injector.site = None
    return found


if __name__ == "__main__":
    verdicts = {site: verdict(site) for site in sites()}
    for site, found in verdicts.items():
        if found not in ("seen", "harmless"):
            print(site, found)
            verdicts[site] = "unseen"
    print(len(verdicts), "faults:", dict(Counter(verdicts.values())))
