"""Signed updates. The sample is a tiny release 99.0.0, whose private key was not kept."""

import io
import json

from host_tests.device.media import Cutter, PowerCut
from host_tests.device.rig import refused
from tankpanel.firmware import VERSION, jobs
from tankpanel.firmware.storage import lines
from tankpanel.firmware.updates import installing
from tankpanel.hal.files import Files
from tankpanel.hal.slots import Slots

SAMPLES = Files(__file__.rpartition("/")[0] + "/../formats/1.6.0")


def install_a_release(rig, board="linux", files=None):
    """As `deploy` leaves a panel, with an older release in the spare slot."""
    files = files or Files(rig.stick.root + "-flash")
    for slot, sequence in (("slot", 2), ("slot2", 1)):
        release = {"sequence": sequence, "version": VERSION, "board": board, "bytes": 3}
        release.update({"calc_sha256": rig.panel.checksum, "files": {"tankpanel.zip": "00"}})
        files.write(slot + "/tankpanel.zip", (b"old",))
        files.write(slot + "/release.json", (json.dumps(release).encode("utf-8"),))
    rig.board.slots = Slots(files, "slot")
    return files


async def _ready(rig, files=None):
    await rig.plain()
    fingerprint = installing.fingerprint_of(lambda: SAMPLES.open("owner.pub"))
    await installing.set_key(rig.panel, fingerprint)
    return install_a_release(rig, files=files)


def _install(rig, data=None):
    data = SAMPLES.read("update.tpu") if data is None else data
    jobs.finish(installing.install(rig.panel, lambda: io.BytesIO(data)))


def _contents(files):
    return {name: files.read(name) for name in files.walk()}


def _with_header(**changes):
    line, _, rest = SAMPLES.read("update.tpu").partition(b"\n")
    header = lines.unpack(line + b"\n")
    return (
        lines.pack(dict(header, **{k: change(header[k]) for k, change in changes.items()})) + rest
    )


async def check_an_update_is_installed_on_trial_and_audited_with_both_checksums(rig):
    files = await _ready(rig)
    _install(rig)
    new, entry = rig.board.slots.release("slot2"), rig.panel.audit.log.newest
    assert (new["version"], new["sequence"], files.read("slot2/trial")) == ("99.0.0", 3, b"")
    assert (entry["event"], entry["who"]) == ("update_installed", "installer")
    assert ["firmware", "code_checksum", rig.panel.checksum, new["calc_sha256"]] in entry["changes"]
    assert files.read("slot/tankpanel.zip") == b"old"


async def check_a_wrong_update_is_refused_by_name_and_nothing_is_written(rig):
    files, sound = await _ready(rig), SAMPLES.read("update.tpu")
    before = _contents(files)
    for code, data in (
        ("not_an_update", b""),
        ("not_an_update", SAMPLES.read("panel.tpb")),
        ("update_damaged", sound[:-1]),
        ("update_damaged", sound[:-9] + b"\xff" + sound[-8:]),
        ("update_damaged", sound[:900] + b"\0" + sound[901:]),
        ("bad_signature", _with_header(release=lambda text: text.replace("99.0.0", "99.0.1"))),
        ("bad_signature", _with_header(signature=lambda text: "00" * 383 + "01")),
        ("bad_signature", _with_header(signature=lambda text: "")),
        ("other_update_key", _with_header(key=lambda text: "ff" * 384)),
        ("newer_format", _with_header(update=lambda number: 2)),
    ):
        await refused(code, lambda data=data: _install(rig, data))
    rig.log_in("operator")
    await refused("login_needed", lambda: _install(rig))
    rig.log_in("installer")
    files.free_bytes = lambda: 0
    await refused("no_room_for_update", lambda: _install(rig))
    assert _contents(files) == before
    install_a_release(rig, "waveshare_5b")
    await refused("wrong_board", lambda: _install(rig))
    await rig.panel.editor.change({"key/updates": None})
    await refused("no_update_key", lambda: _install(rig))


async def check_the_seal_guards_the_key_and_calc_and_lets_other_updates_in(rig):
    await _ready(rig)
    rig.board.set_seal(True)
    await refused("sealed", lambda: installing.set_key(rig.panel, "0" * 64))
    await refused("update_sealed", lambda: _install(rig))
    release = json.loads(lines.unpack(_with_header().partition(b"\n")[0] + b"\n")["release"])
    rig.panel.software.checksum = release["calc_sha256"]
    _install(rig)
    assert rig.board.slots.release("slot2")["version"] == "99.0.0"


async def check_a_power_cut_at_any_write_of_an_update_leaves_the_old_or_the_new(rig):
    files = await _ready(rig, Cutter(rig.stick.root + "-flash"))
    old = files.snapshot()
    _install(rig)
    new, step = files.snapshot(), 0
    while True:
        for tear in (0, 0.5, 0.999, -0.5):
            files.revert(old)
            files.arm(step, tear)
            try:
                _install(rig)
            except PowerCut:
                pass
            if not files.power_on():
                assert step >= 6
                return
            found, spare = files.snapshot(), rig.board.slots.release("slot2")
            assert all(found[name] == old[name] for name in old if name.startswith("slot/"))
            assert found in (old, new) or not spare, (step, tear)
            _install(rig)
            assert files.snapshot() == new
        step += 1
