import assert from "node:assert/strict";
import { acknowledge, append } from "./support/check-log.js";
import { bench, buildParts, waitingIn } from "./support/parts.js";
import { range } from "./support/rig.js";

const generationOf = (log) => Math.floor(log.head / 1e6);

describe("the sensor log on bad flash", () => {
  let parts;
  before(async () => (parts = await buildParts(["log", "pages", "sender", "lines", "health"])));

  function onBoard(board) {
    const rig = bench(parts, board);
    const pages = rig.boardPages();
    return { ...rig, pages, open: () => rig.openLog(pages, rig.recordPage) };
  }

  /** The numbers that a reader is sent, and those that it is told are dropped. */
  function offered({ createSender }, log) {
    const sender = createSender(log);
    const [sent, dropped] = [[], []];
    for (let line; (line = sender.nextLine());) {
      const [first, last, count] = line.split(/[ *]/);
      if (first === "DROP") dropped.push(...range(last - count + 1, +last));
      else if (first !== "LOG") sent.push(+first);
    }
    return { sent, dropped };
  }

  const stickAt =
    (value, ...offsets) =>
    (chip, address) => {
      for (const offset of offsets) {
        chip.flip(address + offset, chip.modules().Flash.read(1, address + offset)[0] ^ value);
        chip.spoil(address + offset, "stuck");
      }
    };
  const FAULTS = {
    "bytes that stay clear in its checkpoint": [stickAt(0, 40, 50), true],
    "bytes that stay set in its checkpoint": [stickAt(0xff, 40, 50), true],
    "bytes that stay clear in its mark": [stickAt(0, 32, 33), true],
    "bytes that stay clear among its readings": [stickAt(0, 700, 1500)],
    "bytes that stay set among its readings": [stickAt(0xff, 700, 1500)],
    "no write that takes": [(chip, address) => chip.spoil(address, "noWrite"), true],
    "no erase that takes": [(chip, address) => chip.spoil(address, "noErase"), true],
  };

  for (const [fault, [spoil, isPassedOver]] of Object.entries(FAULTS)) {
    for (const [board, page] of [
      ["original", 5],
      ["wifi", 1],
      ["pico", 0],
      ["pico", 1],
    ]) {
      it(`delivers everything round page ${page} of ${board}, which has ${fault}`, () => {
        const rig = onBoard(board);
        const { pages } = rig;
        let log = rig.open();
        const visit = () => {
          const expected = range(log.acknowledged + 1, log.newest);
          const id = log.logId;
          log = rig.open();
          assert.deepEqual([log.logId, offered(rig, log)], [id, { sent: expected, dropped: [] }]);
          acknowledge(0)(log);
        };
        // With one page left, a Pico has to erase it when it is full, so there every reading is fetched at once.
        const isTight = () => pages.count === 2 && pages.bytesOf(generationOf(log)) - (log.head % 1e6) < 800;
        const runUntil = (generation) => {
          while (generationOf(log) < generation) {
            append(log);
            if (log.newest % 200 === 0 || (isTight() && log.acknowledged < log.newest)) visit();
          }
        };
        runUntil(page + 1);
        visit();
        spoil(rig.chip, pages.addressOf(page));
        runUntil(page + pages.count + 2);
        visit();
        if (board !== "original") assert.deepEqual(log.kept.bad, isPassedOver ? [page] : undefined);
      });
    }
  }

  it("moves on from a page that stops taking writes half way, and loses nothing", () => {
    const rig = onBoard("esp32");
    const log = rig.open();
    range(1, 20).forEach(() => append(log));
    rig.chip.spoil(rig.pages.addressOf(0), "noWrite");
    range(1, 20).forEach(() => append(log));
    assert.deepEqual(offered(rig, rig.open()), { sent: range(1, 40), dropped: [] });
  });

  it("reports that no page takes a write, reuses no number, and gives up at most two pages for that", () => {
    const rig = onBoard("esp32");
    const log = rig.open();
    while (generationOf(log) < rig.pages.count) append(log);
    const { newest } = log;
    const before = waitingIn(log).length;
    for (const page of range(0, rig.pages.count - 1)) rig.chip.spoil(rig.pages.addressOf(page), "noWrite");
    for (let tries = 0; tries < 20; tries++) assert.throws(() => append(log), { code: "FLASH" });
    const { sent, dropped } = offered(rig, rig.open());
    assert.ok(sent.length >= before - 2 * 128, `${sent.length} of ${before}`);
    assert.deepEqual([...dropped, ...sent], range(1, newest));
  });

  for (const [title, generations, step] of [
    ["only page", 0, 1],
    ["newest page", 1, 1],
    ["oldest page", 2, 5],
  ]) {
    it(`loses at most one reading to a flipped bit in its ${title}, and says so (slow)`, () => {
      const rig = onBoard("original");
      const log = rig.open();
      while (generationOf(log) < generations) append(log);
      range(1, 3).forEach(() => append(log));
      log.save();
      range(1, 2).forEach(() => append(log));
      const [page, end] = generations === 2 ? [0, 2048] : [generations, log.head % 1e6];
      const whole = rig.chip.snapshot();
      for (let bit = 32 * 8; bit < end * 8; bit += step * (generations === 2 ? 7 : 1)) {
        rig.chip.restore(whole);
        rig.chip.flip(rig.pages.addressOf(page) + (bit >> 3), 1 << (bit & 7));
        const opened = rig.open();
        append(opened);
        const { sent, dropped } = offered(rig, rig.open());
        const all = [...sent, ...dropped].sort((one, other) => one - other);
        assert.deepEqual([opened.logId, all], [log.logId, range(1, log.newest + 1)], `bit ${bit}`);
        assert.ok(dropped.length <= 1, `bit ${bit} costs ${dropped.length}`);
      }
    });
  }
});
