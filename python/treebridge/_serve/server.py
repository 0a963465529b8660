"""Listens, and runs the routes on uvicorn."""

from __future__ import annotations

import asyncio
import ipaddress
import socket
from collections.abc import Callable, Sequence
from functools import partial

import uvicorn
from starlette.types import ASGIApp

from .. import _core
from .app import Site, is_our_host
from .editor.app import EditorSite
from .editor.document import Document
from .editor.editor import Editor
from .requests import Limits, Refusal


def _listening(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        listener = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        raise _core.TreebridgeError(
            f"cannot listen on port {port} of {host!r}: {getattr(error, 'strerror', error)}; check "
            "--host, or give another --port (0 takes a free one)"
        ) from None
    # Otherwise an answer's body waits until its headers are acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _Server(uvicorn.Server):
    def __init__(
        self, app: ASGIApp, announce: Callable[[], None], site: Site | None = None
    ) -> None:
        config = uvicorn.Config(
            app,
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_level="error",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        super().__init__(config)
        self._site, self._announce = site, announce

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        if self._site:
            await self._site.start()
        await super().startup(sockets)
        self._announce()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if self._site:
            self._site.close()  # The requests that are under way then end at once, with an answer.
        await super().shutdown(sockets)


def edit(
    document: Document, model: str | None, port: int, announce: Callable[[str, bool], None]
) -> None:
    """As `serve`, for the editor, which listens only on the loopback address."""
    site = EditorSite(Editor(document, model))
    with _listening("127.0.0.1", port) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/?token={site.token}"
        asyncio.run(_Server(site.app, partial(announce, url, False)).serve([listener]))


def serve(
    host: str,
    port: int,
    names: Sequence[str],
    limits: Limits,
    workers: int,
    announce: Callable[[str, bool], None],
) -> None:
    """Until a signal comes. Once it answers, `announce` gets its URL and whether it is public."""
    with _listening(host, port) as listener:
        bound, port = listener.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        is_public, machine = not address.is_loopback, socket.gethostname()
        own = [host, *names, *([machine, f"{machine}.local"] if is_public else [])]
        is_ours = partial(is_our_host, names={name.lower() for name in own}, is_public=is_public)
        shown = (names[0] if names else machine) if address.is_unspecified else host
        url = f"http://[{shown}]:{port}/" if ":" in shown else f"http://{shown}:{port}/"
        site = Site(limits, workers, is_ours)
        try:
            asyncio.run(
                _Server(site.app, partial(announce, url, is_public), site).serve([listener])
            )
        except Refusal as refusal:
            raise _core.TreebridgeError(f"the server cannot start: {refusal.message}") from None
        finally:
            site.close()
