"""The command-line client, always aimed at a server that the test started."""
import http.server
import json
import threading

from .client import NOTHING, Client
from .daemon import drumlin


def command_line(server, command, *arguments):
    return [command, "--url", server.url, *map(str, arguments)]


def run(server, command, *arguments, **options):
    return drumlin(*command_line(server, command, *arguments), **options)


def result(server, command, *arguments, **options):
    return json.loads(run(server, command, *arguments, "--json", **options).stdout)


class Exchange(http.server.BaseHTTPRequestHandler):
    """One request to a Relay. Left unanswered, its connection is dropped."""

    def serve(self):
        length = self.headers["Content-Length"]
        self.body = self.rfile.read(int(length)) if length else NOTHING
        self.server.seen.append(self)
        self.server.meddle(self)

    do_GET = do_PUT = do_POST = do_DELETE = serve

    def forward(self):
        """The daemon's answer."""
        client = Client(self.server.daemon.url)
        headers = {name: value for name, value in self.headers.items() if name != "Accept-Encoding"}
        try:
            return client.request(self.command, self.path, self.body, headers, expect=None)
        finally:
            client.close()

    def answer(self, status, body=b"", headers=(), cut=None):
        self.send_response_only(status)
        for name, value in {**dict(headers), "Content-Length": len(body),
                            "Connection": "close"}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[:cut])

    def relay(self, alter=bytes, cut=None):
        answer = self.forward()
        self.answer(answer.status, alter(answer.body), answer.headers.items(), cut)


class Relay(http.server.ThreadingHTTPServer):
    """Stands between the client and a daemon, and gives each request to `meddle`."""
    request_queue_size = 64

    def __init__(self, daemon, meddle=Exchange.relay):
        super().__init__(("127.0.0.1", 0), Exchange)
        self.daemon, self.meddle, self.seen = daemon, meddle, []
        self.url = f"http://127.0.0.1:{self.server_port}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def requests(self, part):
        return [exchange for exchange in self.seen if part in exchange.path]
