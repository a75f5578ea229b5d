"""The database goes away, falls silent, is cut off at a commit, or runs out of disk."""
import os
import random

import pytest

from support.daemon import Daemon
from support.ground import HILL, random_points
from support.history import History
from support.obstruction import (assert_try_later, begin_write, blocked_queries, finish, locked,
                                 wait_until_blocked)
from support.postgres import sql
from support.private import fill_disk, small_disk, wait_until_ready
from support.relay import Relay
from support.waiting import wait_for

KEY = {"Idempotency-Key": "only-once"}


@pytest.fixture
def relay(postgres, database):
    with Relay(postgres, database) as between:
        yield between


@pytest.fixture
def relayed(relay):
    with Daemon("--db", relay.url, "--timeout", 2) as daemon:
        world = daemon.api.world("land")
        world.put()
        world.put_points("hill", HILL)
        yield daemon


@pytest.fixture
def land(relayed):
    return relayed.api.world("land")


def append(world, expect):
    return world.post("/objects/hill/points", [16, 16, 50], headers=KEY, expect=expect)


def assert_appended_once(world):
    assert world.tile(0, 0)[16, 16] == 50
    assert world.get("/objects/hill").json["points"] == [*HILL, [16, 16, 50]]
    assert world.revision == 3


def test_without_a_database_it_refuses_writes_serves_cached_tiles_and_recovers(
        relay, relayed, land):
    tile = land.get("/tiles/0/0/0.f32").body
    relay.refusing = True
    relay.hang_up()
    for _ in range(20):
        assert_try_later(append(land, 503), 503, "unavailable")
    assert_try_later(relayed.api.get("/readyz", expect=503), 503, "unavailable")
    relayed.api.get("/healthz")
    assert land.get("/tiles/0/0/0.f32").body == tile
    land.get("/objects/hill", expect=503)
    wait_for(lambda: relayed.metric("database_up") == 0)

    relay.refusing = False
    append(land, 201)
    assert_appended_once(land)
    wait_for(lambda: relayed.metric("database_up") == 1)
    assert "the database is back" in relayed.log


def test_connections_that_died_while_idle_cost_no_request(relay, land):
    relay.hang_up()
    append(land, 201)
    assert_appended_once(land)


@pytest.mark.release_only
def test_a_silent_database_does_not_make_each_write_wait_its_turn(relay, land):
    """Its connections stay open, and new ones take 3 s to give up. Four at a time, these writes
    would outlast their clients' patience."""
    relay.frozen = True
    for line in reversed([begin_write(land, "empty") for _ in range(300)]):
        assert_try_later(finish(line), 503, "unavailable")
    relay.frozen = False
    relay.hang_up()  # the bytes that it swallowed are gone
    wait_for(lambda: append(land, (201, 503)).status == 201)
    assert_appended_once(land)


def test_a_commit_cut_before_it_arrives_is_refused_and_can_be_retried(relay, land):
    relay.cut = "before"
    assert_try_later(append(land, 503), 503, "unavailable")
    assert land.revision == 2 and land.tile(0, 0)[16, 16] != 50
    assert "Drumlin-Replayed" not in append(land, 201).headers
    assert_appended_once(land)


def test_a_commit_cut_after_it_arrives_is_answered(relay, land):
    land.tile(0, 0)
    with land.events() as events:
        relay.cut = "after"
        first = append(land, 201)
        assert not relay.cut
        assert_appended_once(land)
        assert next(events)["revision"] == 3
    assert append(land, 201).body == first.body


@pytest.mark.parametrize("when, status", [("before", 503), ("after", 201)])
def test_a_cut_commit_of_a_new_world(relay, relayed, when, status):
    relay.cut = when
    relayed.api.world("new").put(expect=status)
    assert not relay.cut
    relayed.api.world("new").get(expect=200 if when == "after" else 404)


@pytest.mark.release_only
@pytest.mark.parametrize("when", ["before", "after"])
def test_an_unknown_outcome_is_settled_by_the_key(relay, land, when):
    land.tile(0, 0)
    relay.cut, relay.then_refuse = when, True
    assert_try_later(append(land, 503), 503, "outcome_unknown")
    relay.refusing = False
    assert ("Drumlin-Replayed" in append(land, 201).headers) == (when == "after")
    assert_appended_once(land)


def test_stopping_finishes_the_writes_in_hand(launch, database):
    daemon = launch("--db", database)
    world = daemon.api.world("land")
    world.put()
    with locked(database):
        write = begin_write(world, "empty")
        wait_until_blocked(database, 1)
        daemon.process.terminate()
        wait_for(lambda: daemon.api.get("/healthz", expect=None).status == 503)
    assert finish(write).status == 201


def test_stopping_answers_stuck_writes_and_leaves_no_query_running(launch, database):
    daemon = launch("--db", database, "--timeout", 1)
    world = daemon.api.world("land")
    world.put()
    with locked(database):
        writes = [begin_write(world, "empty") for _ in range(8)]
        wait_until_blocked(database, 4)
        wait_for(lambda: daemon.metric("queued", lane="write") == 4)
        daemon.stop()
        for line in writes:
            assert_try_later(finish(line), 503, "unavailable")
        wait_for(lambda: blocked_queries(database) == 0, seconds=20)  # before their own timeout
    assert sql(database, "SELECT revision FROM worlds") == [(1,)]


@pytest.mark.release_only
def test_it_stops_although_the_database_is_silent(relay, relayed, land):
    relay.frozen = True
    with begin_write(land, "empty"):
        wait_for(lambda: relayed.metric("pool_busy") >= 2)
        relayed.stop()


@pytest.mark.release_only
@pytest.mark.parametrize("greeting", [b"SET jit", b"LISTEN drumlin"])
def test_it_stops_although_a_new_connection_falls_silent(relay, relayed, greeting):
    relay.freeze_at = greeting
    relay.hang_up()
    wait_for(lambda: relay.frozen)
    relayed.stop()


def test_a_table_that_cannot_grow_refuses_the_write_whole(launch, postgres, database):
    """The kernel's /dev/full stands in for the file of a table that is still empty."""
    world = launch("--db", database).api.world("land")
    world.put()
    world.put_points("hill", HILL)
    file = postgres.folder / "data" / sql(database, "SELECT pg_relation_filepath('receipts')")[0][0]
    file.rename(file.with_suffix(".aside"))
    os.symlink("/dev/full", file)
    assert_try_later(append(world, 503), 503, "storage_full")
    assert world.revision == 2 and world.tile(0, 0)[16, 16] != 50

    file.with_suffix(".aside").rename(file)
    sql(database, "TRUNCATE receipts")  # makes the open connections let go of the device
    append(world, 201)
    assert_appended_once(world)


@pytest.mark.release_only
def test_a_full_disk_loses_nothing_and_needs_only_room(tmp_path):
    with small_disk(tmp_path / "disk", 100) as disk, Daemon("--data", disk / "data") as daemon:
        world = daemon.api.world("land")
        history = History(world)
        chance = random.Random(1)
        fill_disk(disk / "ballast", spare=64 << 10)
        wait_for(lambda: not all(history.replace(chance).send(world) for _ in range(20)),
                 "the disk to fill")
        large = {"points": random_points(4, 5000, side=3000).tolist()}
        assert_try_later(world.put("/objects/large", large, expect=503), 503, "storage_full")
        daemon.api.get("/healthz")

        daemon.kill()
        daemon.start(wait=False)
        (disk / "ballast").unlink()
        daemon.wait_until_ready()
        wait_until_ready(daemon)
        assert history.replace(chance).send(world := daemon.api.world("land"))
        history.check(daemon.api)
        world.put("/objects/large", large)
