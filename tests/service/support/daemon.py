"""The real program, as a process."""
import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path

from .client import Client

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("DRUMLIN_BUILD", ROOT / ".build/release"))
PROGRAM = BUILD / "drumlin"


def environment(extra=None):
    """This process's, without any setting for Drumlin, or a proxy that would come between."""
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith("DRUMLIN_") and not name.lower().endswith("_proxy")}
    sanitizers = {"UBSAN_OPTIONS": "print_stacktrace=1", "TSAN_OPTIONS": "atexit_sleep_ms=0"}
    return {**kept, **sanitizers, **(extra or {})}


def drumlin(*arguments, expect=0, env=None, **options):
    """Runs a command to its end. An `expect` of None accepts any exit code."""
    done = subprocess.run([PROGRAM, *map(str, arguments)], env=environment(env), text=True,
                          capture_output=True, timeout=120, **options)
    assert "Sanitizer" not in done.stderr, done.stderr
    assert expect in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
    return done


class Daemon:
    """`drumlin serve` on a free loopback port. As a context, it must then stop cleanly."""

    def __init__(self, *flags, env=None, program=PROGRAM, wait=True, **options):
        self.command = [program, "serve", "--listen", "127.0.0.1:0", *map(str, flags)]
        self._options = {"env": environment(env), **options}
        self._log = tempfile.TemporaryFile("a+")
        self.start(wait)

    def start(self, wait=True):
        """Also starts it again, on a new port, after it has ended."""
        self.process = subprocess.Popen(self.command, stdout=subprocess.PIPE, stderr=self._log,
                                        text=True, **self._options)
        if wait:
            self.wait_until_ready()

    def wait_until_ready(self):
        line = self.process.stdout.readline()
        assert line.startswith("Drumlin is listening on "), f"it did not start:\n{self.log}"
        self.url = line.split()[-1]
        self.api = Client(self.url)

    @property
    def log(self):
        size = os.fstat(self._log.fileno()).st_size
        return os.pread(self._log.fileno(), size, 0).decode(errors="replace")

    def metric(self, name, token=None, **labels):
        """The sum of the series of `drumlin_NAME` that have these labels."""
        text = Client(self.url, token).get("/metrics").body.decode()
        series = re.findall(rf"^drumlin_{name}(\{{.*\}})? (\S+)$", text, re.MULTILINE)
        assert f"# TYPE drumlin_{re.sub('_(sum|count|bucket)$', '', name)} " in text
        return sum(float(value) for have, value in series
                   if all(f'{key}="{wanted}"' in have for key, wanted in labels.items()))

    def peak_megabytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024

    def _end(self, how):
        self.process.send_signal(how)
        try:
            return self.process.wait(60)
        finally:
            self.process.kill()
            self.process.stdout.close()
            assert not re.search("Sanitizer|runtime error:", self.log), self.log[-8000:]

    def kill(self):
        self._end(signal.SIGKILL)

    def stop(self):
        if self.process.returncode is None:
            assert self._end(signal.SIGTERM) == 0, self.log[-8000:]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
