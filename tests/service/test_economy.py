"""Work, storage and memory follow what is asked for, and not the size of the world."""
import concurrent.futures
import threading

import pytest

from support.daemon import Daemon
from support.ground import HILL, random_points, same_bits
from support.postgres import sql

POINTS = 20000


@pytest.fixture(scope="module")
def stocked(postgres):
    """The URL of a database whose world `wide` has one large object, 8 km across."""
    url = postgres.new_database()
    with Daemon("--db", url) as daemon:
        daemon.api.world("wide").put()
        daemon.api.world("wide").put_points("all", random_points(12, POINTS, side=8000))
    return url


def stored_bytes(url):
    return sum(sql(url, f"SELECT sum(length(row::text)) / 2 FROM {table} AS row")[0][0]
               for table in ("objects", "parcels", "revisions"))


def test_storage_grows_with_the_edit_and_not_with_the_object(launch, database):
    world = launch("--db", database).api.world("kept")
    world.put()
    points = random_points(13, POINTS, side=2000).tolist()
    world.put_points("all", points)
    points[7][2] = points[-7][2] = 1
    del points[100]
    points.insert(9000, [5, 5, 5])
    size = stored_bytes(database)
    assert size > 2 * 24 * POINTS
    for request in [
            ("PUT", "/objects/all", {"points": points}),
            ("PUT", "/objects/all/points/5000", [1, 2, 3]),
            ("POST", "/objects/all/points", [4, 5, 6]),
            ("DELETE", "/objects/all/points/0"),
            ("PATCH", "/objects/all", {"meta": "renamed"}),
            ("POST", "/batch", {"ops": [{"op": "split", "id": "all", "into": "few",
                                         "indices": [3, 12000, 19000]}]}),
            ("POST", "/revert", {"revision": 8}),
            ("POST", "/restore", {"revision": 3})]:
        world.request(*request)
        before, size = size, stored_bytes(database)
        assert size - before < 6000, request[:2]
    assert launch("--db", database).api.world("kept").get("/objects/all").json["points"] == points


def test_the_first_tile_loads_only_the_points_around_it(launch, stocked):
    daemon = launch("--db", stocked)
    world = daemon.api.world("wide")
    assert world.tile(100, 100).all()
    assert daemon.metric("cache_misses_total", cache="object") == 0
    first = daemon.metric("cache_misses_total", cache="page")
    world.tile(0, 0, lod=8)
    assert 0 < first <= daemon.metric("cache_misses_total", cache="page") / 50


def test_requests_at_once_for_a_cold_tile_compute_it_once(launch, stocked):
    def fetch(_):
        world.get()
        start.wait(60)
        return world.tile(5, 5, size=257)
    alone = launch("--db", stocked)
    expected = alone.api.world("wide").tile(5, 5, size=257)
    daemon = launch("--db", stocked)
    world, start = daemon.api.world("wide"), threading.Barrier(12)
    with concurrent.futures.ThreadPoolExecutor(12) as pool:
        assert all(same_bits(tile, expected) for tile in pool.map(fetch, range(12)))
    assert daemon.metric("cache_misses_total", cache="picture") == 1
    assert daemon.metric("cache_misses_total") == alone.metric("cache_misses_total")


def test_caches_keep_to_their_budget_and_change_no_bit(launch, stocked):
    def tour(daemon):
        for tx in range(6):
            yield daemon.api.world("wide").get(f"/tiles/0/{tx}/3.f32", size=257).etag
            held[daemon] = max(held.get(daemon, 0),
                               daemon.metric("cache_bytes") + daemon.metric("matrix_cache_bytes"))
    held = {}
    small = launch("--db", stocked, "--cache-mb", 2, "--threads", 1)
    large = launch("--db", stocked, "--threads", 3)
    assert list(tour(small)) == list(tour(large))
    assert 2 ** 20 < held[small] <= 2 * 2 ** 20 < held[large] / 2


def test_a_write_leaves_its_blocks_computed(daemon, new_world):
    world = new_world(range=32)
    world.put_points("hill", HILL)
    work = daemon.metric("covariances_total")
    assert world.tile(0, -1).any() and daemon.metric("covariances_total") == work


def test_raising_a_point_factorises_nothing(daemon, world):
    world.put_points("hill", HILL)
    world.heightmap(-320, -320, 641)
    factorisations = daemon.metric("factorisations_total")
    world.put("/objects/hill/points/0", [0, 0, 31])
    assert world.tile(0, 0)[0, 0] == pytest.approx(31, abs=1e-3)
    assert daemon.metric("factorisations_total") == factorisations


def test_an_export_leaves_the_factors_of_a_drag_in_the_cache(launch, database):
    daemon = launch("--db", database, "--cache-mb", 32)
    world = daemon.api.world("land")
    world.put()
    world.put_points("far", random_points(15, 3000, side=512, origin=(2000, 2000)))
    world.put_points("hill", HILL)
    world.tile(0, 0)
    world.put("/objects/hill/points/0", [0, 0, 31])
    world.heightmap(1900, 1900, 713)
    factorisations = daemon.metric("factorisations_total")
    world.put("/objects/hill/points/0", [0, 0, 32])
    assert daemon.metric("factorisations_total") == factorisations


def test_empty_ground_between_far_points_costs_few_queries(daemon, world):
    points = random_points(14, 30, side=1000, origin=(-500, -500)).round() * [1024, 1024, 1]
    world.put_points("far", points)
    queries = daemon.metric("queries_total")
    ground = world.heightmap(-512 * 1024, -512 * 1024, 1025, step=1024)
    assert daemon.metric("queries_total") - queries < 100 * len(points)
    columns, rows = (points[:, :2].T / 1024 + 512).astype(int)
    assert ground[rows, columns] == pytest.approx(points[:, 2], abs=1e-3)
