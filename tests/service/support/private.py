"""A look inside a data folder, whose PostgreSQL the daemon runs."""
import contextlib
import os
import subprocess

import pytest

from .daemon import drumlin
from .waiting import wait_for


def postmaster(folder):
    return int((folder / "postgres/postmaster.pid").read_text().split()[0])


def wait_until_ready(daemon):
    wait_for(lambda: daemon.api.get("/readyz", expect=None).status == 200, "the database")


def new_token(place, name, *flags):
    """`place` is the flag that names the database, and its value."""
    return drumlin("token", "create", name, *place, *flags).stdout.strip()


@contextlib.contextmanager
def small_disk(folder, megabytes):
    """Mounts one on a new folder, or skips the test where that is not allowed."""
    folder.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "none", folder],
                      capture_output=True).returncode:
        pytest.skip("cannot mount a tmpfs here")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill_disk(file, spare=0):
    disk = os.statvfs(file.parent)
    with open(file, "wb") as ballast:
        os.posix_fallocate(ballast.fileno(), 0, disk.f_bavail * disk.f_frsize - spare)
