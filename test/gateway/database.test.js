// The database among other programs and users.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import Database from "libsql";
import { openDatabase } from "../../dist/tools/gateway/database.js";
import { root } from "../support/command.js";
import { A, entriesOf, gatewayRig, numbered } from "./support/rig.js";

describe("the gateway's database, among others", () => {
  it("takes readings again after another program has held a write lock", async () => {
    const { database, store, file, stored } = await gatewayRig();
    database.all("PRAGMA busy_timeout = 10");
    const other = new Database(file);
    other.exec("BEGIN IMMEDIATE");
    assert.throws(() => store.setPublished("readings", 1), /locked/);
    assert.throws(() => store.restartLog(A, "5eed01"), /locked/);
    assert.throws(() => store.keep(A, entriesOf(numbered(1)), 0), /locked/);
    other.exec("COMMIT");
    store.keep(A, entriesOf(numbered(2)), 0);
    assert.deepEqual(stored(A), numbered(2));
  });

  for (const [what, change] of [
    ["it is removed", (file) => rmSync(file)],
    ["its folder is removed", (file) => rmSync(dirname(file), { recursive: true })],
    ["its write-ahead log is removed", (file) => rmSync(`${file}-wal`)],
    ["it is replaced", (file) => (copyFileSync(file, `${file}.copy`), renameSync(`${file}.copy`, file))],
  ]) {
    it(`stops the gateway, with nothing more acknowledged, when ${what}`, async () => {
      const rig = await gatewayRig();
      const node = rig.addNode(A, numbered(2));
      await rig.round({ nodes: [A] });
      node.readings.push({ number: 3 });
      node.module.once("connect", () => change(rig.file));
      await assert.rejects(rig.round({ nodes: [A] }), /test\.db(-wal)? was removed or replaced/);
      assert.equal(node.acknowledged, 2);
    });
  }

  it("is refused to a second gateway, until the first has closed it", async () => {
    const { database, file } = await gatewayRig();
    await assert.rejects(openDatabase(file, "write"), /another gateway is using it/);
    await assert.rejects(openDatabase(file, "write"), /another gateway is using it/);
    (await openDatabase(file, "read")).close();
    database.close();
    (await openDatabase(file, "write")).close();
  });

  it("is exported by a user who can only read it, whether the gateway runs or not (slow)", async function () {
    const folder = mkdtempSync(join(tmpdir(), "hm10-service-"));
    // Root may write anything, so it takes the part of the user `nobody`.
    const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
    const run = (...args) =>
      spawnSync(process.execPath, [join(root, "bin/hm10.js"), ...args], { cwd: folder, encoding: "utf8", ...user });
    function asReader(...args) {
      for (const name of readdirSync(folder)) chmodSync(join(folder, name), 0o444);
      chmodSync(folder, 0o555);
      const { stdout, stderr } = run(...args);
      chmodSync(folder, 0o755);
      return stderr || stdout;
    }
    try {
      chmodSync(folder, 0o755);
      if (run("--version").status !== 0) this.skip("no other user can read this checkout");
      const { store, database } = await gatewayRig({ file: join(folder, "hm10.db") });
      store.keep(A, entriesOf(numbered(1)), 0);
      const csv = `node,log,sequence,time,number\n${A},5eed01,1,2027-01-15T08:00:00Z,1\n`;
      assert.equal(asReader("export"), csv);
      database.close();
      assert.deepEqual([readdirSync(folder), asReader("export")], [["hm10.db"], csv]);
      // A gateway may also leave the file in WAL mode, with no working files.
      const plain = new Database(join(folder, "hm10.db"));
      plain.exec("PRAGMA journal_mode = WAL");
      plain.close();
      assert.equal(asReader("export"), csv);
      assert.match(
        asReader("gateway", "--nodes", A, "--port", "none"),
        /cannot open hm10\.db: .*cannot write in .*--db/,
      );
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
