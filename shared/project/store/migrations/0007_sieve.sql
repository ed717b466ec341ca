-- An item of a batch in which a host saw something, until the server has looked at it.
CREATE TABLE sightings (
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    item BIGINT NOT NULL,
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    seen_at BIGINT NOT NULL,
    PRIMARY KEY (batch_id, item)
) WITHOUT ROWID;

-- A member of a sieved family that has factorial reduction. One stands for all its copies.
CREATE TABLE hits (
    id SERIAL_KEY,
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    -- A hash of what it shares with its scaled and shifted copies.
    kind BYTEA NOT NULL,
    fraction TEXT NOT NULL,
    -- The parameters' values, with commas between them.
    point TEXT NOT NULL,
    -- The sum of the sizes of its coefficients, and a half more if `a` is negative.
    size DOUBLE PRECISION NOT NULL,
    convergence TEXT,
    delta DOUBLE PRECISION,
    -- NULL unless it has a limit that can be computed.
    constant_id BIGINT REFERENCES constants (id),
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    found_at BIGINT NOT NULL,
    -- 0 until there are batches that pair its constant with others.
    is_paired BIGINT NOT NULL,
    UNIQUE (batch_id, kind)
);
CREATE INDEX hits_unpaired ON hits (id) WHERE is_paired = 0;

-- The estimated irrationality measure of a fraction.
CREATE TABLE deltas (
    constant_id BIGINT PRIMARY KEY REFERENCES constants (id),
    delta DOUBLE PRECISION NOT NULL
);
CREATE INDEX deltas_delta ON deltas (delta);
