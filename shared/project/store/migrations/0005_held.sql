-- A constant whose value was not to be had in time. The units of its batch skip it.
CREATE TABLE held_constants (
    batch_id BIGINT NOT NULL REFERENCES batches (id),
    constant_id BIGINT NOT NULL REFERENCES constants (id),
    -- The batch that has taken over its tuples, or NULL if they can never be searched.
    rest_id BIGINT REFERENCES batches (id),
    -- The bits that its value is needed to.
    accuracy BIGINT NOT NULL,
    -- 1 until the server has given it all the time that a value may take.
    is_waiting BIGINT NOT NULL,
    -- Why it has no value, or NULL once it has one.
    problem TEXT,
    PRIMARY KEY (batch_id, constant_id)
) WITHOUT ROWID;
CREATE INDEX held_constants_waiting ON held_constants (rest_id) WHERE is_waiting = 1;
