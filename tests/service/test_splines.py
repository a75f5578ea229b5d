"""Each member of a spline, and of the world's `field`, shapes the ground as the manual says."""
import numpy as np
import pytest

from support.ground import HILL, changed_blocks, covers, same_bits


def spline(*places, **members):
    return {"kind": "spline", "nodes": [{"at": place} for place in places], **members}


def straight(y, z, **members):
    return spline([-100, y, z], [100, y, z], **members)


@pytest.mark.parametrize("curve", ["catmull-rom", "poly", "bezier"])
def test_a_banked_road_is_its_plane_and_raises_its_left(world, curve):
    world.put_points("hill", HILL)
    before = world.heightmap(-40, -40, 81)
    nodes = [{"at": [x, 0, 10 + x / 20], "tilt": 10} for x in (-100, -10, 100)]
    world.put("/objects/road", {"kind": "spline", "curve": curve, "nodes": nodes})
    ground = world.heightmap(-40, -40, 81)
    y, x = np.mgrid[-40:41, -40:41]
    on_plane = np.abs(ground - (10 + x / 20 + y * np.tan(np.radians(10)))) <= 0.02
    assert on_plane[np.abs(y) <= 4].all() and not on_plane[np.abs(y) == 6].all()
    assert same_bits(ground[np.abs(y) >= 20], before[np.abs(y) >= 20])
    assert (ground != before)[np.abs(y) == 18].all()


def test_a_node_may_have_its_own_width(world):
    road = spline([0, 0, 5], [100, 0, 5], width=4, falloff=1)
    road["nodes"][1]["width"] = 20
    world.put("/objects/road", road)
    assert world.heights([[0, 1.9], [100, 9.9]]) == pytest.approx([5, 5])
    assert not world.heights([[0, 3.1], [100, 11.1]]).any()


def test_curves_differ_between_their_nodes(world):
    nodes = [{"at": [0, 0, 5], "out": [0, 40, 0]}, {"at": [60, 0, 5], "in": [0, 40, 0]}]
    for curve, heights in ("poly", [5, 0]), ("bezier", [0, 5]):
        world.put("/objects/road", {"kind": "spline", "curve": curve, "nodes": nodes, "falloff": 2})
        assert world.heights([[30, 0], [30, 30]]) == pytest.approx(heights)


@pytest.mark.parametrize("effect, rule", [("raise", np.maximum), ("lower", np.minimum)])
def test_an_effect_works_one_way(world, effect, rule):
    world.put_points("hill", HILL)
    before = world.heightmap(-90, 0, 181, 1)
    world.put("/objects/bank", straight(0, 15, effect=effect))
    assert world.heightmap(-90, 0, 181, 1) == pytest.approx(rule(before, 15), abs=1e-4)


def test_a_filled_ring_is_exactly_level(world):
    world.put_points("hill", HILL)
    corners = [[-40, -40, 7.5], [40, -40, 7.5], [40, 40, 7.5], [-40, 40, 7.5]]
    world.put("/objects/pad", spline(*corners, closed=True, fill=True))
    assert (world.heightmap(-40, -40, 81) == 7.5).all()


def test_priority_and_not_the_order_of_edits_decides_a_crossing(new_world):
    roads = {"low": straight(0, 2, transform={"rotate": 80}), "high": straight(0, 9, priority=1),
             "third": straight(12, 5)}
    grounds = []
    for order in (list(roads), list(roads)[::-1]):
        world = new_world()
        for number, name in enumerate(order):
            world.put(f"/objects/{number}", roads[name])
        grounds.append(world.heightmap(-32, -32, 65))
    assert same_bits(*grounds) and (grounds[0][28:37] == 9).all()


def test_the_field_setting_chooses_how_wide_splines_meet(world):
    world.put("/objects/south", straight(-20, 0, width=400))
    world.put("/objects/north", straight(20, 30, width=400))
    steepest = []
    for field in ({"power": 2}, {"power": 4}, {"blend": "nearest", "blur": 4}, {"blur": 1}):
        world.patch("", {"field": field})
        section = world.heightmap(0, -20, 1, 41).ravel()
        assert section[[0, 20, 40]] == pytest.approx([0, 15, 30], abs=0.02)
        steepest.append(np.diff(section).max())
    assert (np.diff(steepest) > 0).all() and (section[:19] == 0).all()


def test_points_mode_puts_the_curve_into_the_soup(new_world):
    ridge, plain = new_world(), new_world()
    ridge.put("/objects/ridge", spline([2, 3, 10], [15, 20, 18], [30, 25, 12], mode="points"))
    points = ridge.get("/blocks/0/0/points").json["points"]
    assert [15, 20, 18] in points and len(points) > 30
    plain.put_points("ridge", points)
    assert same_bits(ridge.tile(1, 1), plain.tile(1, 1)) and ridge.tile(1, 1).all()


def test_moving_a_node_dirties_only_the_blocks_near_it(world):
    road = spline(*([x, 16 + x % 3, 5] for x in range(0, 2001, 50)))
    world.put("/objects/road", road)
    before = world.heightmap(0, -64, 2017, 161)
    road["nodes"][20]["at"] = [1000, 30, 8]
    dirty = world.patch("/objects/road", {"nodes": road["nodes"]}).json["dirty"]
    changed = changed_blocks(before, world.heightmap(0, -64, 2017, 161), 0, -2)
    assert changed and all(covers(dirty, *block) for block in changed)
    assert all(27 <= x0 and x1 <= 35 and -1 <= y0 and y1 <= 1 for x0, y0, x1, y1 in dirty)
