CREATE TABLE bakes (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    world    bigint NOT NULL REFERENCES worlds ON DELETE CASCADE,
    name     text COLLATE "C" NOT NULL,
    revision bigint NOT NULL,
    plan     json NOT NULL,   -- what to bake, with every default filled in
    tasks    bigint NOT NULL, -- how many tasks it started with
    error    text,            -- set if it failed
    UNIQUE (world, name)
);

-- Work that is still to do. A daemon locks a row, and deletes it in the transaction that stores
-- the task's files, so a crash puts the task back.
CREATE TABLE bake_tasks (
    bake bigint NOT NULL REFERENCES bakes ON DELETE CASCADE,
    task bigint NOT NULL,
    PRIMARY KEY (bake, task)
);

CREATE TABLE bake_files (
    bake    bigint NOT NULL REFERENCES bakes ON DELETE CASCADE,
    path    text COLLATE "C" NOT NULL,
    digest  bytea NOT NULL,
    size    bigint NOT NULL,
    clipped bigint NOT NULL, -- samples that the format could not hold
    PRIMARY KEY (bake, path)
);

-- The bytes of baked files, once for each world.
CREATE TABLE blobs (
    world  bigint NOT NULL REFERENCES worlds ON DELETE CASCADE,
    digest bytea NOT NULL, -- XXH3-128
    bytes  bytea NOT NULL,
    PRIMARY KEY (world, digest)
);
ALTER TABLE blobs ALTER bytes SET STORAGE EXTERNAL;
