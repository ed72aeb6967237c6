"""Keeps other users of the computer, and other sites in the browser, out of the app.

The secret is part of every address. A cookie would not do: browsers send it to every port of the same host.
"""

import secrets
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from landledger._language import Language, chosen_language
from landledger.sources import limits

_SAFE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    port: int
    secret: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_SAFE_HEADERS)
            await send(message)

        if scope["type"] != "http":
            return
        refusal = self._refusal(scope)
        answer = self.app
        if refusal:
            answer = PlainTextResponse(Language(chosen_language(None)).reword(refusal[1]), refusal[0])
        await answer(scope, receive, send_safely)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in (f"127.0.0.1:{self.port}", f"localhost:{self.port}"):
            return 403, "This app answers only to the address that it printed."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "This app takes no request from another site."
        given = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), self.secret.encode()):
            return 403, "Open the whole address that landledger printed when it started."
        if "transfer-encoding" in headers:
            return 411, "A request has to state its size."
        if int(headers.get("content-length", 0)) > limits.FILE_BYTES:
            return 413, f"An upload may hold {limits.FILE_BYTES // 10**6:,} MB at most."
        return None
