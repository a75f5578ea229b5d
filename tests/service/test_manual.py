"""The examples in api.md work, and it leaves no route out."""
import json
import re
import subprocess

import pytest

from support.daemon import ROOT, environment
from support.routes import ROUTES

MANUAL = (ROOT / "api.md").read_text()

# A line from each call, and a failure for any status but 2xx.
CURL = 'curl() { command curl --silent --show-error --fail-with-body "$@" && echo; }\n'


def resembles(found, shown):
    """An example may leave members out, and round numbers."""
    if isinstance(shown, dict):
        return all(key in found and resembles(found[key], shown[key]) for key in shown)
    if isinstance(shown, list):
        return len(found) == len(shown) and all(map(resembles, found, shown))
    return found == (pytest.approx(shown, abs=1e-3) if type(shown) in (int, float) else shown)


def test_examples_run_and_use_every_route(launch, database, tmp_path):
    daemon = launch("--db", database)
    text = MANUAL.replace("http://127.0.0.1:8080", daemon.url)
    setup, *blocks = re.findall(r"^```(sh|json)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    output = ""
    for language, block in blocks:
        if language == "json":
            assert resembles(json.loads(output.split("\n\n")[-2]), json.loads(block)), output
            continue
        done = subprocess.run(["bash", "-e", "-c", CURL + setup[1] + block], cwd=tmp_path,
                              env=environment(), capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, block + done.stdout + done.stderr
        output = done.stdout
    daemon.api.get("/metrics")
    unused = [route for route in ROUTES
              if not daemon.metric("requests_total", method=route.method, route=route.pattern)]
    assert not unused


def test_every_route_and_error_code_is_described():
    for route in ROUTES:
        short = route.pattern.removeprefix("/v1/worlds/{world}") or route.pattern
        assert re.search(rf"`{route.method} {re.escape(short)}[`?]", MANUAL), route
    codes = re.findall(r'= \{"(\w+)", (\d+),', (ROOT / "server/base/problem.c").read_text())
    assert set(codes) == {(code, status)
                          for status, code in re.findall(r"^\| (\d+) \| `(\w+)`", MANUAL, re.M)}
