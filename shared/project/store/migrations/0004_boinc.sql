-- The accounts of volunteers who use the stock BOINC client.
CREATE TABLE boinc_accounts (
    volunteer_id BIGINT PRIMARY KEY REFERENCES volunteers (id),
    email TEXT NOT NULL UNIQUE,
    -- How the account's key follows from its password: the function, its cost and the salt.
    derivation TEXT NOT NULL,
    -- The SHA-256 of that key. Neither the key nor the password is stored.
    key_digest BYTEA NOT NULL UNIQUE,
    cross_project_id TEXT NOT NULL
);

CREATE TABLE boinc_hosts (
    host_id BIGINT PRIMARY KEY REFERENCES hosts (id),
    -- The client's count of its requests, which goes back if its folder was copied.
    sequence BIGINT NOT NULL,
    -- The rest is by the host's own word.
    cpid TEXT NOT NULL,
    vendor TEXT NOT NULL,
    model TEXT NOT NULL,
    os_name TEXT NOT NULL,
    os_version TEXT NOT NULL,
    cores BIGINT NOT NULL,
    flops DOUBLE PRECISION NOT NULL,
    iops DOUBLE PRECISION NOT NULL,
    memory DOUBLE PRECISION NOT NULL
);

-- Every version of the application. The highest of a platform is the one on offer.
CREATE TABLE boinc_apps (
    platform TEXT NOT NULL,
    version BIGINT NOT NULL,
    file_name TEXT NOT NULL UNIQUE,
    bytes BIGINT NOT NULL,
    md5 TEXT NOT NULL,
    signature TEXT NOT NULL,
    body BYTEA NOT NULL,
    PRIMARY KEY (platform, version)
);

-- A unit in the hands of a stock client, until the client reports it.
CREATE TABLE boinc_tasks (
    name TEXT PRIMARY KEY,
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    unit_id BIGINT NOT NULL,
    -- An upload carries no account key, only this.
    token TEXT NOT NULL,
    uploaded BIGINT NOT NULL,
    deadline BIGINT NOT NULL,
    -- The signed unit, whose checksum the client was told. It is emptied by the upload.
    input BYTEA NOT NULL
);
CREATE INDEX boinc_tasks_host ON boinc_tasks (host_id);
CREATE INDEX boinc_tasks_deadline ON boinc_tasks (deadline);

-- A unit that was written as a file. A BOINC server asks about results that come after the unit
-- is done, so this outlives the unit's own contents.
CREATE TABLE exported_units (
    unit_id BIGINT PRIMARY KEY,
    host_id BIGINT NOT NULL REFERENCES hosts (id),
    -- The name of its latest job.
    job TEXT NOT NULL,
    deadline BIGINT NOT NULL,
    signed BYTEA NOT NULL
);
CREATE INDEX exported_units_deadline ON exported_units (deadline);
