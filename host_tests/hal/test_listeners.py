"""The TCP servers at the end of the program."""

import asyncio
import socket
from contextlib import ExitStack

import pytest

from host_tests.support.peers import free_port
from tankpanel.hal.clock import Clock
from tankpanel.hal.modbus.server import TcpServer
from tankpanel.hal.network.listener import Listener
from tankpanel.hal.network.sockets import SocketBudget

SERVERS = {
    "modbus": lambda: TcpServer(lambda start, count: None),
    "listener": lambda: Listener(lambda reader, writer: reader.read(), 4, Clock()),
}


@pytest.mark.parametrize("kind", SERVERS)
def test_a_client_may_be_leaving_as_the_program_ends(kind):
    complaints = []

    async def end_after(turns):
        loop, server, port = asyncio.get_running_loop(), SERVERS[kind](), free_port()
        loop.set_exception_handler(lambda _, context: complaints.append((turns, context)))
        await server.start("127.0.0.1", port)
        with socket.create_connection(("127.0.0.1", port)):
            for _ in range(20):
                await asyncio.sleep(0)
        for _ in range(turns):
            await asyncio.sleep(0)
        await server.stop()

    for turns in range(12):
        asyncio.run(end_after(turns))
    assert complaints == []


def test_browsers_cannot_take_the_sockets_that_gauges_need():
    """Of ten, a gateway, MQTT, the time server, and two servers with a client each have seven."""

    async def story():
        budget, served = SocketBudget(10), []
        budget.reserved = 7

        async def answer_for_ever(reader, writer):
            served.append(writer)
            server.mark(True)
            await reader.read()

        server, port = Listener(answer_for_ever, 8, Clock()), free_port()
        await server.start("127.0.0.1", port, budget)
        with ExitStack() as browsers:
            for _ in range(5):
                browsers.enter_context(socket.create_connection(("127.0.0.1", port)))
                await asyncio.sleep(0.1)
            assert len(served) == len(server.clients) == 4
            budget.reserved += 2  # two more gateways
            await asyncio.sleep(0.3)
            assert len(server.clients) == 2 and budget.spare() == 0
            await server.stop()

    asyncio.run(story())
