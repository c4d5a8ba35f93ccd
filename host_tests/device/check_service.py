"""What keeps a panel going with no laptop: daily backups, the support file, and a slow flash."""

import json

from host_tests.device.media import Medium
from host_tests.device.rig import Rig, near, refused
from tankpanel.firmware import jobs, support
from tankpanel.firmware.backups import backup
from tankpanel.firmware.links.mqtt.sparkplug import Sparkplug
from tankpanel.hal.held_files import HeldFiles

_DAY_MS = 86_400_000


def _backups(rig):
    return rig.stick.names("tankpanel-backups/" + rig.panel.key.panel_id)


async def check_a_card_gets_a_backup_each_day_and_keeps_the_last_seven(rig):
    await rig.plain()
    for _ in range(2 * 9):
        jobs.finish(rig.panel.daily_backup.attempt())
        rig.clock.advance(_DAY_MS // 2)
    assert _backups(rig) == [f"2026-12-{day}.tpb" for day in range(22, 29)]
    spare, folder = Rig(rig.stick.root + "-spare"), "tankpanel-backups/" + rig.panel.key.panel_id
    await backup.restore(spare.panel, lambda: rig.stick.open(folder + "/2026-12-28.tpb"))
    spare.devices.update(rig.devices)
    await spare.run(1)
    near(spare.result()["gross_kg"], "400000", "0.5")


async def check_a_failing_card_loses_no_backup_and_is_tried_again(rig):
    rig.stick = rig.board.stick = card = Medium(rig.stick.root)
    await rig.plain()
    daily = rig.panel.daily_backup
    jobs.finish(daily.attempt())
    rig.clock.advance(_DAY_MS)
    card.full = True
    jobs.finish(daily.attempt())
    assert daily.failure.code == "media_failed" and _backups(rig) == ["2026-12-20.tpb"]
    card.full, rig.board.stick = False, None
    jobs.finish(daily.attempt())
    assert not daily.failure and daily.newest == "2026-12-20"
    rig.board.stick = card
    jobs.finish(daily.attempt())
    assert _backups(rig) == ["2026-12-20.tpb", "2026-12-21.tpb"]


async def check_the_support_file_has_the_frames_and_no_secret(rig):
    await rig.plain()
    rig.panel.network.change({"wifi_name": "Depot"}, "depot-2026")
    broker = {"mqtt_server": "127.0.0.1:1", "mqtt_user": "u", "mqtt_password": "broker-secret"}
    rig.panel.links.change("mqtt", dict(broker, mqtt="json"))
    rig.devices[1].fault = "silent"
    await rig.run(1)
    text = b"".join(support.chunks(rig.panel)).decode("utf-8")
    secrets = ["depot-2026", "broker-secret", rig.panel.key._memo.data["secret"]]
    secrets += [pin[part] for pin in rig.panel.access.pins.values() for part in ("hash", "salt")]
    assert not [secret for secret in secrets if secret in text]
    found = json.loads(text)
    bus = found["buses"][""]
    assert bus["counters"]["1"]["timeout"] >= 1 and bus["frames"][-1][2] == ""
    assert bus["frames"][0][1][:2] == "01" and "459c4000" in bus["frames"][0][2]  # 5 000.0
    assert (
        found["settings"]["tank/1"]["name"] == "T1" and found["links"]["mqtt"]["mqtt_user"] == "u"
    )
    assert found["versions"]["calc_sha256"] == rig.panel.checksum and len(found["audit"]) >= 4


async def check_a_decoded_copy_of_a_table_is_used_only_while_it_is_sound(rig):
    rig.files.is_slow = True
    await rig.plain()
    rig.boot()
    jobs.finish(rig.panel.scrub.round())
    checksum = rig.panel.tank(1).settings["table"]
    sound = rig.files.read("decoded/" + checksum)
    assert list(rig.panel.blobs.copy_of_table(checksum).volumes) == [0, 1_000_000]
    spoilt = [sound[:at] + bytes((sound[at] ^ 4,)) + sound[at + 1 :] for at in range(len(sound))]
    for data in spoilt + [sound[:-4], sound + sound[-4:], b""]:
        rig.files.write("decoded/" + checksum, (data,))
        assert rig.panel.blobs.copy_of_table(checksum) is None
    rig.boot()
    await rig.run(1)
    near(rig.result()["gross_kg"], "400000", "0.5")
    jobs.finish(rig.panel.scrub.round())
    assert rig.files.read("decoded/" + checksum) == sound


async def check_held_changes_reach_the_folder_only_when_they_are_let_through(rig):
    await rig.plain()
    stored = rig.files
    before = {name: stored.read(name) for name in stored.walk()}
    rig.files = held = HeldFiles(stored)
    rig.boot()
    rig.log_in("installer")
    await rig.panel.editor.amend("tank/1", high_mm="9000")
    await rig.run(2, 3600)
    assert {name: stored.read(name) for name in stored.walk()} == before
    seen = {name: held.read(name) for name in held.walk()}
    held.release()
    assert {name: stored.read(name) for name in stored.walk()} == seen != before


async def check_settings_that_want_more_sockets_than_the_board_has_are_refused(rig):
    await rig.plain()
    rig.board.sockets.total = 4
    await rig.panel.editor.amend("panel", scada_tcp="yes")  # two, beside the time server's
    gateway = {"protocol": "tcp", "server": "127.0.0.1:1"}
    await rig.panel.editor.change({"connection/A": gateway})
    another = {"connection/B": dict(gateway, server="127.0.0.1:2")}
    await refused("too_few_sockets", lambda: rig.panel.editor.change(another))
    await refused("too_few_sockets", lambda: rig.panel.links.change("web", {"web": "yes"}))


class _Session:
    def __init__(self):
        self.kinds = []

    def subscribe(self, topic):
        pass

    def publish(self, topic, payload, sure):
        self.kinds.append(topic.split("/")[2])


async def check_sparkplug_sends_no_data_between_a_rebirth_request_and_the_birth(rig):
    tank, session = await rig.plain(), _Session()
    node = Sparkplug(rig.panel, "g", "n", 0)
    node.begin(session)
    node.hear(session, b"\x12\x1a\x0a\x14Node Control/Rebirth\x20\x0b\x70\x01")
    for _ in range(5):
        tank.level_mm += 1
        await rig.run(1)
        node.tell_panel(session)
        node.tell_tank(session, rig.panel.tank(1))
    assert session.kinds[:3] == ["NBIRTH", "NBIRTH", "NDATA"]
