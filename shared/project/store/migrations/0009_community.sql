-- While an admin hides a name, it is kept here, and `name` is a stand-in.
ALTER TABLE volunteers ADD COLUMN hidden_name TEXT;
-- An erased volunteer's row stays, with nothing personal in it, since relations refer to its hosts.
ALTER TABLE volunteers ADD COLUMN erased_at BIGINT;

-- A team keeps the credit that its members earned while they were in it.
CREATE TABLE teams (
    id SERIAL_KEY,
    name TEXT NOT NULL,
    -- The chosen name in lower case.
    name_key TEXT NOT NULL UNIQUE,
    hidden_name TEXT,
    founder_id BIGINT REFERENCES volunteers (id),
    credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    recent_credit DOUBLE PRECISION NOT NULL DEFAULT 0,
    recent_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE team_members (
    volunteer_id BIGINT PRIMARY KEY REFERENCES volunteers (id),
    team_id BIGINT NOT NULL REFERENCES teams (id)
);
CREATE INDEX team_members_team ON team_members (team_id);

-- A volunteer who is signed in to the site.
CREATE TABLE sessions (
    -- The hash of the secret that the browser holds.
    digest BYTEA PRIMARY KEY,
    volunteer_id BIGINT NOT NULL REFERENCES volunteers (id),
    expires_at BIGINT NOT NULL
);

-- What BOINC's statistics sites are told to forget, for as long as they need to hear of it.
CREATE TABLE boinc_erasures (
    -- 'user' or 'host'.
    kind TEXT NOT NULL,
    number BIGINT NOT NULL,
    -- The hash that the statistics files gave for it.
    cpid TEXT NOT NULL,
    erased_at BIGINT NOT NULL,
    PRIMARY KEY (kind, number)
);

CREATE INDEX hits_host ON hits (host_id);
