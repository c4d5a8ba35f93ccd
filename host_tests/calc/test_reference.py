"""The reference set, on every runtime."""

import json

import pytest

from host_tests.support import computed_reference, runtimes
from tankpanel.calc import methods
from tankpanel.firmware import verification

CASES = list(verification.cases())
SCRIPT = """
from tankpanel.firmware import verification
print(sum(verification.run(case)["passed"] for case in verification.cases()))
"""


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_case(case):
    outcome = verification.run(case)
    assert outcome["passed"], outcome


def test_the_set_covers_every_method_and_the_published_tables():
    assert {case["method"] for case in CASES} == set(methods.NAMES)
    assert len({case["id"] for case in CASES}) == len(CASES)
    assert sum(case["source"] == "Р 50.2.076 table В.1" for case in CASES) == 126
    assert sum(case["id"].startswith("api-") and "expect" in case for case in CASES) == 21
    assert sum(case["id"].startswith("api-") and "refused" in case for case in CASES) == 16
    assert {case["id"][10] for case in CASES if case["id"].startswith("corrected-")} == set(
        "12345678"
    )


def test_the_computed_half_is_what_the_independent_code_gives():
    stored = computed_reference.FILE.read_text(encoding="utf-8").splitlines()
    fresh = computed_reference.text().splitlines()
    for old, new in zip(map(json.loads, stored), map(json.loads, fresh), strict=True):
        assert old["inputs"] == new["inputs"]
        for name, expected in new.get("expect", {}).items():
            if len(expected) == 1:
                assert old["expect"][name] == expected
            else:
                numbers = [float(n) for n in expected]
                assert [float(n) for n in old["expect"][name]] == pytest.approx(numbers, rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_on_unix_micropython(binary):
    assert int(runtimes.unix(binary, "-c", SCRIPT)) == len(CASES)


@pytest.mark.slow
def test_on_real_ulab(tmp_path):
    assert int(runtimes.wasm("import ulab" + SCRIPT, tmp_path)) == len(CASES)
