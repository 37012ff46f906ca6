"""HTTPS and plain HTTP on one port, so that there is one address to tell and one port to open."""

import asyncio
import socket
import ssl
from collections.abc import Callable

import uvicorn

from kocnik_app.office.storage.audit import log

# Windows' default loop cannot wait for a socket without reading it.
LOOP = "asyncio:SelectorEventLoop"
_TLS_HANDSHAKE = b"\x16"
_SILENCE_SECONDS = 30


async def _first_byte(connection: socket.socket) -> bytes:
    """It stays unread."""
    loop, readable = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(connection, readable.set)
    try:
        await asyncio.wait_for(readable.wait(), _SILENCE_SECONDS)
    finally:
        loop.remove_reader(connection)
    return connection.recv(1, socket.MSG_PEEK)


class SharedPortServer(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, tls: Callable[[], ssl.SSLContext]) -> None:
        super().__init__(config)
        self._tls = tls
        self._tasks: set[asyncio.Task[None]] = set()

    def _hold(self, task: asyncio.Task[None]) -> None:
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup([])
        for listener in sockets or ():
            listener.setblocking(False)
            self._hold(asyncio.create_task(self._accept(listener)))

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        self._hold(asyncio.create_task(self._drop_idle()))
        await super().shutdown(sockets)

    async def _drop_idle(self) -> None:
        """TLS waits for the other side's goodbye, which an idle caller never sends."""
        await asyncio.sleep(1)
        while self.server_state.tasks:
            await asyncio.sleep(1)
        for connection in list(self.server_state.connections):
            connection.transport.abort()

    async def _accept(self, listener: socket.socket) -> None:
        while True:
            try:
                connection, _ = await asyncio.get_running_loop().sock_accept(listener)
            except OSError as error:
                log.warning("A connection cannot be accepted: %s", error)
                await asyncio.sleep(1)
            else:
                self._hold(asyncio.create_task(self._hand_over(connection)))

    def _protocol(self) -> asyncio.Protocol:
        protocol: Callable[..., asyncio.Protocol] = self.config.http_protocol_class
        return protocol(
            config=self.config, server_state=self.server_state, app_state=self.lifespan.state
        )

    async def _hand_over(self, connection: socket.socket) -> None:
        loop = asyncio.get_running_loop()
        try:
            tls = self._tls() if await _first_byte(connection) == _TLS_HANDSHAKE else None
            await loop.connect_accepted_socket(self._protocol, connection, ssl=tls)
        except OSError as error:
            # Most often a browser that does not trust the authority yet.
            log.debug("A connection ended before its first request: %r", error)
            connection.close()
