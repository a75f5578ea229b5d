"""Bakes: named sets of files that never change."""
import io
import tarfile

import pytest

from support.ground import HILL, MEADOW
from support.postgres import sql
from support.waiting import wait_for

PLAN = {"blocks": [-1, 0, 1, 1], "lods": [0, 1], "formats": ["f32", "shade.png"]}


def bake(world, name, plan):
    """Returns its document, once it is done."""
    def done():
        document = world.get(f"/bakes/{name}").json
        assert document["state"] in ("running", "done") and 0 <= document["progress"] <= 1
        return document["state"] == "done" and document
    world.put(f"/bakes/{name}", plan, expect=201)
    return wait_for(done, f"bake {name}")


def paths(document):
    return [file["path"] for file in document["manifest"]]


def furnish(world):
    world.put_points("hill", HILL)
    world.put("/objects/meadow", MEADOW)
    return world


def test_a_bake_holds_what_was_served_at_its_revision(world):
    furnish(world).delete("/objects/hill")
    document = bake(world, "v1", {**PLAN, "revision": 3})
    assert document.items() >= {**PLAN, "name": "v1", "revision": 3, "progress": 1, "size": 33,
                                "scatter": ["json"], "clipped": 0}.items()
    tiles = [f"0/{tx}/{ty}" for tx in (-1, 0, 1) for ty in (0, 1)] + ["1/-1/0", "1/0/0"]
    assert paths(document) == sorted(
        [f"tiles/{tile}.{extension}" for tile in tiles for extension in PLAN["formats"]]
        + [f"scatter/meadow/{bx}/{by}.json" for bx in (0, 1) for by in (0, 1)])
    world.patch("", {"spacing": 3})
    for file in document["manifest"]:
        baked, live = world.get("/bakes/v1/" + file["path"]), world.get("/" + file["path"], rev=3)
        assert baked.body == live.body and len(baked.body) == file["size"]
        assert baked.etag == file["etag"] and "immutable" in baked.headers["Cache-Control"]
        for name in ("Content-Type", "Drumlin-Revision", "Drumlin-Origin", "Drumlin-Step", "ETag"):
            assert baked.headers[name] == live.headers[name]
    world.get("/bakes/v1/" + file["path"], headers={"If-None-Match": file["etag"]}, expect=304)
    world.refuses("404 not_found", "holds no tiles/0/2/0.f32", "GET", "/bakes/v1/tiles/0/2/0.f32")


def test_the_defaults_cover_the_objects(new_world):
    world = new_world(range=16)
    world.put_points("hill", HILL)
    document = bake(world, "all", b"")
    assert document.items() >= {"revision": 2, "blocks": [-2, -2, 1, 0], "lods": [0, 1],
                                "formats": ["f32", "r16", "png", "normal.png", "shade.png"]}.items()
    assert len(paths(document)) == (12 + 4) * 5
    del document["manifest"], document["clipped"]
    assert world.get("/bakes").json == {"bakes": [document]}


def test_large_tiles_a_count_of_lods_and_clipping(new_world):
    world = furnish(new_world(height_range=[0, 10]))
    document = bake(world, "big", {"blocks": [0, 0, 8, 0], "lods": 2, "size": 257,
                                   "formats": ["r16"], "scatter": []})
    assert paths(document) == ["tiles/0/0/0.r16", "tiles/0/1/0.r16", "tiles/1/0/0.r16"]
    live = [world.get("/" + path, size=257) for path in paths(document)]
    assert document["clipped"] == sum(tile.numbers("Drumlin-Clipped")[0] for tile in live) > 0
    baked = world.get("/bakes/big/tiles/0/0/0.r16")
    assert baked.body == live[0].body
    for name in ("Drumlin-Size", "Drumlin-Range", "Drumlin-Clipped"):
        assert baked.headers[name] == live[0].headers[name]


def test_equal_bakes_give_equal_archives(new_world):
    one, other = furnish(new_world()), furnish(new_world())
    other.put("/objects/unrelated", {})
    document = bake(one, "a", PLAN)
    bake(other, "b", PLAN)
    archive = one.get("/bakes/a/archive.tar", min_rev=3)
    assert archive.body == other.get("/bakes/b/archive.tar").body
    assert archive.headers["Content-Type"] == "application/x-tar"
    with tarfile.open(fileobj=io.BytesIO(archive.body)) as tar:
        assert tar.getnames() == paths(document)
        for member in tar:
            assert tar.extractfile(member).read() == one.get("/bakes/a/" + member.name).body


def test_a_name_stands_for_one_bake(world):
    document = bake(furnish(world), "v1", PLAN)
    assert world.put("/bakes/v1", PLAN, expect=200).json == document
    world.refuses("409 conflict", "never changes", "PUT", "/bakes/v1", {**PLAN, "lods": [0]})
    world.delete("/objects/hill")
    world.refuses("409 conflict", "revision 3", "PUT", "/bakes/v1", PLAN)
    world.put("/bakes/v1", {**PLAN, "revision": 3}, expect=200)
    world.delete("/bakes/v1", expect=204)
    for path in ("", "/tiles/0/0/0.f32", "/archive.tar"):
        world.refuses("404 not_found", "no bake named v1", "GET", "/bakes/v1" + path)


@pytest.fixture
def private(launch, database):
    """A world whose rows the test may look at."""
    world = launch("--db", database).api.world("private")
    world.put()
    return furnish(world)


def test_bakes_share_their_files_until_the_last_is_deleted(private, database):
    def stored():
        return {f'"{row[0]}"' for row in sql(database, "SELECT encode(digest, 'hex') FROM blobs")}

    def etags(name):
        return {file["etag"] for file in bake(private, name, plan)["manifest"]}
    plan = {**PLAN, "blocks": [0, 0, 20, 1]}
    private.put_points("far", [[600, 0, 10]])
    first = etags("first")
    private.put("/objects/far/points/0", [600, 0, 11])
    second = etags("second")
    assert stored() == first | second and len(first & second) > 20 and second - first
    private.delete("/bakes/first")
    assert stored() == second


def test_an_unfinished_bake_serves_no_file(private, database):
    # A trigger holds back the bakers, since no bake is sure to be slower than a test.
    sql(database, """
        CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
        CREATE TRIGGER hold BEFORE DELETE ON bake_tasks FOR EACH ROW EXECUTE FUNCTION keep()""")
    document = private.put("/bakes/slow", PLAN, expect=201).json
    assert (document["state"], document["progress"]) == ("running", 0)
    assert "manifest" not in document
    for path in ("tiles/0/0/0.f32", "scatter/meadow/0/0.json", "archive.tar"):
        private.refuses("409 conflict", "still running", "GET", "/bakes/slow/" + path)
    sql(database, "DROP TRIGGER hold ON bake_tasks")
    wait_for(lambda: private.get("/bakes/slow/archive.tar", expect=(200, 409)).status == 200)
