"""Cached tiles against nginx, and the delay of events."""
import contextlib
import datetime
import json
import re
import selectors
import socket
import subprocess
import time
import urllib.parse

import numpy as np

import land
from edits import show, spread
from support.client import Client
from support.postgres import free_port
from support.waiting import wait_for

LISTENERS = 500

NGINX = """daemon off; worker_processes 1; pid nginx.pid; error_log stderr; events {{}}
http {{ access_log off; keepalive_requests 100000000; open_file_cache max=10;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .;
  scgi_temp_path .; server {{ listen 127.0.0.1:{port}; root .; }} }}"""


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def nginx(folder):
    port = free_port()
    (folder / "nginx.conf").write_text(NGINX.format(port=port))
    with subprocess.Popen(["/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf"]) as process:
        try:
            wait_for(lambda: is_open(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def rate(url, status):
    headers = {"If-None-Match": Client(url).get().etag} if status == 304 else {}
    Client(url).get(headers=headers, expect=status)
    flags = [f"--header={name}: {value}" for name, value in headers.items()]
    report = subprocess.check_output(["wrk", "-t1", "-c32", "-d2s", *flags, url], text=True)
    assert "Non-2xx" not in report and "errors" not in report, report
    return float(re.search(r"Requests/sec:\s+(\S+)", report)[1])


def against_nginx(bench, world):
    path = "/tiles/0/16/16.f32"
    (bench.folder / "nginx").mkdir()
    (bench.folder / "nginx/tile").write_bytes(world.get(path).body)
    with nginx(bench.folder / "nginx") as url:
        for status in 200, 304:
            ours, theirs = np.median([[rate(world.url + path, status), rate(url + "/tile", status)]
                                      for _ in range(3)], axis=0)
            bench.ratio(f"cached tiles, {status}, against one nginx worker", ours / theirs,
                        f"{ours:,.0f} and {theirs:,.0f} a second", above=0.7, aim=1)


def listen(world, selector):
    parts = urllib.parse.urlsplit(world.url)
    listener = socket.create_connection((parts.hostname, parts.port))
    listener.sendall(f"GET {parts.path}/events HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    received = b""
    while b": after" not in received:
        received += listener.recv(4096)
    selector.register(listener, selectors.EVENT_READ)
    return listener


def delays(selector):
    """From the time in the revision, which is taken just before its commit, to each arrival."""
    arrivals = []
    while len(arrivals) < LISTENERS:
        for key, _ in selector.select():
            if b"data: " in (received := key.fileobj.recv(65536)):
                arrivals.append(time.time())
                event = received
    stamp = json.loads(re.search(b"data: (.*)", event)[1])["time"]
    return np.array(arrivals) - datetime.datetime.fromisoformat(stamp).timestamp()


def events(bench, world):
    with contextlib.ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        other = stack.enter_context(bench.daemon()).api.world(world.name)
        for _ in range(LISTENERS):
            stack.enter_context(listen(other, selector))
        seconds = []
        for step in range(50):
            world.put("/objects/points/points/0", [500 + step, 500, 600])
            seconds.extend(delays(selector))
    bench.row(f"from a commit to {LISTENERS} listeners on another daemon", spread(seconds),
              "one thread reads them all")


def measure(bench):
    with bench.world() as world:
        show(world, land.STANDARD)
        against_nginx(bench, world)
        events(bench, world)
