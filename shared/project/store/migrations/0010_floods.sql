-- Where the host says to look within the item. If NULL, all of it is searched.
ALTER TABLE sightings ADD COLUMN lead BYTEA;

-- 1 from when a batch is paused for a flood of hits until it is resumed. Its sightings wait meanwhile.
ALTER TABLE batches ADD COLUMN is_flooded BIGINT NOT NULL DEFAULT 0;
