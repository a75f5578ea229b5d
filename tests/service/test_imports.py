"""Existing terrain comes in: points as CSV, and heightmaps by fitting."""
import numpy as np
import pytest

from support.ground import HILL, elevation_model, random_points

POINTS = [[500012.5, 4100040, 12.25], [500060, 4100010.75, -3], [500033, 4100090, 140.5]]
CSV = {"Content-Type": "text/csv"}


def table(header, row, decimal=".", end="\n"):
    lines = [row.format(x=x, y=y, z=z).replace(".", decimal) for x, y, z in POINTS]
    return end.join(header + lines) + end


FILES = {
    "clean": table(["x,y,z"], "{x},{y},{z}").encode(),
    "xyz": table([], "  {x}   {y} {z}").encode(),
    "excel": table(["X,Y,Z"], "{x},{y},{z}", end="\r\n").encode("utf-8-sig"),
    "unicode text": table(["Northing\tEasting\tElevation"], "{y}\t{x}\t{z}").encode("utf-16"),
    "continental": table(["Relevé côtier;;;", ";;;", "Nom;Height;Easting;Northing"],
                         '"Borne; é";{z};{x};{y}', decimal=",", end="\r").encode("cp1252"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_table_gives_the_object_that_json_does(world, name):
    expected = world.put("/objects/json", {"points": POINTS}).etag
    assert world.put("/objects/survey", FILES[name], headers=CSV, expect=201).etag == expected


@pytest.mark.parametrize("body, kind, query", [
    (table([], "7,{y},{x},{z},0").encode(), "text/csv", {"columns": "3,2,4"}),
    (table([], "{x}|{y}|{z}", decimal=",").encode(), "application/vnd.ms-excel",
     {"delimiter": "pipe", "decimal": "comma"}),
    (table(["в,с,г"], "{x},{y},{z}").encode("cp1251"), 'text/csv; charset="windows-1251"',
     {"columns": "в,с,г"}),
    (table(["в,с,г"], "{x},{y},{z}").encode("koi8-r"), "text/csv; charset=utf-8",
     {"columns": "в,с,г", "charset": "koi8-r"}),
], ids=["columns", "dialect", "declared charset", "charset"])
def test_parameters_say_how_to_read_a_table(world, body, kind, query):
    world.put("/objects/survey", body, headers={"Content-Type": kind}, **query)
    assert world.get("/objects/survey").json["points"] == POINTS


def test_a_table_without_heights_lands_on_the_ground(world):
    world.put_points("hill", HILL)
    world.put("/objects/pins", b"x,y\n0,0\n", headers=CSV)
    assert world.get("/objects/pins").json["points"] == [pytest.approx([0, 0, 30], abs=1e-3)]


@pytest.mark.parametrize("verdict, words, body", [
    ("400 malformed", "line 3", b"x,y,z\n1,2,3\n4,five,6\n"),
    ("400 malformed", "columns", b"1,2,3,4,5\n6,7,8,9,0\n"),
    ("422 invalid", "line 2", b"x,y,z\n1,2,3e9\n"), ("400 malformed", "", b"")])
def test_a_doubtful_table_is_refused(world, verdict, words, body):
    world.refuses(verdict, words, "PUT", "/objects/survey", body, headers=CSV)


def test_parameters_for_tables_do_not_go_with_json(world):
    world.refuses("400 bad_parameter", "text/csv", "PUT", "/objects/a", {}, columns="1,2,3")


def fit(world, heights, **query):
    height, width = heights.shape
    return world.put("/objects/fitted/fit", heights.astype("<f4").tobytes(), format="f32",
                     width=width, height=height, **query).json


def test_a_fit_of_real_ground_needs_few_points_and_reports_its_true_error(new_world):
    model = elevation_model()[:97, :129]
    tolerance = 0.05 * np.ptp(model)
    world = new_world(spacing=90, base=500)
    answer = fit(world, model, tolerance=tolerance, x=900, y=-1800)
    error = np.abs(world.heightmap(900, -1800, 129, 97) - model).max()
    assert answer["max_error"] == pytest.approx(error, abs=1e-3) and error <= tolerance
    assert answer["points"] == len(world.get("/objects/fitted").json["points"]) < 0.1 * model.size
    assert answer["revision"] == 2 and answer["dirty"] and answer["tolerance"] == tolerance


@pytest.fixture(scope="module")
def source(new_world):
    world = new_world(height_range=[-10, 50])
    world.put_points("ground", random_points(11, 12, side=60))
    return world


@pytest.mark.parametrize("extension, query", [
    ("tiff", {}), ("png", {"x": 10, "y": 20, "step": 2, "min": -10, "max": 50}),
    ("r16", {"x": 10, "y": 20, "step": 2, "format": "r16", "width": 25, "height": 17}),
    ("f32?flip=1", {"x": 10, "y": 20, "step": 2, "format": "f32", "width": 25, "height": 17,
                    "flip": 1})])
def test_an_export_fits_back_into_its_place(source, new_world, extension, query):
    grid = "x=10&y=20&width=25&height=17&step=2"
    file = source.get(f"/heightmap.{extension}{'&' if '?' in extension else '?'}{grid}")
    world = new_world(**({"height_range": [-10, 50]} if extension == "r16" else {}))
    world.put("/objects/copy/fit", file.body, tolerance=0.1, expect=201, **query)
    original, copy = (each.get(f"/heightmap.f32?{grid}").grid() for each in (source, world))
    assert np.abs(copy - original).max() <= 0.101


def test_either_limit_ends_a_fit(source, world):
    heights = source.tile(0, 0)
    assert fit(world, heights)["tolerance"] == pytest.approx(np.ptp(heights) / 100)
    few, more = (fit(world, heights, max_points=count) for count in (4, 30))
    assert few["points"] <= 4 < more["points"] <= 30 and more["max_error"] < few["max_error"]


def test_gaps_in_an_ascii_grid_get_no_points(world):
    world.put("/objects/grid/fit", b"ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\n"
              b"NODATA_value -9999\n1 -9999 30\n14 77 6\n", tolerance=0, nodata=77)
    assert np.round(sorted(world.get("/objects/grid").json["points"]), 3).tolist() == [
        [105, 205, 14], [105, 215, 1], [125, 205, 6], [125, 215, 30]]


def test_a_bad_raster_is_refused(source, world):
    png = source.get("/tiles/0/0/0.png").body
    huge = b"ncols 9000\nnrows 9000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1"
    for verdict, words, body, query in [
            ("400 malformed", "", png[:len(png) // 2], {}),
            ("400 malformed", "png, not tiff", png, {"format": "tiff"}),
            ("400 malformed", "format=f32", bytes(16), {}),
            ("400 malformed", "", bytes(16), {"format": "f32", "width": 8193, "height": 8193}),
            ("400 bad_parameter", "width", bytes(16), {"format": "f32", "width": 8194}),
            ("400 bad_parameter", "tolerance", png, {"tolerance": -1}),
            ("400 bad_parameter", "max_points", png, {"max_points": 0}),
            ("413 too_large", "8193", huge, {}),
            ("422 invalid", "give x, y or step", png, {"x": 2e7})]:
        world.refuses(verdict, words, "PUT", "/objects/bad/fit", body, **query)
