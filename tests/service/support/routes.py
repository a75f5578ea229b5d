"""The daemon's route table, as the compiler has it."""
import collections
import json
import subprocess

from .daemon import BUILD

Route = collections.namedtuple("Route", "method pattern right query body_limit")

ROUTES = [Route(**row)
          for row in json.loads(subprocess.check_output([BUILD / "tests/list_routes"]))]
