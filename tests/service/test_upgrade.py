"""What any release stored opens whole."""
import gzip
import json
import subprocess

import pytest

from support import release
from support.client import Client
from support.postgres import PROGRAMS

NAMES = sorted(path.name.split(".")[0] for path in release.FOLDER.glob("*.sql.gz"))


def read(name):
    return gzip.decompress((release.FOLDER / name).read_bytes())


def within(found, recorded):
    """What was found, without the members that were added since."""
    if isinstance(found, dict) and isinstance(recorded, dict):
        return {key: within(found[key], recorded[key]) for key in found if key in recorded}
    if isinstance(found, list) and isinstance(recorded, list) and len(found) == len(recorded):
        return list(map(within, found, recorded))
    return found


def test_the_current_schema_has_a_dump():
    assert NAMES[-1] == f"schema-{len(release.migration_hashes()):03}"


@pytest.mark.parametrize("name", NAMES)
def test_released_migrations_are_unchanged(name):
    released = json.loads(read(f"{name}.json.gz"))["migrations"]
    assert released.items() <= release.migration_hashes().items()


@pytest.mark.parametrize("name", NAMES)
def test_a_released_database_opens_whole_and_takes_edits(name, launch, database):
    subprocess.run([PROGRAMS / "psql", "--quiet", "--no-psqlrc", "--set=ON_ERROR_STOP=1", database],
                   input=read(f"{name}.sql.gz"), check=True, stdout=subprocess.DEVNULL)
    record = json.loads(read(f"{name}.json.gz"))
    world = Client(launch("--db", database).url, record["token"]).world(release.WORLD)

    for path, answer in record["stored"].items():
        assert within(world.get(path).json, answer) == answer, path
    assert release.baked(world) == record["baked"]
    assert world.revision == len(record["heights"])
    for revision, heights in enumerate(record["heights"], 1):
        assert release.heights(world, revision) == pytest.approx(heights, abs=1e-3)

    assert world.put("/objects/hill/points/5", **release.RETRIED).headers["Drumlin-Replayed"]
    world.patch("/objects/hill", {"transform": {"rotate": 75}})
    assert release.heights(world, world.revision) != pytest.approx(record["heights"][-1], abs=0.1)
    restored = world.post("/restore", {"revision": 2}).json["revision"]
    assert release.heights(world, restored) == pytest.approx(record["heights"][1], abs=1e-3)
