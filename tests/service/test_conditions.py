"""Conditional writes, which keep artists from overwriting each other."""
import pytest

from support.ground import HILL

WRITES = [("PUT", "", {"points": []}), ("PATCH", "", {"meta": 1}), ("DELETE", "", b""),
          ("POST", "/points", [1, 2, 3]), ("PUT", "/points/0", [1, 2, 3]),
          ("DELETE", "/points/0", b""), ("PUT", "/fit?format=f32&width=2&height=2", bytes(16))]


def fails(world, method, path, body, headers=None):
    return world.refuses("412 precondition_failed", "", method, path, body, headers=headers)


@pytest.mark.parametrize("method, rest, body", WRITES, ids=[f"{w[0]} {w[1]}" for w in WRITES])
def test_a_stale_write_gets_what_it_needs_to_try_again(world, method, rest, body):
    stale = world.put("/objects/hill", {"points": HILL}).etag
    world.put("/objects/hill/points/1", [5, 5, 5])
    world.put_points("other", [])
    current = world.get("/objects/hill")
    problem = fails(world, method, "/objects/hill" + rest, body, {"If-Match": stale})
    assert problem.items() >= {"id": "hill", "revision": 4, "etag": current.etag,
                               "current": current.json}.items()
    world.request(method, "/objects/hill" + rest, body, {"If-Match": problem["etag"]})


def test_if_match_takes_lists_and_a_star_but_no_weak_tag(world):
    assert fails(world, "PUT", "/objects/a", {}, {"If-Match": "*"})["current"] is None
    etag = world.put("/objects/a", {}).etag
    fails(world, "PUT", "/objects/a", {}, {"If-Match": "W/" + etag})
    for header in ("*", f'"other", {etag}', etag.strip('"')):
        world.put("/objects/a", {}, headers={"If-Match": header})


@pytest.mark.parametrize("path", ["/v1/worlds/once", "/v1/worlds/once/objects/a"])
def test_if_none_match_only_creates(daemon, path):
    if "objects" in path:
        daemon.api.put("/v1/worlds/once")
    daemon.api.put(path, {}, headers={"If-None-Match": "*"}, expect=201)
    assert fails(daemon.api, "PUT", path, {}, {"If-None-Match": "*"})["current"]


@pytest.mark.parametrize("method, path, body", [
    ("PUT", "", {}), ("PATCH", "", {"base": 1}), ("POST", "/revert", {"revision": 2}),
    ("POST", "/restore", {"revision": 1}),
    ("POST", "/batch", {"ops": [{"op": "delete", "id": "a"}]})])
def test_a_write_that_names_no_object_depends_on_the_world(world, method, path, body):
    stale = world.get().etag
    world.put("/objects/a", {})
    current = world.get()
    problem = fails(world, method, path, body, {"If-Match": stale})
    assert (problem["etag"], problem["current"]) == (current.etag, current.json)
    world.request(method, path, body, {"If-Match": current.etag})


def test_a_condition_is_never_ignored(world):
    world.put("/bakes/kept", {"formats": []})
    for request in [("DELETE", f"?confirm={world.name}"), ("POST", "/copy", {"to": "never"}),
                    ("PUT", "/bakes/never", {}), ("DELETE", "/bakes/kept")]:
        world.refuses("400 bad_parameter", "If-Match", *request, headers={"If-Match": '"stale"'})
    assert [bake["name"] for bake in world.get("/bakes").json["bakes"]] == ["kept"]


def test_operations_of_a_batch_have_conditions_of_their_own(world):
    a, b = (world.put(f"/objects/{name}", {"meta": name}).etag for name in "ab")
    first = {"op": "put", "id": "new", "object": {}, "if_none_match": "*"}
    for op in ({"op": "put", "id": "b", "object": {}, "if_match": a},
               {"op": "put", "id": "b", "object": {}, "if_none_match": "*"},
               {"op": "delete", "id": "b", "if_match": a},
               {"op": "transform", "ids": ["a", "b"], "if_match": {"a": a, "b": a}}):
        problem = fails(world, "POST", "/batch", {"ops": [first, op]})
        assert (problem["id"], problem["etag"]) == ("b", b) and "/ops/1" in problem["detail"]
    world.batch(first, {"op": "merge", "ids": ["a", "b"], "if_match": {"a": a, "b": b}})
    assert world.ids() == ["a", "new"]
