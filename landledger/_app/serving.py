"""Serves the app on loopback, and opens it in the browser."""

import html
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn

from landledger._app.guard import Guard
from landledger._app.routes import application
from landledger._app.session import Session
from landledger.methods.errors import InputError

HOST = "127.0.0.1"


class Server:
    """It listens from the moment that it is made. Port 0 takes any free one."""

    def __init__(self, project: Path, port: int) -> None:
        try:
            self._socket = socket.create_server((HOST, port))
        except OSError as error:
            raise InputError(f"Port {port} cannot be used: {error.strerror}. Name another with --port.") from None
        port, secret = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/{secret}/"
        self.session = Session(project)
        guarded = Guard(application(self.session, secret), port, secret)
        # No log of requests is kept, since each address holds the secret.
        options = uvicorn.Config(guarded, log_level="warning", access_log=False, lifespan="off", ws="none")
        self._server = uvicorn.Server(options)

    def run(self) -> None:
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def serve(project: Path, port: int, announce: Callable[[str], None], *, open_browser: bool) -> None:
    server = Server(project, port)
    announce(server.address)
    with tempfile.TemporaryDirectory() as private:
        if open_browser:
            # Other users can see a program's arguments, so the browser gets a private file that leads to the address.
            doorway = Path(private, "landledger.html")
            doorway.write_text(f'<meta http-equiv="refresh" content="0; url={html.escape(server.address)}">')
            threading.Thread(target=webbrowser.open, args=(doorway.as_uri(),), daemon=True).start()
        server.run()
