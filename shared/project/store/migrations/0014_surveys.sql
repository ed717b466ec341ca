-- What the server has learnt of a survey's cones since its batch was made.
CREATE TABLE charts (
    batch_id BIGINT PRIMARY KEY REFERENCES batches (id),
    -- It counts the changes, so that two validators cannot undo each other's.
    revision BIGINT NOT NULL,
    body BYTEA NOT NULL,
    -- How many claimed directions could not be followed.
    unsettled BIGINT NOT NULL
);

-- A direction that was the best of its batch for a constant when it was confirmed.
CREATE TABLE trajectories (
    id SERIAL_KEY,
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    -- The number of the constant on the batch's chart.
    class BIGINT NOT NULL,
    -- The key of the constant and of its Moebius transforms: a name, or else the first limit that was found.
    constant TEXT NOT NULL,
    is_named BIGINT NOT NULL,
    -- That first limit in the library.
    limit_id BIGINT REFERENCES constants (id),
    field TEXT NOT NULL,
    is_dual BIGINT NOT NULL,
    -- Numbers with commas between them.
    start TEXT NOT NULL,
    direction TEXT NOT NULL,
    delta DOUBLE PRECISION NOT NULL,
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    found_at BIGINT NOT NULL
);
CREATE INDEX trajectories_batch ON trajectories (batch_id, class);
CREATE INDEX trajectories_constant ON trajectories (constant, delta);
CREATE INDEX trajectories_host ON trajectories (host_id);
