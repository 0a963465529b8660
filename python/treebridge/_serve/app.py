"""The routes. Here a request is only checked; all that can take long is done by a worker."""

from __future__ import annotations

import asyncio
import base64
import hashlib
import ipaddress
import json
import re
from collections.abc import Awaitable, Callable, Collection
from functools import partial
from importlib import resources
from importlib.util import find_spec

from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .._adapters.spacy import DEFAULT as SPACY_MODEL
from .._core import VERSION
from . import answers
from .requests import AnalysisRequest, Limits, Refusal, checked_request, choices
from .workers import Pool

#: All the files that are ever served, which are read at the start.
_FILES = {
    "/": ("page.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
    "/picture.js": ("picture.js", "text/javascript"),
    "/examples.js": ("examples.js", "text/javascript"),
}
#: How long a request's body may take to arrive.
_ARRIVAL_SECONDS = 30


def is_our_host(header: str, names: Collection[str], is_public: bool) -> bool:
    """Another site could point its own name at this machine, and so read the server's answers.

    It cannot do that with a numeric address, so a public server accepts any of those.
    """
    found = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d*)?", header.lower())
    if not found:
        return False
    host = found[1] or found[2].removesuffix(".")
    try:
        return ipaddress.ip_address(host).is_loopback or is_public or host in names
    except ValueError:
        return host == "localhost" or host in names


def _policy() -> str:
    """No script runs but ours. The CKY table is a page in a frame, with its script inside it."""
    chart = (resources.files("treebridge._chart") / "page.html").read_text("utf-8")
    script = chart.partition("<script>")[2].partition("</script>")[0]
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'self' 'sha256-{digest}'; connect-src 'self'; "
        "style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
    )


def _json(value: object, status: int = 200) -> Response:
    return Response(json.dumps(value), status, media_type="application/json")


def _guarded(app: ASGIApp, is_ours: Callable[[str], bool]) -> ASGIApp:
    headers = {
        "Content-Security-Policy": _policy(),
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }
    wrong_host = {"error": "this server does not go by that name; start it with --allow-host NAME"}

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(headers)
            await send(message)

        answer = app if is_ours(Headers(scope=scope).get("host", "")) else _json(wrong_host, 400)
        await answer(scope, receive, send_with_headers)

    return guarded


async def json_body(request: Request, most: int) -> object:
    # Another site's page cannot send this type without asking first, and we never agree.
    if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
        raise Refusal(415, "send JSON, with the header Content-Type: application/json")

    async def read() -> bytearray:
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                raise Refusal(
                    413, f"this is more than {most:,} bytes, which is the server's limit; send less"
                )
        return body

    try:
        return json.loads(await asyncio.wait_for(read(), _ARRIVAL_SECONDS))
    except (asyncio.TimeoutError, ClientDisconnect):
        raise Refusal(408, "the request did not arrive whole") from None
    except (ValueError, RecursionError) as error:
        raise Refusal(400, f"this is not JSON: {error}") from None


class Site:
    def __init__(self, limits: Limits, workers: int, is_ours: Callable[[str], bool]) -> None:
        self._limits, self._choices = limits, choices()
        self._has_spacy = bool(find_spec("spacy") and find_spec(SPACY_MODEL))
        self._pool = Pool(workers, limits, answers.prepare, has_spare=True)
        # A grammar can make any sentence slow, so it never has a place that a model needs. Its
        # workers load no model, and so one that was ended is soon replaced.
        self._grammar_pool = Pool(workers, limits, answers.prepare_grammar, has_spare=True)
        # spaCy is slow to load and large, so one worker has it, from the first comparison on.
        self._spacy_pool = Pool(1, limits, answers.prepare_spacy, has_spare=False)
        routes = [
            Route("/api/options", self._options),
            Route("/api/analysis", self._working(answers.analysis), methods=["POST"]),
            Route("/api/picture", self._working(answers.picture), methods=["POST"]),
        ]
        for path, (name, media_type) in _FILES.items():
            content = (resources.files(__package__) / "assets" / name).read_bytes()
            routes.append(Route(path, partial(self._file, content, media_type)))
        self.app = _guarded(Starlette(routes=routes), is_ours)

    async def start(self) -> None:
        await asyncio.gather(self._pool.start(), self._grammar_pool.start())

    def close(self) -> None:
        for pool in self._pool, self._grammar_pool, self._spacy_pool:
            pool.close()

    async def _file(self, content: bytes, media_type: str, request: Request) -> Response:
        return Response(content, media_type=media_type)

    async def _options(self, request: Request) -> Response:
        printable = ("png", "pdf") if find_spec("typst") else ()
        return _json(
            {
                "version": VERSION,
                **self._choices,
                "format": ["svg", *printable, "tex"],
                "compare": self._has_spacy,
                "limits": self._limits._asdict(),
            }
        )

    def _working(
        self, answer: Callable[[AnalysisRequest, Limits], answers.Answer]
    ) -> Callable[[Request], Awaitable[Response]]:
        async def route(request: Request) -> Response:
            try:
                asked = checked_request(await json_body(request, self._limits.bytes), self._choices)
                if asked.compare and not self._has_spacy:
                    raise Refusal(400, f"to compare, the server needs spaCy and {SPACY_MODEL}")
                pool = self._grammar_pool if asked.grammar else self._pool
                pool = self._spacy_pool if asked.compare else pool
                content, headers = await pool.run(
                    partial(answer, asked, self._limits),
                    request.client.host if request.client else "",
                    request.is_disconnected,
                )
                return Response(content, headers=headers)
            except Refusal as refusal:
                return _json({"error": refusal.message}, refusal.status)

        return route
