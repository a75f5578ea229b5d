"""Terrain to test with, and ways to look at it."""
import numpy as np

# The Jacksboro fault, Tennessee, from the US Geological Survey, as Debian ships it with Matplotlib.
ELEVATION_MODEL = "/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz"

HILL = [[0, 0, 30], [-35, 15, 5], [40, -20, 12]]

ROAD = {"kind": "spline", "width": 6, "falloff": 10,
        "nodes": [{"at": [-50, 20, 4]}, {"at": [10, 34, 9], "tilt": 6}, {"at": [90, 20, 5]}]}
MEADOW = {"kind": "scatter", "region": [[0, 0], [64, 0], [64, 64], [0, 64]],
          "items": [{"name": "bush", "radius": [0.8, 1.2]}]}
ROCK = {"kind": "obstacle", "footprint": [[8, 8], [16, 8], [16, 16], [8, 16]]}


def elevation_model():
    """In metres, as [row, column], south row first."""
    with np.load(ELEVATION_MODEL) as file:
        return file["elevation"][::-1].astype(float)


def random_points(seed, count, side=200, origin=(0, 0), relief=40):
    """On rolling ground, in a square whose south-west corner is `origin`."""
    places = np.random.default_rng(seed).uniform(0, side, (count, 2))
    heights = relief / 2 * (1 + np.sin(places[:, 0] / 31) * np.cos(places[:, 1] / 23))
    return np.column_stack([places + origin, heights]).round(3)


def same_bits(a, b):
    return a.shape == b.shape and a.tobytes() == b.tobytes()


def covers(rects, bx, by):
    return any(x0 <= bx <= x1 and y0 <= by <= y1 for x0, y0, x1, y1 in rects)


def changed_blocks(before, after, bx0, by0):
    """The blocks in which two heightmaps differ. Both start at the corner of block (bx0, by0)."""
    differs = before.view("u4") != after.view("u4")
    rows, columns = (differs.shape[0] - 1) // 32, (differs.shape[1] - 1) // 32
    return {(bx0 + i, by0 + j) for j in range(rows) for i in range(columns)
            if differs[32 * j:32 * j + 33, 32 * i:32 * i + 33].any()}
