import assert from "node:assert/strict";
import { bench, buildParts, waitingIn } from "./support/parts.js";

/** A board reads a record in about 7 ms, with two reads of the flash. So this many take well under a second. */
const MOST_READS = 220;

describe("the search of a log for its next reading", () => {
  let parts;
  before(async () => (parts = await buildParts(["log", "pages"])));

  for (const board of ["pico", "original", "esp32"]) {
    describe(`on ${board}`, () => {
      function open() {
        const { openLog, boardPages, Flash } = bench(parts, board);
        const pages = boardPages();
        const log = openLog(pages);
        const addressOf = (position) => pages.addressOf(Math.floor(position / 1e6)) + (position % 1e6);
        return {
          log,
          add(count) {
            for (let index = 0; index < count; index++) log.append(index, '{"temperature":21.5}');
          },
          fail(count) {
            for (log.kept.failed = 0; log.kept.failed < count; log.kept.failed++) log.save();
          },
          /** Spoils the record that `write` adds. */
          spoil(write) {
            const address = addressOf(log.head);
            write();
            Flash.write([0, 0, 0, 0], address + 16);
          },
          quickly(search) {
            const { read } = Flash;
            let reads = 0;
            Flash.read = (...given) => ++reads && read(...given);
            const found = search();
            assert.ok(reads <= MOST_READS, `${reads} reads`);
            return found;
          },
        };
      }

      for (const [title, begin] of Object.entries({
        "": () => {},
        " behind a damaged one": ({ log, spoil }) => spoil(() => log.save()),
        " behind a damaged reading": ({ add, spoil }) => spoil(() => add(1)),
      })) {
        it(`passes a thousand checkpoints${title}`, () => {
          const rig = open();
          begin(rig);
          rig.fail(1000);
          rig.add(1);
          assert.equal(rig.quickly(() => rig.log.readingFrom(0, 0)).sequence, rig.log.newest);
        });
      }

      it("passes over readings that are acknowledged at once, and no others", () => {
        const { log, add, fail, quickly } = open();
        for (let round = 0; round < 10; round++) {
          add(97);
          fail(3 * round);
        }
        for (const sequence of [1, 97, 400, 873, 969]) {
          quickly(() => log.acknowledge(sequence));
          assert.deepEqual([waitingIn(log)[0][0], waitingIn(log).length], [sequence + 1, 970 - sequence]);
        }
      });
    });
  }
});
