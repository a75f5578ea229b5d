"""Too many clients, too much work, too large a body, and clients that stall."""
import contextlib
import select

import pytest

from support.daemon import Daemon
from support.history import together
from support.obstruction import (assert_try_later, begin, begin_write, dial, finish, locked,
                                 wait_until_blocked)
from support.waiting import wait_for

MEGABYTE = 1 << 20
CHUNKED = "Transfer-Encoding: chunked"


def padded(size):
    return b'{"points":[]}'.ljust(size)


def chunk(data):
    return b"%x\r\n%s\r\n" % (len(data), data)


@pytest.fixture
def limited(launch, database):
    """Starts a daemon with some flags, and gives it and a world of it."""
    def start(*flags):
        daemon = launch("--db", database, *flags)
        daemon.api.world("land").put()
        return daemon, daemon.api.world("land")
    return start


def test_connections_past_the_limit_are_told_to_come_back(limited):
    daemon, world = limited("--max-connections", 4)
    world.get()
    with contextlib.ExitStack() as crowd:
        for _ in range(4):
            crowd.enter_context(dial(daemon.url))
        answer = finish(begin(world, "GET", ""))
        assert_try_later(answer, 503, "unavailable")
        assert answer.headers["Connection"] == "close"
        world.get()
    wait_for(lambda: finish(begin(world, "GET", "")).status == 200)


@pytest.mark.concurrent
def test_a_full_queue_refuses_more_and_loses_none(limited, database):
    daemon, world = limited("--max-queued", 2)
    with locked(database):
        writes = []
        for count in range(1, 5):
            writes.append(begin_write(world, "empty"))
            wait_until_blocked(database, count)
        writes += [begin_write(world, "empty") for _ in range(2)]
        wait_for(lambda: daemon.metric("queued", lane="write") == 2)
        assert_try_later(finish(begin_write(world, "refused")), 429, "busy")
        assert world.revision == 1
    assert sorted(finish(line).json["revision"] for line in writes) == list(range(2, 8))


def test_bodies_in_flight_are_bounded(limited):
    daemon, world = limited("--max-bodies-mb", 1)
    body = padded(MEGABYTE * 3 // 4)
    first = begin(world, "PUT", "/objects/first", f"Content-Length: {len(body)}", body=body[:-1])
    wait_for(lambda: daemon.metric("body_bytes") == len(body) - 1)
    assert_try_later(world.put("/objects/second", body, expect=429), 429, "busy")
    assert_try_later(finish(begin(world, "PUT", "/objects/second", CHUNKED,
                                  body=chunk(body) + chunk(b""))), 429, "busy")
    world.put_points("small", [])
    first.sendall(body[-1:])
    assert finish(first).status == 201
    world.put("/objects/second", body)
    world.put("/objects/never", padded(2 * MEGABYTE), expect=413)

    with begin(world, "PUT", "/objects/left", f"Content-Length: {len(body)}", body=body[:-1]):
        wait_for(lambda: daemon.metric("body_bytes") > 0)
    wait_for(lambda: daemon.metric("body_bytes") == 0)


@pytest.mark.parametrize("headers, body", [
    (["Content-Length: 40000000"], lambda: b""),
    (["Content-Length: 40000000", "Expect: 100-continue"], lambda: b""),
    (["Content-Length: 40000000"], lambda: padded(40000000)),
    (["Content-Length: 9223372036854775807"], lambda: b""),
    ([CHUNKED], lambda: chunk(padded(MEGABYTE)) * 34 + chunk(b"")),
], ids=["announced", "asked", "sent blindly", "absurd", "chunked"])
def test_an_oversized_body_gets_a_readable_refusal(daemon, world, headers, body):
    answer = finish(begin(world, "PUT", "/objects/huge", *headers, body=body()))
    assert (answer.status, answer.json["code"]) == (413, "too_large")
    assert str(32 * MEGABYTE) in answer.json["detail"]
    assert world.revision == 1 and daemon.metric("body_bytes") == 0


def test_a_chunked_body_within_the_limit_is_taken(world):
    body = chunk(b'{"points":') + chunk(b"[[0,0,7]]}") + chunk(b"")
    assert finish(begin(world, "PUT", "/objects/peak", CHUNKED, body=body)).status == 201
    assert world.tile(0, 0)[0, 0] == 7


def is_cut(line, drip):
    """Sends one more drop, unless the daemon has hung up."""
    try:
        line.sendall(drip)
        return bool(select.select([line], [], [], 0)[0]) and not line.recv(4096)
    except ConnectionError:
        return True


def test_clients_that_stall_or_drip_are_cut_off(limited):
    daemon, world = limited("--timeout", 1)
    upload = ["PUT", "/objects/slow", f"Content-Length: {8 * MEGABYTE}"]
    endless_header = dial(daemon.url)
    endless_header.sendall(b"GET /healthz HTTP/1.1\r\nX-Slow: ")
    clients = {"silence": (dial(daemon.url), b""),
               "idling after an answer": (begin(daemon.api, "GET", "/healthz"), b""),
               "a dripping header": (endless_header, b"a"),
               "a stalled body": (begin(world, *upload), b""),
               "a dripping body": (begin(world, *upload), b" "),
               "a quick start": (begin(world, *upload, body=padded(4 * MEGABYTE)), b" ")}

    def outwait(name):
        line, drip = clients[name]
        with line:
            wait_for(lambda: is_cut(line, drip), f"the end of {name}", seconds=30)
    together(*(lambda name=name: outwait(name) for name in clients))
    wait_for(lambda: daemon.metric("body_bytes") == 0)
    assert world.revision == 1


@pytest.mark.release_only
def test_a_client_that_takes_no_answer_holds_neither_a_connection_nor_the_stop(database):
    path = "/heightmap.f32?width=1500&height=1500&x=9000"
    with Daemon("--db", database, "--timeout", 1) as daemon:
        world = daemon.api.world("land")
        world.put()
        world.close()
        with begin(world, "GET", path, window=2048) as line:
            line.recv(1)
            wait_for(lambda: daemon.metric("connections") == 1)
        with begin(world, "GET", path, window=2048) as line:
            line.recv(1)
            daemon.stop()
