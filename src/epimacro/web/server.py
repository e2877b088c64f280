"""Listening on a port, and serving the page until interrupted."""

import errno
import gc
import ipaddress
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

import uvicorn
from fastapi import FastAPI

from epimacro.errors import InputError, shorten
from epimacro.settings.tables import Table
from epimacro.web.app import create_app

USUAL_PORTS = range(8765, 8775)


def listen(host: str, port: int | None) -> socket.socket:
    """With no port, the first free one of the usual, so that a saved link keeps working."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if not host.strip():  # To a socket, no address means every address.
        raise InputError("--host is empty. Give an address of this machine, such as 127.0.0.1.")
    for each in chain(USUAL_PORTS, [0]) if port is None else [port]:
        try:
            return socket.create_server((host, each), family=family)
        except (OSError, TypeError, ValueError) as error:
            if getattr(error, "errno", None) not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(
                    f"cannot listen on --host {shorten(host)}. Give an address of this machine, such as 127.0.0.1."
                ) from None
    raise InputError(f"--port {port} is in use or reserved. Give another, or leave it out.")


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = "localhost" if ipaddress.ip_address(host).is_unspecified else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}/"


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Hanging up cancels a search, which uvicorn would wait for and then interrupt with a traceback.
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)


def server_for(app: FastAPI) -> uvicorn.Server:
    config = uvicorn.Config(
        app, log_level="warning", lifespan="off", ws="none", proxy_headers=False, timeout_graceful_shutdown=5
    )
    return _Server(config)


def serve(
    start: Table, host: str, port: int | None, names: Sequence[str], workers: int | None, open_browser: bool
) -> None:
    with listen(host, port) as listener:
        shared = not ipaddress.ip_address(listener.getsockname()[0]).is_loopback
        app = create_app(start, [host, *names], shared, workers)
        if shared:
            print("Warning: there is no password. Anyone who can reach this port can use the server.", file=sys.stderr)
        print(f"Serving on {address_of(listener)} (Ctrl+C stops it)", flush=True)
        # With no desktop, a text browser would take over the terminal.
        if open_browser and (sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()):
            threading.Thread(target=webbrowser.open, args=[address_of(listener)], daemon=True).start()
        gc.freeze()  # Or a full collection, which walks every imported object, delays a redraw now and then.
        with suppress(KeyboardInterrupt):
            server_for(app).run([listener])
