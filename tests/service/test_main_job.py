"""Points from a real elevation model go in, and that landscape comes out."""
import numpy as np
import pytest

from support.ground import elevation_model, same_bits

SPACING, SIDE, POINTS = 90, 257, 4000
MODEL = elevation_model()[:SIDE, :SIDE]
RELIEF = np.ptp(MODEL)
CHOSEN = np.unravel_index(np.random.default_rng(1).choice(SIDE * SIDE, POINTS, replace=False),
                          MODEL.shape)


@pytest.fixture(scope="module")
def landscape(new_world):
    world = new_world(spacing=SPACING, base=550, height_range=[0, 1200])
    rows, columns = CHOSEN
    world.put_points("survey", np.column_stack([columns * SPACING, rows * SPACING, MODEL[CHOSEN]]))
    return world


def test_the_terrain_passes_through_every_point(landscape):
    error = landscape.heightmap(0, 0, SIDE)[CHOSEN] - MODEL[CHOSEN]
    assert np.abs(error).max() <= 1e-5 * RELIEF


def test_it_is_nearer_to_the_real_ground_than_the_nearest_point_is(landscape):
    rows, columns = np.mgrid[:SIDE:4, :SIDE:4]
    squares = (rows[..., None] - CHOSEN[0]) ** 2 + (columns[..., None] - CHOSEN[1]) ** 2
    nearest_error = MODEL[CHOSEN][squares.argmin(-1)] - MODEL[::4, ::4]
    error = landscape.heightmap(0, 0, SIDE)[::4, ::4] - MODEL[::4, ::4]
    assert np.linalg.norm(error) < 0.8 * np.linalg.norm(nearest_error)


def test_the_tiles_make_up_the_heightmap(landscape):
    whole = landscape.heightmap(0, 0, SIDE + 32)
    for tx, ty in np.ndindex(8, 8):
        assert same_bits(landscape.tile(tx, ty), whole[32 * ty:, 32 * tx:][:33, :33])


def test_the_hillshade_shows_the_real_slopes_lit_from_the_north_west(landscape):
    shade = landscape.get("/heightmap.shade.png", width=SIDE, height=SIDE).pixels()
    north, east = np.gradient(MODEL, SPACING)
    light = ((east - north) / 2 + 0.5 ** 0.5) / np.sqrt(1 + east ** 2 + north ** 2)
    assert np.corrcoef(shade[::-1].ravel(), light.ravel())[0, 1] > 0.6


def test_every_point_is_stored_in_its_block(landscape):
    stored = []
    for bx, by in np.ndindex(9, 9):
        points = landscape.get(f"/blocks/{bx}/{by}/points").json["points"]
        assert all((x // (32 * SPACING), y // (32 * SPACING)) == (bx, by) for x, y, _ in points)
        stored += points
    assert sorted(stored) == sorted(landscape.get("/objects/survey").json["points"])
