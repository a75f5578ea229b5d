"""What an operator sees and sets: metrics, the log, flags, and backups of a database elsewhere."""
import datetime
import re
import socket
import struct

import pytest
from prometheus_client.parser import text_string_to_metric_families

from support.client import Client
from support.daemon import ROOT, drumlin
from support.ground import HILL
from support.history import History, repeating
from support.obstruction import begin, begin_write, finish, locked, wait_until_blocked
from support.postgres import sql
from support.private import new_token
from support.waiting import wait_for

TILE_ROUTE = "/v1/worlds/{world}/tiles/{lod}/{tx}/{ty}.{format}"
MANUAL = ROOT / "server/README.md"


def test_metrics_parse_and_count_right(launch, database):
    daemon = launch("--db", database)
    world = daemon.api.world("land")
    world.put()
    world.put_points("hill", HILL)
    etag = world.get("/tiles/0/0/0.png").etag
    for _ in range(3):
        world.get("/tiles/0/0/0.png", headers={"If-None-Match": etag}, expect=304)
    daemon.api.get('/no"such\\route', expect=404)

    families = list(text_string_to_metric_families(daemon.api.get("/metrics").body.decode()))
    assert all(family.documentation and family.type != "unknown" for family in families)
    samples = [sample for family in families for sample in family.samples]
    assert len({(sample.name, str(sample.labels)) for sample in samples}) == len(samples)

    def values(name, **labels):
        return [sample.value for sample in samples
                if sample.name == f"drumlin_{name}" and labels.items() <= sample.labels.items()]
    assert sum(values("requests_total")) == 7
    assert values("requests_total", route=TILE_ROUTE, status="304") == [3]
    assert values("requests_total", route="other", status="404") == [1]
    buckets = values("request_seconds_bucket", route=TILE_ROUTE)
    assert buckets == sorted(buckets)
    assert values("request_seconds_count", route=TILE_ROUTE) == buckets[-1:] == [4]
    assert values("request_seconds_sum", route=TILE_ROUTE)[0] > 0
    assert values("cache_hits_total", cache="picture") == [3]
    assert values("cache_misses_total", cache="picture") == [1]
    assert values("factorisations_total")[0] > 0
    assert 1 <= values("pool_open")[0] <= values("pool_limit")[0]
    assert values("connections") == [2]


def test_the_manual_names_every_flag_and_metric(daemon):
    flags = re.findall(r"^  (--[a-z-]+)", drumlin("serve", "--help").stdout, re.MULTILINE)
    metrics = re.findall(r"# TYPE drumlin_(\w+)", daemon.api.get("/metrics").body.decode())
    assert flags and metrics
    assert [name for name in flags + metrics if f"`{name}" not in MANUAL.read_text()] == []


def new_lines(daemon, before):
    """Each as its level and its message."""
    lines = [line.split(" ", 2) for line in daemon.log[len(before):].splitlines()]
    for time, _, _ in lines:
        datetime.datetime.strptime(time, "%Y-%m-%dT%H:%M:%S.%fZ")
    return [(level, re.sub(r" [\d.]+ ms", "", message)) for _, level, message in lines]


def test_one_log_line_for_each_write_and_each_error(daemon, world):
    before, path = daemon.log, f"/v1/worlds/{world.name}"
    world.put_points("hill", HILL)
    world.tile(0, 0)
    world.heights(HILL)
    world.get("/objects/dale", expect=404)
    world.delete(confirm=world.name)
    write, error, deletion = new_lines(daemon, before)
    assert write == ("info", f"PUT {path}/objects/hill 201 by -: revision 2")
    assert error[0] == "warning" and error[1].startswith(f"GET {path}/objects/dale 404 by -: ")
    assert deletion == ("info", f"DELETE {path} 204 by -")


def test_a_write_is_logged_although_its_client_has_left(launch, database):
    daemon = launch("--db", database)
    world = daemon.api.world("land")
    world.put()
    with locked(database), begin_write(world, "orphan") as line:
        wait_until_blocked(database, 1)
        line.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        line.close()
        world.get()
    wait_for(lambda: "/objects/orphan 201" in daemon.log, seconds=20)


def test_users_text_cannot_forge_a_log_line(daemon, world):
    before = daemon.log
    forged = "x\n2030-01-01T00:00:00.000Z info forged\r\x1b[2J\u2028\x85"
    world.put("/objects/hill", {forged: 1}, expect=422)
    world.get(expect=400, **{forged: 1})
    assert finish(begin(world, "GET", "/\x1b[2J\x85%0a%n%s")).status == 404
    assert [level for level, _ in new_lines(daemon, before)] == ["warning"] * 3
    assert all(" " <= letter <= "~" for letter in daemon.log[len(before):].replace("\n", ""))


def test_variables_set_flags_and_flags_win(launch, database):
    daemon = launch("--timeout", 5, env={"DRUMLIN_DB": database, "DRUMLIN_TIMEOUT": "never",
                                         "DRUMLIN_CORS": "https://a.example", "DRUMLIN_DEMO": "0"})
    answer = daemon.api.get("/v1/worlds", headers={"Origin": "https://a.example"})
    assert answer.json == {"worlds": []}
    assert sql(database, "SELECT count(*) FROM worlds") == [(0,)]


@pytest.mark.parametrize("flags, env, cause", [
    (["--data", "d"], {"DRUMLIN_CACHE_MB": "lots"}, "--cache-mb"),
    (["--data", "d"], {"DRUMLIN_DB": "dbname=d"}, "not both"),
    (["--data", "d", "--listen", "8080"], {}, "HOST:PORT"),
    (["--data", "d", "--max-queued", "0"], {}, "--max-queued"),
    (["--data", ""], {}, "empty"), (["--db", ""], {}, "empty")])
def test_a_wrong_setting_is_named_and_nothing_is_made(tmp_path, flags, env, cause):
    done = drumlin("serve", "--listen", "127.0.0.1:0", *flags, cwd=tmp_path, expect=2,
                   env={"PGHOST": str(tmp_path), **env})
    assert cause in done.stderr and not list(tmp_path.iterdir())


def test_a_port_in_use_is_named(daemon, database):
    address = daemon.url.split("//")[1]
    assert address in drumlin("serve", "--db", database, "--listen", address, expect=6).stderr


@pytest.mark.parametrize("url", ["postgresql://test:hunter2@127.0.0.1:{port}/absent",
                                 "postgresql://test:hunter2%zz@127.0.0.1:{port}/absent",
                                 "postgresql://test:hunter2@[127.0.0.1:{port}/absent"])
def test_a_database_that_cannot_be_opened_keeps_its_password(postgres, url):
    done = drumlin("serve", "--listen", "127.0.0.1:0", "--db", url.format(port=postgres.port),
                   expect=None)
    assert done.returncode > 0 and "database" in done.stderr and "hunter2" not in done.stderr


@pytest.mark.release_only
def test_a_backup_taken_under_load_restores_to_one_revision(launch, postgres, database, tmp_path):
    token = new_token(["--db", database], "ada", "--rights", "admin")
    api = Client(launch("--db", database).url, token)
    world = api.world("land")
    history = History(world)
    world.put("/bakes/v1", {"blocks": [0, 0, 1, 1]})
    wait_for(lambda: world.get("/bakes/v1").json["state"] == "done")
    with repeating(history.writer(world, 1)):
        drumlin("backup", tmp_path / "a backup", "--db", database)
    history.check(api)

    sql(postgres.url(), "CREATE ROLE tenant LOGIN")
    sql(postgres.url(), "CREATE DATABASE rented OWNER tenant")
    elsewhere = postgres.url("rented").replace("test@", "tenant@")
    drumlin("restore", tmp_path / "a backup", "--db", elsewhere)
    restored = Client(launch("--db", elsewhere).url, token).world("land")
    revision = restored.revision
    for path in ("/changes", "/objects", "/heightmap.f32"):
        assert restored.get(path).body == world.get(path, rev=revision).body
    assert restored.get("/bakes/v1/archive.tar").body == world.get("/bakes/v1/archive.tar").body
    assert restored.put_points("hill", HILL)["revision"] == revision + 1
    restored.put("/bakes/v2", {"blocks": [0, 0, 0, 0]}, expect=201)


def test_pg_dump_gets_the_password_where_other_users_cannot_see_it(database, tmp_path):
    (spy := tmp_path / "pg_dump").write_text('#!/bin/sh\nprintf "%s\\n" "$PGPASSWORD" "$*"\n')
    spy.chmod(0o700)
    new_token(["--db", database], "ada")
    drumlin("backup", tmp_path / "seen", env={
        "DRUMLIN_DB": database.replace("@", ":hunter%402@"), "DRUMLIN_PG_BIN": str(tmp_path)})
    password, arguments = (tmp_path / "seen").read_text().splitlines()
    assert password == "hunter@2" and "hunter" not in arguments and "127.0.0.1" in arguments


@pytest.mark.release_only
def test_backups_that_cannot_work_change_nothing(postgres, database, tmp_path):
    file, empty = tmp_path / "backup", postgres.new_database()
    new_token(["--db", database], "ada")
    drumlin("backup", file, "--db", database)
    good = file.read_bytes()
    assert "no Drumlin data" in drumlin("backup", file, "--db", empty, expect=4).stderr
    assert "ordinary file" in drumlin("backup", tmp_path, "--db", database, expect=2).stderr
    assert list(tmp_path.iterdir()) == [file] and file.read_bytes() == good
    assert "in use" in drumlin("restore", file, "--db", database, expect=5).stderr

    file.write_bytes(good[:-40])
    assert drumlin("restore", file, "--db", empty, expect=None).returncode > 0
    assert sql(empty, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == [(0,)]
