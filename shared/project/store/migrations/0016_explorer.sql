-- 1 for a batch that the explorer has made. Those go in order, and nothing waits for them.
ALTER TABLE batches ADD COLUMN is_background BIGINT NOT NULL DEFAULT 0;
-- What its accepted results have earned, which measures the work that they took.
ALTER TABLE batches ADD COLUMN credit DOUBLE PRECISION NOT NULL DEFAULT 0;
-- Earlier work counts as the cost model has it, at 1,000 a day.
UPDATE batches SET credit = searched * tuple_seconds / 86.4;
CREATE INDEX batches_unfinished ON batches (id) WHERE state IN ('running', 'paused');
CREATE INDEX batches_name ON batches (name, created_at);

-- A family or a field whose batch is given one box at a time. The batch's `tuples` end with the last box.
CREATE TABLE searches (
    id SERIAL_KEY,
    -- The same for all copies of it.
    key TEXT NOT NULL UNIQUE,
    -- 'sieve' or 'survey'.
    kind TEXT NOT NULL,
    -- The endless list that it comes from, and its place there.
    line TEXT NOT NULL,
    place BIGINT NOT NULL,
    name TEXT NOT NULL,
    -- NULL if it was retired before it had a box.
    batch_id BIGINT UNIQUE REFERENCES batches (id),
    created_at BIGINT NOT NULL,
    -- 'running', 'resting' or 'retired', and why.
    state TEXT NOT NULL,
    reason TEXT NOT NULL,
    boxes BIGINT NOT NULL DEFAULT 0,
    reach BIGINT NOT NULL DEFAULT 0,
    -- The hosts' time for all its boxes, for the first, and up to the last that yielded.
    host_seconds DOUBLE PRECISION NOT NULL DEFAULT 0,
    first_seconds DOUBLE PRECISION NOT NULL DEFAULT 0,
    fruitful_seconds DOUBLE PRECISION NOT NULL DEFAULT 0,
    -- Its hits. Until its first box is judged, these and the times above are estimates.
    hits BIGINT NOT NULL DEFAULT 0,
    -- Its yield, and the part of that in its outermost shell.
    gains BIGINT NOT NULL DEFAULT 0,
    last_gains BIGINT NOT NULL DEFAULT 0,
    -- The hosts' time for its next box.
    next_seconds DOUBLE PRECISION NOT NULL DEFAULT 0,
    -- The server's time for making it, and for following its directions.
    server_seconds DOUBLE PRECISION NOT NULL DEFAULT 0
);
CREATE INDEX searches_state ON searches (state, kind);
-- Earlier releases let the campaign's batches grow for ever. They have no box yet.
INSERT INTO searches (key, kind, line, place, name, batch_id, created_at, state, reason)
SELECT 'batch ' || CAST(id AS TEXT), kind, 'campaign', 0, name, id, created_at, 'running', 'it has not been judged yet'
FROM batches WHERE kind = 'sieve' AND priority = -1 AND state <> 'cancelled' AND name IN
    ('Apery-like, weight 2', 'Apery-like, weight 3', 'zeta(5)', 'zeta(7)', 'Catalan''s constant', 'zeta(2)', 'Any cubic');

-- What has been tried on each class of finds. A class goes by its first member, and has no rows for
-- the methods that it no longer needs.
CREATE TABLE attempts (
    constant_id BIGINT NOT NULL REFERENCES constants (id),
    method TEXT NOT NULL,
    -- The version of the method that was last tried, or 0.
    version BIGINT NOT NULL DEFAULT 0,
    -- 1 if the prover has given a closed form.
    is_solved BIGINT NOT NULL DEFAULT 0,
    -- The batch in which hosts try it.
    batch_id BIGINT REFERENCES batches (id),
    PRIMARY KEY (constant_id, method)
) WITHOUT ROWID;
CREATE INDEX attempts_due ON attempts (method, version, constant_id);
INSERT INTO attempts (constant_id, method, version)
SELECT h.constant_id, m.column1, MAX(h.is_paired * m.column2)
FROM hits h, (VALUES ('links', 0), ('prover', 0), ('families', 0), ('named', 1), ('pairs', 1),
    ('algebraic', 0), ('basis', 0), ('two constants', 0), ('identify', 0)) AS m
WHERE h.constant_id IS NOT NULL GROUP BY h.constant_id, m.column1;

CREATE INDEX links_class ON links (first_id, constant_id);

-- A formula with parameters, all of whose members have factorial reduction.
CREATE TABLE parametric_families (
    id SERIAL_KEY,
    -- Only hits of one group are compared.
    hit_group TEXT NOT NULL,
    -- A hash of `body`, which the fitter reads.
    digest BYTEA NOT NULL UNIQUE,
    body TEXT NOT NULL,
    formula TEXT NOT NULL,
    parameters BIGINT NOT NULL,
    found_at BIGINT NOT NULL
);
CREATE INDEX parametric_families_group ON parametric_families (hit_group);
CREATE TABLE grouped_hits (
    constant_id BIGINT PRIMARY KEY REFERENCES constants (id),
    hit_group TEXT NOT NULL,
    family_id BIGINT REFERENCES parametric_families (id)
);
CREATE INDEX grouped_hits_loose ON grouped_hits (hit_group) WHERE family_id IS NULL;
CREATE INDEX grouped_hits_family ON grouped_hits (family_id, constant_id) WHERE family_id IS NOT NULL;
