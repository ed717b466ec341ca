-- In both `claims` and `relations`, `constants` lists the id of each variable, as in "7,12", and
-- `terms` lists each coefficient with its exponents, as in "2,1,1;-1,0,0".

-- Every relation that was ever put forward, once, with the validator's verdict.
CREATE TABLE claims (
    id SERIAL_KEY,
    -- The permanent id of the relation.
    hash TEXT NOT NULL UNIQUE,
    constants TEXT NOT NULL,
    terms TEXT NOT NULL,
    origin TEXT NOT NULL,
    host_id BIGINT REFERENCES hosts (id),
    claimed_at BIGINT NOT NULL,
    -- The precision that it had in the search that found it.
    searched_bits BIGINT NOT NULL,
    -- 'pending', 'confirmed', 'assimilated', 'reduced', 'refuted', 'unconfirmed' or 'set aside'.
    state TEXT NOT NULL,
    note TEXT,
    -- The precision that it held to, and the accuracy of the values that it was judged on.
    precision_bits BIGINT NOT NULL DEFAULT 0,
    tested_bits BIGINT NOT NULL DEFAULT 0,
    -- How often, and when last, a validator took it up.
    attempts BIGINT NOT NULL DEFAULT 0,
    taken_at BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX claims_state ON claims (state, taken_at, id);

CREATE TABLE claim_members (
    constant_id BIGINT NOT NULL REFERENCES constants (id),
    claim_id BIGINT NOT NULL REFERENCES claims (id),
    PRIMARY KEY (constant_id, claim_id)
) WITHOUT ROWID;

-- Every relation that was ever confirmed or derived. A row is never deleted, so its id lasts.
CREATE TABLE relations (
    id SERIAL_KEY,
    hash TEXT NOT NULL UNIQUE,
    constants TEXT NOT NULL,
    terms TEXT NOT NULL,
    size BIGINT NOT NULL,
    -- How many of its constants are continued fractions.
    fractions BIGINT NOT NULL,
    max_degree BIGINT NOT NULL,
    max_order BIGINT NOT NULL,
    cost BIGINT NOT NULL,
    -- 'stored' for an edge of the hypergraph, 'implied' or 'retracted'.
    state TEXT NOT NULL,
    precision_bits BIGINT NOT NULL,
    roi DOUBLE PRECISION NOT NULL,
    -- The highest precision that it was tested at, whether or not its constants had as much.
    tested_bits BIGINT NOT NULL,
    origin TEXT NOT NULL,
    host_id BIGINT REFERENCES hosts (id),
    found_at BIGINT NOT NULL,
    -- 'known', 'proven' or 'conjectured', and where it is published.
    status TEXT,
    reference TEXT,
    -- What lists sort by, highest first. It is the merit, marked down for an edge that has better
    -- ones of its kin or lineage, and 0 for a relation that is no edge.
    interest DOUBLE PRECISION NOT NULL DEFAULT 0,
    merit DOUBLE PRECISION NOT NULL DEFAULT 0,
    kin BIGINT NOT NULL DEFAULT 0,
    lineage BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX relations_kin ON relations (kin) WHERE state = 'stored';
CREATE INDEX relations_tested ON relations (tested_bits, id) WHERE state <> 'retracted';
CREATE INDEX relations_host ON relations (host_id, id) WHERE host_id IS NOT NULL;

CREATE TABLE relation_members (
    constant_id BIGINT NOT NULL REFERENCES constants (id),
    relation_id BIGINT NOT NULL REFERENCES relations (id),
    PRIMARY KEY (constant_id, relation_id)
) WITHOUT ROWID;
CREATE INDEX relation_members_relation ON relation_members (relation_id);

CREATE TABLE relation_history (
    id SERIAL_KEY,
    relation_id BIGINT NOT NULL REFERENCES relations (id),
    happened_at BIGINT NOT NULL,
    event TEXT NOT NULL,
    precision_bits BIGINT NOT NULL
);
CREATE INDEX relation_history_relation ON relation_history (relation_id, id);

-- A row for each member of a class but the representative, with the stored relation between them.
CREATE TABLE class_members (
    constant_id BIGINT PRIMARY KEY REFERENCES constants (id),
    representative_id BIGINT NOT NULL REFERENCES constants (id),
    relation_id BIGINT NOT NULL UNIQUE REFERENCES relations (id)
);
CREATE INDEX class_members_representative ON class_members (representative_id, constant_id);

-- The constants of all other stored relations. Each is its class's representative.
CREATE TABLE edge_members (
    constant_id BIGINT NOT NULL REFERENCES constants (id),
    -- 1 for the edge's highest id. Looking edges up by it avoids the long lists of pi and e.
    is_last BIGINT NOT NULL,
    relation_id BIGINT NOT NULL REFERENCES relations (id),
    PRIMARY KEY (constant_id, is_last, relation_id)
) WITHOUT ROWID;
CREATE INDEX edge_members_relation ON edge_members (relation_id);

-- The constants that the server has still to try to identify.
CREATE TABLE identification_queue (
    constant_id BIGINT PRIMARY KEY REFERENCES constants (id),
    attempts BIGINT NOT NULL DEFAULT 0
);
