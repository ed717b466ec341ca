-- What the admins tell the volunteers. A removed item keeps its row, so that no other gets its address.
CREATE TABLE news (
    id SERIAL_KEY,
    title TEXT NOT NULL,
    -- Plain text, with an empty line between paragraphs.
    body TEXT NOT NULL,
    posted_at BIGINT NOT NULL,
    is_removed BIGINT NOT NULL DEFAULT 0
);

-- The release of our own client that it last ran, by its own word.
ALTER TABLE hosts ADD COLUMN client TEXT;
