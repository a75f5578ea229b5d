CREATE TABLE tokens (
    name    text COLLATE "C" PRIMARY KEY,
    hash    bytea NOT NULL UNIQUE, -- BLAKE2b-256 of the token, which is stored nowhere
    rights  text NOT NULL CHECK (rights IN ('read', 'write', 'admin')),
    world   text,                  -- a world's name, or NULL for all worlds
    created timestamptz NOT NULL DEFAULT now()
);
