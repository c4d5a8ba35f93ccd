"""Settings, roles, the seal, the audit trail, and damage to what is stored."""

from host_tests.device.rig import PLAIN_SAMPLE, PLAIN_TANK, Rig, near, refused
from tankpanel.calc.fixed import ONE
from tankpanel.calc.methods.tank import TANK
from tankpanel.firmware import jobs
from tankpanel.firmware.access import PERSON, RECOVERY_FILE, ROLES, people
from tankpanel.firmware.backups import backup, restored_transfers
from tankpanel.firmware.configuration import catalogue, schema
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.measuring import diagnostics
from tankpanel.firmware.overfill.proof import ProofTest
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import inline_table
from tankpanel.firmware.verification.comparisons import Comparison
from tankpanel.tools.sim import demo

_PRODUCT = {"standard": "r50", "group": "crude"}


def save_backup(rig):
    name = jobs.finish(evidence.write(rig.stick, "panel.tpb", backup.chunks(rig.panel)))
    return lambda: rig.stick.open(name)


def spoil(files, name, old, new):
    data = files.read(name)
    assert old in data
    files.write(name, (data.replace(old, new, 1),))


def protected_actions(rig, opener):
    """Name, least role, whether the seal stops it, and the action."""
    panel, table = rig.panel, inline_table("0:0 10000:2000")
    profile = {"gauge_points": [{"source": "level", "register": "0"}]}

    async def proof_test():
        ProofTest(panel, 1, "Post 2").abandon()

    def add(role):
        return lambda: jobs.finish(people.add(panel.access, "New " + role, role, "4821"))

    def pin(role):
        return lambda: jobs.finish(panel.access.set_pins({role: demo.PINS[role]}))

    return (
        ("sample", 0, False, lambda: panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, water_pct="0.1"))),
        ("manual", 0, False, lambda: panel.editor.change({"manual/1": {"temp_c": "5"}})),
        ("open", 0, False, lambda: panel.transfers.open(1, {"kind": "receipt"})),
        ("papers", 0, False, lambda: panel.transfers.amend(1, {"document_kg": "5"})),
        ("close", 0, False, lambda: panel.transfers.close(1)),
        ("acknowledge", 0, False, panel.annunciator.acknowledge),
        ("calculation", 0, False, lambda: panel.calculations.save({"method": "density"})),
        ("comparison", 2, False, lambda: Comparison(panel, 1)),
        ("proof test", 1, False, proof_test),
        ("product", 1, False, lambda: catalogue.save(panel.editor, "P", _PRODUCT)),
        ("add an operator", 1, False, add("operator")),
        ("add a metrologist", 2, False, add("metrologist")),
        ("another's PIN", 1, False, lambda: people.may_set_pin(panel.access, "Other")),
        ("promote", 2, False, lambda: people.set_role(panel.access, "Other", "metrologist")),
        ("shared PIN", 1, False, lambda: people.switch_shared_pin(panel.access, "operator", True)),
        ("alarm limit", 1, False, lambda: panel.editor.amend("tank/1", high_mm="9000")),
        ("rename", 1, False, lambda: panel.editor.amend("tank/1", name="X")),
        ("panel", 1, False, lambda: panel.editor.amend("panel", timeout_ms="400")),
        ("clock", 1, False, lambda: panel.site_time.set(rig.clock.now() + 5)),
        ("address scan", 1, False, lambda: diagnostics.answers(panel, 1)),
        ("constant", 1, True, lambda: panel.editor.amend("tank/1", wall_alpha_ppm="11")),
        ("tie", 1, True, lambda: panel.setup.tie(1, "level", 5001 * ONE)),
        ("table", 1, True, lambda: panel.setup.set_table("tank/1", table)),
        ("table by name", 1, True, lambda: panel.editor.amend("tank/1", table="0" * 16)),
        ("car", 1, True, lambda: panel.setup.set_table("car/62", table)),
        ("profile", 1, True, lambda: panel.editor.change({"profile/Generic float": profile})),
        ("add", 1, True, lambda: panel.editor.change({"tank/2": dict(PLAIN_TANK, address="2")})),
        ("remove", 1, True, lambda: panel.setup.remove_tank(1)),
        ("restore", 1, True, lambda: backup.restore(panel, opener)),
        ("afresh", 1, True, panel.editor.start_afresh),
        ("test mode", 2, False, lambda: panel.trials.start(1, {})),
    ) + tuple((role + " PIN", rank, False, pin(role)) for rank, role in enumerate(ROLES))


async def check_every_role_against_every_action_sealed_and_not(rig):
    """Each role by its shared PIN, and by a named person."""
    for sealed in (False, True):
        for rank, named in [(-1, 0)] + [(n // 2, n % 2) for n in range(2 * len(ROLES))]:
            unit = Rig(f"{rig.files.root}-{sealed}{rank}{named}")
            await unit.plain(high_high_mm="9500")
            unit.log_in("metrologist")
            for name, role in (("Own", ROLES[rank]), ("Other", "operator")):
                jobs.finish(people.add(unit.panel.access, name, role, "4821"))
            opener = save_backup(unit)
            unit.board.set_seal(sealed)
            unit.panel.access.log_out()
            if named:
                jobs.finish(unit.panel.access.log_in(PERSON + "Own", "4821"))
            elif rank >= 0:
                unit.log_in(ROLES[rank])
            for name, least, locked, action in protected_actions(unit, opener):
                if sealed and locked or rank < least:
                    before = lines.canonical(unit.panel.settings.sections)
                    try:
                        await refused("sealed" if sealed and locked else "login_needed", action)
                    except AssertionError as error:  # an unsealed setting may be met first
                        assert rank < least and "login_needed" in str(error), (name, error)
                    assert lines.canonical(unit.panel.settings.sections) == before, name
                else:
                    outcome = action()
                    if hasattr(outcome, "send"):
                        await outcome


async def check_everything_the_calculation_takes_is_sealed(rig):
    free = [field.name for group in schema.TANK if not group.sealed for field in group.fields]
    assert not [field.name for field in TANK.fields if field.name in free]


async def check_settings_survive_a_restart_to_the_digit(rig):
    await rig.plain(
        pontoon="yes",
        pontoon_kg="1999999,001",
        pontoon_density_kgm3="800",
        pontoon_rest_mm="9000",
        pontoon_float_mm="9100",
    )
    parameters = rig.panel.tank(1).parameters
    await rig.panel.editor.amend("tank/1", name='Ё"\\№')
    await refused("order", lambda: rig.panel.editor.amend("tank/1", high_mm="5", low_mm="6"))
    await refused(
        "name_taken", lambda: rig.panel.editor.change({"tank/2": rig.panel.tank(1).texts})
    )
    await refused("too_many_tanks", lambda: rig.panel.editor.change({"tank/17": PLAIN_TANK}))
    rig.boot()
    await rig.run(1)
    tank = rig.panel.tank(1)
    assert (tank.settings["name"], tank.settings["pontoon_kg"]) == ('Ё"\\№', 1999999001 * 10**9)
    assert tank.parameters == parameters and rig.panel.access.role() is None
    near(rig.result()["gross_kg"], "400000", "0.5")


async def check_lock_out_survives_a_restart_and_the_clock(rig):
    await rig.plain()

    def attempt(pin):
        return lambda: jobs.finish(rig.panel.access.log_in("installer", pin))

    for _ in range(5):
        await refused("wrong_pin", attempt("0000"))
    rig.log_in("operator")  # another role's success resets nothing
    rig.clock.advance(59_000)
    rig.boot()
    rig.clock.set(rig.clock.now() + 86_400)
    rig.clock.advance(59_000)
    await refused("locked_out", attempt(demo.PINS["installer"]))
    rig.clock.advance(2000)
    attempt(demo.PINS["installer"])()
    rig.clock.advance(301_000)
    rig.panel.access.touch()
    assert rig.panel.access.role() is None
    assert b'"2222"' not in rig.files.read("access.a")


async def check_recovery_needs_the_seal_opened(rig):
    await rig.plain()
    await refused("login_needed", lambda: jobs.finish(rig.panel.access.set_pins(demo.PINS)))
    rig.stick.write(RECOVERY_FILE, ())
    rig.board.set_seal(True)
    await refused("sealed", rig.panel.access.recover)
    await rig.run(1)
    rig.board.set_seal(False)
    await rig.run(1)
    rig.panel.access.recover()
    events = [entry["event"] for entry in rig.panel.audit.log.records()]
    assert events[-3:] == ["seal_closed", "seal_opened", "pins_reset"]
    assert not rig.panel.access.commissioned()


async def check_the_audit_trail_says_what_changed_and_shows_tampering(rig):
    await rig.plain()
    await rig.panel.editor.amend("tank/1", table_error_pct="0.2")
    rig.panel.site_time.set(1_800_000_000)
    await rig.panel.editor.amend("tank/1", high_mm="9000")
    change, clock, _ = list(rig.panel.audit.log.records())[-3:]
    assert (change["who"], change["changes"]) == (
        "installer",
        [["tank/1", "table_error_pct", "0.1", "0.2"]],
    )
    assert clock["changes"][0][3] == 1_800_000_000
    name = "history-1/audit/000000001.log"
    stored = [line + b"\n" for line in rig.files.read(name).split(b"\n")[:-1]]
    forged = lines.pack(dict(change, who="operator"))
    for tampered in (stored[:4] + [forged] + stored[5:], stored[:2] + stored[3:]):
        rig.files.write(name, tampered)
        rig.boot()
        await refused("chain_broken", lambda: jobs.finish(rig.panel.audit.log.verify()))
    rig.files.write(name, stored[:3])  # the tail cut off
    rig.boot()
    await rig.run(1)
    assert "storage" in rig.active()


async def check_damage_is_reported_and_never_becomes_defaults(rig):
    await rig.plain()
    for copy in ("settings.a", "settings.b"):
        spoil(rig.files, copy, b"800", b"900")
        rig.boot()
        await rig.run(1)
        near(rig.result()["gross_kg"], "400000", "0.5")
        assert rig.panel.storage_problems() == [("repaired", "settings")]
    table = "tables/" + rig.panel.tank(1).settings["table"]
    spoil(rig.files, table, b"\0\0\0", b"\0\1\0")
    rig.boot()
    await rig.run(1)
    assert rig.panel.tank(1).live.refusal.code == "table_damaged" and "storage" in rig.active()
    rig.log_in("installer")
    await rig.panel.setup.set_table(
        "tank/1", inline_table("0:0 10000:1000")
    )  # loading it again mends it
    near(rig.result()["gross_kg"], "400000", "0.5")
    for copy in ("settings.a", "settings.b"):
        spoil(rig.files, copy, b"800", b"900")
    rig.boot()
    rig.log_in("installer")
    await rig.run(1)
    assert not rig.panel.tanks() and rig.active() == ["storage"] and not any(rig.board.relays)
    await refused("damaged", lambda: rig.panel.editor.change({"tank/1": PLAIN_TANK}))
    await rig.panel.editor.start_afresh()
    assert b"900" in rig.files.read(rig.files.walk("damaged")[0])


async def check_a_newer_format_is_refused_not_overwritten(rig):
    await rig.plain()
    body = b'{"serial":1,"data":{}}'
    for copy in ("settings.a", "settings.b"):
        rig.files.write(
            copy, (b"2 " + lines.sha256(b"2" + body)[:32].encode("utf-8") + b" " + body + b"\n",)
        )
    rig.boot()
    rig.log_in("installer")
    await refused("newer_format", lambda: rig.panel.editor.amend("panel", scan_ms="500"))


async def check_a_unit_is_swapped_by_backup_and_restore(rig):
    tank = await rig.plain()
    rig.panel.transfers.open(1, {"kind": "receipt"})
    opener = save_backup(rig)
    spare = Rig(rig.files.root + "-spare")
    spare.devices[1], tank.level_mm = tank, 7000
    jobs.finish(spare.panel.access.set_pins(demo.PINS))
    data = rig.stick.read("panel.tpb")
    for broken in (
        data[:-30],
        data[:2000] + b"#" + data[2001:],
        data.replace(b"tables/", b"../../x"),
    ):
        rig.stick.write("broken.tpb", (broken,))
        await refused(
            "backup_damaged" if broken.split(b"\n")[0] == data.split(b"\n")[0] else "not_a_backup",
            lambda: backup.restore(spare.panel, lambda: rig.stick.open("broken.tpb")),
        )
    assert not spare.files.exists("tables")
    assert await backup.restore(spare.panel, opener)
    spare.boot()
    await spare.run(1)
    spare.log_in("installer")
    restored_transfers.decide(spare.panel, 1, True)
    assert spare.panel.transfers.close(1)["result"]["gross_kg"] == "160000"
    assert jobs.finish(spare.panel.audit.log.verify()) == rig.panel.audit.log.count + 4
    assert not await backup.restore(spare.panel, opener)  # now it has a journal, and keeps it
    assert len(spare.records("tickets")) == 1
