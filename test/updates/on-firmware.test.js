import assert from "node:assert/strict";
import { explainPositions } from "espruino-hm10/build";
import { makeImage } from "../../dist/client/image.js";
import { CHIPS, describeOnChip } from "../support/chip.js";
import { folderWith, hm10 } from "../support/command.js";
import { appFor, KEY, rigFor } from "./support.js";

// These programs are tiny, because the emulator takes as long over an update as a board does. The benchmark sends whole ones.
const FAULTS = [
  ['throw new Error("at once")', /^Error: at once\n +at eval/],
  ['setTimeout(()=>{throw "later"},9000)', /^later/],
  ["}{", /^SyntaxError/],
  ["for(;;);", /^hung, or lost power$/],
  ["for(a=[];;)a.push(new Uint8Array(99))", /^out of memory$/],
  ["a=[];setInterval(()=>{for(var i=0;i<200;i++)a.push(i+.5)},50)", /^out of memory$/],
  ["setTimeout(()=>{clearTimeout();E.enableWatchdog(26)},6000)", /^hung, or lost power$/],
  ["reset()", /^hung, or lost power$/],
  ["setDeepSleep(1)", /^not reached in time$/],
];

describeOnChip("updates on the real firmware (slow)", () => {
  for (const board of CHIPS) {
    it(`rolls back each kind of bad program on the ${board}, and says why`, async () => {
      const app = await appFor(board);
      const rig = rigFor(app, { onChip: true });
      await rig.visit((device) => device.set("target", 7));
      for (const [program, reason] of FAULTS) {
        const image = makeImage(program, app.setup.board.firmware, KEY);
        const error = await rig.update(image).catch((error) => error);
        assert.match(error.reason ?? String(error), reason, `${program}: ${error.reason}`);
      }
      const [target, health] = await rig.visit(async (device) => [await device.get("target"), await device.health()]);
      assert.deepEqual([target, health.lastError], [7, "rolled back: not reached in time"]);
    });
  }

  it("leads from a position in a slot to its line, on the console and in the health", async () => {
    const app = await appFor("original");
    const rig = rigFor(app, { onChip: true });
    await rig.visit((device) => device.call("crashLater", {}));
    assert.deepEqual(
      explainPositions(rig.board.errors[0].stack, app.map)
        .match(/(?<=valve\.ts:)\d+/g)
        .slice(0, 2),
      ["17", "17"],
    );

    const cwd = folderWith({ "app.js.map": app.map });
    const locate = async () => {
      const { errorAt } = await rig.visit((device) => device.health());
      return (await hm10(["locate", "app.js", errorAt], cwd)).stdout;
    };
    assert.match(await locate(), /valve\.ts:17:/);
    await rig.visit((device) => assert.rejects(device.call("crash", {})));
    assert.match(await locate(), /valve\.ts:16:/);
    assert.match((await hm10(["locate", "app.js", "1:24"], cwd)).stderr, /counts from a function's start/);
  });
});
