import assert from "node:assert/strict";
import { join } from "node:path";
import { root } from "../support/command.js";
import { describeWithBroker, eventually } from "./support/broker.js";
import { homeRig } from "./support/home.js";
import { A, B, digitsOf, entriesOf, gatewayRig, numbered } from "./support/rig.js";

const example = (name) => join(root, "examples", name);
const changesIn = (values) => values.filter((value, index) => value !== values[index - 1]);

describeWithBroker("urgent events", () => {
  let home;
  beforeEach(async () => (home = await homeRig()));
  afterEach(() => home.close());

  it("bring a door that opened and shut on a sleeping Pico, long before the next round (slow)", async () => {
    const door = await home.addApp(example("door-alarm.ts"), ({ board }) => board.pin("B3").hold(false));
    const states = () => changesIn(door.statesOn("state").map((state) => state.door));
    await home.open({ nodes: [door.node] }, { speed: 50 });
    await eventually(() => states().length);
    const opened = home.simulation.now;
    door.board.pin("B3").hold(true);
    home.simulation.after(500, () => door.board.pin("B3").hold(false));
    let visited;
    home.onLine = () => (visited ??= home.simulation.now);
    await eventually(() => states().length === 3 && visited);
    assert.deepEqual([states(), visited - opened < 20_000], [[false, true, false], true]);
  });

  it("bring the change of a device that has no log (slow)", async () => {
    const valve = await home.addApp(example("valve.ts"));
    const states = () => changesIn(valve.statesOn("controls").map((state) => state.valve));
    await home.open({ nodes: [valve.node] }, { speed: 100 });
    await valve.set("minutes", "1");
    await valve.set("valve", "ON");
    await eventually(() => states().length === 3);
    assert.deepEqual([states(), valve.board.pin("B4").level], [[false, true, false], false]);
  });

  it("are not held up by a command for the app that the board had before (slow)", async () => {
    const door = await home.addApp(example("door-alarm.ts"));
    home.store.devices.update(door.node, { controls: [{ name: "valve", type: "switch" }], waiting: { valve: true } });
    await home.open({ nodes: [door.node] });
    assert.deepEqual(
      [home.said(/could not set valve to true: the device no longer has/).length, home.said(/failed/)],
      [1, []],
    );
  });

  it("that are forged hold no round up, and bring ever fewer visits (slow)", async () => {
    const forged = home.addNode(A, []);
    home.addNode(B, numbered(1));
    home.simulation.run(1000);
    forged.module.serviceData[2] = 1;
    const gateway = home.start({ nodes: [A, B], pauseSeconds: 300 });
    const times = [];
    home.onLine = (line) => line.startsWith(B) && times.push(home.simulation.now / 1000) === 4 && gateway.stop();
    await gateway.ended;
    for (const index of [1, 2, 3]) assert.ok(times[index] - times[index - 1] < 310, String(times));
    const extra = home.said(RegExp(`^${A}`)).length - 4;
    assert.ok(extra >= 6 && extra <= 13, `${extra} visits`);
  });

  it("wait for the round where the module cannot read advertisements, which is said once", async () => {
    const rig = await gatewayRig({ model: "V540" });
    rig.addNode(A, []);
    const gateway = rig.start({ nodes: [A], pauseSeconds: 30 });
    rig.onLine = () => rig.said(/^a4/).length === 3 && gateway.stop();
    await gateway.ended;
    assert.equal(rig.said(/^An urgent event waits for the next round.*V547/).length, 1);
  });

  it("are replayed once, after the gateway is online, and only while they are news", async () => {
    const now = Math.floor(Date.now() / 1000) - 365 * 86400;
    const log = (readings, first, time) => {
      home.store.keep(A, entriesOf(readings, { first, time }), now);
      home.store.endVisit(A, { erases: 1, complete: true }, now);
    };
    log([{ door: "shut" }, { door: "ajar" }, { door: "shut" }], 1, now - 7200);
    log(
      [
        { door: "open", level: 5 },
        { door: "shut", level: 6 },
      ],
      4,
      now,
    );
    for (let run = 0; run < 2; run++) {
      await home.open({ nodes: [A] }, { speed: 20 });
      await home.stop();
      home.reload();
    }
    const state = (door) => JSON.stringify({ door, level: 6 });
    assert.deepEqual(
      home.broker.on(RegExp(`${digitsOf(A)}/state$|status$`)).map(({ payload }) => payload),
      [state("shut"), "online", state("open"), state("shut"), "offline", state("shut"), "online", "offline"],
    );
  });
});
