import assert from "node:assert/strict";
import { join } from "node:path";
import { build, readConfiguration } from "espruino-hm10/build";
import { boards, pinsOf } from "../../dist/boards/index.js";
import { folderWith, started } from "../support/command.js";

const read = (contents) => readConfiguration(join(folderWith({ "hm10.json": contents }), "hm10.json"));

describe("the configuration file", () => {
  it("may have a byte-order mark, CRLF, comments and trailing commas", () => {
    assert.deepEqual(read('\ufeff{\r\n// the shed\r\n"version": 1, "board": "pico",\r\n}'), {
      version: 1,
      board: "pico",
    });
  });

  it("may have 1 MB and 32 levels, and no more", () => {
    const nested = (levels) => `{"app": {"a": ${"[".repeat(levels - 2)}"[["${"]".repeat(levels - 2)}}}`;
    const padded = (bytes) => "{}".padEnd(bytes);
    assert.deepEqual([read(nested(32)).app.a.flat(Infinity), read(padded(2 ** 20))], [["[["], {}]);
    for (const text of [nested(33), nested(100_000), "[}".repeat(100_000)])
      assert.throws(() => read(text), /hm10\.json:1: objects and lists may lie at most 32 deep/);
    assert.throws(() => read(padded(2 ** 20 + 1)), /hm10\.json: a configuration may have at most 1 MB/);
  });

  const mistakes = [
    ['{\n"board": "pico"\n"tx": "A2"}', /hm10\.json:3: this is not JSON \(comma expected\)/],
    ["", /hm10\.json:1: this is not JSON/],
    ["[]", /one JSON object/],
    ['{"settings": {"name": "a",\n"name": "b"}}', /:2: "name" is given twice/],
    ['{"version": 2}', /version must be the number 1/],
    ['{"settings": "name"}', /settings must be an object/],
  ];
  for (const [contents, message] of mistakes)
    it(`refuses ${JSON.stringify(contents)}`, () => assert.throws(() => read(contents), message));
});

describe("a configuration", () => {
  const mistakes = [
    ["esp32", { txPin: "D1" }, /unknown option "txPin"; there are uart, tx/],
    ["esp32", { tx: "A2" }, /tx must be a pin of the ESP32 \(D0-D39.*not "A2"/],
    ["esp32", { tx: "D2;reset()" }, /tx must be a pin/],
    ["esp32", { tx: "D16" }, /rx cannot be D16, which tx uses/],
    ["esp32", { rx: "D3" }, /rx cannot be D3, which the console uses/],
    ["esp32", { uart: "Serial1", tx: "D25", rx: "D26" }, /Serial1 is the console/],
    ["wifi", { uart: "Serial2" }, /uart must be a UART of the Espruino WiFi \(Serial1\)/],
    ["pico", { uart: "Serial1" }, /give tx and rx for Serial1/],
    ["pico", { path: "/dev/ttyS0" }, /path is for the linux board/],
    ["pico", { baud: 1200 }, /baud must be one of 2400/],
    ["pico", { settings: { txPower: 3 } }, /txPower must be one of -23, -6, 0, 6/],
    ["pico", { settings: { nmae: "x" } }, /settings: nmae .*setting/],
    ["pico", { settings: { name: "ééééééé" } }, /name must be .*12/],
    ["pico", { app: { hots: "USB" } }, /unknown option "app.hots"/],
    ["pico", { app: { host: "Serial2", hostTx: "B6", hostRx: "B7" } }, /host cannot be Serial2, which uart uses/],
    ["pico", { app: { host: "Serial1" } }, /needs app.hostTx and app.hostRx/],
    ["pico", { app: { hostBaud: 9600 } }, /hostBaud is for a second port/],
  ];
  for (const [board, config, message] of mistakes) {
    it(`is refused on ${board}: ${JSON.stringify(config)}`, () =>
      assert.rejects(build({ entry: "bridge", board, config }), message));
  }

  it("reaches the module, with text as text and a flag's digits as what the setting takes (slow)", async () => {
    const settings = { name: '"`${é}\\', passkey: "012345", txPower: "-6", service: "0xFFF0" };
    const { module } = await started("bridge", "pico", {
      uart: "serial1",
      tx: "b6",
      rx: "b7",
      statePin: true,
      settings,
    });
    const { NAME, PASS, POWE, UUID, PIO1 } = module.settings;
    assert.deepEqual(
      [Buffer.from(NAME, "latin1").toString(), PASS, POWE, UUID, PIO1],
      [settings.name, "012345", "1", "0xFFF0", "1"],
    );
  });

  it("hands a user's app its own values", async () => {
    const entry = join(
      folderWith({ "app.js": 'import { config, name } from "espruino-hm10/board"; print(name, config.every[1]);' }),
      "app.js",
    );
    assert.equal((await started(entry, "pico", { app: { every: [1, "day"] } })).board.output, "pico day\n");
  });
});

describe("the board profiles", () => {
  for (const board of boards) {
    it(`${board.name} wires the module to pins that it has, away from the console`, () => {
      const wires = [board.tx, board.rx, board.statePin, board.resetPin].filter(Boolean);
      assert.deepEqual(
        wires.filter((pin) => !pinsOf(board).includes(pin) || board.consolePins.includes(pin)),
        [],
      );
      assert.equal(new Set(wires).size, wires.length);
      assert.ok(board.uarts.includes(board.port) && board.port !== board.console);
    });
  }
});
