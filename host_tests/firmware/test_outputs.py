"""Modbus, Veeder-Root, the web's JSON and MQTT side by side, each read by an independent client."""

import base64
import json
import socket
import subprocess
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from decimal import Decimal as D

import pytest
import serial
from pymodbus.client import ModbusTcpClient
from veeder_root_tls_socket_library import tls_3xx
from veeder_root_tls_socket_library.socket import TlsSocket

from host_tests.device.linked import ODD_NAME
from host_tests.hal.test_pymodbus import null_modem
from host_tests.support import peers, runtimes
from host_tests.support.peers import EVERY_RUNTIME, Subscriber, free_port, until

pytestmark = pytest.mark.slow

NAMES = "level_mm water_level_mm temp_c volume_m3 volume15_m3 volume20_m3 rho_tank rho15 rho20"
NAMES = (NAMES + " gross_kg net_kg gross_error_pct net_error_pct").split()
PLACES = (1, 1, 2, 3, 3, 3, 2, 2, 2, 0, 0, 3, 3)
QUALITIES = (None, "good", "outside", "manual", "unchecked", "stale", "invalid")
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def http(port, path, method="GET", password=None):
    headers = {"Authorization": "Basic " + base64.b64encode(f"a:{password}".encode()).decode()}
    data = b"x=1" * 1000 if method in ("POST", "PUT") else None
    request = urllib.request.Request(
        f"http://127.0.0.1:{port}{path}", data, headers if password else {}, method=method
    )
    try:
        with DIRECT.open(request, timeout=30) as reply:
            return reply.status, reply.headers.get_content_type(), reply.read()
    except urllib.error.HTTPError as error:
        return error.code, "", error.read()


def api(port, path):
    status, kind, body = http(port, path)
    assert (status, kind) == (200, "application/json")
    return json.loads(body, parse_float=D)


def by_modbus(port, number):
    with ModbusTcpClient("127.0.0.1", port=port) as client:
        words = client.read_input_registers(100 * number, count=40).registers
        counts = client.convert_from_registers(words[10:36], client.DATATYPE.INT32)
    figures = [None if n == -(2**31) else D(n) / 10**places for n, places in zip(counts, PLACES)]
    return dict(zip(NAMES, figures), quality=QUALITIES[words[0]])


def by_veeder(port, function):
    with TlsSocket("127.0.0.1", port) as console:
        return console.execute(function, timeout=0.5, data_size=65536)


def inventory_of(figures):
    litres = {"volume": 1000 * figures["volume_m3"], "tc_volume": 1000 * figures["volume15_m3"]}
    same = {"height": "level_mm", "water": "water_level_mm", "temperature": "temp_c"}
    expected = litres | {theirs: figures[ours] for theirs, ours in same.items()}
    return {name: pytest.approx(float(value), rel=2e-7) for name, value in expected.items()}


@contextmanager
def half_sent(port, start, count=2):
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(socket.create_connection(("127.0.0.1", port))).sendall(start)
        yield


@pytest.mark.parametrize("runtime", EVERY_RUNTIME)
def test_every_link_gives_the_same_figures_and_the_same_warnings(runtime, tmp_path):
    modbus, veeder, web, broker = (free_port() for _ in range(4))
    links = {
        "modbus_port": modbus,
        "veeder": {"veeder_tcp": "yes", "veeder_port": str(veeder)},
        "web": {"web": "yes", "web_port": str(web)},
        "mqtt": {
            "mqtt": "json",
            "mqtt_server": f"127.0.0.1:{broker}",
            "mqtt_id": "p",
            "mqtt_period_s": "1",
        },
    }
    start = peers.mosquitto if peers.MOSQUITTO and runtime != "cpython" else peers.amqtt
    with (
        start(tmp_path, broker),
        Subscriber(broker) as mqtt,
        peers.linked_panel(runtime, tmp_path / "panel", **links) as order,
    ):

        def agreed(number):
            expected = by_modbus(modbus, number)
            assert api(web, "/api/tanks")["tanks"][number - 1].items() >= expected.items()
            topic = f"tankpanel/p/tank/{number}"
            until(
                lambda: json.loads(mqtt.payload(topic), parse_float=D).items() >= expected.items()
            )
            return expected

        with (
            half_sent(web, b"GET / HT", 20),
            half_sent(veeder, b"\x01i2", 9),
            half_sent(modbus, b"\0\1\0"),
        ):
            first = agreed(1)
            tanks = tls_3xx.function_201(by_veeder(veeder, "i20100"))["tanks"]
        assert (first["level_mm"], first["temp_c"], agreed(3)["gross_kg"]) == (
            D("6125.4"),
            D("9.75"),
            400_000,
        )
        assert {name: tanks[0][name] for name in inventory_of(first)} == inventory_of(first)
        assert (tanks[2]["ullage"], tanks[2]["tank_status_bits"]) == (500_000, 0)
        assert mqtt.json("tankpanel/p/tank/2")["name"] == ODD_NAME
        (delivery,) = tls_3xx.function_202(by_veeder(veeder, "i20201"))["tanks"][0]["deliveries"]
        assert (delivery["starting_volume"], delivery["ending_volume"]) == (500_000, 612_540)
        assert api(web, "/api/tickets")["tickets"][0]["gross_kg"] == 90_032

        order("silent 3")
        assert agreed(3) == dict.fromkeys(NAMES) | {"quality": "invalid"}
        assert by_veeder(veeder, "i20103")[10:] == "033000407" + "?" * 56
        alarms = tls_3xx.function_101(by_veeder(veeder, "i10100"))["alarms"]
        assert [(a["alarm_category"], a["alarm_type"], a["tank_number"]) for a in alarms] == [
            (2, 9, "03")
        ]
        until(lambda: [a["alarm"] for a in mqtt.json("tankpanel/p/alarms")["alarms"]] == ["gauge"])
        order("leap 2")
        assert agreed(2)["quality"] == "outside" and api(web, "/api/tanks/2")["doubts"] == [
            "level_jump"
        ]
        assert tls_3xx.function_201(by_veeder(veeder, "i20102"))["tanks"][0]["tank_status_bits"] & 4


@pytest.mark.parametrize("runtime", EVERY_RUNTIME)
def test_the_web_and_the_serial_console_guard_themselves(runtime, tmp_path):
    web, secret = free_port(), "open sesame"
    links = {
        "web": {"web": "yes", "web_port": str(web), "web_password": secret},
        "veeder": {
            "veeder_serial": "spare",
            "veeder_code": "abcdef",
            "data_bits": "8",
            "parity": "none",
        },
    }
    with (
        null_modem() as (ours, theirs),
        peers.linked_panel(runtime, tmp_path, spare_port=ours, **links) as order,
    ):
        with serial.Serial(theirs, timeout=30) as line:
            line.write(b"\x01abcdeXi20101\r\n")
            until(lambda: order("state veeder")["wrong_code"])
            line.write(b"\x01abcdefI20100\r\n")
            assert b"\r\n  3  T3 DIESEL           500000" in line.read_until(b"\x03")

        def status(path, method="GET"):
            return http(web, path, method, secret)[0]

        assert http(web, "/", password=secret)[:2] == (200, "text/html")
        assert [http(web, path)[0] for path in ("/", "/api/tanks", "/tickets.csv")] == [401] * 3
        assert http(web, "/", password="a guess")[0] == 401 and status("/") == 200
        assert [status("/api/tanks", method) for method in ("POST", "PUT", "DELETE")] == [405] * 3
        assert [status(path) for path in ("/api/tanks/9", "/../data/links.a", "/%zz")] == [404] * 3
        for query in ("name=x", "hours=721", "hours=-1", "hours=1e9"):
            assert status("/api/tanks/1/trend?" + query) == 400
        for junk in (b"\xff\0\r\n\r\n", b"GET /" + b"a" * 20_000, b"\r\n\r\n"):
            with half_sent(web, junk):
                trend = json.loads(
                    http(web, "/api/tanks/3/trend?name=gross_kg&hours=720", password=secret)[2]
                )
            assert len(trend["values"]) == 720 and trend["values"][-1] == 400_000
        with ThreadPoolExecutor(14) as crowd:
            answers = crowd.map(lambda _: http(web, "/api/tanks", password=secret)[2], range(28))
            assert [len(json.loads(answer)["tanks"]) for answer in answers] == [3] * 28
        sheet = (
            http(web, "/tickets.csv?lang=ru", password=secret)[2].decode("utf-8-sig").splitlines()
        )
        assert len(sheet) == 2 and ";90032;" in sheet[1] and "Время" in sheet[0]
        assert json.loads(http(web, "/api/words?lang=ru", password=secret)[2])["unit.kg"] == "кг"
        assert order("state web")["wrong_password"] == 1


def test_the_simulator_s_flags(tmp_path):
    modbus, veeder, web, broker = (free_port() for _ in range(4))
    command = [
        runtimes.BIN / "tankpanel",
        "sim",
        "--headless",
        "--seconds",
        "90",
        "--data",
        tmp_path / "d",
    ]
    command += ["--modbus-port", modbus, "--veeder-port", veeder, "--web-port", web]
    command += ["--mqtt", f"127.0.0.1:{broker}", "--screenshot", tmp_path / "s.png"]
    with peers.amqtt(tmp_path, broker), Subscriber(broker, "tankpanel/+/status") as status:
        with peers.process(command, web, stdout=subprocess.DEVNULL):
            topic = until(lambda: list(status.last))[0]
            time.sleep(1)
            with Subscriber(broker, topic.replace("status", "tank/+")) as late:
                still = until(lambda: late.last.get(topic.replace("status", "tank/3")))
            expected = by_modbus(modbus, 3)
            assert json.loads(still.payload, parse_float=D).items() >= expected.items()
            assert (
                expected["quality"] == "good"
                and api(web, "/api/tanks")["tanks"][2].items() >= expected.items()
            )
            tank = tls_3xx.function_201(by_veeder(veeder, "i20103"))["tanks"][0]
            assert {name: tank[name] for name in inventory_of(expected)} == inventory_of(expected)
            assert status.payload(topic) == b"online"
        until(lambda: status.payload(topic) == b"offline")
