"""Each constant of calc is changed until some result moves by 0.01 %; verification must then fail.

The probes that measure the movement are seeded cases of their own, not the reference set's.
"""

import os
import random
import sys
from decimal import Decimal as D
from functools import cache

import pytest

from host_tests.device.examples import EXAMPLES, example
from host_tests.support import cases, mutants, product_cases
from tankpanel.firmware import verification

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]

THRESHOLDS = mutants.sites("thresholds")
_DECIDING = {name for _, _, name in THRESHOLDS}
SITES = [site for site in mutants.sites() if site[2] not in _DECIDING]
PARTS = range(int(os.environ.get("MUTATED_EIGHTHS", 2)))
MOVED = 1e-4
CHANGES = [1e-4 * 2**n for n in range(17)]


@cache
def probes():
    rng = random.Random("probes")
    found = [(method, example(method)[0]) for method in EXAMPLES]
    found += [("density", texts) for texts in cases.corners(rng)][1::3]
    found += [("tank", cases.tank(rng, ("r50", "crude", D(base)))) for base in range(692, 1000, 10)]
    found += [("proving", cases.proving(rng, runs)) for runs in range(2, 21)]
    found += list(product_cases.reference(rng))
    found += [("tank", product_cases.roofed(rng)) for _ in range(4)]
    found += [(m, texts) for m in ("weighing", "gost-dynamic") for texts in cases.seeded(m, 12, 2)]
    return found + [(m, texts) for m in cases.METHODS for texts in cases.seeded(m, 6, "probes")]


def figures(module, method, texts):
    """The figures of both paths, with the cross-check held open so that they can be seen."""
    module.crosscheck.require_agreement = lambda *_: None
    try:
        result = module.methods.find(method).run(texts, module.inline_table)
    except (module.Refusal, ArithmeticError, ValueError, IndexError):
        return {}
    found = {}
    for index, part in enumerate([result, *result.get("rows", [])[:1]]):
        found |= {
            (index, n): v / 1e12
            for n, v in part.items()
            if isinstance(v, int) and "_limit_" not in n or "_limit_" in n and not index
        }
        floats = part.get("array", {})
        found |= {
            (index, "array", n): floats[n]
            for n in floats
            if n in part and module.crosscheck.has_relative_limit(n, floats)
        }
    return found


@cache
def baseline():
    """Each probe's figures, and the files that computing them runs."""
    found = []
    with mutants.loaded() as module:
        for probe in probes():
            files = set()
            figures(module, *probe)
            sys.setprofile(lambda frame, *_, files=files: files.add(str(frame.f_code.co_filename)))
            try:
                found.append((figures(module, *probe), files))
            finally:
                sys.setprofile(None)
    return found


def any_of(items, test):
    """The one that passes is tried first next time, since neighbouring constants act alike."""
    for index, item in enumerate(items):
        if test(item):
            items.insert(0, items.pop(index))
            return True
    return False


@cache
def probes_through(path):
    return [
        (probe, before)
        for probe, (before, files) in zip(probes(), baseline())
        if str(path) in files
    ]


def moves(path, index, change):
    def is_moved(item):
        after = figures(module, *item[0])
        return any(
            abs(after[n] - v) >= MOVED * abs(v) > 0 for n, v in item[1].items() if n in after
        )

    with mutants.loaded(path, index, 1 + change) as module:
        return any_of(probes_through(path), is_moved)


@cache
def reference():
    """The tighter half first."""
    return sorted(verification.cases(), key=lambda case: (case["basis"], case["id"][0] != "t"))


def is_caught(*mutation):
    with mutants.loaded(*mutation) as module:
        return any_of(reference(), lambda case: not module.run(case)["passed"])


def least_change(path, index, sign):
    """The smallest of CHANGES that moves a result, by bisection; None if none does."""
    changes = [sign * change for change in CHANGES if sign * change > -0.9]
    if moves(path, index, changes[0]):
        return changes[0]
    low, high = 0, len(changes)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if moves(path, index, changes[middle]) else (middle, high)
    return changes[high] if high < len(changes) else None


@pytest.mark.parametrize("part", PARTS)
def test_verification_catches_every_constant(part):
    survivors, inert = [], []
    for path, index, name in SITES[part::8]:
        change = least_change(path, index, 1) or least_change(path, index, -1)
        if change is None:
            inert.append(name)
            continue
        if not is_caught(path, index, 1 + change):
            survivors.append(f"{name} × {1 + change}")
    print(len(SITES[part::8]), "constants; these move no figure:", inert)
    assert not survivors
    assert len(inert) < len(SITES[part::8]) / 3


@pytest.mark.parametrize("factor", [0.99, 1.01])
def test_verification_catches_every_limit_and_threshold(factor):
    sites = THRESHOLDS
    print(len(sites), "thresholds")
    assert len(sites) > 80
    assert [name for *site, name in sites if not is_caught(*site, factor, "thresholds")] == []
