import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import Papa from "papaparse";
import { toCsv } from "../../dist/tools/gateway/csv.js";
import { openDatabase } from "../../dist/tools/gateway/database.js";
import { Store } from "../../dist/tools/gateway/store.js";
import { range } from "../sensor/support/rig.js";
import { folderWith, hm10 } from "../support/command.js";
import { A, B, entriesOf, gatewayRig, numbered } from "./support/rig.js";

function folderWithDatabase(sql) {
  const folder = folderWith();
  new Database(join(folder, "hm10.db")).exec(sql);
  return folder;
}

describe("hm10 export", () => {
  it("gives a column for each value, in which text stays text", async () => {
    const { store } = await gatewayRig();
    store.keep(
      A,
      entriesOf([
        { "=name": "=1+1", time: -5, note: 'a,"b"\nc' },
        { "values.time": [1], constructor: false },
      ]),
      0,
    );
    store.keep(
      B,
      [
        { log: "@x", sequence: 4, dropped: 4 },
        { log: "@x", sequence: 5, time: null, values: {} },
      ],
      0,
    );
    assert.deepEqual([...toCsv(store)].join("").split(/\n(?!c)/), [
      `node,log,sequence,time,"'=name",values.time,note,values.values.time,constructor`,
      `${A},5eed01,1,2027-01-15T08:00:00Z,"'=1+1",-5,"a,""b""\nc",,`,
      `${A},5eed01,2,2027-01-15T08:00:00Z,,,,[1],false`,
      `${B},"'@x",5,,,,,,`,
      "",
    ]);
  });

  it("gives what was stored when it began, while a gateway goes on writing", async () => {
    const { store } = await gatewayRig();
    store.keep(A, entriesOf(numbered(1200)), 0);
    const pieces = toCsv(store);
    pieces.next();
    store.keep(B, entriesOf([{ late: 1 }]), 0);
    const rows = [...pieces].join("").trimEnd().split("\n");
    assert.deepEqual(
      rows.map((row) => ({ number: Number(row.split(",").at(-1)) })),
      numbered(1200),
    );
  });

  it("keeps the column of a name that has expired, and gathers names beyond 256 in one column", async () => {
    const { store } = await gatewayRig();
    const junk = range(1, 300).map((number) => ({ [`junk${number}`]: number }));
    store.keep(A, entriesOf([{ typo: 1 }, ...junk, { "other values": 2, late: 3 }]), 0);
    const { data, meta } = Papa.parse([...toCsv(store)].join(""), { header: true, skipEmptyLines: true });
    assert.equal(meta.fields.length, 4 + 256 + 1);
    const others = meta.fields.at(-1);
    const valuesOf = (row) => ({
      ...Object.fromEntries(meta.fields.slice(4, -1).flatMap((name) => (row[name] ? [[name, Number(row[name])]] : []))),
      ...JSON.parse(row[others] || "{}"),
    });
    assert.deepEqual(data.map(valuesOf), [{ typo: 1 }, ...junk, { "other values": 2, late: 3 }]);
    assert.deepEqual([data[0].typo, data.at(-1).late], ["1", "3"]);
  });

  it("prints a database of version 1, and leaves no file behind", async () => {
    const folder = folderWithDatabase(readFileSync(new URL("fixtures/database-1.sql", import.meta.url), "utf8"));
    const { status, stdout } = await hm10(["export"], folder);
    assert.equal(stdout, `node,log,sequence,time,number\n${A},5eed01,3,2027-01-15T08:00:00Z,3\n`);
    assert.deepEqual([status, readdirSync(folder)], [0, ["hm10.db"]]);
    writeFileSync(join(folder, "hm10.json"), "{}");
    assert.equal((await hm10(["export", "--config", join(folder, "hm10.json")])).stdout, stdout);
  });
});

describe("the gateway's database", () => {
  it("of version 1 is carried on", async () => {
    const folder = folderWithDatabase(readFileSync(new URL("fixtures/database-1.sql", import.meta.url), "utf8"));
    const rig = await gatewayRig({ file: join(folder, "hm10.db") });
    assert.deepEqual(
      rig.store
        .visitedNodes()
        .map((node) => rig.store.node(node))
        .map(({ name, dropped, health }) => [name, dropped, health]),
      [["Shed", 2, { erases: 1 }]],
    );
    rig.addNode(A, numbered(4));
    await rig.round({ nodes: [A] });
    assert.deepEqual(rig.stored(A), numbered(4).slice(2));
  });

  it("of version 1 keeps every row and column when its old names expire, however often it is opened", async () => {
    const value = (time) => ({ type: "number", value: 3, time });
    const latest = JSON.stringify({
      time: 1_800_000_000,
      values: { typo: value(1_700_000_000), number: value(1_800_000_000) },
    });
    const folder = folderWithDatabase(`${readFileSync(new URL("fixtures/database-1.sql", import.meta.url), "utf8")}
      UPDATE nodes SET latest = '${latest}', present = '${latest}'`);
    const contents = async (purpose) => {
      const database = await openDatabase(join(folder, "hm10.db"), purpose);
      const store = new Store(database);
      const tables = ["readings", "gaps", "health", "logs", "gateway"].map((name) =>
        database.all(`SELECT * FROM ${name}`),
      );
      const kept = [tables, [...toCsv(store)], database.all("PRAGMA user_version")];
      const news = purpose === "write" && [Object.keys(store.node(A).present.values), store.announced(A)];
      database.close();
      return { kept, news };
    };
    const { kept } = await contents("read");
    const announced = ["typo", "number"].flatMap((name) => [`sensor/value_${name}`, `binary_sensor/value_${name}`]);
    for (let time = 0; time < 2; time++)
      assert.deepEqual(await contents("write"), { kept, news: [["number"], announced] });
  });

  for (const [what, folder, message] of [
    ["another program's", () => folderWithDatabase("CREATE TABLE notes (text)"), /not a gateway's database/],
    [
      "a later version",
      () => folderWithDatabase("PRAGMA application_id = 0x484d3130; PRAGMA user_version = 2"),
      /version is 2/,
    ],
    ["a text file", () => folderWith({ "hm10.db": "node,log,sequence\n".repeat(20) }), /not a database/],
  ]) {
    it(`is refused and left alone if it is ${what}`, async () => {
      const file = join(folder(), "hm10.db");
      const before = readFileSync(file);
      await assert.rejects(openDatabase(file, "write"), message);
      assert.deepEqual(readFileSync(file), before);
    });
  }

  it("is not made by a reader", async () => {
    const file = join(folderWith(), "hm10.db");
    await assert.rejects(openDatabase(file, "read"), /no such file/);
    assert.ok(!existsSync(file));
  });
});
