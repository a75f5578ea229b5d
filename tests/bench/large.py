"""Worlds larger than the standard one, at its density."""
import concurrent.futures
import itertools

import numpy as np

import land
from bench import body_of, ms, timed
from edits import drag, show

CACHE_MB = 256


def ten_times(bench):
    side = round(land.SIDE * 10 ** 0.5)
    body = body_of(land.sample(7, 10 * land.POINTS, side))
    seconds = np.median([bench.cold_job({"points": body}, side + 1).seconds for _ in range(3)])
    bench.ratio("ten times the points and the area, against the standard job",
                seconds / bench.standard, ms(seconds), below=12, aim=10)


def build(bench):
    """A million points as 100 objects, one of which is the standard world's."""
    with bench.world() as world:
        for i, j in itertools.product(range(-5, 5), repeat=2):
            if i or j:
                points = land.sample(100 + 10 * i + j, origin=(i * land.SIDE, j * land.SIDE))
                world.put(f"/objects/part_{i}_{j}", body_of(points))
        world.put("/objects/points", body_of(land.STANDARD))
        return world.name


def compare_edits(bench, world):
    """By turns, so that both meet the same noise."""
    world.heightmap(0, 0, land.SIDE + 1)
    with bench.world() as small:
        show(small, land.STANDARD)
        rounds = [[drag(each, "points", land.STANDARD, 2, seed=seed) for each in (world, small)]
                  for seed in range(15)]
    big, little = np.median(rounds, axis=(0, 2))
    bench.ratio("move one point in a world of 1,000,000, against the standard world", big / little,
                f"{ms(big)} and {ms(little)}", below=1.3, aim=1)


def latency_under_load(bench, world):
    world.tile(0, 0)
    seconds = []
    with concurrent.futures.ThreadPoolExecutor() as pool:
        bulk = pool.submit(world.request, "HEAD", "/heightmap.f32", x=-4200, y=-4200, width=4097,
                           height=4097)
        while not bulk.done():
            seconds.append(timed(lambda: world.tile(0, 0))[0])
        bulk.result()
        bulk = pool.submit(world.request, "HEAD", "/heightmap.f32", x=-4200, y=100, width=4097,
                           height=4097)
        moves = drag(world, "points", land.STANDARD, 4, seed=99)
        overlapped = not bulk.done()
        bulk.result()
    p99 = np.percentile(seconds, 99)
    bench.ratio("p99 of a cached tile during a cold 4097² heightmap, against the standard job",
                p99 / bench.standard, f"{ms(p99)}; {len(seconds):,} requests", below=1 / 10,
                unit="fraction")
    bench.ratio("move one point during one, against the standard job",
                np.median(moves) / bench.standard,
                f"median {ms(np.median(moves))}" + "; the heightmap ended first" * (not overlapped),
                unit="fraction")


def overview(bench, world):
    def tiles():
        return [world.tile(tx, ty, lod=8) for tx in (-1, 0) for ty in (-1, 0)]
    cold, _ = timed(tiles)
    world.put("/objects/points/points/0", [512, 512, 600])
    again, _ = timed(tiles)
    bench.ratio("that whole world at lod 8, cold, against the standard job", cold / bench.standard,
                f"{ms(cold)}; {ms(again)} after an edit")


def measure(bench):
    ten_times(bench)
    name = build(bench)
    with bench.daemon("--cache-mb", CACHE_MB) as daemon:
        world = daemon.api.world(name)
        world.timeout = 600
        first, _ = timed(lambda: world.tile(16, 16))
        pages = daemon.metric("cache_misses_total", cache="page")
        compare_edits(bench, world)
        bench.ratio("its first tile after a restart, against the standard job",
                    first / bench.standard, f"{ms(first)}; loads {pages:.0f} of 1,600 pages",
                    unit="fraction")
        overview(bench, world)
        latency_under_load(bench, world)
        seconds, _ = timed(lambda: world.heightmap(-4096, -4096, 8193))
        bench.ratio("peak memory through all that and an export of 8193²", daemon.peak_megabytes(),
                    f"`--cache-mb {CACHE_MB}`; the export takes {ms(seconds)}",
                    below=CACHE_MB + 256, unit=" MB")
