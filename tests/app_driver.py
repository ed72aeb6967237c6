"""Runs the app in this process, on loopback, and visits it as a browser without scripts would."""

import html
import re
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass

import requests

from landledger._app.serving import Server


@dataclass
class App:
    server: Server
    http: requests.Session

    @property
    def address(self):
        return self.server.address

    def _settled(self, answer):
        while answer.url.endswith("/working"):
            time.sleep(0.05)
            answer = self.http.get(answer.url)
        return answer

    def get(self, page, **query):
        return self._settled(self.http.get(self.address + page, params=query))

    def post(self, action, files=None, **fields):
        return self._settled(self.http.post(self.address + action, data=fields, files=files))

    def upload(self, name, content, **fields):
        return self.post("upload", [("files", (name, content))], **fields)


def hidden(page, name):
    """The value of the first field of that name."""
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', page.text)[1])


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.text)).split())


@contextmanager
def running(folder):
    server = Server(folder, 0)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        with requests.Session() as http:
            http.trust_env = False
            yield App(server, http)
    finally:
        server.stop()
        thread.join()
