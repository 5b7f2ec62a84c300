"""A server on loopback that stands in for the download services, and can be made to fail."""

import hashlib
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import unquote

PAGE = b"<!DOCTYPE html>\n<html><body>Please sign in.</body></html>\n"


class Mirror:
    """Serves `files`, by HOST/PATH, and then whatever one of `makers` makes of a path."""

    def __init__(self, *makers):
        self.files, self.makers = {}, list(makers)
        #: By a pattern of paths: what happens to the next requests. A fault alone never ends.
        self.faults = {}
        #: Each has `method`, `path`, `status` and the body's `size`.
        self.requests = []
        self.has_ranges = True
        self.stalled, self.closing = threading.Event(), threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.mirror, self._server.handle_error = self, lambda *_: None
        self.url = f"http://127.0.0.1:{self._server.server_port}/mirror"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    def body(self, path):
        if path in self.files:
            return self.files[path]
        return next((body for make in self.makers if (body := make(path)) is not None), None)

    def fault(self, path):
        for pattern, faults in self.faults.items():
            if re.search(pattern, path):
                return (faults.pop(0) if faults else None) if isinstance(faults, list) else faults
        return None

    @property
    def sent(self):
        return sum(request.size for request in self.requests)


class _Handler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def log_message(self, *_):
        pass

    def do_GET(self):
        mirror = self.server.mirror
        self.name = unquote(self.path).partition("/mirror/")[2]
        fault, body = mirror.fault(self.name), mirror.body(self.name)
        if isinstance(fault, tuple):
            return self.answer(fault[0], b"", fault[1])
        if isinstance(fault, int) or body is None:
            return self.answer(fault if isinstance(fault, int) else 404, b"")
        if fault == "page":
            return self.answer(200, PAGE)
        status, headers = 200, {"ETag": f'"{hashlib.md5(body).hexdigest()}"'}
        if self.headers["If-None-Match"] == headers["ETag"]:
            return self.answer(304, b"", headers)
        if mirror.has_ranges and (
            span := re.match(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "")
        ):
            first, last = int(span[1]), min(int(span[2]), len(body) - 1)
            status, headers["Content-Range"] = 206, f"bytes {first}-{last}/{len(body)}"
            body = body[first : last + 1]
        return (
            self.fail(fault, status, body, headers) if fault else self.answer(status, body, headers)
        )

    do_HEAD = do_GET

    def fail(self, fault, status, body, headers):
        """Half of the body comes, and then no more."""
        mirror, self.close_connection = self.server.mirror, True
        length = None if fault == "cut with no length" else len(body)
        self.answer(status, body[: len(body) // 2 | 1], headers | {"Content-Length": length})
        if fault == "stall":
            mirror.stalled.set()
            mirror.closing.wait(60)
        with suppress(OSError):
            while fault == "trickle" and not mirror.closing.wait(0.05):
                self.wfile.write(b" ")

    def answer(self, status, body, headers=None):
        headers = {"Content-Length": len(body)} | (headers or {})
        body = b"" if self.command == "HEAD" else body
        self.server.mirror.requests.append(
            SimpleNamespace(method=self.command, path=self.name, status=status, size=len(body))
        )
        self.send_response(status)
        for name, value in headers.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
