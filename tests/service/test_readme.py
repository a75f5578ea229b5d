"""A newcomer's way through the README works, and the manual's links lead somewhere."""
import re
import subprocess

from PIL import Image, ImageChops

from support.daemon import BUILD, ROOT, environment


def test_the_commands_run_as_they_stand(launch, database, tmp_path):
    daemon = launch("--db", database)
    (tmp_path / ".build").mkdir()
    (tmp_path / ".build/server").symlink_to(BUILD)
    (tmp_path / ".curlrc").write_text("fail-with-body\n")
    text = (ROOT / "README.md").read_text().replace("http://127.0.0.1:8080", daemon.url)
    script = "".join(re.findall(r"^```sh\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    done = subprocess.run(["bash", "-e", "-c", script], cwd=tmp_path, text=True, timeout=300,
                          env=environment({"DRUMLIN_URL": daemon.url, "CURL_HOME": str(tmp_path)}),
                          capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr

    made, shown = Image.open(tmp_path / "hill.png"), Image.open(ROOT / "lib/hill.png")
    assert made.size == shown.size and ImageChops.difference(made, shown).getextrema()[1] <= 1
    assert (tmp_path / "tiles/tiles/0/0/0.f32").stat().st_size == 33 * 33 * 4
    assert b'"pine"' in (tmp_path / "tiles/scatter/wood/0/0.json").read_bytes()
    assert (tmp_path / "first.r16").stat().st_size == 1025 * 1025 * 2


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)}


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "api.md"]
    pages += [page for top in ("docker", "lib", "server", "tests")
              for page in (ROOT / top).rglob("*.md") if "node_modules" not in page.parts]
    for page in pages:
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, path)
