"""drumlin bake and drumlin pull."""
import fcntl
import io
import json
import os
import subprocess
import tarfile
import threading

import pytest

from support.cli import Relay, command_line, result, run
from support.daemon import PROGRAM, environment
from support.ground import HILL
from support.waiting import wait_for

LEDGER = ".drumlin-pull"
TILE = "tiles/0/0/0.f32"
MEADOW = {"kind": "scatter", "region": [[0, 0], [40, 0], [40, 20], [0, 20]],
          "items": [{"name": "bush", "radius": 2}]}


def bake(daemon, world, name, *flags, blocks="-2,-2,1,1"):
    return result(daemon, "bake", world.name, name, "--blocks", blocks, "--lods", 0,
                  "--formats", "f32", *flags)


def archive(world, name):
    with tarfile.open(fileobj=io.BytesIO(world.get(f"/bakes/{name}/archive.tar").body)) as tar:
        return {member.name: tar.extractfile(member).read() for member in tar if member.isfile()}


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and path.name != LEDGER}


@pytest.fixture
def baked(daemon, new_world):
    """A world with the bake v1."""
    world = new_world(range=16)
    world.put_points("hill", HILL)
    world.put("/objects/meadow", MEADOW)
    bake(daemon, world, "v1")
    return world


def test_bake_passes_on_its_plan_and_waits(daemon, baked):
    made = result(daemon, "bake", baked.name, "v2", "--revision", 2, "--blocks", "-1,0,2,1",
                  "--lods", "0, 2", "--size", 65, "--formats", "r16,shade.png", "--scatter", "none")
    there = baked.get("/bakes/v2").json
    manifest = there.pop("manifest")
    assert made == {**there, "files": len(manifest), "bytes": sum(f["size"] for f in manifest)}
    assert [made[key] for key in ("state", "revision", "blocks", "lods", "size", "formats",
                                  "scatter")] == \
        ["done", 2, [-1, 0, 2, 1], [0, 2], 65, ["r16", "shade.png"], []]


def test_bake_may_be_repeated_but_not_changed(daemon, baked):
    assert bake(daemon, baked, "v1")["state"] == "done"
    assert "never changes" in run(daemon, "bake", baked.name, "v1", expect=5).stderr
    assert "--formats/0" in run(daemon, "bake", baked.name, "v2", "--formats", "gif",
                                expect=2).stderr


def test_bake_warns_of_clipping(daemon, new_world):
    world = new_world(height_range=[0, 10], range=16)
    world.put_points("hill", HILL)
    assert "clipped" in run(daemon, "bake", world.name, "v1", "--formats", "r16").stderr


def test_a_failed_bake_fails_the_command(daemon, baked, tmp_path):
    failed = json.dumps({"state": "failed", "error": "no room"}).encode()
    with Relay(daemon, lambda exchange: exchange.answer(200, failed)) as relay:
        assert "no room" in run(relay, "pull", baked.name, "v1", tmp_path, expect=1).stderr


def test_pull_waits_for_the_bake_and_equals_its_archive(daemon, baked, tmp_path):
    run(daemon, "bake", baked.name, "all", "--no-wait", "--scatter", "csv,bin")
    pulled = result(daemon, "pull", baked.name, "all", tmp_path / "new/földer")
    expected = archive(baked, "all")
    assert files(tmp_path / "new/földer") == expected
    assert "scatter/meadow/0/0.csv" in expected
    assert pulled["files"] == pulled["fetched"] == len(expected)


def test_pull_fetches_only_what_differs(daemon, baked, tmp_path):
    run(daemon, "pull", baked.name, "v1", tmp_path)
    baked.put_points("knoll", [[-60, -60, 9]])
    bake(daemon, baked, "v2")
    before, after = archive(baked, "v1"), archive(baked, "v2")
    changed = {path for path in after if after[path] != before[path]}
    assert 0 < len(changed) < 8 and TILE not in changed
    (tmp_path / TILE).write_bytes(bytes(len(before[TILE])))
    with Relay(daemon) as relay:
        run(relay, "pull", baked.name, "v2", tmp_path)
        assert result(relay, "pull", baked.name, "v2", tmp_path)["fetched"] == 0
    assert sorted(exchange.path.split("/v2/")[1] for exchange in relay.requests("/v2/")) == \
        sorted(changed | {TILE})
    assert files(tmp_path) == after


def test_pull_removes_only_its_own_unaltered_files(daemon, baked, tmp_path):
    run(daemon, "pull", baked.name, "v1", tmp_path)
    theirs = {"notes.txt": b"mine", "tiles/0/-1/0.f32.meta": b"guid", "tiles/0/9/9.f32": b"mine",
              "tiles/0/1/1.f32": b"sculpted"}
    for path, content in theirs.items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_bytes(content)
    bake(daemon, baked, "small", blocks="0,0,0,0")
    done = run(daemon, "pull", baked.name, "small", tmp_path)
    assert files(tmp_path) == {**archive(baked, "small"), **theirs}
    assert "tiles/0/1/1.f32 is not in this bake" in done.stderr
    assert not (tmp_path / "tiles/0/-2").exists()


def test_pull_replaces_a_strangers_file_only_by_force(daemon, baked, tmp_path):
    (tmp_path / TILE).parent.mkdir(parents=True)
    (tmp_path / TILE).write_bytes(b"mine")
    assert TILE in run(daemon, "pull", baked.name, "v1", tmp_path, expect=5).stderr
    assert files(tmp_path) == {TILE: b"mine"}
    run(daemon, "pull", baked.name, "v1", tmp_path, "--force")
    assert files(tmp_path) == archive(baked, "v1")


@pytest.mark.parametrize("link, target", [("tiles", "."), (TILE, "file"), (LEDGER, "file")])
def test_pull_follows_no_link(daemon, baked, tmp_path, link, target):
    outside, folder = tmp_path / "outside", tmp_path / "folder"
    outside.mkdir()
    (outside / "file").write_bytes(b"mine")
    (folder / link).parent.mkdir(parents=True)
    (folder / link).symlink_to(outside / target)
    assert "link" in run(daemon, "pull", baked.name, "v1", folder, "--force", expect=5).stderr
    assert files(outside) == {"file": b"mine"}


@pytest.mark.parametrize("path", ["../out", "tiles/../../out", "{}/out", LEDGER])
def test_pull_refuses_a_manifest_that_leaves_the_folder(daemon, baked, tmp_path, path):
    def rename(body):
        return body.replace(TILE.encode(), path.format(tmp_path).encode())

    with Relay(daemon, lambda exchange: exchange.relay(rename)) as relay:
        assert "unsafe" in run(relay, "pull", baked.name, "v1", tmp_path / "in", expect=1).stderr
    assert not list(tmp_path.iterdir())


def test_a_ledger_has_no_say_outside_the_folder(daemon, baked, tmp_path):
    folder = tmp_path / "folder"
    run(daemon, "pull", baked.name, "v1", folder)
    (tmp_path / "copy").write_bytes((folder / TILE).read_bytes())
    (folder / "up").symlink_to(tmp_path)
    ledger = (folder / LEDGER).read_text()
    (folder / LEDGER).write_text("".join(ledger.replace(TILE, path)
                                         for path in ("../copy", "up/copy", f"{tmp_path}/copy")))
    assert result(daemon, "pull", baked.name, "v1", folder)["removed"] == 0
    assert (tmp_path / "copy").exists()


@pytest.mark.parametrize("harm, code", [({"alter": lambda body: body[::-1]}, 1), ({"cut": 99}, 6)])
def test_a_damaged_file_is_not_kept(daemon, baked, tmp_path, harm, code):
    def meddle(exchange):
        exchange.relay(**(harm if exchange.path.endswith(TILE) else {}))

    with Relay(daemon, meddle) as relay:
        run(relay, "pull", baked.name, "v1", tmp_path, "--retries", 0, expect=code)
    assert TILE not in files(tmp_path)
    assert files(tmp_path).items() < archive(baked, "v1").items()


def test_a_killed_pull_still_owns_what_it_wrote(daemon, baked, tmp_path):
    killed = threading.Event()

    def stall(exchange):
        return killed.wait(60) if exchange.path.endswith("/1/1.f32") else exchange.relay()

    with Relay(daemon, stall) as relay:
        with subprocess.Popen([PROGRAM, *command_line(relay, "pull", baked.name, "v1", tmp_path)],
                              env=environment()) as pulling:
            wait_for(lambda: relay.requests("/1/1.f32"))
            pulling.kill()
        killed.set()
    assert len(files(tmp_path)) > 4 and files(tmp_path).items() < archive(baked, "v1").items()
    bake(daemon, baked, "small", blocks="0,0,0,0")
    run(daemon, "pull", baked.name, "small", tmp_path)
    assert files(tmp_path) == archive(baked, "small")


def test_one_pull_at_a_time(daemon, baked, tmp_path):
    folder = os.open(tmp_path, os.O_RDONLY)
    fcntl.flock(folder, fcntl.LOCK_EX)
    assert "another pull" in run(daemon, "pull", baked.name, "v1", tmp_path, expect=6).stderr
    os.close(folder)
