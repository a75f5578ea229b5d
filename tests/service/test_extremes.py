"""Degenerate points, map-sized coordinates and the ends of the world all give sound terrain."""
import numpy as np
import pytest

from support.ground import MEADOW, ROAD, ROCK, covers, random_points, same_bits

DEGENERATE = {
    "none": [],
    "one": [[3, 4, 10]],
    "repeated": [[3, 4, 10]] * 500,
    "a micron apart": [[3, 4, 10], [3.000001, 4, 0]],
    "a millimetre apart": [[3, 4, 10], [3.001, 4, 9.999]],
    "along a row": [[x, 4, 5 + 5 * np.sin(x / 9)] for x in range(-60, 61)],
    "along a diagonal": [[x / 7, x / 7, 10] for x in range(300)],
    "in a square metre": random_points(7, 3000, side=1, relief=20).tolist(),
}


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_points(world, name):
    points = DEGENERATE[name]
    world.put_points("odd", points)
    ground = world.heightmap(-64, -64, 129)
    assert ground.min() >= -1 and ground.max() <= 11.5
    if points:
        assert world.heights(points[:1])[0] == pytest.approx(
            5 if "micron" in name else points[0][2], abs=0.01)
        assert not (np.abs(world.get("/objects/odd/preview.f32").grid() - 5) > 6.5).any()


def test_points_of_two_objects_at_one_place_count_at_their_mean(world):
    world.put_points("a", [[5, 5, 10]])
    world.put_points("b", [[5, 5, 20], [5, 5, 60]])
    assert world.tile(0, 0)[5, 5] == pytest.approx(30, abs=1e-3)
    world.delete("/objects/b/points/1")
    assert world.tile(0, 0)[5, 5] == pytest.approx(15, abs=1e-3)


@pytest.mark.parametrize("bx, by", [(15625, 168750), (-624992, 624992)])
def test_a_scene_at_map_coordinates_is_the_scene_at_the_origin(new_world, bx, by):
    home, away = new_world(), new_world()
    for world, shift in (home, [0, 0]), (away, [32 * bx, 32 * by]):
        moved = {"transform": {"translate": shift}}
        world.put_points("ground", random_points(8, 50, side=64), **moved)
        dirty = world.put("/objects/road", {**ROAD, **moved}).json["dirty"]
        world.put("/objects/meadow", {**MEADOW, **moved})
    assert covers(dirty, bx, by)
    assert np.abs(away.tile(bx, by) - home.tile(0, 0)).max() < 1e-3
    assert same_bits(away.tile(bx, by), away.heightmap(32 * bx, 32 * by, 33))
    assert len(away.instances("meadow", bx, by)) == len(home.instances("meadow", 0, 0)) > 100


@pytest.mark.parametrize("spacing", [0.001, 1, 10000])
def test_the_corners_of_the_world(new_world, spacing):
    world = new_world(spacing=spacing)
    corners = [[-2e7, -2e7, -1e5], [2e7, 2e7, 1e5]]
    dirty = world.put_points("corners", corners)["dirty"]
    assert world.heights(corners) == pytest.approx([-1e5, 1e5], rel=1e-5)
    for x, _, z in corners:
        block = int(x / spacing // 32)
        assert covers(dirty, block, block)
        assert world.get(f"/blocks/{block}/{block}/points").json == {"points": [[x, x, z]]}
        assert np.abs(world.tile(block, block, apron=1)).max() == pytest.approx(1e5, rel=1e-5)
        assert np.isfinite(world.tile(block >> 23, block >> 23, 20, size=257)).all()
        half = spacing / 2
        for name in ("exact", "monotone"):
            around = world.heightmap(x - half, x - half, 3, step=half, filter=name)
            assert around[1, 1] == pytest.approx(z, rel=1e-5)
    assert np.isfinite(world.get("/heightmap.f32").grid()).all()
    assert np.isfinite(world.heightmap(-2e7 + 0.0001, -2e7, 4, step=1.99e7, filter="linear")).all()


@pytest.mark.parametrize("scale", [1e-6, 1e6, -1])
def test_a_prism_without_ends_takes_any_scale_of_height(world, scale):
    world.put("/objects/meadow", MEADOW)
    before = len(world.instances("meadow", 0, 0))
    world.put("/objects/rock", {**ROCK, "transform": {"scale": [1, 1, scale]}})
    assert len(world.instances("meadow", 0, 0)) < before - 5
