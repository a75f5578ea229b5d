"""docker/nginx.conf, on a real nginx before two real daemons."""
import concurrent.futures
import contextlib
import gzip
import http.server
import itertools
import threading
import types

import pytest

from support.client import Client
from support.daemon import Daemon, drumlin
from support.ground import HILL
from support.nginx import Nginx
from support.postgres import sql
from support.waiting import wait_for

pytestmark = pytest.mark.release_only

ORIGIN = "https://studio.example"
TILE = "/tiles/0/0/0.f32"
BAKED = "/bakes/v1" + TILE
NUMBERS = itertools.count()


class Site:
    def __init__(self, stack, database):
        self.database = database
        self.token = self.grant("ada", "--rights", "admin")
        self.daemons = [stack.enter_context(Daemon("--db", database, "--cors", ORIGIN))
                        for _ in range(2)]
        self.url = stack.enter_context(Nginx(self.daemons)).url

    def grant(self, name, *flags):
        return drumlin("token", "create", name, *flags, "--db", self.database).stdout.strip()

    def await_status(self, token, status):
        for daemon in self.daemons:
            client = Client(daemon.url, token)
            wait_for(lambda: client.get("/v1/caller", expect=None).status == status)

    def new_world(self):
        world = Client(self.url, self.token).world(f"world{next(NUMBERS)}")
        world.put()
        world.put_points("hill", HILL)
        return world

    def served(self, route):
        """A daemon counts a request just after its answer."""
        return [daemon.metric("requests_total", self.token, route="/v1/worlds/{world}" + route)
                for daemon in self.daemons]


@pytest.fixture(scope="module")
def site(postgres):
    with contextlib.ExitStack() as stack:
        yield Site(stack, postgres.new_database())


@pytest.fixture
def world(site):
    return site.new_world()


@pytest.fixture
def baked(world):
    world.put("/bakes/v1", {"blocks": [0, 0, 1, 1], "lods": 1, "formats": ["f32"]})
    wait_for(lambda: world.get("/bakes/v1").json["state"] == "done")
    return world


def test_both_daemons_get_work(site, world):
    for _ in range(10):
        world.get("/objects")
    wait_for(lambda: site.served("/objects") == [5, 5], "an even share")


def test_each_event_arrives_before_the_next_edit(world):
    with world.events() as events:
        for height in range(4):
            revision = world.put_points("hill", [[0, 0, height]])["revision"]
            assert next(events)["revision"] == revision


def test_large_bodies_pass_both_ways(world):
    meta = "x" * (3 << 20)
    world.put_points("hill", HILL, meta=meta)
    assert world.get("/objects/hill").json["meta"] == meta
    # Past the limit for JSON. Only the daemon can know that it is too short.
    refusal = world.put("/objects/a/fit", bytes(33 << 20), format="f32", width=8193, height=8193,
                        expect=range(400, 500))
    assert str(33 << 20) in refusal.json["detail"]


def test_etags_and_conditions_survive(site, baked):
    direct = Client(site.daemons[0].url, site.token).world(baked.name)
    for path in TILE, BAKED, BAKED, "/objects/hill":
        etag = baked.get(path).etag
        assert etag == direct.get(path).etag
        assert baked.get(path, headers={"If-None-Match": etag}, expect=304).etag == etag
    baked.delete("/objects/hill", headers={"If-Match": '"other"'}, expect=412)
    key = {"Idempotency-Key": "mine"}
    baked.delete("/objects/hill", headers=key)
    assert baked.delete("/objects/hill", headers=key).headers["Drumlin-Replayed"]


def test_baked_files_come_from_the_cache(baked):
    first, again = baked.get(BAKED), baked.get(BAKED)
    assert (first.headers["X-Cache"], again.headers["X-Cache"]) == ("MISS", "HIT")
    assert again.body == baked.get(TILE).body
    assert again.headers["Cache-Control"] == "private, max-age=31536000, immutable"


def test_the_cache_keeps_encodings_and_origins_apart(baked):
    path = "/bakes/v1/archive.tar"
    plain = baked.get(path).body
    for _, encoding, origin in itertools.product(range(2), ["gzip", "identity"], [ORIGIN, None]):
        answer = baked.get(path, headers={"Accept-Encoding": encoding,
                                          **({"Origin": origin} if origin else {})})
        assert (gzip.decompress(answer.body) if encoding == "gzip" else answer.body) == plain
        assert answer.headers["Access-Control-Allow-Origin"] == origin
    preflight = Client(baked.url).request("OPTIONS", path, headers={"Origin": ORIGIN})
    assert preflight.headers["Access-Control-Allow-Origin"] == ORIGIN


def test_a_cached_file_needs_a_valid_token_for_its_world(site, baked):
    reader = site.grant("reader", "--rights", "read", "--world", baked.name)
    outsider = site.grant("outsider", "--world", "elsewhere")
    site.await_status(outsider, 200)
    etag = baked.get(BAKED).etag
    assert Client(baked.url, reader).get(BAKED).headers["X-Cache"] == "HIT"
    drumlin("token", "revoke", "reader", "--db", site.database)
    site.await_status(reader, 401)
    for token, status in (None, 401), ("drumlin_wrong", 401), (reader, 401), (outsider, 403):
        caller = Client(baked.url, token)
        assert caller.get(BAKED, expect=status).json["status"] == status
        caller.get(BAKED, headers={"If-None-Match": etag}, expect=status)
        caller.request("HEAD", BAKED, expect=status)
    baked.delete(confirm=baked.name)
    assert baked.get(BAKED, expect=404).json["code"] == "not_found"


def test_live_tiles_are_fresh_even_on_a_daemon_that_missed_the_edit(site, world):
    for height, query in enumerate([{}, {}, {"size": 33}, {"min_rev": 2}]):
        sql(site.database, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                           " WHERE datname = current_database() AND query ILIKE 'LISTEN%'")
        world.put_points("hill", [[0, 0, height]])
        for _ in site.daemons:
            assert world.tile(0, 0, **query)[0, 0] == pytest.approx(height, abs=1e-3)
    assert world.tile(0, 0, rev=2)[0, 0] == pytest.approx(30, abs=1e-3)


@pytest.mark.parametrize("end", [Daemon.stop, Daemon.kill])
def test_a_daemon_may_go_in_the_midst_of_work(database, end):
    def append(worker):
        for index in range(12):
            if (worker, index) == (0, 4):
                end(site.daemons[0])
            world.post("/objects/hill/points", [worker, index, 1])
            world.get(TILE)

    with contextlib.ExitStack() as stack:
        site = Site(stack, database)
        world = site.new_world()
        with concurrent.futures.ThreadPoolExecutor() as pool:
            list(pool.map(append, range(3)))
        assert len(world.get("/objects/hill").json["points"]) == len(HILL) + 3 * 12


def test_a_write_whose_answer_is_lost_is_applied_once(site, world):
    class Forgetful(http.server.BaseHTTPRequestHandler):
        """Stands in for a daemon that dies between its commit and its answer."""

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            lost.append(Client(site.daemons[0].url).post(self.path, body, headers=self.headers))

    lost = []
    with http.server.HTTPServer(("127.0.0.1", 0), Forgetful) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        first = types.SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}")
        with Nginx([first, site.daemons[1]]) as nginx:
            answer = Client(nginx.url, site.token).world(world.name).post(
                "/objects/hill/points", [9, 9, 9])
    assert [answer.json] == [each.json for each in lost]
    assert world.get("/objects/hill").json["points"] == [*HILL, [9, 9, 9]]
