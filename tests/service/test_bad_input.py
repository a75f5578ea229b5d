"""Bad input gets a problem that names its place, and stores nothing."""
import json

import pytest

from support.ground import HILL, MEADOW, ROAD, ROCK
from support.routes import ROUTES

MESH = {"kind": "obstacle", "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0]]}
CROSSED = [[0, 0], [9, 9], [9, 0], [0, 9]]


def each(*rows):
    """Rows whose first two values are what a test expects, and name it."""
    return pytest.mark.parametrize("row", rows, ids=[" ".join(map(str, row[:2])) for row in rows])


@pytest.fixture(scope="module")
def land(new_world):
    world = new_world()
    world.put_points("hill", HILL)
    world.put("/objects/road", ROAD)
    world.put("/objects/meadow", MEADOW)
    return world


@pytest.mark.parametrize("words, body", [
    ("empty", b""), ("line 2", b'{"points":\n[[1,2,3],]}'), ("column", b'{"points":[[1,2'),
    ("column", b"{} {}"), ("NaN", b'{"points":[[1,2,NaN]]}'),
    ("1e999", b'{"points":[[1,2,1e999]]}'),
    ("duplicate", b'{"points":[],"points":[[1,2,3]]}'), ("UTF-16", "{}".encode("utf-16")),
    ("must be UTF-8", b'{"meta":"caf\xe9"}'), ("cannot hold \\u0000", b'{"meta":"a\\u0000"}'),
    ("deeper", b'{"meta":' + b"[" * 100000), ("text/csv", b"x,y,z\n1,2,3\n"),
    ("text/csv", b"1 2 3\n4 5 6\n")], ids=lambda value: str(value)[:24])
def test_broken_json(land, words, body):
    land.refuses("400 malformed", words, "PUT", "/objects/new", body)


@pytest.mark.parametrize("kind", [None, "application/x-www-form-urlencoded",
                                  "Application/JSON; charset=UTF-8"])
def test_json_with_a_byte_order_mark_and_any_usual_type_is_fine(world, kind):
    world.put("/objects/a", json.dumps({"points": HILL}).encode("utf-8-sig"),
              headers=kind and {"Content-Type": kind})
    assert world.get("/objects/a").json["points"] == HILL


@each(("application/xml", "Content-Type", "application/xml"),
      ("compress", "Content-Encoding", "br"))
def test_other_types_and_codings(land, row):
    land.refuses("415 unsupported_type", row[0], "PUT", "/objects/new", {}, headers=dict([row[1:]]))


@each(
    ("the body", "must be an object", HILL),
    ("/kind", "must be one of", {"kind": "hill"}),
    ("/points", "must be an array", {"points": {"x": 1}}),
    ("/points", "must be an array", {"points": None}),
    ("/points/0", "must be an array", {"points": [1, 2, 3]}),
    ("/points/1", "must have 2 to 3", {"points": [[1, 2, 3], [1]]}),
    ("/points/0", "must have 2 to 3", {"points": [[1, 2, 3, 4]]}),
    ("/points/12/2", "must be a number", {"points": HILL * 4 + [[1, 2, "3"]]}),
    ("/points/0/2", "must be a number", {"points": [[1, 2, None]]}),
    ("/points/0/0", "must be from", {"points": [[20000001, 0, 0]]}),
    ("/points/0/1", "must be from", {"points": [[0, -1e300, 0]]}),
    ("/points/0/2", "must be from", {"points": [[0, 0, 100000.1]]}),
    ("/points/1", "lands at", {"points": HILL, "transform": {"scale": [1e6, 1, 1]}}),
    ("/points/0", "lands at", {"points": [[2e7, 0]], "transform": {"translate": [1, 0]}}),
    ("/points/0", "needs a z", {"points": [[0, 0]], "transform": {"scale": [1, 1, 1e-6]}}),
    ("/transform", "must be an object", {"transform": [1]}),
    ("/transform/scale/1", "must not be nearer", {"transform": {"scale": [1, 0, 1]}}),
    ("/transform/scale", "must have 3", {"transform": {"scale": [1, 1]}}),
    ("/transform/rotate", "must be a number", {"transform": {"rotate": "90"}}),
    ("/nodes", "is required", {"kind": "spline"}),
    ("/nodes", "must have 2", {**ROAD, "nodes": ROAD["nodes"][:1]}),
    ("/nodes", "", {**ROAD, "nodes": ROAD["nodes"][:1] * 3}),
    ("/nodes/", "", {**ROAD, "nodes": [{"at": [0, 0, 0]}, {"at": [9, 0, 0]}, {"at": [9, 0, 50]}]}),
    ("/nodes/3/at", "is required", {**ROAD, "nodes": ROAD["nodes"] + [{}]}),
    ("/nodes/3/tilt", "", {**ROAD, "nodes": ROAD["nodes"] + [{"at": [99, 0, 0], "tilt": 89.9}]}),
    ("/width", "must be from", {**ROAD, "width": -1}),
    ("/curve", "must be one of", {**ROAD, "curve": "nurbs"}),
    ("/closed", "must be true or false", {**ROAD, "closed": 1}),
    ("/fill", "needs a closed", {**ROAD, "fill": True}),
    ("/priority", "must be a whole number", {**ROAD, "priority": 0.5}),
    ("/region", "", {**MEADOW, "region": CROSSED}),
    ("/items", "must have 1", {**MEADOW, "items": []}),
    ("/items", "", {**MEADOW, "items": [{"name": "moss", "radius": 0.005}]}),
    ("/items/0/radius/1", "", {**MEADOW, "items": [{"name": "a", "radius": [2, 1]}]}),
    ("/edge/distance", "is required", {**MEADOW, "edge": {}}),
    ("/footprint", "", {**ROCK, "footprint": CROSSED}),
    ("/top", "", {**ROCK, "bottom": 4, "top": 1}),
    ("/triangles/1", "", {**MESH, "triangles": [[0, 1, 2], [0, 1, 3]]}),
    ("/triangles/0/2", "must be a whole number", {**MESH, "triangles": [[0, 1, -1]]}),
)
def test_wrong_values_in_an_object(land, row):
    place, cause, document = row
    detail = land.refuses("422 invalid", cause, "PUT", "/objects/hill", document)["detail"]
    assert detail.startswith(place)
    ops = [{"op": "delete", "id": "road"}, {"op": "put", "id": "new", "object": document}]
    inside = "/ops/1/object" + place.removeprefix("the body")
    land.refuses("422 invalid", inside, "POST", "/batch", {"ops": ops})


@each(
    ("/pionts", "PUT", "/objects/a", {"pionts": []}),
    ("/width", "PATCH", "/objects/hill", {"width": 3}),
    ("/points", "PUT", "/objects/a", {**ROAD, "points": HILL}),
    ("/points", "PUT", "/objects/a", {**ROCK, "points": []}),
    ("/points", "PATCH", "/objects/hill", ROAD),
    ("/transform/shear", "PUT", "/objects/a", {"transform": {"shear": 1}}),
    ("/nodes/0/z", "PUT", "/objects/a", {**ROAD, "nodes": [{"at": [0, 0, 0], "z": 1}] * 2}),
    ("/top", "PUT", "/objects/a", {**MESH, "triangles": [[0, 1, 2]], "top": 1}),
    ("/Spacing", "PUT", "", {"Spacing": 1}),
    ("/field/radius", "PATCH", "", {"field": {"radius": 1}}),
    ("/dry_run", "POST", "/batch", {"ops": [], "dry_run": True}),
    ("/ops/0/ids", "POST", "/batch", {"ops": [{"op": "delete", "ids": ["hill"]}]}),
    ("/normals", "POST", "/heights", {"points": [], "normals": False}),
    ("/force", "POST", "/revert", {"revision": 2, "force": True}),
    ("/lod", "PUT", "/bakes/a", {"lod": 1}),
)
def test_unknown_fields(land, row):
    land.refuses("422 unknown_field", row[0] + " is not a field", *row[1:])


@each(
    ("/spacing", {"spacing": 0}), ("/spacing", {"spacing": "1"}), ("/base", {"base": 1e6}),
    ("/range", {"range": 0.5}), ("/range", {"range": 1e6}), ("/r0", {"r0": 1}),
    ("/r1", {"r0": 300, "r1": 200}), ("/smoothness", {"smoothness": 1.5}),
    ("/height_range", {"height_range": [5, 5]}), ("/height_range/1", {"height_range": [9, 1]}),
    ("/field/blend", {"field": {"blend": "max"}}), ("/field/power", {"field": {"power": 0}}),
    ("/field/blur", {"field": {"blend": "nearest", "blur": -1}}), ("the body", []),
)
def test_impossible_settings(daemon, land, row):
    place, settings = row
    land.refuses("422 invalid", place + " must", "PATCH", "", settings)
    daemon.api.refuses("422 invalid", place + " must", "PUT", "/v1/worlds/unborn", settings)
    daemon.api.get("/v1/worlds/unborn", expect=404)


@each(
    ("/points is required", "POST", "/heights", {}),
    ("/points/1/0 must be from", "POST", "/heights", {"points": [[0, 0], [3e7, 0]]}),
    ("/filter must be one of", "POST", "/heights", {"points": [], "filter": "cubic"}),
    ("/scale is only for", "POST", "/heights", {"points": [], "scale": 0.3}),
    ("/scale must", "POST", "/heights", {"points": [], "filter": "bezier", "scale": 2}),
    ("/2 must be a number", "POST", "/objects/hill/points", [1, 2, "x"]),
    ("the body must be an array", "PUT", "/objects/hill/points/0", None),
    ("the body must be an object", "PATCH", "/objects/hill", None),
    ("/ops must have 1 to", "POST", "/batch", {"ops": []}),
    ("/ops must have 1 to 10000", "POST", "/batch", {"ops": [{}] * 10001}),
    ("/ops/0/op must be one of", "POST", "/batch", {"ops": [{"op": "move"}]}),
    ("/ops/0/id must be", "POST", "/batch", {"ops": [{"op": "put", "id": "a b", "object": {}}]}),
    ("/ops/0/id is required", "POST", "/batch", {"ops": [{"op": "delete", "if_match": "*"}]}),
    ("/ops/0/object is required", "POST", "/batch", {"ops": [{"op": "put", "id": "a"}]}),
    ("/ops/0/patch is required", "POST", "/batch", {"ops": [{"op": "patch", "id": "hill"}]}),
    ("/ops/0/ids/1 repeats", "POST", "/batch", {"ops": [{"op": "merge", "ids": ["hill"] * 2}]}),
    ("/ops/0/ids/1 is of kind", "POST", "/batch",
     {"ops": [{"op": "merge", "ids": ["hill", "road"]}]}),
    ("/ops/0/indices/1", "POST", "/batch",
     {"ops": [{"op": "split", "id": "hill", "indices": [2, 3], "into": "a"}]}),
    ("/ops/0/indices/1 repeats", "POST", "/batch",
     {"ops": [{"op": "split", "id": "hill", "indices": [2, 2], "into": "a"}]}),
    ("/note must have at most", "POST", "/revert", {"revision": 2, "note": "é" * 501}),
    ("/revision is required", "POST", "/revert", {}),
    ("/revision must be a whole", "POST", "/restore", {"revision": 1.5}),
    ("/to must be", "POST", "/copy", {"to": "../up"}),
    ("/blocks/2 must be", "PUT", "/bakes/a", {"blocks": [5, 0, 4, 0]}),
    ("/blocks would make", "PUT", "/bakes/a", {"blocks": [0, 0, 9999, 9999]}),
    ("/lods/1 must be", "PUT", "/bakes/a", {"lods": [0, 21]}),
    ("/formats/0 is not a format", "PUT", "/bakes/a", {"formats": ["tiff"]}),
    ("/size must be 33", "PUT", "/bakes/a", {"size": 64}),
)
def test_wrong_values_in_other_bodies(land, row):
    land.refuses("422 invalid", *row)
    assert land.get("/bakes").json == {"bakes": []}


@each(
    ("lod", "/tiles/21/0/0.f32"), ("lod", "/tiles/-1/0/0.f32"), ("tx", "/tiles/0/0.5/0.f32"),
    ("ty", "/tiles/0/0/99999999999999999999.f32"), ("tx", "/tiles/20/9/0.f32"),
    ("size", "/tiles/0/0/0.f32?size=64"), ("apron", "/tiles/0/0/0.f32?apron=2"),
    ("flip", "/tiles/0/0/0.f32?flip"), ("max", "/tiles/0/0/0.r16?min=5&max=5"),
    ("rev", "/tiles/0/0/0.f32?rev=0"), ("rev", "?rev=1&rev=2"), ("min_rev", "?min_rev=x"),
    ("width", "/heightmap.f32?width=8194&height=1"), ("height", "/heightmap.f32?width=1&height=0"),
    ("x", "/heightmap.f32?x=nan"), ("y", "/heightmap.f32?y=1e9"), ("step", "/heightmap.f32?step=0"),
    ("step", "/heightmap.f32?step=0.001"), ("filter", "/heightmap.f32?filter=cubic"),
    ("width", "/heightmap.f32?width=9&height=1&step=2e7"), ("bx", "/blocks/700000/0/points"),
    ("bbox", "/objects?bbox=1,2,3"), ("bbox", "/objects?bbox=5,0,1,1"),
    ("limit", "/objects?limit=0"), ("after", "/objects?after="),
    ("limit", "/changes?limit=1001"), ("since", "/changes?since=-1"), ("id", "/objects/.hidden"),
    ("id", "/objects/" + "a" * 65), ("id", "/objects/caf%C3%A9"), ("name", "/bakes/-a"),
)
def test_wrong_parameters_of_a_read(land, row):
    land.refuses("400 bad_parameter", f"parameter {row[0]} ", "GET", row[1])


@each(("index", "/points/-1"), ("note", "?note=%ff"), ("note", "?note=" + "a" * 1001),
      ("author", "?author="), ("author", "?author=" + "a" * 65))
def test_wrong_parameters_of_a_write(land, row):
    land.refuses("400 bad_parameter", f"parameter {row[0]} ", "DELETE", "/objects/hill" + row[1])


def test_every_route_refuses_an_unknown_parameter(daemon, land):
    for route in ROUTES:
        path = route.pattern.replace("{world}", land.name).replace("{", "").replace("}", "")
        daemon.api.refuses("400 bad_parameter", "colour is unknown", route.method, path, colour=1)


@each(
    ("no route", "GET", "/tiles/0/0"), ("no format jpg", "GET", "/heightmap.jpg"),
    ("no format tiff", "GET", "/tiles/0/0/0.tiff"),
    ("no format xml", "GET", "/scatter/meadow/0/0.xml"),
    ("not scatter", "GET", "/scatter/hill/0/0.json"),
    ("named gone", "GET", "/objects/gone/preview.png"),
    ("named gone", "GET", "/bakes/gone"), ("named gone", "POST", "/objects/gone/points", [0, 0]),
    ("/ops/0", "POST", "/batch", {"ops": [{"op": "transform", "ids": ["hill", "gone"]}]}),
    ("no revision 99", "GET", "/tiles/0/0/0.f32?rev=99"),
    ("no revision 99", "POST", "/revert", {"revision": 99}),
    ("no revision 99", "POST", "/restore", {"revision": 99}),
    ("no revision 99", "POST", "/copy", {"revision": 99, "to": "unborn"}),
    ("no revision 99", "PUT", "/bakes/a", {"revision": 99}),
)
def test_what_does_not_exist(land, row):
    land.refuses("404 not_found", *row)


def test_a_write_creates_no_world_by_accident(daemon):
    daemon.api.refuses("404 not_found", "world named typo", "PUT", "/v1/worlds/typo/objects/a", {})
    daemon.api.get("/v1/worlds/typo", expect=404)


def test_json_that_would_swell_in_memory_is_refused_unparsed(land):
    land.refuses("413 too_large", "too many values", "PUT", "/objects/new",
                 b'{"meta":[' + b"{}," * 1000000 + b"{}]}")


@pytest.mark.release_only
def test_an_object_holds_500000_points_and_no_more(new_world):
    def document(count):
        return b'{"points":[' + b"[0,0,1]," * (count - 1) + b"[0,0,1]]}"
    world = new_world()
    world.refuses("413 too_large", "/points has 500001", "PUT", "/objects/a", document(500001))
    world.put("/objects/a", document(500000))
    world.put_points("b", HILL)
    world.refuses("413 too_large", "500000", "POST", "/objects/a/points", [1, 1, 1])
    world.refuses("413 too_large", "500000", "POST", "/batch",
                  {"ops": [{"op": "merge", "ids": ["a", "b"]}]})
