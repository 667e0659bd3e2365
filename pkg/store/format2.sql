CREATE TABLE points (
  part  INTEGER PRIMARY KEY,
  bytes BLOB NOT NULL
);

-- Fits that a query of batches must not pool with those: of other views and families, or on samples.
CREATE TABLE other_batches (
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
  setting  TEXT NOT NULL,
  view     TEXT NOT NULL,
  family   TEXT NOT NULL,
  sample   TEXT NOT NULL,
  UNIQUE (series, first)
);

CREATE INDEX other_batches_given_up ON other_batches (given_up) WHERE given_up <> '';

CREATE VIEW other_fits AS
SELECT setting, view, family, sample, k, alpha, d1, d2, q, move, hex(series) AS series, first + outcome.key AS number, status,
       CASE WHEN code <= 1 THEN json_extract(outcome.value, '$[0]') + 0.0 END AS loglik,
       json_extract(outcome.value, '$[2]') AS sound,
       json_extract(outcome.value, '$[3]') AS iterations,
       coalesce(json_extract(outcome.value, '$[4]'), 0) AS subsample_iterations,
       kernel
FROM other_batches
CROSS JOIN json_each(outcomes) AS outcome
JOIN statuses ON code = json_extract(outcome.value, '$[1]');
