CREATE TABLE notes (
  name     TEXT PRIMARY KEY,
  json     TEXT NOT NULL,
  checksum INTEGER NOT NULL
);

CREATE TABLE curves (
  position INTEGER PRIMARY KEY,
  id       TEXT NOT NULL,
  label    TEXT NOT NULL,
  left_out TEXT NOT NULL,
  checksum INTEGER NOT NULL
);

CREATE TABLE coordinates (
  part  INTEGER PRIMARY KEY,
  bytes BLOB NOT NULL
);

CREATE TABLE batches (
  series   BLOB NOT NULL,
  first    INTEGER NOT NULL,
  count    INTEGER NOT NULL,
  k        INTEGER NOT NULL,
  alpha    REAL NOT NULL,
  d1       REAL NOT NULL,
  d2       REAL NOT NULL,
  q        TEXT NOT NULL,
  move     TEXT NOT NULL,
  kernel   TEXT NOT NULL,
  given_up TEXT NOT NULL,
  modelled INTEGER NOT NULL,
  checksum INTEGER NOT NULL,
  outcomes TEXT NOT NULL,
  UNIQUE (series, first)
);

CREATE INDEX batches_given_up ON batches (given_up) WHERE given_up <> '';

CREATE TABLE models (
  series   BLOB NOT NULL,
  number   INTEGER NOT NULL,
  checksum INTEGER NOT NULL,
  model    BLOB NOT NULL,
  UNIQUE (series, number)
);

CREATE TABLE statuses (
  code   INTEGER PRIMARY KEY,
  status TEXT NOT NULL
);

CREATE VIEW fits AS
SELECT k, alpha, d1, d2, q, move, hex(series) AS series, first + outcome.key AS number, status,
       CASE WHEN code <= 1 THEN json_extract(outcome.value, '$[0]') + 0.0 END AS loglik,
       json_extract(outcome.value, '$[2]') AS sound,
       json_extract(outcome.value, '$[3]') AS iterations,
       coalesce(json_extract(outcome.value, '$[4]'), 0) AS subsample_iterations,
       kernel
FROM batches
CROSS JOIN json_each(outcomes) AS outcome
JOIN statuses ON code = json_extract(outcome.value, '$[1]');
