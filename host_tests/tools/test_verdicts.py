"""Budgets, the register and a panel's own verification on the command line and on paper."""

import asyncio

import pytest

from host_tests.device.check_books import HYDROMETER, RADAR, TABLE
from host_tests.device.check_depot import transfer
from host_tests.device.rig import Rig
from host_tests.support.runtimes import ROOT
from tankpanel.calc.fixed import fx
from tankpanel.firmware import jobs, verification
from tankpanel.firmware.verification import results_file
from tankpanel.tools.reference import own_cases

OLD = ROOT / "host_tests/old_verdicts/journal.tpx"
TANK = "--table t.csv --shape vertical --standard r50 --group crude --table-error 0.2"
STOCK = f"tank {TANK} --level 4700 --temp 20 --density 835 --density-temp 20"


@pytest.fixture(autouse=True)
def table(tmp_path):
    (tmp_path / "t.csv").write_text("level_mm,volume_m3\n0,0\n5000,400\n10000,800\n")


def test_the_budget_of_a_stock_and_of_a_transfer(cli, tmp_path):
    found = cli(STOCK + " --json --report p.html")
    first, second = found["budget"][:2]
    assert (first["source"], second["source"]) == ("table_error_pct", "density_error_kgm3")
    assert [first["uncertainty_kg"], second["uncertainty_kg"]] == pytest.approx(
        [362.5, 108.5], abs=0.1
    )
    assert found["expanded_uncertainty_kg"] == pytest.approx(2 * 387.1, rel=0.002)
    assert "362.5 kg" in (tmp_path / "p.html").read_text() and "362.5" in cli(STOCK + " --budget")
    rows = "level_mm,temp_c,density_kgm3,density_temp_c\n4200,20,835,20\n4700,20,835,20\n"
    (tmp_path / "s.csv").write_text(rows)
    found = cli(f"tank-transfer {TANK} --states s.csv --waybill 34100 --json")
    assert (found["difference_error_kg"], found["document_verdict"]) == (292, "short")


@pytest.mark.parametrize("flag", ["--gauge-alpha", "--wall-alpha"])
def test_an_alpha_beside_a_shell_is_refused(flag, cli):
    assert f"{flag} has no effect with --shell" in cli(f"{STOCK} --shell insulated {flag} 20", 2)


def test_the_plan_takes_the_alarms_delay(cli):
    plan = "overfill --table t.csv --critical-high 9800 --inflow 240 --response 5 --json"
    assert [cli(plan + more)["high_high_mm"] for more in ("", " --delay 120")] == [9550, 9450]


def test_the_papers_name_instruments_adjustments_and_budgets(cli, tmp_path):
    async def story():
        rig = Rig(str(tmp_path))
        await rig.plain(lab_valid_h="8760", instruments=[RADAR, HYDROMETER, TABLE])
        await rig.run(1, 3600)
        await transfer(rig, 1, 5500, document_kg="41600")
        rig.log_in("installer")
        await rig.panel.setup.tie(1, "level", fx("5488"))
        await rig.run(2, 3600)
        texts = {"table": "T1", "standard": "r50", "group": "crude", "level_mm": "100"}
        texts |= {"temp_c": "20", "density_kgm3": "800", "density_temp_c": "20"}
        rig.log_in("operator")
        record = jobs.finish(rig.panel.calculations.run("tank", texts))
        rig.panel.calculations.save(record)

    asyncio.run(story())
    cli("export --data data all.tpx")
    line = cli("balance all.tpx --json --output b.csv")["tanks"][0]
    assert [line[n] for n in ("adjustment_kg", "unaccounted_kg", "short_receipts_kg")] == [
        -960,
        0,
        1600,
    ]
    assert (
        "New tie" in cli("balance all.tpx --budget")
        and "New tie" in (tmp_path / "b.csv").read_text()
    )
    for command, phrases in (
        ("ticket all.tpx", ("R1", "U = 0.3 kg/m³", "2027-02-28", "Share of u²", "provisional")),
        ("balance all.tpx", ("New tie", "Received short", "Share of u²")),
        ("protocol all.tpx", ("Share of u²",)),
    ):
        cli(command + " --report p.html")
        assert [p for p in phrases if p not in (tmp_path / "p.html").read_text()] == []


def test_the_register_prints_as_a_list(cli, tmp_path):
    old, far = dict(RADAR, valid_until="2020-01-01"), dict(HYDROMETER, valid_until="2099-01-01")
    asyncio.run(Rig(str(tmp_path)).plain(instruments=[far, old]))
    found = cli("instruments --data data --report p.html --output i.csv --json --lang ru", 1)
    assert [(row["model"], row["state"]) for row in found["instruments"]] == [
        ("R1", "expired"),
        ("H1", "valid"),
    ]
    assert all("01.01.2020" in (tmp_path / name).read_text() for name in ("p.html", "i.csv"))


def test_own_cases_in_either_language(tmp_path):
    def cases(text):
        (tmp_path / "c.csv").write_text(text)
        return own_cases.read(tmp_path / "c.csv", None, None)

    russian = "Пример;Расчёт;Градуировочная таблица;standard;group;Уровень, см;Температура"
    russian += ";Плотность;Температура пробы;Ожидается Масса брутто, кг"
    english = "Case,Calculation,table,standard,group,Level mm,Temperature,Density,density_temp_c"
    for text in (
        f"{russian}\nA;Масса в резервуаре;t.csv;r50;crude;470;20;835;20;313 960",
        f"{english},Expected Gross mass kg\nA,Tank stock,t.csv,r50,crude,4700,20,835,20,313960",
    ):
        (case,) = cases(text)
        assert (
            case["expect"] == {"gross_kg": ["313960", "0.5"]} and verification.run(case)["passed"]
        )
    for code, text in (
        (
            "column_needs_unit",
            f"{english},Expected Gross mass t\nA,tank,t.csv,r50,crude,1,2,835,2,31",
        ),
        ("case_file_missing", f"{english},expect_gross_kg\nA,tank,no.csv,r50,crude,1,2,835,2,31"),
    ):
        with pytest.raises(Exception, match=code):
            cases(text)


@pytest.mark.slow
def test_a_panels_verification_goes_into_the_protocol(cli, tmp_path):
    (tmp_path / "c.csv").write_text(
        "id,standard,group,density,temp,expect_rho15\nMine,api,crude,823.7,26.8,832.5"
    )
    own = own_cases.read(tmp_path / "c.csv", None, None)
    data = b"".join(results_file.Writer(cli("identity --json")["sha256"], "ab12", own).chunks())
    (tmp_path / "v.tpv").write_bytes(data)
    found = cli("verify --panel v.tpv --report p.html --json", 1)
    assert found["failed_cases"] == ["Mine"] and found["runtimes"][-1]["name"].startswith("ab12")
    assert "Mine" in (tmp_path / "p.html").read_text()
    for spoilt in (data[:-9], data.replace(b"832.5", b"832.4"), data.rsplit(b"\n", 2)[0] + b"\n"):
        (tmp_path / "v.tpv").write_bytes(spoilt)
        assert "damaged or cut short" in cli("verify --panel v.tpv", 2)
    assert "not a verification" in cli("verify --panel c.csv", 2)


def test_records_of_1_5_0_recompute_by_their_own_rules_and_say_todays_figures(cli):
    """They have LPG, bitumen at the divide, an open sensor, comparisons and waybills."""
    found = cli(f"recompute {OLD} --json")
    revised = {
        (r["log"], r["number"], r["figure"]): (r["recorded"], r["today"]) for r in found["revised"]
    }
    assert found["failed"] == 0
    assert revised["tickets", 2, "document_verdict"] == ("over", "explained")  # by its vapour
    assert revised["calculations", 1, "verdict"] == ("exceeded", "within")
    assert revised["calculations", 1, "rows.level_mm.by_hand"] == pytest.approx((9000, 9003.9375))
    assert revised["calculations", 4, "gross_error_pct"] == pytest.approx((0.28, 1.55), abs=0.015)
    assert cli(f"balance {OLD} --json")["tanks"][1]["finding"] == "balanced"
