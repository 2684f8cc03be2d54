/** Columns that end in `_ms` are Unix time in milliseconds. A row of `scheduled` goes once it is judged. */
export const FORMAT = [
  `CREATE TABLE hall_settings (hall INTEGER PRIMARY KEY REFERENCES halls, json TEXT NOT NULL) STRICT;
   CREATE TABLE hall_faults (
     hall INTEGER NOT NULL REFERENCES halls, text TEXT NOT NULL, fix TEXT, times INTEGER NOT NULL,
     since_ms INTEGER NOT NULL, ended_ms INTEGER, PRIMARY KEY (hall, text)
   ) STRICT;
   CREATE TABLE scheduled (
     hall INTEGER NOT NULL REFERENCES halls, start_ms INTEGER NOT NULL, end_ms INTEGER NOT NULL, title TEXT NOT NULL,
     PRIMARY KEY (hall, start_ms)
   ) STRICT;
   CREATE INDEX scheduled_by_end ON scheduled (end_ms);`,
];
