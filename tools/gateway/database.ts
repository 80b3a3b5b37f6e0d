// Opens the gateway's database, for its one writer or for any number of readers.
import type Libsql from "libsql";
import { accessSync, constants, existsSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, UserError } from "../user-error.js";
import { APPLICATION_ID, migrate, SCHEMA, VERSION } from "./schema.js";
import { Database, watchFiles } from "./sqlite.js";

/** How long another program's write may hold ours up. */
const BUSY_MS = 2000;

/** Opens a file with the parameters of SQLite's URLs. */
type Connect = (file: string, parameters: string) => Libsql.Database;

/** To write, it makes the file if there is none. A file of any other kind is left as it is. */
export async function openDatabase(file: string, purpose: "read" | "write"): Promise<Database> {
  const { default: Connection } = await import("libsql").catch((error) => {
    throw new UserError(`SQLite needs the optional package libsql, which did not load: ${messageOf(error)}`);
  });
  const opened: Libsql.Database[] = [];
  // As a URL, no name can be taken for a server's or for memory.
  const connect: Connect = (path, parameters) => {
    opened.push(new Connection(`${pathToFileURL(path)}?${parameters}`));
    return opened.at(-1)!;
  };
  try {
    if (!existsSync(dirname(file))) throw new Error("there is no such folder");
    if (purpose === "read" && !existsSync(file)) throw new Error("there is no such file");
    if (existsSync(file) && statSync(file).isDirectory()) throw new Error("it is a folder");
    return purpose === "read" ? openToRead(realpathSync(file), connect) : openToWrite(file, connect);
  } catch (error) {
    for (const connection of opened) connection.close();
    throw new UserError(`cannot open ${file}: ${messageOf(error).replace(/^ConnectionFailed.*/, "permission denied")}`);
  }
}

function canWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Throws unless the file is a gateway's. Gives whether it is empty instead, if that is allowed. */
function identify(connection: Libsql.Database, mayBeEmpty: boolean): boolean {
  connection.exec(`PRAGMA busy_timeout = ${BUSY_MS}`);
  // Only `exec` reports a file that is no database.
  connection.exec("PRAGMA schema_version");
  const numberOf = (sql: string) => connection.prepare(sql).pluck().all()[0] as number;
  const isOurs = numberOf("PRAGMA application_id") === APPLICATION_ID;
  const isEmpty = mayBeEmpty && !numberOf("SELECT count(*) FROM sqlite_schema");
  if (!isOurs && !isEmpty) throw new Error("it is not a gateway's database");
  const version = numberOf("PRAGMA user_version");
  if (isOurs && version !== VERSION) throw new Error(`its version is ${version}, which needs a newer espruino-hm10`);
  return isEmpty;
}

function openToRead(file: string, connect: Connect): Database {
  // SQLite reads through two working files, which exist while a gateway runs. A user who could not make them, or whose
  // own would lock the gateway out, reads the file as one that nobody changes.
  const isAlone = !existsSync(`${file}-wal`) && !(canWrite(file) && canWrite(dirname(file)));
  const changed = statSync(file).mtimeMs;
  // Not the mode "ro", in which SQLite leaves its working files behind.
  const connection = connect(file, isAlone ? "immutable=1" : "mode=rw");
  identify(connection, false);
  connection.exec("PRAGMA query_only = ON");
  function check(): void {
    if (isAlone && statSync(file).mtimeMs !== changed)
      throw new UserError(`a gateway began to write ${file} while it was being read; try again`);
  }
  return new Database(connection, { check });
}

/** The lock is SQLite's own, on an empty file, so the operating system lifts it however the gateway ends. */
function takeLock(file: string, connect: Connect): () => void {
  const lock = connect(file, "mode=rwc");
  try {
    lock.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
  } catch (error) {
    throw (error as { code?: string }).code === "SQLITE_BUSY" ? new Error("another gateway is using it") : error;
  }
  const check = watchFiles([file]);
  return () => {
    try {
      // A file that has taken its name is another gateway's lock.
      check();
      rmSync(file);
    } catch {
      // An empty file that stays does no harm.
    }
    lock.close();
  };
}

function openToWrite(given: string, connect: Connect): Database {
  const barred = [given, dirname(resolve(given))].find((path) => existsSync(path) && !canWrite(path));
  if (barred) throw new Error(`this user cannot write in ${barred}; name another file with --db`);
  const connection = connect(given, "mode=rwc");
  const file = realpathSync(given);
  identify(connection, true);
  const release = takeLock(`${file}-lock`, connect);
  try {
    // Readers then hold no write up, and each commit waits for the disk; `fullfsync` makes that true on macOS.
    connection.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
    if (identify(connection, true)) connection.exec(`BEGIN; ${SCHEMA} COMMIT`);
    const check = watchFiles([file, `${file}-wal`, `${file}-lock`]);
    const database = new Database(connection, { check, release });
    migrate(database);
    return database;
  } catch (error) {
    release();
    throw error;
  }
}
