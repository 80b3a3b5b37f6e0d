// One open SQLite file.
import type Libsql from "libsql";
import { statSync } from "node:fs";
import { UserError } from "../user-error.js";

type Parameter = string | number | null;

/** What must hold for as long as the file is open. */
export interface Guard {
  /** Throws if it no longer does. */
  check(): void;
  /** Only a writer has something to release. */
  release?(): void;
}

/** Gives a check that each name still leads to the file that it leads to now. */
export function watchFiles(files: string[]): Guard["check"] {
  const identityOf = (file: string) => statSync(file, { bigint: true, throwIfNoEntry: false })?.ino;
  const identities = files.map(identityOf);
  return () => {
    const lost = files.find((file, index) => identityOf(file) !== identities[index]);
    if (lost) throw new UserError(`${lost} was removed or replaced while the gateway was using it`);
  };
}

/** For a write that matters only after a restart, and whose failure must not hold anything up. */
export function tryToRecord(write: () => void): void {
  try {
    write();
  } catch {
    // The visits report what is wrong with the database.
  }
}

export class Database {
  private readonly statements = new Map<string, Libsql.Statement>();

  constructor(
    private readonly connection: Libsql.Database,
    private readonly guard?: Guard,
  ) {}

  /** There is no call for one row: after `all`, the package's `get` answers with the parameters of that call. */
  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.prepare(sql).all(parameters) as Row[];
  }

  /**
   * Always in a transaction, so that it is BEGIN that meets another program's lock. The package never resets a prepared
   * statement that has met one, and no later transaction could then commit.
   */
  run(sql: string, ...parameters: Parameter[]): void {
    this.transaction(() => this.prepare(sql).run(parameters));
  }

  hasTable(name: string): boolean {
    return this.all("SELECT 1 FROM sqlite_schema WHERE name = ?", name).length > 0;
  }

  /** When it returns, all that `work` wrote is on disk. Inside another transaction, it is part of that one. */
  transaction(work: () => void): void {
    if (this.connection.inTransaction) return work();
    this.check();
    this.connection.exec("BEGIN IMMEDIATE");
    try {
      work();
      this.connection.exec("COMMIT");
    } finally {
      // After some failures, such as a full disk, SQLite has rolled back by itself.
      if (this.connection.inTransaction) this.connection.exec("ROLLBACK");
    }
    // SQLite goes on writing to a file that has lost its name, and reports success.
    this.check();
  }

  /** Throws if the file is no longer the one that was opened. */
  check(): void {
    this.guard?.check();
  }

  close(): void {
    if (this.guard?.release) this.foldLog();
    this.connection.close();
    this.guard?.release?.();
  }

  /** Leaves one plain file, which any program can read without the right to write beside it. */
  private foldLog(): void {
    try {
      // First, since a log that stayed would be taken for that of a backup which was put in the file's place.
      this.connection.exec("PRAGMA wal_checkpoint(TRUNCATE)");
      this.check();
      this.connection.exec("PRAGMA journal_mode = DELETE");
    } catch {
      // The disk is full, the file is gone, or another program has it open. The write-ahead log keeps what it has.
    }
  }

  private prepare(sql: string): Libsql.Statement {
    if (!this.statements.has(sql)) this.statements.set(sql, this.connection.prepare(sql));
    return this.statements.get(sql)!;
  }
}
