"""Getting in a daemon's way: locks in its database, and clients that do not play fair."""
import contextlib
import http.client
import socket
import urllib.parse

import psycopg2

from .client import Answer
from .postgres import sql
from .waiting import wait_for


@contextlib.contextmanager
def locked(database, statement="SELECT FROM worlds FOR UPDATE"):
    """Holds the locks that a statement takes. By default, every write then waits."""
    with contextlib.closing(psycopg2.connect(database)) as connection:
        connection.cursor().execute(statement)
        yield


def blocked_queries(database):
    return sql(database, "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
                         " AND wait_event_type = 'Lock'")[0][0]


def wait_until_blocked(database, count):
    wait_for(lambda: blocked_queries(database) == count, f"{count} queries to wait for a lock")


def dial(url, window=None):
    """A bare connection, which takes at most about `window` bytes without being read."""
    parts = urllib.parse.urlsplit(url)
    line = socket.socket()
    line.settimeout(60)
    if window:
        line.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, window)
    line.connect((parts.hostname, parts.port))
    return line


def begin(client, method, path, *headers, body=b"", window=None):
    """Sends a request as far as it is given, and returns its connection."""
    line = dial(client.url, window)
    target = urllib.parse.urlsplit(client.url).path + path
    head = [f"{method} {target} HTTP/1.1", "Host: localhost", *headers, "", ""]
    line.sendall("\r\n".join(head).encode("latin-1") + body)
    return line


def begin_write(world, name):
    return begin(world, "PUT", f"/objects/{name}", "Content-Length: 13", body=b'{"points":[]}')


def finish(line):
    """Reads the answer, and closes the connection."""
    with line, http.client.HTTPResponse(line) as response:
        response.begin()
        return Answer(response)


def assert_try_later(answer, status, code):
    assert (answer.status, answer.json["code"]) == (status, code), answer
    assert int(answer.headers["Retry-After"]) > 0
