"""nginx with docker/nginx.conf, on a loopback port."""
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from .daemon import ROOT
from .postgres import free_port
from .waiting import wait_for

PROGRAM = shutil.which("nginx") or "/usr/sbin/nginx"


class Nginx:
    def __init__(self, daemons):
        self.folder = Path(tempfile.mkdtemp(prefix="drumlin-nginx-"))
        self.folder.chmod(0o755)  # its workers do not stay root
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        places = {"listen 8080": f"listen 127.0.0.1:{self.port}",
                  "/var/cache/nginx": self.folder, "/run/nginx.pid": self.folder / "pid",
                  "/dev/stdout": self.folder / "access.log",
                  **{f"drumlin-{number}:8080": daemon.url.removeprefix("http://")
                     for number, daemon in enumerate(daemons, 1)}}
        text = (ROOT / "docker/nginx.conf").read_text()
        for theirs, ours in places.items():
            assert theirs in text
            text = text.replace(theirs, str(ours))
        (self.folder / "nginx.conf").write_text(text)
        self.process = subprocess.Popen([PROGRAM, "-c", self.folder / "nginx.conf",
                                         "-g", "daemon off;"])
        wait_for(self._listens, "nginx")

    def _listens(self):
        assert self.process.poll() is None, "nginx did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(60)
        shutil.rmtree(self.folder)
