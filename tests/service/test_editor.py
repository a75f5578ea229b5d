"""The editor, as artists use it. The API, asked directly, tells what their work has done."""
import contextlib
import io
import re
import tarfile
from datetime import datetime

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from selenium.webdriver.common.keys import Keys

from support.browser import Browser, Page
from support.daemon import Daemon, drumlin
from support.waiting import wait_for

pytestmark = pytest.mark.release_only

SMALL = {"range": 32}
MARKUP = '<img src=x onerror="document.title=1">'


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with Browser(tmp_path_factory.mktemp("downloads")) as chromium:
        yield chromium


@pytest.fixture
def visit(browser):
    """Opens pages, none of which may log a fault."""
    with contextlib.ExitStack() as pages:
        yield lambda url: pages.enter_context(contextlib.closing(Page(browser, url)))
        assert browser.faults() == []


@pytest.fixture
def world(new_world):
    """Two hills, too far apart to affect each other."""
    hills = new_world(**SMALL)
    hills.put_points("west", [[-90, 0, 12]])
    hills.put_points("east", [[90, 0, 12]])
    return hills


@pytest.fixture
def edit(visit, daemon):
    return lambda world: visit(f"{daemon.url}/#{world.name}").settle()


def document(world, name):
    return world.get(f"/objects/{name}").json


def ids(world):
    return [row["id"] for row in world.get("/objects").json["objects"]]


def peak(world, name):
    return document(world, name)["points"][0][2]


def start_lifting(page, world, name):
    """Presses on a hill's top and lifts it, in steps that each make a revision."""
    page.press(page.pixel(*document(world, name)["points"][0]))
    for _ in range(2):
        before = peak(world, name)
        page.move(0, -8)
        wait_for(lambda: peak(world, name) > before, "the hill to rise")


def test_a_colleague_sees_a_drag_and_fetches_only_dirty_tiles(edit, world):
    ada, ben = edit(world), edit(world)
    ada.enter("#author input", "Ada")
    ben.run("performance.clearResourceTimings();")
    start = world.revision

    start_lifting(ada, world, "west")
    for page in ada, ben:
        page.settle(world.revision)
        assert page.height(-88, 0) == world.heightmap(-88, 0, 2)[0, 0] > 13
    ada.release()
    ben.wait_for_text("#history", "Lift a point of west\nAda")
    first, second = world.get("/changes", since=start).json["changes"]
    pause = datetime.fromisoformat(second["time"]) - datetime.fromisoformat(first["time"])
    assert ben.text("#history").count("Lift") == (1 if pause.total_seconds() < 3 else 2)

    dirty = np.array(first["ground"] + second["ground"])
    urls = ben.run("return performance.getEntriesByType('resource').map(({name}) => name);")
    fetched = {tuple(map(int, tile)) for tile in re.findall(r"/tiles/(.+)/(.+)/(.+)\.f32",
                                                            "\n".join(urls))}
    assert 0 < len(fetched) < ben.run("return editor.terrain.shown.length;") / 2
    for lod, *index in fetched:
        low, high = (np.array(index) * 64 - 1) * 2**lod, (np.array(index) * 64 + 65) * 2**lod
        assert ((32 * dirty[:, :2] <= high) & (32 * dirty[:, 2:] + 32 >= low)).all(axis=1).any()


def test_undo_takes_back_my_whole_gesture_and_spares_a_colleague(edit, world):
    page = edit(world)
    start_lifting(page, world, "west")
    world.put_points("east", [[90, 0, 20]])
    page.move(0, -8)
    page.release()
    page.settle()
    lifted = peak(world, "west")
    world.put_points("north", [[0, 60, 5]])

    page.control("z")
    page.settle()
    assert (peak(world, "west"), peak(world, "east"), peak(world, "north")) == (12, 20, 5)
    page.control("y")
    page.settle()
    assert peak(world, "west") == lifted

    start_lifting(page, world, "west")
    page.keys(Keys.ESCAPE)
    page.release()
    page.settle()
    assert peak(world, "west") == lifted
    page.control("z")
    page.settle()
    assert peak(world, "west") == 12


def test_conflicts_are_shown_and_overwrite_nothing(edit, world):
    page = edit(world)
    start_lifting(page, world, "west")
    world.put_points("west", [[-90, 0, 3]])
    page.settle(world.revision).move(0, -8)
    page.wait_for_text("#notices", "Conflict: someone else has changed west. Their version is kept")
    page.move(0, -8)
    page.release()
    page.settle().control("z")
    page.wait_for_text("#notices", "“Lift a point of west” stays as it is")
    assert peak(world, "west") == 3
    assert page.settle().run("return editor.world.entry('west').shown.points;") == [[-90, 0, 3]]

    page.push("settings")
    world.patch("", {"smoothness": 0.25, "base": -1})
    page.submit(smoothness=1)
    page.wait_for_text("dialog", "Conflict: someone else has set smoothness to 0.25")
    assert world.get().json["smoothness"] == 0.25
    page.submit()
    wait_for(lambda: world.get().json["smoothness"] == 1)
    assert page.settle(world.revision).height(0, 0) == -1


def test_a_lost_connection_is_shown_and_no_edit_is_lost(visit, launch, database):
    daemon = launch("--db", database)
    page = visit(daemon.url)
    page.submit(name="moor")
    page.wait_for_text("#world", "moor")
    world = daemon.api.world("moor")
    world.put_points("hill", [[0, 0, 20]])
    top = page.settle(world.revision).pixel(0, 0, 20)
    page.keys("v")

    daemon.stop()
    page.wait_for_text("#offline", "The connection is lost")
    page.drag(top, {"x": top["x"], "y": top["y"] - 20})
    page.wait_for_text("#state", "Saving")
    with Daemon("--db", database) as other:
        other.api.world("moor").put_points("tor", [[100, 100, 9]])
    launch("--db", database, "--listen", daemon.url.removeprefix("http://"))

    page.wait_for_text("#objects", "tor")
    page.settle().wait_for_text("#state", "Saved")
    wait_for(lambda: page.text("#offline") == "")
    assert peak(world, "hill") > 30

    world.delete(confirm="moor")
    page.wait_for_text("#ended", "no longer follows")


def test_a_token_is_asked_for_and_its_rights_hold(visit, launch, database):
    admin, reader = (drumlin("token", "create", name, "--rights", rights, "--db", database)
                     .stdout.strip() for name, rights in [("ada", "admin"), ("ben", "read")])
    daemon = launch("--db", database)
    world = daemon.api.world("only")
    world.token = admin
    world.put("", SMALL)
    page = visit(daemon.url)
    page.submit(token="wrong")
    page.wait_for_text("dialog", "does not know that token")
    page.submit(token=f" {reader} ")
    page.wait_for_text("#state", "Read only")
    world.put_points("hill", [[0, 0, 9]])
    page.wait_for_text("#objects", "hill")
    assert page.run("return document.querySelectorAll('#tools button').length;") == 1

    page.find("#author button").click()
    page.submit(token=admin)
    page.wait_for_text("#author", "ada")
    page.push("hill")
    page.keys(Keys.DELETE)
    page.wait_for_text("#history", "Delete hill\nada")
    assert ids(world) == []


def test_names_and_notes_stay_text(edit, world, daemon):
    layer = {"kind": "scatter", "region": [[0, 0], [9, 0], [0, 9]],
             "items": [{"name": MARKUP, "radius": 2}]}
    world.put("/objects/wood", layer, note=MARKUP, author="<b>Eve</b>")
    page = edit(world)
    assert f"{MARKUP}\n<b>Eve</b>" in page.text("#history")
    page.push("wood")
    assert page.find('#inspector [name="Name"]').get_property("value") == MARKUP
    page.drop(f"{MARKUP}.csv", b"1,2,3\n4,5,<i>six</i>\n")
    page.wait_for_text("dialog .error", "<i>six</i>")
    assert MARKUP in page.text("dialog h2")
    assert page.run("return document.querySelectorAll('img, i').length;") == 1  # the logo

    assert "default-src 'self';" in daemon.api.get("/").headers["Content-Security-Policy"]
    assert page.run("try { document.body.innerHTML = args[0]; } catch (e) { return e.name; }",
                    MARKUP) == "TypeError"
    assert len(page.browser.faults()) == 1


def test_points_are_added_on_the_surface_and_objects_arranged(edit, world):
    page = edit(world)
    ground = world.heightmap(-128, -32, 65)
    page.push("west")
    page.keys("p")
    page.click((-75, -8))
    page.settle()
    assert document(world, "west")["points"][1][:2] == approx([-75, -8], abs=2)
    assert world.heightmap(-128, -32, 65) == approx(ground, abs=0.001)

    page.keys("i")
    low = page.pixel(-85, 30)
    page.drag(low, {"x": low["x"], "y": low["y"] - 20})
    assert page.settle().height(-85, 30) > 5
    wait_for(lambda: page.run("return editor.preview.group.children.length;"), "the preview")
    page.keys("v", "x")
    page.settle()
    assert [len(document(world, name)["points"]) for name in ("west", "west-2")] == [2, 1]
    page.control("z")
    page.settle().control("z")
    page.settle().keys("t")
    assert ids(world) == ["east", "west"] and len(document(world, "west")["points"]) == 2

    page.settle().drag(page.pixel(98, -30), page.pixel(-98, 30), holding=Keys.SHIFT)
    middle, ring = page.grip("Move"), page.grip("Turn")
    page.drag(ring, {"x": middle["x"], "y": middle["y"] - 60}, holding=Keys.CONTROL)
    page.settle()
    assert [document(world, name)["transform"]["rotate"] for name in ids(world)] == [90, 90]
    middle, square = page.grip("Move"), page.grip("Scale")
    page.drag(square, {"x": (middle["x"] + square["x"]) / 2, "y": middle["y"]}, Keys.CONTROL)
    page.settle()
    assert document(world, "east")["transform"]["scale"] == [0.5, 0.5, 1]
    before = world.get().json["bounds"]
    middle = page.grip("Move")
    page.drag(middle, {"x": middle["x"] + page.pixel(30, 0)["x"] - page.pixel(0, 0)["x"],
                       "y": middle["y"]})
    page.settle()
    assert np.subtract(world.get().json["bounds"], before) == approx([30, 0, 30, 0], abs=1.5)

    page.control("d")
    page.settle()
    assert ids(world) == ["east", "east-2", "west", "west-2"]
    page.keys(Keys.DELETE)
    page.settle()
    assert ids(world) == ["east", "west"]
    page.find("#history button").click()
    page.wait_for_text("#history", "Revert: Delete 2 objects")
    page.settle().push("east-2")
    page.enter('#inspector [name="name"]', "tor" + Keys.ENTER)
    page.settle()
    assert ids(world) == ["east", "tor", "west", "west-2"]


def test_a_road_is_drawn_widened_and_tilted_and_plants_keep_off_it(edit, world):
    page = edit(world)
    page.keys("s")
    page.click((-40, 0), (0, 0))
    page.double_click(40, 0)
    page.enter('#inspector [name="Width"]', "20" + Keys.ENTER)
    page.enter('#inspector [name="Tilt (°)"]', "10" + Keys.ENTER)
    page.settle()
    assert len(document(world, "road")["nodes"]) == 3
    left, right = world.heights([[0, 7], [0, -7]])
    assert left - right == approx(14 * np.tan(np.radians(10)), abs=0.02)
    page.double_click(20, 0)
    page.settle()
    assert [node["at"][0] for node in document(world, "road")["nodes"]] == approx(
        [-40, 0, 20, 40], abs=4)

    page.keys("r")
    page.click((-28, -28), (28, -28), (28, 28), (-28, 28), (45, 0))
    page.keys(Keys.ENTER)
    page.wait_for_text("#notices", "must not cross itself")
    page.settle().delay_writes().keys(Keys.BACKSPACE, Keys.ENTER)
    page.wait_for_text("#history", "Draw pines")
    places = [plant["position"] for bx in (-1, 0) for by in (-1, 0)
              for plant in world.get(f"/scatter/pines/{bx}/{by}.json").json["instances"]]
    assert page.settle().run("return editor.plants.count;") == len(places) > 10
    assert min(abs(y) for _, y, _ in places) > 9
    corner, across = page.pixel(-28, -28), page.pixel(45, 0)
    page.press(corner)
    page.move(across["x"] - corner["x"], across["y"] - corner["y"])
    page.settle()
    assert document(world, "pines")["region"][0] == approx([-28, -28], abs=3)
    page.move(corner["x"] - across["x"] - 20, corner["y"] - across["y"])
    page.release()
    page.settle()
    assert document(world, "pines")["region"][0][0] < -32, "a drag goes on past an invalid shape"
    page.keys(Keys.ESCAPE)
    page.find('#inspector [title="Item 1: duplicate"]').click()
    before = page.settle().run("return editor.plants.count;")
    assert [item["name"] for item in document(world, "pines")["items"]] == ["pine", "pine 2"]
    world.delete("/objects/road")
    assert page.settle(world.revision).run("return editor.plants.count;") > before


def test_dropped_files_become_objects(edit, world):
    page = edit(world)
    page.drop("Relevé 1.csv", "\ufeffEasting;Northing;Height\r\n0;0;12,5\r\n20;10;4\r\n".encode())
    page.wait_for_text("#notices", "Imported Releve_1: 2 points")
    assert document(world, "Releve_1")["points"] == [[0, 0, 12.5], [20, 10, 4]]

    rows, columns = np.mgrid[0:17, 0:17]
    picture = io.BytesIO()
    Image.fromarray((3000 * (16 - rows) + 1000 * columns).astype(np.uint16)).save(picture, "PNG")
    page.drop("ramp.png", picture.getvalue())
    page.submit(x=500_000, y=5_000_000, step=2, min=0, max=6.5535, tolerance=0.05)
    page.wait_for_text("#notices", "Imported ramp")
    assert world.heights([[500_008, 5_000_024]]) == approx(4, abs=0.06)
    wait_for(lambda: page.settle().height(500_008, 5_000_024) == approx(4, abs=0.2), "the ramp")


def test_exports_agree_with_the_command_line_and_a_bake_is_saved(edit, world, daemon, tmp_path):
    world.put_points("north", [[10, 70, -4]])
    page = edit(world)
    page.push("export")
    for engine, extension in ("Unity", "r16"), ("Unreal", "png"), ("Godot", "exr"):
        page.submit(engine=engine)
        content = page.take_download(f"{world.name}.{extension}")
        page.wait_for_text("dialog", f"Saved {world.name}.{extension}")
        file = tmp_path / f"map.{extension}"
        printed = drumlin("export", world.name, file, "--for", engine.lower(), "--url", daemon.url)
        assert content == file.read_bytes()
        assert page.text("dialog dl").split() == printed.stdout.split(":\n")[-1].split()
    page.submit(engine="Blender", side=33)
    assert page.take_download(f"{world.name}.glb").startswith(b"glTF")
    page.keys(Keys.ESCAPE)

    page.push("bake")
    page.submit(name="first", size=129)
    page.wait_for_text(".bakes", f"revision {world.revision} · done")
    page.find(".bakes button").click()
    with tarfile.open(fileobj=io.BytesIO(page.take_download(f"{world.name}-first.tar"))) as tar:
        tile, = (name for name in tar.getnames() if name.endswith("tiles/0/0/0.f32"))
        assert tar.extractfile(tile).read() == world.tile(0, 0, size=129).tobytes()


def test_no_sky_shows_between_levels_of_detail(edit, new_world):
    rough = new_world(range=24)
    rough.put_points("crags", np.random.default_rng(1).uniform([-200, -200, 0], [200, 200, 25],
                                                               (600, 3)))
    page = edit(rough)
    page.keys("h")
    page.zoom(-300, -300)
    assert page.settle().run("return new Set(editor.terrain.shown.map(({lod}) => lod)).size;") > 2
    pixels = np.array(Image.open(io.BytesIO(page.find("#picture").screenshot_as_png)))[..., :3]
    assert (pixels == (0xc3, 0xd6, 0xe2)).all(axis=2).sum() == 0
    assert (pixels[..., 1] > pixels[..., 2]).mean() > 0.5
