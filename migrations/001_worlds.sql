-- Worlds and their history. A row with `since` and `until` belongs to the revisions from `since` up
-- to, but not including, `until`. A live row's `until` is the largest bigint.

CREATE TABLE worlds (
    -- Random, so that neither a reused name nor a restored backup can bring an id back.
    id       bigint PRIMARY KEY,
    name     text COLLATE "C" NOT NULL UNIQUE,
    -- A write adds one, and so locks this row until it commits: revisions have no gaps.
    revision bigint NOT NULL
);

CREATE TABLE revisions (
    world    bigint NOT NULL REFERENCES worlds ON DELETE CASCADE,
    revision bigint NOT NULL,
    author   text NOT NULL,
    time     timestamptz NOT NULL DEFAULT clock_timestamp(),
    note     text NOT NULL,
    objects  json NOT NULL,     -- the ids of the objects that changed
    dirty    bigint[] NOT NULL, -- blocks where anything changed, four numbers a rectangle
    ground   bigint[] NOT NULL, -- those of them where heights or control points changed
    x0 float8 NOT NULL, y0 float8 NOT NULL, x1 float8 NOT NULL, y1 float8 NOT NULL, -- bounds
    PRIMARY KEY (world, revision)
);

CREATE TABLE settings (
    world    bigint NOT NULL REFERENCES worlds ON DELETE CASCADE,
    since    bigint NOT NULL,
    document json NOT NULL, -- as authored, without the defaults
    PRIMARY KEY (world, since)
);

-- The answers to writes that carried an Idempotency-Key.
CREATE TABLE receipts (
    world       bigint NOT NULL REFERENCES worlds ON DELETE CASCADE,
    author      text COLLATE "C" NOT NULL,
    key         text COLLATE "C" NOT NULL,
    fingerprint bytea NOT NULL,
    created     boolean NOT NULL,
    answer      json NOT NULL,
    PRIMARY KEY (world, author, key)
);

-- Objects as authored. An object's content is its local points, as little-endian doubles x, y, z,
-- and then the rest of its document as JSON. `content` holds all of that where `origin` = `since`,
-- and otherwise a delta from the version before (see server/store/delta.h).
CREATE TABLE objects (
    world    bigint NOT NULL REFERENCES worlds ON DELETE CASCADE,
    id       text COLLATE "C" NOT NULL,
    since    bigint NOT NULL,
    until    bigint NOT NULL,
    kind     text NOT NULL,
    digest   bytea NOT NULL,  -- XXH3-128 of the whole content
    points   bigint NOT NULL, -- how many points the content starts with
    controls bytea NOT NULL,  -- XXH3-128 of the world-space points that it put into `parcels`
    x0 float8 NOT NULL, y0 float8 NOT NULL, x1 float8 NOT NULL, y1 float8 NOT NULL, -- bounds
    reach    float8 NOT NULL, -- how far beyond its bounds the object depends on the world
    origin   bigint NOT NULL, -- `since` of the latest version that is stored whole
    chain    bigint NOT NULL, -- bytes of deltas stored from then on
    content  bytea NOT NULL,
    PRIMARY KEY (world, id, since)
);
CREATE INDEX objects_by_end ON objects (world, until);
ALTER TABLE objects ALTER content SET STORAGE EXTERNAL; -- doubles do not compress

-- World-space control points: up to 64 of one object in one block a row, so that an edit rewrites
-- little. There is no foreign key, whose check would double the time of a large insert.
CREATE TABLE parcels (
    world  bigint NOT NULL,
    -- The bits of bx + 2^30 and by + 2^30, interleaved with bx lowest, so that an aligned square
    -- of blocks is one range.
    block  bigint NOT NULL,
    until  bigint NOT NULL,
    object text COLLATE "C" NOT NULL,
    since  bigint NOT NULL,
    part   bigint NOT NULL, -- tells apart the rows of one revision
    points bytea NOT NULL,  -- little-endian doubles x, y, z
    PRIMARY KEY (world, block, until, object, since, part)
);
