"""Scenarios of connecting gauges and other systems. Each takes a Driver."""

import asyncio

from host_tests.device.check_bus import Registers
from host_tests.device.check_gauges import rounds, words
from host_tests.device.far_gauges import HartLoop, Transmitter
from tankpanel.firmware.configuration import schema
from tankpanel.firmware.links import kind
from tankpanel.firmware.links.link import Link


async def a_hart_transmitter_is_connected(d):
    await d.plain(water_gauged="no")
    device = Transmitter([(45, 5), (32, 20)])
    d.board.spare_port, device.status, device.extended = HartLoop({0: device}), 0x10, 1
    await d.start()
    await d.tap("menu")
    d.shot("menu")
    await d.tap("menu.gauges", "connections", "add")
    await d.fill(schema.fields_of("connection"), {"protocol": "hart", "serial_port": "scada"})
    await d.tap("save")
    await d.see("refusal.no_such_port")
    await d.tap("ok")
    await d.fill(schema.fields_of("connection"), {"serial_port": "spare"})
    d.shot("connection-form")
    await d.tap("save")
    await d.text("H1")
    await d.back()
    await d.tap("←", "menu.depot")
    await d.tap("tanks", "1.  T1", "group.gauge", "links", "add", "channel", "level", "profile")
    await d.read_all()
    d.shot("profiles")
    await d.tap("HART")
    fields = [field for field in schema.fields_of("tank") if field.name == "links"][0].fields
    await d.fill(fields, {"address": "0", "connection": "H1"})
    await d.tap("source", "Aa")
    await d.tap(*["ABC"] * (d.t.language == "ru"))
    await d.tap("p", "v", "enter", "done", "done")
    await d.read_all()
    d.shot("gauge-form")
    await d.tap("save")
    await rounds(d, 2)
    await d.back(3)
    await d.tap("menu.gauges", "connections")
    await d.see("gauges_answer", count=1, high=1)
    d.shot("connections")
    await d.tap("H1")
    await d.see("wants_maintenance")
    d.shot("connection")
    await d.home()
    await d.see_number("400000")
    await d.tap("journal", "log.audit")
    await d.read_all()


async def a_gauge_is_found_by_the_tape(d):
    await d.plain()
    d.devices[4] = Registers(words(0, 0, 0, 0) | words(6, 7.25, order="<"))
    await d.start()
    await d.tap("T1", "settings", "group.gauge", "find_gauge")
    await d.number("7240")
    while not any(d.t.digits("7250.0") in text for text in d.texts()):
        await d.settle()
    d.shot("finder")
    await d.tap(d.t("address") + " 4")
    await d.see("Gauge 1")
    await d.tap("test_read")
    await d.see_number("7250.0")
    await d.tap("done", "find_gauge")
    await d.number("300")
    await d.see("finder_hint")


async def links_are_set_up_and_show_their_state(d):
    await d.plain()
    made = Link("connections", "records_sent", "records_waiting")
    made.run, made.address = asyncio.Event().wait, "depot-1"
    d.panel.links.makers["mqtt"] = lambda panel, values: made
    d.stick.write(
        "ca.pem", (b"-----BEGIN CERTIFICATE-----\nMIIAAjAA\n-----END CERTIFICATE-----\n",)
    )
    d.stick.write(
        "key.pem", (b"-----BEGIN PRIVATE KEY-----\nMIIAAjAA\n-----END PRIVATE KEY-----\n",)
    )
    await d.start()
    await d.tap("menu", "menu.links", "other_systems", "link_name.mqtt", "settings")
    await d.fill(
        kind("mqtt").FIELDS, {"mqtt": "json", "mqtt_server": "127.0.0.1", "mqtt_tls": "yes"}
    )
    await d.tap("mqtt_password")
    await d.text("90210")
    await d.tap("mqtt_authority", "key.pem")
    await d.see("refusal.not_a_certificate")
    await d.tap("ok", "mqtt_authority", "ca.pem")
    d.shot("mqtt-form")
    await d.tap("save", "settings", "mqtt_password", "enter")
    assert "90210" not in "".join(d.texts())
    await d.tap("save")
    assert d.panel.links._stored["mqtt"]["mqtt_password"] == "90210"
    await d.panel.links.step()
    for key in [key for key in d.t.phrases if key.startswith("link_state.")]:
        made.state = key[len("link_state.") :]
        await d.scan()
        await d.see(key)
    made.state, made.counters["records_sent"] = "online", 1234
    await d.scan()
    await d.see("1234", "depot-1")
    d.shot("mqtt")
    await d.back()
    d.shot("links")
    for name, texts in (
        ("veeder", {"veeder_tcp": "yes", "veeder_serial": "spare"}),
        ("web", {"web": "yes"}),
    ):
        await d.tap("link_name." + name, "settings")
        await d.fill(kind(name).FIELDS, texts)
        await d.read_all()
        await d.tap("save", "←")
    await d.home()
    await d.tap("journal", "log.audit")
    await d.read_all()
    await d.panel.links.stop()


async def the_longest_profiles_fit(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.gauges", "profiles")
    for name in ("Enraf FlexLine", "HART", "Струна+"):
        await d.tap(name)
        await d.read_all()
        await d.back()


SCENARIOS = (
    a_hart_transmitter_is_connected,
    a_gauge_is_found_by_the_tape,
    links_are_set_up_and_show_their_state,
    the_longest_profiles_fit,
)
