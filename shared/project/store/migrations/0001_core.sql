-- One text serves SQLite and PostgreSQL. `SERIAL_KEY` becomes each one's self-numbering primary
-- key, and `WITHOUT ROWID` is dropped for PostgreSQL. Times are milliseconds since 1970, and
-- truth values are 0 and 1.

-- Facts about the project as a whole, such as its root public key.
CREATE TABLE properties (
    name TEXT PRIMARY KEY,
    value BYTEA NOT NULL
);

CREATE TABLE constants (
    id SERIAL_KEY,
    -- A hash of `key`, which may be too long for an index.
    digest BYTEA NOT NULL UNIQUE,
    -- The canonical text.
    key TEXT NOT NULL,
    name TEXT,
    kind TEXT NOT NULL,
    -- The convergence class and the degree of a C-transform.
    convergence TEXT,
    degree BIGINT,
    -- The most bits that can be had, or NULL if there is no limit.
    max_bits BIGINT,
    -- 0 for rational numbers, which relate to everything.
    searchable BIGINT NOT NULL,
    approximation DOUBLE PRECISION,
    -- A hash that a fraction shares with its shifts.
    family BIGINT,
    created_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX constants_name ON constants (name) WHERE name IS NOT NULL;
CREATE INDEX constants_convergence ON constants (convergence, degree);
CREATE INDEX constants_limited ON constants (max_bits) WHERE max_bits IS NOT NULL;
CREATE INDEX constants_unsearchable ON constants (id) WHERE searchable = 0;

-- The most accurate value computed so far.
CREATE TABLE constant_values (
    constant_id BIGINT PRIMARY KEY REFERENCES constants (id),
    accuracy BIGINT NOT NULL,
    ball BYTEA NOT NULL
);

-- Other texts that mean a constant: its names, and forms that users typed.
CREATE TABLE aliases (
    digest BYTEA PRIMARY KEY,
    alias TEXT NOT NULL,
    constant_id BIGINT NOT NULL REFERENCES constants (id)
);
CREATE INDEX aliases_constant ON aliases (constant_id);

CREATE TABLE tags (
    tag TEXT NOT NULL,
    constant_id BIGINT NOT NULL REFERENCES constants (id),
    PRIMARY KEY (tag, constant_id)
) WITHOUT ROWID;
CREATE INDEX tags_constant ON tags (constant_id);

CREATE TABLE volunteers (
    id SERIAL_KEY,
    name TEXT NOT NULL,
    credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    -- Credit a day, as it stood at `recent_at`.
    recent_credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    recent_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX volunteers_credit ON volunteers (credit);

CREATE TABLE hosts (
    id SERIAL_KEY,
    -- The public key that signs the host's messages.
    identity BYTEA NOT NULL UNIQUE,
    volunteer_id BIGINT NOT NULL REFERENCES volunteers (id),
    platform TEXT NOT NULL,
    barred BIGINT NOT NULL DEFAULT 0,
    -- Grows with accepted results, and sets the size and number of the host's units.
    standing BIGINT NOT NULL DEFAULT 0,
    -- Rejected results that have not been worked off.
    strikes BIGINT NOT NULL DEFAULT 0,
    accepted BIGINT NOT NULL DEFAULT 0,
    rejected BIGINT NOT NULL DEFAULT 0,
    credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    recent_credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    recent_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    seen_at BIGINT NOT NULL
);
CREATE INDEX hosts_volunteer ON hosts (volunteer_id);

CREATE TABLE batches (
    id SERIAL_KEY,
    name TEXT,
    -- 'running', 'paused', 'cancelled' or 'finished'.
    state TEXT NOT NULL,
    priority BIGINT NOT NULL,
    size BIGINT NOT NULL,
    max_degree BIGINT NOT NULL,
    max_order BIGINT NOT NULL,
    precision_bits BIGINT NOT NULL,
    min_roi DOUBLE PRECISION NOT NULL,
    -- The cost model's time for one tuple on one core.
    tuple_seconds DOUBLE PRECISION NOT NULL,
    tuples BIGINT NOT NULL,
    -- Tuples numbered below this are in units.
    cut BIGINT NOT NULL DEFAULT 0,
    searched BIGINT NOT NULL DEFAULT 0,
    -- Searched tuples on which PSLQ gave up, by the hosts' word.
    gave_up BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    finished_at BIGINT
);
CREATE INDEX batches_uncut ON batches (priority) WHERE state = 'running' AND cut < tuples;

-- The members of each set when the batch was created, as a Roaring bitmap of ids.
CREATE TABLE batch_sets (
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    position BIGINT NOT NULL,
    description TEXT NOT NULL,
    members BYTEA NOT NULL,
    PRIMARY KEY (batch_id, position)
);

-- How the tuples of a batch are numbered.
CREATE TABLE batch_plans (
    batch_id BIGINT PRIMARY KEY REFERENCES batches (id),
    plan BYTEA NOT NULL
);

-- A batch leaves out the tuples that these earlier batches hold.
CREATE TABLE batch_reliances (
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    earlier_id BIGINT NOT NULL REFERENCES batches (id),
    PRIMARY KEY (batch_id, earlier_id)
);

-- Units, and the leases and results that belong to them, are deleted once they are old.
CREATE TABLE units (
    id SERIAL_KEY,
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    first_tuple BIGINT NOT NULL,
    tuples BIGINT NOT NULL,
    -- The cost model's time for the unit on one core.
    seconds DOUBLE PRECISION NOT NULL,
    -- 'open', 'leased', 'reported', 'done', 'set aside' or 'cancelled'.
    state TEXT NOT NULL,
    -- The host that last held it, or that reported it.
    host_id BIGINT REFERENCES hosts (id),
    deadline BIGINT,
    -- How many trusted hosts have failed on it.
    failures BIGINT NOT NULL DEFAULT 0,
    note TEXT,
    created_at BIGINT NOT NULL,
    finished_at BIGINT
);
CREATE INDEX units_state ON units (state, deadline);
CREATE INDEX units_host ON units (host_id, state);
CREATE INDEX units_finished ON units (finished_at) WHERE finished_at IS NOT NULL;

-- A unit's contents, unsigned, and the constant behind each of its values.
CREATE TABLE unit_files (
    unit_id BIGINT PRIMARY KEY REFERENCES units (id),
    digest BYTEA NOT NULL,
    constants BYTEA NOT NULL,
    body BYTEA NOT NULL
);

-- Every host that was ever given a unit.
CREATE TABLE leases (
    unit_id BIGINT NOT NULL REFERENCES units (id),
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    -- 1 if the host must not be given the unit again.
    spent BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (unit_id, host_id)
) WITHOUT ROWID;

CREATE TABLE results (
    id SERIAL_KEY,
    unit_id BIGINT NOT NULL REFERENCES units (id),
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    -- 'pending', 'accepted', 'rejected', 'redundant', 'revoked' or 'set aside'.
    state TEXT NOT NULL,
    note TEXT,
    credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    gave_up BIGINT NOT NULL DEFAULT 0,
    -- 1 if the host says that the unit has more relations than a result can hold.
    overflowed BIGINT NOT NULL,
    received_at BIGINT NOT NULL,
    -- When a validator last took it up.
    taken_at BIGINT NOT NULL DEFAULT 0,
    body BYTEA NOT NULL,
    UNIQUE (unit_id, host_id)
);
CREATE INDEX results_pending ON results (taken_at, id) WHERE state = 'pending';
CREATE INDEX results_pending_host ON results (host_id) WHERE state = 'pending';

-- Accepted work by the minute. It outlives the units.
CREATE TABLE throughput (
    minute BIGINT NOT NULL,
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    units BIGINT NOT NULL,
    tuples BIGINT NOT NULL,
    PRIMARY KEY (minute, batch_id)
) WITHOUT ROWID;
