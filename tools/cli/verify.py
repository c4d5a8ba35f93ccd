"""`tankpanel verify`: the reference set on every runtime at hand, and a sweep against an oracle."""

import argparse
import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ...calc.arrays import backend
from ...firmware import jobs, verification
from ...firmware.verification import identity, results_file
from ...firmware.verification.types import Case, Outcome
from ...ui.text import report
from ...ui.text.words import Words
from .. import runtimes
from ..reference import own_cases, sweep
from ..reports import protocol
from ..reports.protocol import Run
from .common import Add, Failure, naming, require_plain_name, to_json, write_file

# Runs on the other side. On a board, `slots` finds the installed release, which may be an older
# one: so this uses only the import paths that every release has.
_SCRIPT = """
import json, sys
try:
    import slots
    slots.activate()
except ImportError:
    pass
from tankpanel.calc.arrays import backend
from tankpanel.firmware import identity, jobs, verification
print(json.dumps({
    "name": "MicroPython %%s, %%s, float%%d, %%s" %% (
        ".".join(str(n) for n in sys.implementation.version[:3]), sys.platform,
        32 if 1.0 + 1e-10 == 1.0 else 64, "ulab" if backend.np else "no ulab"),
    "checksum": jobs.finish(identity.installed_checksum()),
    "released": identity.released_checksum(),
}))
for source in (verification.cases(), json.loads(%s)):
    for case in source:
        print(json.dumps(verification.run(case)))
"""


def register(add: Add) -> None:
    parser = add("verify", "Verify the arithmetic against the reference set", _verify)
    parser.add_argument(
        "--micropython",
        metavar="PATH",
        action="append",
        default=[],
        help="also run on this MicroPython",
    )
    parser.add_argument(
        "--board", metavar="PORT", nargs="?", const="auto", help="also run on a connected board"
    )
    parser.add_argument(
        "--cases", type=Path, metavar="FILE", help="your own cases, in a CSV file or spreadsheet"
    )
    parser.add_argument(
        "--panel", type=Path, metavar="FILE.tpv", help="also take what a panel has exported"
    )
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook that has several")
    parser.add_argument(
        "--comma", choices=("decimal", "thousands"), help="what a comma in a number means"
    )
    parser.add_argument(
        "--report", type=Path, metavar="FILE.html", help="write a printable protocol"
    )


@contextmanager
def precision(dtype: type[np.float32 | np.float64]) -> Iterator[None]:
    before, backend.dtype = backend.dtype, dtype
    try:
        yield None
    finally:
        backend.dtype = before


def _here(dtype: type[np.float32 | np.float64], own: list[Case]) -> Run:
    with precision(dtype):
        outcomes = [verification.run(case) for case in (*verification.cases(), *own)]
    name = f"CPython {platform.python_version()}, NumPy {np.dtype(dtype).name}"
    return Run(
        name, jobs.finish(identity.installed_checksum()), identity.released_checksum(), outcomes
    )


def _elsewhere(output: str, own: list[Case]) -> Run:
    try:
        head, *outcomes = (json.loads(line) for line in output.splitlines() if line.startswith("{"))
    except ValueError:
        raise Failure("that is not a MicroPython: it gave no results")
    if len(outcomes) < verification.count() + len(own):
        raise Failure(f"{head['name']} ran only {len(outcomes)} cases", 1)
    return Run(head["name"], head["checksum"], head["released"], outcomes)


def _exported(path: Path, own: list[Case]) -> Run:
    """A panel's run. The cases that it was given are added to `own`, to be run here too."""
    if own:
        raise Failure("--panel brings its own cases; leave --cases out")
    with naming(path), path.open("rb") as file:
        header, cases, outcomes = results_file.read(file)
    own += cases
    if [each["id"] for each in outcomes] != [each["id"] for each in (*verification.cases(), *own)]:
        raise Failure(f"{path} is of another version's reference set; use that version's tankpanel")
    return Run(header["name"], header["checksum"], header["released"], outcomes)


def describe(t: Words, outcome: Outcome) -> str:
    if "refusal" in outcome:
        return report.recorded_refusal(t, outcome["refusal"])
    wrong = [
        f"{f['name']} = {f['fixed']}, expected {f['expected']} ± {f.get('tolerance', 0)}"
        for f in outcome["figures"]
        if not f["passed"]
    ]
    return "; ".join(wrong) or "not refused"


def _verify(arguments: argparse.Namespace, t: Words) -> int:
    own: list[Case] = []
    if arguments.report:
        require_plain_name(arguments.report, "FILE.html")
    if arguments.cases:
        with naming(arguments.cases):
            own = own_cases.read(arguments.cases, arguments.sheet, arguments.comma)
    exported = _exported(arguments.panel, own) if arguments.panel else None
    script = _SCRIPT % ascii(json.dumps(own))
    runs = [_here(np.float64, own), _here(np.float32, own)]
    runs += [
        _elsewhere(runtimes.micropython(binary, script), own) for binary in arguments.micropython
    ]
    if arguments.board:
        remote = runtimes.Remote(arguments.board)
        try:
            runs.append(_elsewhere(remote.run(script), own))
        finally:
            remote.restart()
    runs += [exported] if exported else []
    with precision(np.float32):
        swept = sweep.run()
    wrong = {
        index for run in runs for index, outcome in enumerate(run.outcomes) if not outcome["passed"]
    }
    altered = any(run.checksum != run.released for run in runs)
    passed, failed = len(runs[0].outcomes) - len(wrong), len(wrong) + altered + (not swept.passed())
    if arguments.report:
        page = protocol.build(t, [*verification.cases(), *own], runs, swept, not failed)
        write_file(arguments.report, [page.encode("utf-8")])
    if arguments.json:
        each = [{"name": run.name, "failed": run.failed(), "sha256": run.checksum} for run in runs]
        worst = {"sweep_fixed_pct": swept.worst("fixed"), "sweep_array_pct": swept.worst("array")}
        names = [runs[0].outcomes[index]["id"] for index in sorted(wrong)]
        print(
            to_json(
                {
                    "passed": passed,
                    "failed": failed,
                    "failed_cases": names,
                    "runtimes": each,
                    **worst,
                }
            )
        )
        return int(failed > 0)
    for run in runs:
        print(
            f"{run.name}: "
            + t("verified", count=len(run.outcomes) - len(run.failures()), high=len(run.failures()))
        )
        for outcome in run.failures():
            print(f"  × {outcome['id']}: {describe(t, outcome)}")
        if run.checksum != run.released:
            print("  × " + t("refusal.software_changed"))
    print(
        f"{t('print.sweep')}: {t('print.fixed')} {swept.worst('fixed'):.7f} %, "
        f"{t('print.array')} {swept.worst('array'):.5f} %"
    )
    print(t("print.some_failed" if failed else "print.all_passed"))
    return int(failed > 0)
