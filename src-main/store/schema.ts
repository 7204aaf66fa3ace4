/** "FlWr", in the file's header. */
export const APPLICATION_ID = 0x466c5772;

/** Entry `n` takes a project from format `n` to `n + 1`. Never change one that was released: add another. */
export const MIGRATIONS: readonly string[] = [
  `
CREATE TABLE project (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  step INTEGER NOT NULL,
  current_run INTEGER REFERENCES runs ON DELETE SET NULL,
  next_run INTEGER NOT NULL,
  view TEXT
) STRICT;

CREATE TABLE contents (key TEXT PRIMARY KEY, data BLOB NOT NULL) STRICT;

CREATE TABLE revisions (
  id INTEGER PRIMARY KEY,
  created_at TEXT NOT NULL,
  description TEXT NOT NULL,
  origins TEXT NOT NULL,
  cell_names TEXT NOT NULL REFERENCES contents,
  constraints TEXT NOT NULL REFERENCES contents
) STRICT;

CREATE TABLE sources (
  revision INTEGER NOT NULL REFERENCES revisions,
  position INTEGER NOT NULL,
  name TEXT NOT NULL,
  content TEXT NOT NULL REFERENCES contents,
  PRIMARY KEY (revision, position)
) STRICT;

CREATE TABLE history (
  step INTEGER PRIMARY KEY,
  label TEXT NOT NULL,
  revision INTEGER NOT NULL REFERENCES revisions,
  constraints TEXT NOT NULL REFERENCES contents
) STRICT;

CREATE TABLE placements (id INTEGER PRIMARY KEY, base INTEGER REFERENCES placements, data BLOB NOT NULL) STRICT;

CREATE TABLE sweeps (
  id INTEGER PRIMARY KEY,
  created_at TEXT NOT NULL,
  revision INTEGER NOT NULL REFERENCES revisions,
  parent INTEGER REFERENCES runs ON DELETE SET NULL,
  execution TEXT NOT NULL,
  owner TEXT
) STRICT;

CREATE TABLE sweep_tasks (
  sweep INTEGER NOT NULL REFERENCES sweeps,
  position INTEGER NOT NULL,
  label TEXT NOT NULL,
  settings TEXT NOT NULL,
  constraints TEXT NOT NULL REFERENCES contents,
  run INTEGER REFERENCES runs ON DELETE SET NULL,
  error TEXT,
  PRIMARY KEY (sweep, position)
) STRICT;

CREATE TABLE runs (
  id INTEGER PRIMARY KEY,
  parent INTEGER REFERENCES runs ON DELETE SET NULL,
  revision INTEGER NOT NULL REFERENCES revisions,
  kind TEXT NOT NULL,
  status TEXT NOT NULL,
  owner TEXT,
  name TEXT NOT NULL DEFAULT '',
  notes TEXT NOT NULL DEFAULT '',
  starred INTEGER NOT NULL DEFAULT 0,
  created_at TEXT NOT NULL,
  version TEXT NOT NULL,
  settings TEXT NOT NULL,
  constraints TEXT NOT NULL REFERENCES contents,
  start_run INTEGER,
  start INTEGER REFERENCES placements,
  placement INTEGER REFERENCES placements,
  metrics TEXT,
  error TEXT,
  routed TEXT,
  report TEXT REFERENCES contents,
  bitstream TEXT REFERENCES contents
) STRICT;
`,
];
