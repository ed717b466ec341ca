-- A GCF now has the family of its C-transform. Those that were stored without one get 0, which a
-- search for any family reads too.
UPDATE constants SET family = 0 WHERE kind = 'gcf';
CREATE INDEX constants_family ON constants (family) WHERE family IS NOT NULL;

-- The server now keeps closed forms that it used to drop, so it identifies every constant again.
DELETE FROM identification_queue;
DELETE FROM properties WHERE name = 'identification.queued_to';

-- An estimate of delta is now withheld unless it has settled, so the server measures every constant
-- again. Nothing would measure a hit that is no constant.
DELETE FROM properties WHERE name = 'deltas.after';
UPDATE hits SET delta = NULL WHERE constant_id IS NULL;
