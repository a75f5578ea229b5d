"""Other programs read each export the right way up, on ground with four different corners."""
import json
import struct

import numpy as np
import pytest
from osgeo import gdal

gdal.UseExceptions()

X, Y, STEP, WIDTH, HEIGHT = 500000, 4100000, 2, 41, 25
EAST, NORTH = X + STEP * (WIDTH - 1), Y + STEP * (HEIGHT - 1)
CORNERS = [[X, NORTH, 30], [EAST, NORTH, 45.5], [X, Y, -10], [EAST, Y, 20.25]]
GRID = {"x": X, "y": Y, "step": STEP, "width": WIDTH, "height": HEIGHT}


@pytest.fixture(scope="module")
def land(new_world):
    world = new_world(height_range=[-20, 60])
    world.put_points("corners", CORNERS)
    return world


@pytest.fixture(scope="module")
def north_up(land):
    heights = land.get("/heightmap.f32", **GRID).grid()[::-1]
    corners = heights[::HEIGHT - 1, ::WIDTH - 1].ravel()
    assert corners == pytest.approx([z for _, _, z in CORNERS], abs=1e-3)
    return heights


@pytest.fixture
def opened(land, tmp_path):
    """Opens an export with GDAL."""
    def save_and_open(extension, **query):
        path = tmp_path / f"export.{extension}"
        path.write_bytes(land.get(f"/heightmap.{extension}", **GRID, **query).body)
        if extension in ("f32", "r16"):
            path.with_suffix(".hdr").write_text(
                f"ENVI\nsamples = {WIDTH}\nlines = {HEIGHT}\nbands = 1\nbyte order = 0\n"
                f"data type = {4 if extension == 'f32' else 12}\n")
        return gdal.Open(str(path))
    return save_and_open


@pytest.mark.parametrize("extension, south_first, decode, tolerance", [
    ("f32", True, lambda heights: heights, 0),
    ("tiff", False, lambda heights: heights, 0),
    ("r16", True, lambda codes: -20 + codes / 65535 * 80, 40 / 65535),
    ("png", False, lambda codes: -20 + codes / 65535 * 80, 40 / 65535),
    ("terrarium.png", False, lambda rgb: np.tensordot([256, 1, 1 / 256], rgb, 1) - 32768, 1 / 512),
    ("mapbox.png", False, lambda rgb: np.tensordot([6553.6, 25.6, 0.1], rgb, 1) - 10000, 0.05),
], ids=lambda value: value if isinstance(value, str) else "")
@pytest.mark.parametrize("flip", [0, 1])
def test_gdal_reads_the_heights(opened, north_up, extension, south_first, decode, tolerance, flip):
    heights = decode(opened(extension, flip=flip).ReadAsArray())
    assert np.abs(heights[::-1 if south_first != flip else 1] - north_up).max() <= tolerance * 1.001


@pytest.mark.parametrize("flip", [0, 1])
def test_a_geotiff_has_each_sample_at_its_place(opened, flip):
    file = opened("tiff", flip=flip)
    to_pixel = gdal.InvGeoTransform(file.GetGeoTransform())
    for x, y, z in CORNERS:
        column, row = gdal.ApplyGeoTransform(to_pixel, x, y)
        assert (column % 1, row % 1) == pytest.approx((0.5, 0.5))
        assert file.ReadAsArray()[int(row), int(column)] == pytest.approx(z, abs=1e-3)


def test_pillow_reads_the_same_as_gdal(land, opened):
    for extension in ("png", "tiff", "shade.png", "normal.png", "terrarium.png", "mapbox.png"):
        pixels = land.get(f"/heightmap.{extension}", **GRID).pixels()
        bands = pixels.transpose(2, 0, 1) if pixels.ndim == 3 else pixels
        assert np.array_equal(bands, opened(extension).ReadAsArray())


def check_mesh(vertices, triangles, north_up):
    """Its axes are east, up and south."""
    rows, columns = (NORTH + vertices[:, 2]) / STEP, (vertices[:, 0] - X) / STEP
    assert len(vertices) == north_up.size
    assert (vertices[:, 1].astype("f4") == north_up[rows.astype(int), columns.astype(int)]).all()
    a, b, c = vertices[triangles.T]
    assert np.cross(b - a, c - a)[:, 1].tolist() == [STEP ** 2] * (2 * (WIDTH - 1) * (HEIGHT - 1))


def test_an_obj_is_the_ground_with_its_faces_up(land, north_up):
    lines = [line.split() for line in land.get("/heightmap.obj", **GRID).body.decode().splitlines()]
    check_mesh(np.array([line[1:] for line in lines if line[0] == "v"], float),
               np.array([line[1:] for line in lines if line[0] == "f"], int) - 1, north_up)


def test_a_glb_is_the_same_mesh(land, north_up):
    body = land.get("/heightmap.glb", **GRID).body
    magic, version, size, text_size = struct.unpack_from("<4sIII", body)
    assert (magic, version, size) == (b"glTF", 2, len(body))
    scene = json.loads(body[20:20 + text_size])

    def read(index, dtype):
        accessor = scene["accessors"][index]
        view = scene["bufferViews"][accessor["bufferView"]]
        start = 28 + text_size + view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        rows = accessor["count"] // (3 if accessor["type"] == "SCALAR" else 1)
        return np.ndarray((rows, 3), dtype, body, start, (view.get("byteStride", 12), 4))
    mesh = scene["meshes"][0]["primitives"][0]
    check_mesh(read(mesh["attributes"]["POSITION"], "<f4") + scene["nodes"][0]["translation"],
               read(mesh["indices"], "<u4"), north_up)


@pytest.mark.parametrize("extension, media_type", [
    ("r16", "application/octet-stream"), ("png", "image/png"), ("tiff", "image/tiff"),
    ("exr", "image/x-exr"), ("obj", "model/obj"), ("glb", "model/gltf-binary")])
def test_headers_describe_any_export(land, extension, media_type):
    answer = land.get(f"/heightmap.{extension}", **GRID)
    assert answer.headers["Content-Type"] == media_type
    assert [answer.numbers(f"Drumlin-{name}") for name in ("Size", "Origin", "Step")] == [
        [WIDTH, HEIGHT], [X, Y], [STEP]]


def test_a_mesh_needs_two_rows(land):
    land.refuses("400 bad_parameter", "2 x 2", "GET", "/heightmap.glb", width=9, height=1)
