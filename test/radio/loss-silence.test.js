import assert from "node:assert/strict";
import { emitCut, readyRig } from "../support/rig.js";

for (const model of ["V540", "V709"]) {
  describe(`lossSilenceMs on ${model}`, () => {
    function linkedRig() {
      const test = readyRig({ model, options: { lossSilenceMs: 1000 } });
      test.link();
      test.sim.run(100);
      return test;
    }

    it("delivers OK+LOST that more bytes follow, wherever it is cut", () => {
      const test = linkedRig();
      const text = "aOK+LOSTOK+LOST\r\nb";
      for (let at = 0; at < text.length; at++) {
        emitCut(test, text, at);
        test.sim.run(100);
      }
      test.module.emit("OK+LOST");
      test.sim.run(900);
      test.module.emit("!");
      test.sim.run(2000);
      assert.deepEqual([test.events, test.data], [["connect"], text.repeat(text.length) + "OK+LOST!"]);
    });

    it("ends the link after the silence, with the last bytes and without the notice", () => {
      const test = linkedRig();
      test.phone.write("last");
      test.phone.disconnect();
      test.sim.run(900);
      assert.deepEqual([test.events, test.data], [["connect"], "last"]);
      test.sim.run(400);
      assert.deepEqual([test.events, test.data, test.stats.dropped], [["connect", "disconnect"], "last", 0]);
    });

    for (const isLost of [false, true]) {
      it(`hangs up without that wait on a link that is ${isLost ? "just lost" : "up"}`, () => {
        const test = linkedRig();
        if (isLost) test.phone.disconnect();
        const start = test.sim.now;
        test.settle(test.radio.disconnect());
        assert.ok(test.sim.now - start < 500);
        assert.match(test.settle(test.radio.get("address")), /^(\w\w:){5}\w\w$/);
        assert.deepEqual([test.events, test.data], [["connect", "disconnect"], ""]);
      });
    }
  });
}
