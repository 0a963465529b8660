"""The editor's routes, which only the user who started the server can reach."""

from __future__ import annotations

import secrets
from importlib import resources

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from ... import _core
from ..._system.faults import Fault
from ..app import is_our_host, json_body
from ..requests import Refusal
from .editor import Editor, called

#: All the files that are ever served. They hold nothing of the user's.
_FILES = {
    "/": ("editor.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/editor.css": ("editor.css", "text/css"),
    "/editor.js": ("editor.js", "text/javascript"),
    "/sheet.js": ("sheet.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_REQUESTS = [name for name in vars(Editor) if not name.startswith("_")]
_MAX_BYTES = 1 << 20


class EditorSite:
    """Requests are answered one at a time, so no two corrections overlap."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self.token = editor, secrets.token_urlsafe(24)

    async def app(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            response = await self._answer(Request(scope, receive))
        except Refusal as refusal:
            response = JSONResponse({"error": refusal.message}, refusal.status)
        except (_core.TreebridgeError, UnicodeError) as error:
            response = JSONResponse({"error": Fault.of(str(error)).without_settings()}, 400)
        response.headers.update(_HEADERS)
        await response(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        host, path = request.headers.get("host", ""), request.scope["path"]
        if not is_our_host(host, (), is_public=False):
            raise Refusal(400, "the editor answers only at the loopback address")
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            raise Refusal(403, "the editor answers only its own page")
        token = request.query_params.get("token", "").encode()
        if (path == "/" or path not in _FILES) and not secrets.compare_digest(
            token, self.token.encode()
        ):
            raise Refusal(403, "open the URL that the server printed, with its token")
        if path in _FILES:
            name, media_type = _FILES[path]
            content = (resources.files("treebridge._serve") / "assets" / name).read_bytes()
            return Response(content, media_type=media_type)
        if request.method != "POST" or (name := path.removeprefix("/api/")) not in _REQUESTS:
            raise Refusal(404, "there is no such request")
        return JSONResponse(
            called(getattr(self._editor, name), await json_body(request, _MAX_BYTES))
        )
