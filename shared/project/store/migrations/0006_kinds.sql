-- A batch of another kind than PSLQ has zeros for its size, degree, order, precision and RoI.
ALTER TABLE batches ADD COLUMN kind TEXT NOT NULL DEFAULT 'pslq';
