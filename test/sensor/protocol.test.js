import assert from "node:assert/strict";
import fc from "fast-check";
import { bench, buildParts, crc32, line, seeded, smallRing } from "./support/parts.js";

const NOW = 1800000000;
const FUZZ = { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 100) };
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

describe("the sensor protocol", () => {
  let parts;
  before(async () => (parts = await buildParts(["log", "pages", "sender", "lines", "reader", "clock"])));

  function node(readings, rig = bench(parts, "esp32")) {
    const pages = rig.pages ?? rig.boardPages();
    const log = rig.openLog(pages);
    const add = () => log.append(Math.floor(rig.stampNow(log)), JSON.stringify({ n: log.newest + 1, text: "a b*c" }));
    for (; log.newest < readings; rig.clock.seconds += 60) add();
    return { ...rig, pages, log, add };
  }

  function reader({ createReader }, { recalled = 0, now = NOW, acknowledges = true } = {}) {
    const host = { sent: [], entries: [], statuses: [], refusals: [], taken: [] };
    const self = createReader({
      crc32,
      now: () => now,
      send: (text) => host.sent.push(text),
      recall: () => recalled,
      onEntry: (entry) => host.entries.push(entry) && acknowledges && self.acknowledge(entry),
      onStatus: (status) => host.statuses.push(status),
      onTaken: (taken) => host.taken.push(taken),
      onRefusal: (message) => host.refusals.push(message),
    });
    return { ...host, ...self };
  }

  const drain = (sender) => Array.from({ length: 1000 }, sender.nextLine).join("");

  /** Runs one link for some polls, each of which has time for 20 lines. */
  function link(from, to, polls, damage = (text) => text) {
    const sender = from.createSender(from.log);
    for (let step = 0; step < polls * 20; step++) {
      if (step % 20 === 0) to.poll();
      for (const text of to.sent.splice(0)) sender.hear(damage(text));
      to.receive(damage(sender.nextLine() ?? ""));
    }
  }

  it("shows a terminal the backlog once, as plain lines", () => {
    const { log, createSender } = node(2);
    const lines = [`LOG 1 ${log.logId} 0 2 1`, '1 -120 {"n":1,"text":"a b*c"}', '2 -60 {"n":2,"text":"a b*c"}'];
    assert.equal(drain(createSender(log)), lines.map(line).join(""));
    assert.equal(line("GET - 0 0"), "GET - 0 0*e3e4cb\n");
  });

  it("hands on each reading once and in order, whatever bytes are lost", () => {
    const property = (seed, loss) => {
      const random = seeded(seed);
      const from = node(40);
      const to = reader(from);
      link(from, to, 10, (text) => [...text].filter(() => random() > loss).join(""));
      link(from, to, 40);
      assert.deepEqual(
        to.entries.map((entry) => [entry.sequence, entry.values]),
        range(1, 40).map((n) => [n, { n, text: "a b*c" }]),
      );
      assert.equal(from.log.acknowledged, 40);
    };
    fc.assert(fc.property(fc.nat(), fc.constantFrom(0.001, 0.01, 0.03, 0.2), property), FUZZ);
  });

  it("erases nothing until the reader has kept it", () => {
    const from = node(20);
    const to = reader(from, { acknowledges: false });
    link(from, to, 10);
    assert.deepEqual([to.entries.length, from.log.acknowledged], [20, 0]);
    to.acknowledge(to.entries[11]);
    link(from, to, 1);
    assert.deepEqual([to.entries.length, from.log.acknowledged], [20, 12]);
  });

  it("skips what the reader kept on a link whose acknowledgements were lost", () => {
    const from = node(20);
    const to = reader(from, { recalled: 17 });
    link(from, to, 2);
    assert.deepEqual(
      to.entries.map((entry) => entry.sequence),
      [18, 19, 20],
    );
  });

  it("tells how many readings a full log dropped, less those that the reader has", () => {
    for (const recalled of [0, 5]) {
      const from = node(30, smallRing(parts, 3));
      const to = reader(from, { recalled });
      link(from, to, 5);
      const [gap, ...readings] = to.entries;
      assert.ok(gap.sequence > 10);
      assert.deepEqual(gap, { log: from.log.logId, sequence: gap.sequence, dropped: gap.sequence - recalled });
      assert.deepEqual(
        readings.map((entry) => entry.values.n),
        range(gap.sequence + 1, 30),
      );
    }
  });

  it("gives each reading the right time or none", () => {
    const from = node(1);
    const powerCycle = () => {
      from.clock.seconds = 0;
      from.restartClock(from.log);
    };
    from.setClock(from.log, NOW - 5000);
    from.add();
    powerCycle();
    from.add();
    powerCycle();
    from.add();
    from.clock.seconds = 100;
    const times = (now) => {
      const to = reader(from, { now, acknowledges: false });
      link(from, to, 1);
      return to.entries.map(({ time, age }) => [time, age]);
    };
    const earlier = [
      [NOW - 5060, undefined],
      [NOW - 5000, undefined],
      [null, undefined],
    ];
    assert.deepEqual(times(12), [...earlier, [null, 100]]);
    assert.deepEqual(times(NOW), [...earlier, [NOW - 100, undefined]]);
    assert.deepEqual(times(12), [...earlier, [NOW - 100, undefined]]);
  });

  describe("with a reader whose clock is wrong", () => {
    const YEARS = 6 * 365 * 86400;

    /** Takes a reading a minute after each visit, and gives the error of each time that a right reader gets. */
    function errorsAfter(...steps) {
      const from = node(0);
      const truth = [];
      const errors = [];
      let date = NOW;
      const pass = (seconds) => ([date, from.clock.seconds] = [date + seconds, from.clock.seconds + seconds]);
      for (const step of steps) {
        if (step === "cut") {
          from.clock.seconds = 0;
          from.restartClock(from.log);
        } else {
          const now = step === "no clock" ? 5 : date + step;
          const to = reader(from, { now });
          link(from, to, 2);
          if (!step || step === "no clock")
            errors.push(to.entries.map(({ sequence, time }) => time && time - truth[sequence]));
        }
        pass(60);
        from.add();
        truth[from.log.newest] = date;
        pass(60);
      }
      return errors.flat();
    }

    it("dates rightly whatever that reader said, and whenever it came", () => {
      for (const wrong of [-YEARS, YEARS, -7200]) {
        assert.deepEqual(errorsAfter(0, wrong, 0, 0), [0, 0]);
        assert.deepEqual(errorsAfter(wrong, 0, 0), [0, 0]);
        assert.deepEqual(errorsAfter(wrong, wrong, wrong, wrong, 0, 0, 0, 0, 0, "cut", 0), Array(7).fill(0));
      }
    });

    it("keeps its date against a reader that is behind, also for a collector without a clock and over a power cut", () => {
      assert.deepEqual(errorsAfter(0, -YEARS, "no clock", -YEARS, "cut", 0), [0, 0, 0]);
    });

    it("gives no date rather than one that is in doubt", () => {
      assert.deepEqual(errorsAfter(0, YEARS, "cut", 0), [null, 0]);
    });
  });

  it("reports a logged reading that is no JSON as dropped, and a reader gets past one from an older node", () => {
    const from = node(1);
    from.log.append(60, '{"a": ... }');
    from.add();
    const to = reader(from);
    link(from, to, 2);
    assert.deepEqual(
      to.entries.map(({ sequence, dropped }) => [sequence, dropped]),
      [
        [1, undefined],
        [2, 1],
        [3, undefined],
      ],
    );

    const older = node(1);
    older.log.append(60, '{"a": ... }');
    const sender = older.createSender(older.log);
    sender.hear(line(`GET ${older.log.logId} 1 0`));
    assert.match(drain(sender), /^LOG .*\nDROP 2 1\*.*\n$/);
  });

  it("tells a reader which readings another has taken", () => {
    const from = node(9);
    link(from, reader(from), 2);
    const to = reader(from, { recalled: 4 });
    link(from, to, 2);
    assert.deepEqual([to.taken, to.entries], [[{ log: from.log.logId, sequence: 9, taken: 5 }], []]);
  });

  it("ignores an acknowledgement for another log or a reading not yet taken", () => {
    const { log, createSender } = node(5);
    const sender = createSender(log);
    for (const text of ["ACK abcdef 3", `ACK ${log.logId} 6`, `ACK ${log.logId}`, `ACK ${log.logId} -1`])
      sender.hear(line(text));
    log.append(0, "{}");
    sender.nextLine();
    assert.equal(log.acknowledged, 0);
    sender.hear(line(`ACK ${log.logId} 3`).replace("\n", "\r\n"));
    sender.nextLine();
    assert.equal(log.acknowledged, 3);
  });

  it("refuses a node that speaks a later version", () => {
    const to = reader(node(0));
    to.receive(line("LOG 2 abcdef 0 1 1") + line('1 ? {"n":1}'));
    assert.deepEqual([to.refusals, to.entries], [["the node speaks protocol 2"], []]);
  });

  const bytes = fc.string({
    unit: fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code)),
    size: "medium",
  });
  const word = fc.constantFrom(
    "LOG",
    "DROP",
    "GET",
    "ACK",
    "1",
    "2",
    "-1",
    "-",
    "?",
    "",
    "{}",
    "{",
    "[]",
    "1e99",
    "99999999999",
  );
  const validNonsense = fc.array(word).map((words) => "\n" + line(words.join(" ")));

  it("erases nothing for random bytes or valid nonsense, and still serves afterwards", () => {
    const property = (chunks) => {
      const { log, chip, createSender } = node(3);
      const changed = chip.bytesChanged;
      const sender = createSender(log);
      for (const chunk of chunks) sender.hear(chunk);
      drain(sender);
      sender.hear("\n" + line("GET - 0 0"));
      assert.equal(drain(sender).split("\n").length, 5);
      assert.deepEqual([log.acknowledged, log.unsaved, chip.bytesChanged], [0, false, changed]);
    };
    fc.assert(fc.property(fc.array(fc.oneof(bytes, validNonsense), { size: "medium" }), property), FUZZ);
  });

  it("lets neither make a reader throw or break the order", () => {
    const from = node(0);
    const property = (chunks) => {
      const to = reader(from);
      to.receive(line("LOG 1 abcdef 0 9 1"));
      for (const chunk of chunks) to.receive(chunk);
      const sequences = to.entries.filter(({ log }) => log === "abcdef").map(({ sequence }) => sequence);
      assert.ok(sequences.every((sequence, index) => sequence > (sequences[index - 1] ?? 0)));
    };
    fc.assert(fc.property(fc.array(fc.oneof(bytes, validNonsense), { size: "medium" }), property), FUZZ);
  });
});
