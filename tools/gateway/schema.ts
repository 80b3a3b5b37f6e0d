// The database's format, which docs/gateway.md describes.
import { type Latest, type LatestValue, parseLatest, prune } from "./latest.js";
import type { Database } from "./sqlite.js";
import { keyOf } from "./topics.js";

/** "HM10" in ASCII. */
export const APPLICATION_ID = 0x484d3130;
export const VERSION = 1;

// AUTOINCREMENT, because an id that is used again after a user has deleted rows would count as published.
export const SCHEMA = `
CREATE TABLE readings (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  node TEXT NOT NULL,
  log TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  time INTEGER,
  age INTEGER,
  received INTEGER NOT NULL,
  data TEXT NOT NULL,
  UNIQUE (node, log, sequence)
);
CREATE INDEX readings_by_time ON readings (time);
CREATE TABLE gaps (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  node TEXT NOT NULL,
  log TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  count INTEGER NOT NULL,
  cause TEXT NOT NULL,
  received INTEGER NOT NULL,
  UNIQUE (node, log, sequence)
);
CREATE TABLE health (id INTEGER PRIMARY KEY, node TEXT NOT NULL, received INTEGER NOT NULL, data TEXT NOT NULL);
CREATE INDEX health_by_node ON health (node);
CREATE TABLE nodes (node TEXT PRIMARY KEY, name TEXT, visited INTEGER, latest TEXT, present TEXT);
CREATE TABLE logs (
  node TEXT NOT NULL,
  log TEXT NOT NULL,
  kept INTEGER NOT NULL,
  restores INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (node, log)
);
CREATE TABLE gateway (id TEXT NOT NULL, published_readings INTEGER NOT NULL, published_gaps INTEGER NOT NULL);
INSERT INTO gateway VALUES (lower(hex(randomblob(4))), 0, 0);
PRAGMA application_id = ${APPLICATION_ID};
PRAGMA user_version = ${VERSION};`;

/** A file of version 1 may lack these. A gateway that does not know them can still use the file, so the version stays. */
const ADDED_TABLES = [
  "names (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE)",
  "announced (node TEXT PRIMARY KEY, entities TEXT NOT NULL)",
  "devices (node TEXT PRIMARY KEY, data TEXT NOT NULL)",
];

/** As JSON, because a name may hold characters that SQLite's text cannot. */
export function addName(database: Database, name: string): void {
  database.run("INSERT INTO names (name) VALUES (?) ON CONFLICT DO NOTHING", JSON.stringify(name));
}

/** A value that has no `missed` has been missing since its own time. */
function withExpiry(latest: Latest): Latest {
  const { time, values } = latest;
  const missedOf = (value: LatestValue) => (time && value.time ? Math.max(time - value.time, 0) : 0) || undefined;
  const kept = new Map(Object.entries(values).map(([name, value]) => [name, { missed: missedOf(value), ...value }]));
  prune(kept);
  return { ...latest, values: Object.fromEntries(kept) };
}

/** Adds the tables that a file lacks, and takes over what a gateway without them has written. It is safe to repeat. */
export function migrate(database: Database): void {
  database.transaction(() => {
    for (const table of ADDED_TABLES) database.run(`CREATE TABLE IF NOT EXISTS ${table}`);
    type Row = { node: string; latest: string | null; present: string | null };
    for (const row of database.all<Row>("SELECT node, latest, present FROM nodes ORDER BY rowid")) {
      const [latest, present] = [row.latest, row.present].map(parseLatest);
      for (const name of Object.keys(latest.values)) addName(database, name);
      // Such a gateway may have announced a value as either kind of sensor.
      const entities = Object.keys(present.values).flatMap((name) =>
        ["sensor", "binary_sensor"].map((component) => `${component}/value_${keyOf(name)}`),
      );
      database.run("INSERT INTO announced VALUES (?, ?) ON CONFLICT DO NOTHING", row.node, JSON.stringify(entities));
      const [newLatest, newPresent] = [latest, present].map((each) => JSON.stringify(withExpiry(each)));
      const sql = "UPDATE nodes SET latest = ?, present = ? WHERE node = ?";
      database.run(sql, row.latest && newLatest, row.present && newPresent, row.node);
    }
  });
}
