import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { acknowledge, append, checkLog, cutThrough } from "./support/check-log.js";
import { bench, buildParts, crc32, PowerCut, seeded, smallRing, SOURCE, waitingIn } from "./support/parts.js";

const generationOf = (log) => Math.floor(log.head / 1e6);

describe("the sensor log", () => {
  let parts;
  before(async () => (parts = await buildParts(["log", "pages"])));

  function onBoard(board) {
    const rig = bench(parts, board);
    return { ...rig, pages: rig.boardPages() };
  }

  function appendUntil(log, done) {
    while (!done()) append(log);
  }

  for (const pageCount of [2, 3]) {
    it(`survives a power cut at every byte of every write and erase, in a ring of ${pageCount} pages${pageCount > 2 ? " (slow)" : ""}`, async () => {
      assert.ok((await checkLog(SOURCE, pageCount)) > 2000);
    });
  }

  for (const board of ["original", "pico", "wifi", "esp32", "linux"]) {
    it(`survives power cuts while it drops a page on ${board}`, () => {
      const rig = onBoard(board);
      const log = rig.openLog(rig.pages);
      appendUntil(log, () => generationOf(log) === rig.pages.count - 1);
      // Few readings wait, which keeps each check short. They are in the page that is not erased.
      acknowledge(0)(log);
      appendUntil(log, () => rig.pages.bytesOf(generationOf(log)) - (log.head % 1e6) < 400);
      acknowledge(1)(log);
      const erases = rig.chip.erases;
      const writesAndSomeOfTheErase = (total) =>
        [...Array(total).keys()].filter((byte) => byte > total - 130 || byte % Math.ceil(total / 16) === 0);
      while (rig.chip.erases === erases)
        cutThrough(rig, append, (total) => (total > 99 ? writesAndSomeOfTheErase(total) : [1]));
      assert.equal(rig.chip.wear, 2);
    });
  }

  it("starts whole after a power cut at any byte of its first start", () => {
    for (let byte = 0; byte < 256 + 30; byte++) {
      const { chip, openLog, pages } = smallRing(parts, 3);
      chip.cutPowerAfter(byte, seeded(byte));
      assert.throws(() => openLog(pages), PowerCut);
      append(openLog(pages));
      assert.deepEqual(
        waitingIn(openLog(pages)).map(([sequence]) => sequence),
        [1],
      );
    }
  });

  it("loses no page to power cuts in a row", () => {
    const { chip, openLog, pages } = onBoard("original");
    append(openLog(pages));
    for (let byte = 0; byte < 20; byte++) {
      chip.cutPowerAfter(byte, seeded(byte));
      assert.throws(() => append(openLog(pages)), PowerCut);
    }
    append(openLog(pages));
    assert.deepEqual(
      waitingIn(openLog(pages)).map(([sequence]) => sequence),
      [1, 2],
    );
    assert.equal(chip.erases, 1);
  });

  it("keeps its readings when the script is replaced, and leaves other files alone", () => {
    for (const board of ["original", "pico", "wifi", "esp32", "linux"]) {
      const { chip, openLog, pages, Storage } = onBoard(board);
      Storage.write("notes.txt", "mine");
      const log = openLog(pages);
      appendUntil(log, () => generationOf(log) === pages.count + 1);
      const waiting = waitingIn(log);
      for (const letter of "abc") {
        Storage.erase(".bootcde");
        Storage.compact();
        Storage.write(".bootcde", letter.repeat(18 * 1024));
        assert.equal(chip.powerOn(), false);
      }
      assert.deepEqual(waitingIn(openLog(pages)), waiting);
      assert.equal(Storage.read("notes.txt"), "mine");
    }
  });

  it("survives a restart when Storage has no script", () => {
    const { chip, openLog, pages, Storage } = onBoard("linux");
    Storage.eraseAll();
    append(openLog(pages));
    assert.equal(chip.powerOn(), false);
    assert.equal(openLog(pages).newest, 1);
  });

  it("refuses to write over files that reach into its pages", () => {
    const { chip, openLog, pages, Storage } = onBoard("pico");
    Storage.write("large", "x".repeat(33000));
    assert.throws(() => openLog(pages), { code: "FULL", message: /16384 bytes of Storage/ });
    assert.equal(chip.erases, 0);
  });

  it("takes a new id when it is wiped, and when only its newest page is", () => {
    const { openLog, erasePages, pages, Storage } = onBoard("pico");
    const log = openLog(pages);
    appendUntil(log, () => generationOf(log) === 1);
    Storage.eraseAll();
    const partly = openLog(pages);
    assert.equal(waitingIn(partly).length, log.newest - 1);
    erasePages(pages);
    const wholly = openLog(pages);
    assert.equal(wholly.newest, 0);
    assert.equal(new Set([log.logId, partly.logId, wholly.logId]).size, 3);
  });

  it("leaves the Pico's large page early when nothing waits in it", () => {
    const { openLog, pages } = onBoard("pico");
    const log = openLog(pages);
    appendUntil(log, () => log.head > 70000);
    append(log);
    assert.equal(generationOf(log), 0);
    log.acknowledge(log.newest);
    append(log);
    assert.equal(generationOf(log), 1);
  });

  it("does not drop waiting readings to save an acknowledgement", () => {
    const { chip, openLog, pages } = smallRing(parts, 2);
    const log = openLog(pages);
    appendUntil(log, () => log.head > 1e6 + 212);
    acknowledge(log.newest - 1)(log);
    assert.deepEqual([chip.erases, waitingIn(log).length, log.unsaved], [2, log.newest - 1, true]);
  });

  it("opens a log of format 1", () => {
    const { openLog, pages, Flash } = onBoard("original");
    const fixture = JSON.parse(readFileSync(new URL("fixtures/log-1.json", import.meta.url)));
    for (const [address, hex] of Object.entries(fixture.flash)) Flash.write(Buffer.from(hex, "hex"), Number(address));
    const log = openLog(pages);
    for (const [member, value] of Object.entries(fixture.state)) assert.equal(log[member], value, member);
    assert.deepEqual(waitingIn(log), fixture.waiting);
  });

  it("refuses a log of an unknown format, and changes nothing", () => {
    const { chip, openLog, pages, Flash } = onBoard("original");
    const body = "\0".repeat(8) + "[12]";
    const first = Uint32Array.of((crc32(body) & ~0xff) | 4);
    Flash.write([first.buffer, body], pages.addressOf(5) + 36);
    const changed = chip.bytesChanged;
    assert.throws(() => openLog(pages), { code: "UNSUPPORTED", message: /unknown format 12/ });
    assert.equal(chip.bytesChanged, changed);
  });
});
