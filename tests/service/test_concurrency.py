"""Many writers and readers at once."""
import functools
import random

import pytest

from support.ground import HILL, random_points
from support.history import History, repeating, together
from support.obstruction import begin_write, finish, locked, wait_until_blocked
from support.waiting import wait_for

pytestmark = pytest.mark.concurrent

TILES = [f"/tiles/0/{x}/{y}.f32" for x in (-1, 0, 1) for y in (-1, 0, 1)] + \
    ["/tiles/1/0/0.f32", "/tiles/0/0/0.normal.png", "/tiles/0/0/0.f32?size=65&apron=1"]


def tile_reader(world, seed, seen):
    chance = random.Random(seed)
    newest = 0

    def read_once():
        nonlocal newest
        path = chance.choice(TILES)
        answer = world.get(path)
        assert answer.revision >= newest, "a daemon went back in time"
        newest = answer.revision
        assert seen.setdefault((newest, path), answer.etag) == answer.etag
    return read_once


@pytest.mark.release_only
def test_sixteen_writers_through_two_daemons_agree_with_the_model(launch, database):
    worlds = [launch("--db", database).api.world("shared") for _ in range(2)]
    history = History(worlds[0])
    seen = {}

    def work(seed):
        world = worlds[seed % 2]
        write_once = history.writer(world, seed)
        for _ in range(8):
            write = write_once()
            assert write.revision or write.path == "/objects/counter"
            assert world.get(TILES[seed % len(TILES)]).revision >= (write.revision or 0)
    with repeating(*(tile_reader(worlds[seed % 2], seed, seen) for seed in range(2))):
        together(*(functools.partial(work, seed) for seed in range(16)))

    assert not history.in_doubt()
    fresh = launch("--db", database).api
    history.check(fresh)
    assert history.states[history.revision]["counter"][0][2] > 0
    for path in TILES:
        wanted = fresh.world("shared").get(path).body
        for world in worlds:
            world.get(min_rev=history.revision)
            assert world.get(path).body == wanted

    revisions = sorted({revision for revision, _ in seen})
    assert len(revisions) > 3
    for revision in revisions[::len(revisions) // 12 + 1]:
        with history.rebuilt(fresh, revision) as twin:
            for path in TILES:
                if (revision, path) in seen:
                    assert twin.get(path).etag == seen[revision, path], "it mixes revisions"


def test_one_of_many_conditional_writes_wins(world):
    etag = world.put("/objects/hill", {"points": HILL}).etag
    answers = together(*(functools.partial(
        world.put, "/objects/hill", {"points": [[0, 0, z]]}, headers={"If-Match": etag},
        expect=(200, 412)) for z in range(12)))
    winners = [z for z, answer in enumerate(answers) if answer.status == 200]
    assert [world.get("/objects/hill").json["points"][0][2]] == winners


def test_one_key_sent_many_times_at_once_is_applied_once(world):
    world.put_points("hill", HILL)
    answers = together(*[lambda: world.post("/objects/hill/points", [9, 9, 9],
                                            headers={"Idempotency-Key": "once"})] * 12)
    assert {answer.json["revision"] for answer in answers} == {world.revision} == {3}
    assert sum("Drumlin-Replayed" not in answer.headers for answer in answers) == 1


@pytest.mark.release_only
def test_a_cold_tile_is_computed_once_however_many_ask(launch, database):
    writer = launch("--db", database).api.world("crowd")
    writer.put()
    writer.put_points("field", random_points(1, 100))

    def cost(askers):
        daemon = launch("--db", database)
        world = daemon.api.world("crowd")
        assert len(set(together(*[lambda: world.get("/tiles/0/2/2.png").etag] * askers))) == 1
        return [daemon.metric("cache_misses_total", cache="picture"),
                daemon.metric("cache_misses_total", cache="block"),
                daemon.metric("factorisations_total")]
    alone = cost(1)
    assert alone[0] == 1 and all(alone)
    assert cost(12) == alone


def test_reads_and_other_worlds_do_not_wait_for_writes_that_are_stuck(launch, database):
    daemon = launch("--db", database)
    world = daemon.api.world("stuck")
    world.put()
    world.put_points("hill", HILL)
    with locked(database):
        writes = [begin_write(world, f"empty{i}") for i in range(8)]
        wait_until_blocked(database, 4)
        wait_for(lambda: daemon.metric("queued", lane="write") == 4)
        daemon.api.world("free").put(expect=201)
        assert world.tile(0, 0)[0, 0] == 30
        assert world.tile(40, 40)[0, 0] == 0
        assert world.revision == 2
    assert sorted(finish(line).json["revision"] for line in writes) == list(range(3, 11))
