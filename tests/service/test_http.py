"""HTTP itself: conditions, HEAD, keep-alive, compression and URLs."""
import contextlib
import gzip
import http.client
import socket
import urllib.parse

import pytest

from support.client import Answer
from support.ground import HILL, MEADOW, random_points

READS = ["", "/objects", "/objects/hill", "/objects/hill/preview.png", "/blocks/0/0/points",
         "/tiles/0/0/0.f32", "/heightmap.tiff?width=9&height=9", "/scatter/meadow/0/0.csv",
         "/changes"]
TILE = "/tiles/0/0/0.f32"
GZIP = {"Accept-Encoding": "gzip"}


@pytest.fixture(scope="module")
def land(new_world):
    world = new_world()
    world.put_points("hill", HILL)
    world.put("/objects/meadow", MEADOW)
    return world


def exchange(client, text):
    """All that the daemon sends in answer to some raw requests, the last of which closes."""
    address = urllib.parse.urlsplit(client.url)
    with socket.create_connection((address.hostname, address.port), timeout=60) as line:
        line.sendall(text.replace("\n", "\r\n").encode())
        return line.makefile("rb").read()


def lasting(answer):
    return {name: value for name, value in answer.headers.items() if name != "Date"}


@pytest.mark.parametrize("path", READS)
def test_every_read_has_a_revision_an_etag_and_a_head(land, path):
    full = land.get(path)
    assert full.revision == 3 and full.headers["Cache-Control"] == "no-cache"
    assert full.etag[0] == full.etag[-1] == '"'
    assert lasting(land.request("HEAD", path)) == lasting(full)
    unchanged = land.get(path, headers={"If-None-Match": full.etag}, expect=304)
    assert (unchanged.etag, unchanged.revision) == (full.etag, 3)
    assert unchanged.headers["Cache-Control"] == "no-cache"
    for query in ("rev=3", "min_rev=2"):
        assert land.get(path + ("&" if "?" in path else "?") + query).body == full.body


@pytest.mark.parametrize("header, status", [
    ("W/{}", 304), ('"a", W/"b,c" ,{}', 304), ('{},"a"', 304), ("*", 304), ('"a", "b"', 200),
    ('"*"', 200), ("", 200)])
def test_if_none_match_takes_lists_weak_tags_and_a_star(land, header, status):
    land.get(TILE, headers={"If-None-Match": header.format(land.get(TILE).etag)}, expect=status)


def test_a_304_says_that_it_has_no_content_and_the_connection_goes_on(land):
    start = f"/v1/worlds/{land.name}{TILE} HTTP/1.1\nHost: localhost\n"
    text = exchange(land, f"GET {start}If-None-Match: *\n\nHEAD {start}\n"
                          f"GET {start}Connection: close\n\n")
    unchanged, head, full, body = text.split(b"\r\n\r\n", 3)
    assert unchanged.startswith(b"HTTP/1.1 304") and b"Content-Length: 0" in unchanged
    for headers in (head, full):
        assert headers.startswith(b"HTTP/1.1 200") and b"Content-Length: 4356" in headers
    assert body == land.get(TILE).body


def test_one_connection_serves_reads_writes_and_errors(world):
    with contextlib.closing(world.connect()) as connection:
        connection.connect()
        first = connection.sock
        for status, *request in [
                (201, "PUT", "/objects/a", {"points": HILL}), (200, "GET", TILE),
                (200, "GET", TILE), (404, "HEAD", "/objects/b"), (404, "PUT", "/nowhere", {}),
                (400, "PUT", "/objects/a", b"{"), (405, "POST", TILE, {}),
                (400, "GET", TILE + "?what=1"), (200, "DELETE", "/objects/a")]:
            assert Answer(world.send(connection, *request)).status == status
            assert connection.sock is first


def test_a_body_may_come_in_chunks(world):
    with contextlib.closing(world.connect()) as connection:
        connection.request("PUT", f"/v1/worlds/{world.name}/objects/a",
                           iter([b'{"points":[[1,', b"2,3]]}"]))
        assert connection.getresponse().status == 201
    assert world.get("/objects/a").json["points"] == [[1, 2, 3]]


def test_a_body_past_the_limit_is_refused_before_it_is_sent(world):
    text = exchange(world, f"PUT /v1/worlds/{world.name}/objects/a HTTP/1.1\nHost: localhost\n"
                           f"Content-Length: {(32 << 20) + 1}\nExpect: 100-continue\n\n")
    assert text.startswith(b"HTTP/1.1 413") and b"33554432 bytes" in text


def test_chunks_past_the_limit_are_refused(world):
    with contextlib.closing(world.connect()) as connection:
        connection.request("PATCH", f"/v1/worlds/{world.name}", iter([b" " * 40000] * 3 + [b"{}"]))
        assert connection.getresponse().status == http.client.REQUEST_ENTITY_TOO_LARGE
    assert world.revision == 1


def test_a_wrong_method_is_told_the_right_ones(land):
    answer = land.post("/objects/hill", {}, expect=405)
    assert set(answer.headers["Allow"].split(", ")) == {"GET", "HEAD", "PUT", "PATCH", "DELETE"}


def test_escapes_are_decoded_after_the_path_is_split(land):
    assert land.get("/objects/%68ill").json == land.get("/objects/hill").json
    land.refuses("400 bad_parameter", "parameter id", "GET", "/objects/hill%2Fpreview.png")
    land.refuses("400 bad_parameter", "%00", "DELETE", "/objects/hill%00.old")
    land.refuses("400 bad_parameter", "%00", "GET", "/objects?after=a%00b")
    land.refuses("400 bad_parameter", "%z", "GET", "/objects/hill%z")


def test_a_plus_may_stand_in_an_exponent(land):
    assert land.get(TILE.replace("f32", "r16?max=1e+2")).numbers("Drumlin-Range") == [-256, 100]


@pytest.mark.parametrize("path", ["/heightmap.f32?width=99&height=99", "/heightmap.obj?step=9",
                                  "/scatter/meadow/0/0.json"])
def test_a_large_answer_is_compressed_under_its_own_etag(land, path):
    plain, packed = land.get(path), land.get(path, headers=GZIP)
    assert "Content-Encoding" not in plain.headers and packed.headers["Content-Encoding"] == "gzip"
    assert gzip.decompress(packed.body) == plain.body and len(packed.body) < len(plain.body)
    assert packed.etag == plain.etag[:-1] + '-gzip"'
    assert land.get(path, headers=GZIP).body == packed.body
    unchanged = land.get(path, headers={**GZIP, "If-None-Match": packed.etag}, expect=304)
    for answer in (plain, packed, unchanged):
        assert answer.headers["Vary"] == "Accept-Encoding"
    land.get(path, headers={"If-None-Match": packed.etag}, expect=200)


@pytest.mark.parametrize("path, accepted, coding", [
    ("/heightmap.f32", "br, GZIP;q=0.5", "gzip"), ("/heightmap.f32", "gzip;q=0, br", None),
    ("/heightmap.f32", "identity", None), ("/heightmap.png", "gzip", None), ("", "gzip", None),
    (TILE + "?size=129", "gzip", None)])
def test_compression_is_only_used_where_it_is_wanted_and_pays(land, path, accepted, coding):
    answer = land.get(path, headers={"Accept-Encoding": accepted})
    assert answer.headers["Content-Encoding"] == coding


def test_the_etag_of_a_compressed_object_is_good_for_a_write(world):
    world.put_points("many", random_points(6, 1000, side=4000))
    etag = world.get("/objects/many", headers=GZIP).etag
    assert etag.endswith('-gzip"')
    world.patch("/objects/many", {"meta": 1}, headers={"If-Match": etag})
    world.patch("/objects/many", {"meta": 2}, headers={"If-Match": etag}, expect=412)
