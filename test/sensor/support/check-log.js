// The log's promises, checked against a power cut at every byte. mutation.test.js runs this on broken copies.
import assert from "node:assert/strict";
import { buildParts, PowerCut, seeded, smallRing, waitingIn } from "./parts.js";

const readingOf = (sequence) => [
  sequence,
  sequence * 60,
  JSON.stringify({ n: sequence, pad: "x".repeat(sequence % 7) }),
];

export function append(log) {
  const [, stamp, json] = readingOf(log.newest + 1);
  log.append(stamp, json);
}

/** Acknowledges all but the newest `keep` readings. */
export const acknowledge = (keep) => (log) => {
  log.acknowledge(log.newest - keep);
  log.save();
};

/**
 * Cuts the power in `step`, at each byte that `chooseCuts(total)` lists, cleanly and with stray bits. Leaves the
 * flash as it is after the whole step, and gives the number of cuts.
 */
export function cutThrough({ chip, pages, openLog, Storage }, step, chooseCuts = (total) => Array(total).keys()) {
  const script = Storage.read(".bootcde");
  const before = chip.snapshot();
  const { logId, newest, acknowledged } = openLog(pages);
  const owedBefore = waitingIn(openLog(pages));
  const start = chip.bytesChanged;
  const whole = openLog(pages);
  step(whole);
  const total = chip.bytesChanged - start;
  const after = chip.snapshot();
  // A cut may cost what the whole step would have dropped or acknowledged, and nothing else.
  const owed = waitingIn(whole).filter(([sequence]) => sequence <= newest);
  assert.deepEqual(owed, owedBefore.slice(owedBefore.length - owed.length));

  let cuts = 0;
  for (const byte of chooseCuts(total)) {
    for (const random of [undefined, seeded(byte)]) {
      const place = `after a cut at byte ${byte} of ${total}, with ${newest} logged`;
      chip.restore(before);
      chip.cutPowerAfter(byte, random);
      assert.throws(() => step(openLog(pages)), PowerCut);
      chip.powerOn();
      assert.equal(Storage.read(".bootcde"), script, `the script is whole ${place}`);

      const log = openLog(pages);
      const offered = waitingIn(log);
      assert.equal(log.logId, logId, `the log is the same ${place}`);
      assert.ok(log.newest === newest || log.newest === whole.newest, `no number is reused or skipped ${place}`);
      assert.ok(log.acknowledged === acknowledged || log.acknowledged === whole.acknowledged, place);
      assert.deepEqual(
        offered,
        offered.map(([sequence]) => readingOf(sequence)),
        `nothing is damaged ${place}`,
      );
      const old = offered.filter(([sequence]) => sequence <= newest);
      assert.deepEqual(old.slice(Math.max(0, old.length - owed.length)), owed, `nothing is lost ${place}`);

      const next = log.newest + 1;
      append(log);
      assert.deepEqual(waitingIn(openLog(pages)).at(-1), readingOf(next), `logging goes on ${place}`);
      cuts++;
    }
  }
  chip.restore(after);
  return cuts;
}

/** Throws if the log in this copy of `src/` breaks a promise. Gives the number of cuts tried. */
export async function checkLog(source, pageCount = 3) {
  const ring = smallRing(await buildParts(["log"], source), pageCount);
  const times = (count, step) => Array(count).fill(step);
  const neverRead = times(pageCount * 5, append);
  const alwaysRead = times(pageCount * 2, [append, acknowledge(0)]).flat();
  const onlyCheckpoints = times(pageCount * 4, (log) => log.save(true));
  let cuts = 0;
  let logged = 0;
  for (const step of [...neverRead, acknowledge(2), append, ...alwaysRead, ...onlyCheckpoints, append]) {
    const waited = waitingIn(ring.openLog(ring.pages)).length;
    cuts += cutThrough(ring, step);
    if (step === append) logged++;
    const log = ring.openLog(ring.pages);
    assert.equal(log.newest, logged, "the count of readings is kept");
    if (step === append) assert.ok(waitingIn(log).length >= Math.min(waited + 1, (pageCount - 1) * 4), "the log holds");
  }
  assert.equal(waitingIn(ring.openLog(ring.pages)).length, 1, "acknowledged readings are not offered again");
  assert.ok(ring.chip.wear >= 3, "the run went round the ring");
  return cuts;
}
