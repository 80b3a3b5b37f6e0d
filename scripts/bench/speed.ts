// What the driver's work costs a chip: CPU, pace, and memory that it does not give back.
import assert from "node:assert/strict";
import { Random } from "../../tools/sim/core/random.js";
import { type App, appOf } from "./builds.js";
import { BUTTON, checkHealth, type ChipBench, link, onBoth, press, start, waitFor, waitForQuiet } from "./chips.js";
import { type Case, type Measured, rounded } from "./figure.js";
import { fillLog, visit } from "./nodes.js";
import { type Target, TARGETS } from "./targets.js";

const TEXT = "temperature=21.5 ok\n";

/** Code that runs `action` at each press of the button. */
export const onPress = (action: string): string =>
  `setWatch(() => { ${action}; }, ${BUTTON}, { repeat: true, edge: "rising" });`;

/** Writes a text in packets at a mean pace. The jitter keeps two such streams from staying in phase. */
export function stream({ simulation }: ChipBench, text: string, rate: number, write: (packet: string) => void): void {
  const random = new Random(text.charCodeAt(0));
  const packetMs = (1000 * 20) / rate;
  for (let index = 0; 20 * index < text.length; index++) {
    simulation.after((index + random.next() / 2) * packetMs, () => write(text.slice(20 * index, 20 * index + 20)));
  }
}

async function started(app: App): Promise<ChipBench> {
  const bench = await start(app);
  waitForQuiet(bench);
  return bench;
}

async function receive(target: Target, app: App): Promise<Measured[]> {
  const bench = await started(app);
  const { simulation, board, phone } = bench;
  const text = TEXT.repeat(160);
  link(bench);
  phone.rate = 2100;
  stream(bench, text, 950, (packet) => phone.write(packet));
  // The figure is that of a lasting stream, whose batches have lengthened after its first second.
  simulation.run(1200);
  board.resetUsage();
  simulation.run(2000);
  const { cpuShare } = board.usage;
  waitForQuiet(bench);
  press(bench);
  const [, count] = waitFor(bench, "the count", () => /^count (\d+)$/m.exec(board.output));
  // A saving that came from dropping bytes would be none.
  if (cpuShare < 0.95) assert.equal(Number(count), text.length, `only ${count} of ${text.length} bytes arrived`);
  return [[target, rounded(100 * cpuShare)]];
}

const counting = (source: string) =>
  `let count = 0;\n${source}.on("data", (data) => { count += data.length; });\n${onPress('print("count", count)')}`;

export const receiveCases: Case[] = [
  { name: "no state pin", run: () => receive(TARGETS.receiving, appOf("pico", [], counting("radio"))) },
  {
    name: "state pin",
    run: () => receive(TARGETS.receiving, appOf("pico", [], counting("radio"), { statePin: true })),
  },
  {
    name: "bare listener",
    run() {
      const entry = `Serial2.setup(9600, { tx: A2, rx: A3 });\n${counting("Serial2")}`;
      return receive(TARGETS.bareListener, { entry, board: "pico" });
    },
  },
];

export const sendCases = onBoth("", async (board) => {
  const text = TEXT.repeat(100);
  const code = `radio.on("connect", () => radio.write(${JSON.stringify(TEXT)}.repeat(100)));`;
  const bench = await started(appOf(board, [], code, { txBuffer: text.length }));
  const { traffic } = bench.board;
  traffic.length = 0;
  link(bench);
  waitForQuiet(bench);
  assert.equal(bench.phone.received, text);
  const sent = traffic.filter(({ direction }) => direction === "toModule");
  return [[TARGETS.sending, rounded((1000 * (sent.length - 1)) / (sent.at(-1)!.time - sent[0].time))]];
});

export const batteryCases: Case[] = [
  {
    name: "pico",
    async run() {
      const rounds = 5;
      const add = `(percent) => (sum += percent) === ${100 * (rounds + 1)} && print("all")`;
      const bench = await started(appOf("pico", [], `let sum = 0;\n${onPress(`radio.get("battery").then(${add})`)}`));
      const ask = () => {
        press(bench);
        bench.simulation.run(300);
      };
      bench.board.resetUsage();
      for (let round = 0; round < rounds; round++) ask();
      const { cpuMs } = bench.board.usage;
      ask();
      waitFor(bench, "every reply", () => bench.board.output.includes("all"), 1000);
      return [[TARGETS.battery, rounded(cpuMs / rounds)]];
    },
  },
];

/** A node that takes no reading but its first. */
async function bootNode(board: string, readings: number): Promise<ChipBench> {
  const bench = await start({ entry: "sensor-node", board, config: { app: { intervalSeconds: 86400 } } });
  fillLog(bench.board, readings);
  waitFor(bench, "the module's sleep", () => bench.module.asleep, 120_000);
  checkHealth(bench.board);
  return bench;
}

async function boot(target: Target, board: string, readings: number): Promise<Measured[]> {
  const bench = await bootNode(board, readings);
  const { simulation, phone, module } = bench;
  const { cpuMs } = bench.board.usage;
  visit(simulation, phone, module);
  const [, newest] = waitFor(bench, "the log's state", () => /^LOG 1 5eed01 \d+ (\d+) /m.exec(phone.received));
  assert.ok(Number(newest) >= readings, `the node found only ${newest} readings`);
  return [[target, rounded(cpuMs / 1000)]];
}

export const bootCases = [
  ...onBoth("4,000 readings", (board) => boot(TARGETS.boot, board, 4000)),
  ...onBoth("one reading", (board) => boot(TARGETS.shortBoot, board, 1)),
];

export const backlogCases = onBoth("", async (board) => {
  const bench = await bootNode(board, 120);
  const { readings } = visit(bench.simulation, bench.phone, bench.module);
  waitFor(bench, "the backlog", () => readings.length >= 120);
  // The first ones wait while the node wakes.
  const [first, last] = [readings[19], readings[119]];
  return [[TARGETS.backlog, rounded((1000 * (last.sequence - first.sequence)) / (last.ms - first.ms))]];
});

export const levelCases: Case[] = [false, true].map((statePin) => ({
  name: statePin ? "state pin" : "no state pin",
  async run() {
    const code = 'radio.on("data", (data) => radio.write(data));\nradio.on("disconnect", () => radio.get("battery"));';
    const bench = await started(appOf("pico", [], code, { statePin }));
    const { phone, module, board } = bench;
    const blocksAfter = (links: number): number => {
      for (let count = 0; count < links; count++) {
        phone.received = "";
        module.commands.length = 0;
        link(bench);
        phone.write(TEXT.repeat(3));
        waitFor(bench, "the echo", () => phone.received === TEXT.repeat(3));
        phone.disconnect();
        waitForQuiet(bench);
        assert.equal(module.commands.at(-1), "AT+BATT?");
      }
      return board.usage.blocks;
    };
    const warm = blocksAfter(2);
    return [[TARGETS.gained, blocksAfter(10) - warm]];
  },
}));
