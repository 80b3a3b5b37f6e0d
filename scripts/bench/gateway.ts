// The gateway's figures, which docs/figures.md gives. They use the rigs of its tests, so they need a checkout.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase } from "../../tools/gateway/database.js";
import { MOST_VALUES } from "../../tools/gateway/latest.js";
import { Store } from "../../tools/gateway/store.js";
import { packageRoot } from "../../tools/paths.js";
import { loadRig } from "./builds.js";
import { type Case, type Measured, rounded } from "./figure.js";
import { homeCases } from "./home.js";

const NODES = 100;
const VISITS = 21;
const READINGS_A_VISIT = 100;
/** What two runs of the same thing may differ by on a busy computer. */
const NOISE = 1.25;
/** The same for every size. Node itself grows to about 100 in the first seconds of such work. */
const EXPORT_MB = 128;
const REPORT_MEMORY = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

const median = (values: number[]) => values.sort((one, other) => one - other)[values.length >> 1];

async function inFolder(work: (folder: string) => Promise<Measured[]>): Promise<Measured[]> {
  const folder = mkdtempSync(join(tmpdir(), "hm10-bench-"));
  return work(folder).finally(() => rmSync(folder, { recursive: true }));
}

/** Runs the command. Gives how long it took, its peak memory, how many lines it printed, and the first of them. */
async function measureCommand(...args: string[]) {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_MEMORY, join(packageRoot, "bin/hm10.js"), ...args]);
  let [lines, beginning, errors] = [0, "", ""];
  child.stdout.setEncoding("utf8").on("data", (text: string) => {
    lines += text.split("\n").length - 1;
    if (beginning.length < 100_000) beginning += text;
  });
  child.stderr.on("data", (text) => (errors += text));
  const [status] = await once(child, "close");
  if (status) throw new Error(errors);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Math.round(Number(errors) / 1024),
    lines,
    beginning,
  };
}

async function manyNodes(folder: string): Promise<Measured[]> {
  const { addBroker, eventually, findProgram } = await loadRig("gateway/support/broker.js");
  const broker = findProgram("mosquitto") && (await (await addBroker()).start());
  if (!broker) console.log("gateway: mosquitto is not installed, so nothing is published");
  try {
    const file = join(folder, "nodes.db");
    const flags = ["--sim", `${NODES}`, "--once", "--db", file, ...(broker ? ["--mqtt", broker.url] : [])];
    const { seconds, beginning } = await measureCommand("gateway", ...flags);
    const visits = [...beginning.matchAll(/(\d+) readings in (\S+) s/g)];
    const sumOf = (group: number) => visits.reduce((sum, visit) => sum + Number(visit[group]), 0);
    const stored = (await measureCommand("export", "--db", file)).lines - 1;
    if (visits.length !== NODES || stored !== sumOf(1)) throw new Error(`${stored} readings are stored:\n${beginning}`);
    if (broker) await eventually(() => broker.on(/reading$/).length === stored);
    return [
      [{ name: `${NODES} nodes: stored${broker ? " and published" : ""}`, unit: "readings" }, stored],
      [{ name: `${NODES} nodes: the round, on the simulated clock`, unit: "s" }, Math.round(sumOf(2))],
      [{ name: `${NODES} nodes: the whole command, with the simulation`, unit: "s" }, rounded(seconds)],
    ];
  } finally {
    await broker?.close();
  }
}

/** Makes a database in which 100 nodes have each logged a reading a minute. */
async function fill(file: string, readings: number): Promise<void> {
  const database = await openDatabase(file, "write");
  database.run(
    `WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${readings - 2})
     INSERT INTO readings (node, log, sequence, time, received, data)
     SELECT printf('a4:d5:78:00:00:%02x', n % ${NODES}), '01d106', n / ${NODES} + 1, time, time,
       printf('{"temperature":%.1f}', 15 + n % 97 / 10.0)
     FROM (SELECT n, 1700000000 + n / ${NODES} * 60 AS time FROM numbers)`,
  );
  // The last one through the store, which records the value's name.
  new Store(database).keep(
    "a4:d5:78:00:00:ff",
    [{ log: "01d106", sequence: 1, time: null, values: { temperature: 1 } }],
    0,
  );
  database.all("PRAGMA wal_checkpoint(TRUNCATE)");
  database.close();
}

/** Gives a function that makes one more visit, and gives the computer's time from its link to its end. */
async function visitorOf(file: string): Promise<() => Promise<number>> {
  const { A, gatewayRig, numbered } = await loadRig("gateway/support/rig.js");
  const rig = await gatewayRig({ file });
  const node = rig.addNode(A, []);
  return async () => {
    let start = NaN;
    node.readings.push(...numbered(READINGS_A_VISIT));
    node.module.once("connect", () => (start = performance.now()));
    await rig.round({ nodes: [A] });
    if (node.acknowledged !== node.readings.length) throw new Error("a visit left readings behind");
    return performance.now() - start;
  };
}

/** Compares a database with one of a tenth its size. */
async function growth(folder: string, readings: number): Promise<Measured[]> {
  const sides = [];
  for (const size of [readings / 10, readings]) {
    const file = join(folder, `${size}.db`);
    await fill(file, size);
    const exported = await measureCommand("export", "--db", file);
    if (exported.lines !== size + 1) throw new Error(`${size} readings gave ${exported.lines} lines`);
    sides.push({ size, exported, bytes: statSync(file).size, visit: await visitorOf(file), times: [] as number[] });
  }
  // They alternate, so that both meet the same load.
  for (let round = 0; round < VISITS; round++) for (const { visit, times } of sides) times.push(await visit());

  const [small, large] = sides;
  const titleOf = (size: number) => `${size.toLocaleString("en")} readings`;
  const against = `${titleOf(readings)} against a tenth`;
  return [
    ...sides.flatMap(({ size, exported, bytes, times }): Measured[] => [
      [{ name: `${titleOf(size)}: the file`, unit: "MB" }, Math.round(bytes / 2 ** 20)],
      [{ name: `${titleOf(size)}: a visit`, unit: "ms" }, rounded(median(times))],
      [{ name: `${titleOf(size)}: export`, unit: "s" }, rounded(exported.seconds)],
      [{ name: `${titleOf(size)}: export's peak memory`, unit: "MB", reach: EXPORT_MB }, exported.megabytes],
    ]),
    [{ name: `${against}: a visit`, unit: "times", reach: NOISE }, rounded(median(large.times) / median(small.times))],
  ];
}

/** Makes a database with one node, which has made up so many names. */
async function fillWithNames(file: string, count: number): Promise<void> {
  const database = await openDatabase(file, "write");
  const names = Array.from({ length: count }, (_, index) => `name${index}`);
  const readingOf = (name: string, index: number) => ({
    log: "01d106",
    sequence: index + 1,
    time: 1.7e9 + index,
    values: { [name]: 1 },
  });
  new Store(database).keep("a4:d5:78:00:00:01", names.map(readingOf), 1.8e9);
  database.close();
}

/** A node keeps only so many values, so the comparison is with one that has just reached that limit. */
async function manyNames(folder: string, count: number): Promise<Measured[]> {
  const [file, fewer] = [join(folder, "many.db"), join(folder, "fewer.db")];
  await fillWithNames(file, count);
  await fillWithNames(fewer, MOST_VALUES);
  const exported = await measureCommand("export", "--db", file);
  if (exported.lines !== count + 1) throw new Error(`${count} readings gave ${exported.lines} lines`);
  const visitors = [await visitorOf(file), await visitorOf(fewer)];
  const times: number[][] = [[], []];
  for (let round = 0; round < VISITS; round++) for (const side of [0, 1]) times[side].push(await visitors[side]());
  const title = `${count.toLocaleString("en")} names`;
  return [
    [{ name: `${title}: export's peak memory`, unit: "MB", reach: EXPORT_MB }, exported.megabytes],
    [
      { name: `${title} against ${MOST_VALUES}: a visit`, unit: "times", reach: NOISE },
      rounded(median(times[0]) / median(times[1])),
    ],
  ];
}

export const gatewayCases: Case[] = [
  { name: `${NODES} nodes`, run: () => inFolder(manyNodes) },
  { name: "a million readings", run: () => inFolder((folder) => growth(folder, 1e6)) },
  { name: "10,000 names", run: () => inFolder((folder) => manyNames(folder, 10_000)) },
  ...homeCases,
];

export const largeGatewayCases: Case[] = [
  { name: "ten million readings", run: () => inFolder((folder) => growth(folder, 1e7)) },
];
