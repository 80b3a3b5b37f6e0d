// What the gateway writes to its database, and reads back.
import type { Entry } from "../../client/visit.js";
import type { Health } from "../../src/protocol/reader.js";
import { type Device, Devices } from "./devices.js";
import { type Latest, parseLatest, withReadings } from "./latest.js";
import { addName } from "./schema.js";
import type { Database } from "./sqlite.js";

export type Table = "readings" | "gaps";
export type StoredHealth = Health & { erases?: number };

/** An entry in the collector's JSON, and its row. */
export interface Outgoing {
  id: number;
  entry: Entry & { node: string };
}

export interface NodeState {
  node: string;
  /** The name that its module advertises. */
  name: string | null;
  /** The end of the last visit that fetched everything. */
  visited: number;
  /** Its values as they were then, so never those of a backlog that is half fetched. */
  present: Latest;
  health: StoredHealth;
  dropped: number;
  device: Device;
}

interface VisitReport {
  name?: string;
  health?: Health;
  /** Only a node with a log has any. */
  erases?: number;
  /** The node has nothing more. */
  complete: boolean;
}

interface Row {
  id: number;
  node: string;
  log: string;
  sequence: number;
}

interface ReadingRow extends Row {
  time: number | null;
  age: number | null;
  data: string;
}

interface GapRow extends Row {
  count: number;
  cause: "dropped" | "taken";
}

export class Store {
  readonly devices: Devices;

  constructor(private readonly database: Database) {
    this.devices = new Devices(database);
  }

  /** Tells this gateway from others on the same broker. */
  get id(): string {
    return this.database.all<{ id: string }>("SELECT id FROM gateway")[0].id;
  }

  /** Throws if the file is no longer the one that was opened. */
  check(): void {
    this.database.check();
  }

  /** The last sequence number of this log that is stored, or 0. */
  recall(node: string, log: string): number {
    return this.logOf(node, log).kept;
  }

  /** The node was put back to an older state, and uses numbers again. They are stored under a new name of the log. */
  restartLog(node: string, log: string): void {
    this.database.run("UPDATE logs SET kept = 0, restores = restores + 1 WHERE node = ? AND log = ?", node, log);
  }

  /** Stores all of them or none. */
  keep(node: string, entries: Entry[], now: number): void {
    const { database } = this;
    database.transaction(() => {
      const [known] = database.all<{ latest: string | null }>("SELECT latest FROM nodes WHERE node = ?", node);
      const latest = parseLatest(known?.latest);
      for (const entry of entries) this.insert(node, entry, now);
      const readings = entries.filter((entry) => "values" in entry);
      for (const name of new Set(readings.flatMap(({ values }) => Object.keys(values))))
        if (!Object.hasOwn(latest.values, name)) addName(database, name);
      this.setOnNode(node, "latest", JSON.stringify(withReadings(latest, readings, now)));
    });
  }

  /** Health is stored when it has changed. What a visit did not report stays as it was. */
  endVisit(node: string, report: VisitReport, now: number): void {
    const { database } = this;
    database.transaction(() => {
      const earlier = this.healthOf(node);
      const data = JSON.stringify({ ...(report.health ?? earlier), wakeSeconds: undefined, erases: report.erases });
      if (data !== JSON.stringify(earlier))
        database.run("INSERT INTO health (node, received, data) VALUES (?, ?, ?)", node, now, data);
      if (report.name) this.setOnNode(node, "name", report.name);
      if (!report.complete) return;
      this.setOnNode(node, "visited", now);
      database.run("UPDATE nodes SET present = latest WHERE node = ?", node);
    });
  }

  /** Every node that has had a complete visit. */
  visitedNodes(): string[] {
    return this.database
      .all<{ node: string }>("SELECT node FROM nodes WHERE visited IS NOT NULL")
      .map((row) => row.node);
  }

  /** Nothing until the node has had a complete visit. */
  node(node: string): NodeState | undefined {
    const [row] = this.database.all<Omit<NodeState, "present" | "health" | "device"> & { present: string | null }>(
      `SELECT node, name, visited, present,
         (SELECT total(count) FROM gaps WHERE gaps.node = nodes.node AND cause = 'dropped') AS dropped
       FROM nodes WHERE node = ? AND visited IS NOT NULL`,
      node,
    );
    return (
      row && { ...row, present: parseLatest(row.present), health: this.healthOf(node), device: this.devices.get(node) }
    );
  }

  /** The names of the values that the nodes log at present. */
  currentNames(): string[] {
    const rows = this.database.all<{ latest: string | null }>("SELECT latest FROM nodes ORDER BY rowid");
    return rows.flatMap(({ latest }) => Object.keys(parseLatest(latest).values));
  }

  /** The first names that were ever stored. A file that has no such table still counts them all as current. */
  firstNames(limit: number): string[] {
    if (!this.database.hasTable("names")) return [];
    const rows = this.database.all<{ name: string }>("SELECT name FROM names ORDER BY id LIMIT ?", limit);
    return rows.map(({ name }) => JSON.parse(name));
  }

  /** The node's entities that Home Assistant may know of. */
  announced(node: string): string[] {
    const [row] = this.database.all<{ entities: string }>("SELECT entities FROM announced WHERE node = ?", node);
    return JSON.parse(row?.entities ?? "[]");
  }

  setAnnounced(node: string, entities: string[]): void {
    this.database.run("REPLACE INTO announced VALUES (?, ?)", node, JSON.stringify(entities));
  }

  /** The id of the newest row, or 0. */
  newest(table: Table): number {
    return this.database.all<{ id: number | null }>(`SELECT max(id) AS id FROM ${table}`)[0].id ?? 0;
  }

  /** The rows that follow an id, in the order in which they were stored. */
  following(table: Table, id: number, limit: number): Outgoing[] {
    const sql = `SELECT * FROM ${table} WHERE id > ? ORDER BY id LIMIT ?`;
    return this.database.all<ReadingRow | GapRow>(sql, id, limit).map((row) => {
      const details =
        "data" in row
          ? { time: row.time, values: JSON.parse(row.data), age: row.age ?? undefined }
          : { [row.cause]: row.count };
      return { id: row.id, entry: { node: row.node, log: row.log, sequence: row.sequence, ...details } } as Outgoing;
    });
  }

  /** The id of the last row that the broker has confirmed. */
  published(table: Table): number {
    return this.database.all<{ id: number }>(`SELECT published_${table} AS id FROM gateway`)[0].id;
  }

  setPublished(table: Table, id: number): void {
    this.database.run(`UPDATE gateway SET published_${table} = ?`, id);
  }

  private insert(node: string, entry: Entry, now: number): void {
    const { database } = this;
    const { restores } = this.logOf(node, entry.log);
    const key = [node, restores ? `${entry.log}+${restores}` : entry.log, entry.sequence, now];
    if ("values" in entry) {
      database.run(
        `INSERT INTO readings (node, log, sequence, received, time, age, data) VALUES (?, ?, ?, ?, ?, ?, ?)
         ON CONFLICT DO NOTHING`,
        ...[...key, entry.time, entry.age ?? null, JSON.stringify(entry.values)],
      );
    } else {
      database.run(
        `INSERT INTO gaps (node, log, sequence, received, count, cause) VALUES (?, ?, ?, ?, ?, ?)
         ON CONFLICT DO NOTHING`,
        ...[...key, ...("dropped" in entry ? [entry.dropped, "dropped"] : [entry.taken, "taken"])],
      );
    }
    database.run(
      "INSERT INTO logs (node, log, kept) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET kept = excluded.kept",
      ...[node, entry.log, entry.sequence],
    );
  }

  private logOf(node: string, log: string): { kept: number; restores: number } {
    const sql = "SELECT kept, restores FROM logs WHERE node = ? AND log = ?";
    return this.database.all<{ kept: number; restores: number }>(sql, node, log)[0] ?? { kept: 0, restores: 0 };
  }

  private healthOf(node: string): StoredHealth {
    const sql = "SELECT data FROM health WHERE node = ? ORDER BY id DESC LIMIT 1";
    return JSON.parse(this.database.all<{ data: string }>(sql, node)[0]?.data ?? "{}") as StoredHealth;
  }

  private setOnNode(node: string, column: "name" | "visited" | "latest", value: string | number): void {
    const sql = `INSERT INTO nodes (node, ${column}) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET ${column} = ?2`;
    this.database.run(sql, node, value);
  }
}
