"""Writers that keep a journal, and a model of the history to check a world against."""
import concurrent.futures
import contextlib
import dataclasses
import http.client
import itertools
import random
import threading

SETTINGS = {"spacing": 2, "range": 16}
SIDE = 96
AREA = {"x": -32, "y": -32, "width": 81, "height": 81}

NO_ANSWER = (OSError, http.client.HTTPException)


def together(*tasks):
    """Runs each on a thread of its own, from the same moment, and returns their results."""
    gate = threading.Barrier(len(tasks))

    def run(task):
        gate.wait()
        return task()
    with concurrent.futures.ThreadPoolExecutor(len(tasks)) as threads:
        return list(threads.map(run, tasks))


@contextlib.contextmanager
def repeating(*steps):
    """Repeats each step on a thread of its own, until the block ends or the step returns False."""
    over = threading.Event()

    def repeat(step):
        while not over.is_set() and step() is not False:
            pass
    with concurrent.futures.ThreadPoolExecutor(len(steps)) as threads:
        running = [threads.submit(repeat, step) for step in steps]
        try:
            yield
        finally:
            over.set()
        for thread in running:
            thread.result()


@dataclasses.dataclass
class Write:
    """Its note is also its Idempotency-Key. `effect` applies it to a dict of points by id."""
    note: str
    method: str
    path: str
    body: object
    effect: object
    headers: dict = dataclasses.field(default_factory=dict)
    revision: int = None
    refused: bool = False

    def send(self, world):
        """Whether it is now known to be stored. If it is not refused either, nobody knows."""
        try:
            answer = world.request(self.method, self.path, self.body, note=self.note,
                                   headers={**self.headers, "Idempotency-Key": self.note},
                                   expect=(200, 201, 412, 503))
        except NO_ANSWER:
            return False
        if answer.status < 300:
            self.revision = answer.json["revision"]
        else:
            self.refused = answer.json["code"] != "outcome_unknown"
        return answer.status < 300


class History:
    """Creates a world. Threads may share it while they write, but not while it checks."""

    def __init__(self, world):
        self.name = world.name
        first = {"trail": [], "counter": [[48, 48, 0]]}
        world.put("", SETTINGS, expect=201)
        world.batch(*self._puts(first))
        self.states = {2: first}
        self.revision = 2
        self.unchecked = {}
        self._numbers = itertools.count()

    @staticmethod
    def _puts(objects):
        return [{"op": "put", "id": name, "object": {"points": points}}
                for name, points in objects.items()]

    def _journal(self, *request):
        write = Write(f"write {next(self._numbers)}", *request)
        self.unchecked[write.note] = write
        return write

    def replace(self, chance):
        """Several objects in one batch, which must be there together or not at all."""
        names = chance.sample(["trail", *(f"hill{i}" for i in range(6))], 3)
        objects = {name: [place(chance) for _ in range(chance.randint(1, 5))] for name in names}
        return self._journal("POST", "/batch", {"ops": self._puts(objects)},
                             lambda state: {**state, **objects})

    def append(self, chance):
        point = place(chance)
        return self._journal("POST", "/objects/trail/points", point,
                             lambda state: {**state, "trail": [*state["trail"], point]})

    def increment(self, world):
        """The model counts for itself, so it parts from the world if an update is lost."""
        seen = world.get("/objects/counter")
        body = {"points": [[48, 48, seen.json["points"][0][2] + 1 / 64]]}
        return self._journal(
            "PUT", "/objects/counter", body,
            lambda state: {**state, "counter": [[48, 48, state["counter"][0][2] + 1 / 64]]},
            {"If-Match": seen.etag})

    def writer(self, world, seed):
        """A function that makes one random write at each call, and returns it."""
        chance = random.Random(seed)

        def write_once():
            write = None
            if chance.random() < 0.3:
                with contextlib.suppress(AssertionError, *NO_ANSWER):  # in the middle of a fault
                    write = self.increment(world)
            write = write or chance.choice([self.replace, self.append])(chance)
            write.send(world)
            return write
        return write_once

    def in_doubt(self):
        return [write for write in self.unchecked.values() if not (write.revision or write.refused)]

    def _follow(self, change):
        assert change["revision"] == self.revision + 1, "a gap"
        write = self.unchecked.pop(change["note"], None)
        assert write, f"stored twice, or late: {change}"
        assert not write.refused, f"refused, and yet stored: {write}"
        assert write.revision in (None, change["revision"])
        self.states[self.revision + 1] = write.effect(self.states[self.revision])
        self.revision += 1

    def check(self, api):
        """Every answered write is there once, every other is whole or absent, and the terrain is
        that of the objects."""
        world = api.world(self.name)
        while changes := world.get("/changes", since=self.revision, limit=1000).json["changes"]:
            for change in changes:
                self._follow(change)
        assert not [write for write in self.unchecked.values() if write.revision], "lost"
        self.unchecked.clear()
        stored = {row["id"]: world.get(f"/objects/{row['id']}").json["points"]
                  for row in world.get("/objects").json["objects"]}
        assert stored == self.states[self.revision]
        with self.rebuilt(api, self.revision) as twin:
            assert world.get("/heightmap.f32", **AREA).etag == \
                twin.get("/heightmap.f32", **AREA).etag

    @contextlib.contextmanager
    def rebuilt(self, api, revision):
        """A new world with what the model holds at a revision."""
        twin = api.world("twin")
        twin.put("", SETTINGS, expect=201)
        twin.batch(*self._puts(self.states[revision]))
        yield twin
        twin.delete(confirm="twin")


def place(chance):
    return [round(chance.uniform(0, SIDE), 2), round(chance.uniform(0, SIDE), 2),
            round(chance.uniform(0, 40), 2)]
