"""Service with no laptop: an update from the stick, the support file and the daily backup."""

import json

from host_tests.device.check_updates import SAMPLES, install_a_release
from tankpanel.firmware import VERSION, jobs


async def an_update_is_taken_from_the_stick(d):
    await d.plain()
    restarts, sound = [], SAMPLES.read("update.tpu")
    d.board.restart = lambda: restarts.append(d.panel.alarms.relays.is_energised(1))
    d.stick.write("owner.pub", (SAMPLES.read("owner.pub"),))
    d.stick.write("new.tpu", (sound,))
    d.stick.write("cut.tpu", (sound[:-1],))
    await d.start()
    await d.tap("menu", "menu.metrology", "identity", "update")
    await d.see("refusal.no_slots")
    install_a_release(d)
    await d.tap("←", "update", "install_update", "new.tpu")
    await d.see("refusal.no_update_key")
    await d.tap("ok", "update_key", "owner.pub")
    d.shot("update-key")
    await d.tap("save")
    d.shot("update")
    await d.tap("install_update", "cut.tpu")
    await d.see("refusal.update_damaged")
    await d.tap("ok", "install_update", "new.tpu")
    await d.see("update_question", text="99.0.0", known=VERSION)
    d.shot("update-question")
    await d.tap("cancel")
    assert d.board.slots.release("slot2")["version"] == VERSION and not restarts
    await d.tap("install_update", "new.tpu", "install")
    assert d.board.slots.release("slot2")["version"] == "99.0.0" and restarts == [False]


async def the_support_file_and_the_daily_backup(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.gauges", "diagnostics")
    d.shot("diagnostics")
    await d.tap("support_file")
    await d.see("support_note")
    d.shot("support-file")
    assert json.loads(d.stick.read("support.json"))["settings"]["tank/1"]["name"] == "T1"
    jobs.finish(d.panel.daily_backup.attempt())
    await d.tap("ok", "←", "←", "menu.panel", "backup")
    await d.see("daily_backup", "20.12.2026")
    d.shot("daily-backup")


SCENARIOS = (an_update_is_taken_from_the_stick, the_support_file_and_the_daily_backup)
