// A node on the real firmware, with the logs that a long and untidy life leaves.
import { checkHealth, type ChipBench, link, onBoth, start, waitFor } from "./chips.js";
import { type Case, type Measured, rounded } from "./figure.js";
import { fillLog, FLASH_START, lineOf, LOG } from "./nodes.js";
import { TARGETS } from "./targets.js";

/** Twenty hours of a loose sensor. */
const FAILURES = 1200;
const PICO_LARGE_PAGE = [0x08060000 - FLASH_START, 0x08080000 - FLASH_START];

async function bootOn(board: string, readings: number, failures: number, intervalSeconds = 86400): Promise<ChipBench> {
  const bench = await start({ entry: "sensor-node", board, config: { app: { intervalSeconds } } });
  fillLog(bench.board, readings, failures);
  waitFor(bench, "the module's sleep", () => bench.module.asleep, 120_000);
  return bench;
}

/** The seconds of CPU from a request that acknowledges so many readings until the next reading, or a gap, has arrived. */
function answerSeconds(bench: ChipBench, acknowledged: number): number {
  link(bench);
  bench.board.resetUsage();
  bench.phone.write(lineOf(`GET ${LOG} ${acknowledged} 1800000000 0`));
  const answer = new RegExp(`^(${acknowledged + 1}|DROP) `, "m");
  waitFor(bench, "the next reading", () => answer.test(bench.phone.received));
  checkHealth(bench.board);
  return rounded(bench.board.usage.cpuMs / 1000);
}

export const untidyLogCases: Case[] = [
  ...onBoth("1,200 failed readings", async (board): Promise<Measured[]> => {
    const bench = await bootOn(board, 0, FAILURES);
    const bootSeconds = rounded(bench.board.usage.cpuMs / 1000);
    return [
      [TARGETS.untidyBoot, bootSeconds],
      [TARGETS.answer, answerSeconds(bench, 0)],
    ];
  }),
  ...onBoth("3,500 readings acknowledged at once", async (board) => [
    [TARGETS.answer, answerSeconds(await bootOn(board, 3600, 0), 3500)],
  ]),
  {
    name: "a zeroed page, pico",
    async run() {
      const bench = await bootOn("pico", 10, 0, 20);
      const { flashMemory } = bench.board;
      flashMemory.fill(0, ...PICO_LARGE_PAGE);
      bench.board.resetUsage();
      waitFor(bench, "the next page", () => flashMemory.includes('{"temperature"', 0xc000, "latin1"), 120_000);
      const passing = bench.board.usage.cpuMs / 1000;
      bench.board.restart();
      bench.board.resetUsage();
      waitFor(bench, "the module's wake", () => !bench.module.asleep);
      waitFor(bench, "the module's sleep", () => bench.module.asleep);
      const booting = bench.board.usage.cpuMs / 1000;
      return [
        [TARGETS.badPage, rounded(passing), "to leave it"],
        [TARGETS.badPage, rounded(booting), "to boot"],
        [TARGETS.badPage, answerSeconds(bench, 10), "to search it"],
      ];
    },
  },
];
