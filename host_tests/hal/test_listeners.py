"""The TCP servers at the end of the program."""

import asyncio
import socket

import pytest

from host_tests.support.peers import free_port
from tankpanel.hal.clock import Clock
from tankpanel.hal.modbus.server import TcpServer
from tankpanel.hal.network.listener import Listener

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
