-- Every number that a team has had. SQLite would give that of a deleted team to the next one.
CREATE TABLE team_numbers (number BIGINT PRIMARY KEY);
INSERT INTO team_numbers SELECT id FROM teams;
