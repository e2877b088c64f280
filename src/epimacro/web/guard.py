"""What a request must pass before any route sees it, and the headers that every answer carries."""

import ipaddress
import re
from collections.abc import Collection

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from epimacro.errors import shorten
from epimacro.web.failures import RefusedError, failure_response

_HEADERS = {
    # Vega compiles its expressions and adds its own styles.
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """Keeps other web sites, open in the user's browser, from using the server.

    `names` are the host names to answer to besides localhost. `shared` is whether other machines can connect.
    """

    def __init__(self, app: ASGIApp, names: Collection[str], shared: bool) -> None:
        self._app, self._shared = app, shared
        self._names = {"localhost", *(name.lower() for name in names)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(Headers(scope=scope)) if scope["type"] == "http" else None
        await (failure_response(RefusedError(403, refusal)) if refusal else self._app)(scope, receive, with_headers)

    def _refusal(self, headers: Headers) -> str | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._answers_to(host):
            return f"this server does not answer to the name {shorten(host)}. Use localhost, or give --allow-host."
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return f"requests from {shorten(origin)} are refused. Only the server's own page may call it."
        return None

    def _answers_to(self, host: str) -> bool:
        """Any port will do, since a tunnel may change it."""
        parts = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?", host)
        if not parts:
            return False
        name = parts[1] or parts[2]
        try:
            # A site can point its own name at this server, but not its address.
            return ipaddress.ip_address(name).is_loopback or self._shared
        except ValueError:
            return name in self._names
