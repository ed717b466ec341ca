-- The version of the prover that last tried a relation, or 0.
ALTER TABLE relations ADD COLUMN tried BIGINT NOT NULL DEFAULT 0;
-- The method that proves it.
ALTER TABLE relations ADD COLUMN proof TEXT;
-- The unproved relation that it follows from.
ALTER TABLE relations ADD COLUMN reduced_to BIGINT;
-- Only if it is unexplained: a hash of the invariants of its last fraction.
ALTER TABLE relations ADD COLUMN invariants BIGINT;
-- The part of its interest that it has for being unexplained.
ALTER TABLE relations ADD COLUMN bonus DOUBLE PRECISION NOT NULL DEFAULT 0;
-- The general formula that it is a case of.
ALTER TABLE relations ADD COLUMN formula_id BIGINT;
CREATE INDEX relations_tried ON relations (tried, id) WHERE proof IS NULL;
CREATE INDEX relations_reduced ON relations (reduced_to) WHERE reduced_to IS NOT NULL;
CREATE INDEX relations_invariants ON relations (invariants) WHERE invariants IS NOT NULL;
CREATE INDEX relations_formula ON relations (formula_id) WHERE formula_id IS NOT NULL;

CREATE TABLE certificates (
    relation_id BIGINT PRIMARY KEY REFERENCES relations (id),
    certificate TEXT NOT NULL
);

-- An equation with the parameter k, and the member that stands for the others in the ranking.
CREATE TABLE formulas (
    id SERIAL_KEY,
    formula TEXT NOT NULL UNIQUE,
    relation_id BIGINT NOT NULL REFERENCES relations (id)
);

-- Each fraction that has been sorted into a class of linked ones, and the first of that class.
CREATE TABLE links (
    constant_id BIGINT PRIMARY KEY REFERENCES constants (id),
    invariants BIGINT NOT NULL,
    first_id BIGINT NOT NULL REFERENCES constants (id)
);
CREATE INDEX links_firsts ON links (invariants, constant_id) WHERE first_id = constant_id;
