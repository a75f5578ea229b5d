"""The benchmark's ground: a real elevation model, mirrored to any extent."""
import numpy as np
from scipy import ndimage

from support.ground import elevation_model

SIDE = 1024  # metres; the model's 344 rows are squeezed onto this
POINTS = 10_000
MODEL = elevation_model()[:, :344]
SETTINGS = {"base": round(MODEL.mean())}


def truth(x, y):
    cells = np.array([y, x]) * (len(MODEL) - 1) / SIDE
    return ndimage.map_coordinates(MODEL, cells, order=3, mode="mirror")


def true_grid():
    return truth(*np.meshgrid(np.arange(SIDE + 1), np.arange(SIDE + 1)))


def rmse(grid):
    return float(np.sqrt(np.mean((grid - true_grid()) ** 2)))


def sample(seed, count=POINTS, side=SIDE, origin=(0, 0)):
    """Random points on the ground, to the millimetre."""
    places = np.random.default_rng(seed).uniform(0, side, (count, 2)) + origin
    return np.column_stack([places, truth(*places.T)]).round(3)


STANDARD = sample(0)
