import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readImage } from "espruino-hm10/client";
import { Simulation } from "espruino-hm10/sim";
import { serveAdapter } from "../gateway/support/command.js";
import { folderWith, hm10, serveBoard } from "../support/command.js";
import { sideBySide } from "../support/side-by-side.js";
import { KEY } from "./support.js";

const appWith = (statement, options = "key") => `import { connect } from "espruino-hm10";
import { key, options, port } from "espruino-hm10/board";
import { startDevice } from "espruino-hm10/device";
startDevice(connect(port, options), { ${options} });
${statement}
`;
const projectWith = (app, config = { board: "pico" }) =>
  folderWith({ "app.js": app, "hm10.key": KEY, "hm10.json": JSON.stringify(config) });

describe("hm10 build --updates (slow)", function () {
  this.timeout(240_000);
  const refuses = (cwd, args, expected) => async () => {
    const { status, stderr } = await hm10(args, cwd);
    assert.match(stderr, expected);
    assert.equal(status, 1);
  };
  const build = (app, ...flags) => ["build", app, "--updates", ...flags];
  const plain = projectWith(appWith(""));

  it("writes the image beside the script, and no file with the key", async () => {
    const cwd = projectWith(appWith(""), { board: "original", updates: true });
    assert.match((await hm10(["build", "app.js"], cwd)).stdout, / of 32544 bytes[^]*app\.update\.json/);
    const [image, ...others] = ["update.json", "js", "js.map"].map((end) =>
      readFileSync(join(cwd, `build/app.${end}`), "utf8"),
    );
    assert.equal(readImage(`\uFEFF${image}\r\n`).firmware, "ESPRUINOBOARD");
    for (const text of [atob(readImage(image).program), ...others]) assert.ok(!text.includes(KEY));
  });

  it("needs a key", refuses(folderWith(), build("sensor-node", "--board", "esp32"), /updates need a key.*hm10\.key/));
  it("refuses the WiFi board", refuses(plain, build("app.js", "--board", "wifi"), /no pages for two programs/));
  it("refuses a node on the Pico", refuses(plain, build("sensor-node"), /no pages for a node's log/));
  it("refuses an app that is no device", refuses(plain, build("beacon"), /could not be updated again/));
  it(
    "refuses a device with another key",
    refuses(projectWith(appWith("", `key: "${"ab".repeat(16)}"`)), build("app.js"), /could not be updated again/),
  );
  it(
    "refuses a key in the code",
    refuses(projectWith(appWith(`print("${KEY}");`)), build("app.js"), /has the key in its code/),
  );
  it(
    "refuses to turn updates off over the air",
    refuses(plain, ["update", "a4:d5:78:01:02:03", "app.js", "--no-updates"], /could not be updated again/),
  );
  it(
    "refuses a file that is no image",
    refuses(plain, ["update", "a4:d5:78:01:02:03", "hm10.json"], /hm10\.json: this is no image/),
  );
});

describe("hm10 update on the real clock (slow)", function () {
  this.timeout(400_000);

  /** Flashes a device over its cable, changes its app, and updates it through a module on an adapter. */
  async function flashAndUpdate(board, statement) {
    const simulation = new Simulation({ realTime: true });
    const device = simulation.addBoard({ profile: board, consoleBaud: 1_000_000 });
    device.wire(simulation.addModule());
    const [cable, adapter] = [await serveBoard(device), await serveAdapter(simulation)];
    try {
      const cwd = projectWith(appWith('print("first");'), { board, updates: true });
      assert.match((await hm10(["flash", "app.js", "--port", cable.port], cwd)).stdout, /CRC match/);
      await simulation.waitFor(() => device.output.includes("first"));
      writeFileSync(join(cwd, "app.js"), appWith(statement));
      return { ...(await hm10(["update", device.module.address, "app.js", "--port", adapter.port], cwd)), device };
    } finally {
      cable.close();
      adapter.close();
      simulation.close();
    }
  }

  sideBySide({
    "shows its progress, and leaves the new program running": async () => {
      const { status, stdout, stderr, device } = await flashAndUpdate("pico", 'print("second");');
      assert.deepEqual([status, stderr], [0, ""]);
      assert.match(stdout, /Sending 0%[^]*Sending 100%[^]*on trial[^]*\nUpdated /);
      assert.match(device.output, /second\n$/);
    },

    "shows the line at which a program that was rolled back had thrown": async () => {
      const { status, stderr } = await flashAndUpdate("original", 'JSON.parse("1").x.y();');
      assert.match(stderr, /went back to its old program:[^]*\[app\.js:5:\d+\]\n.*JSON\.parse/);
      assert.equal(status, 1);
    },
  });
});
