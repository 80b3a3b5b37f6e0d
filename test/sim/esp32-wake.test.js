import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";

describe("the virtual ESP32", () => {
  it("costs the power estimate the time of a restart", () => {
    const simulation = new Simulation();
    const board = simulation.addBoard({ profile: "esp32" });
    board.flash("ESP32.deepSleep(10e6)");
    simulation.run(35_000);
    const awakeMs = (wakeMs) => Math.round(simulation.power(board, { callbackMs: 0, wakeMs }).board.awakeMs);
    assert.deepEqual([awakeMs(0), awakeMs()], [3 * 300, 3 * (300 + 750)]);
  });

  it("tells a wake from deep sleep from a power-on", () => {
    const simulation = new Simulation();
    const board = simulation.addBoard({ profile: "esp32" });
    board.flash("print(ESP32.getWakeupCause()); if (!ESP32.getWakeupCause()) ESP32.deepSleep(1e6);");
    simulation.run(5000);
    board.powerOff();
    board.powerOn();
    simulation.run(500);
    assert.equal(board.output, "0\n4\n0\n");
  });

  it("costs the power estimate the time of a restart", () => {
    const simulation = new Simulation();
    const board = simulation.addBoard({ profile: "esp32" });
    board.flash("ESP32.deepSleep(10e6)");
    simulation.run(35_000);
    const awakeMs = (wakeMs) => Math.round(simulation.power(board, { callbackMs: 0, wakeMs }).board.awakeMs);
    assert.deepEqual([awakeMs(0), awakeMs()], [3 * 300, 3 * (300 + 750)]);
  });

  it("gives its temperature in Fahrenheit, as the firmware does", () => {
    const board = new Simulation().addBoard({ profile: "esp32" });
    board.temperature = 100;
    assert.equal(board.evaluate("E.getTemperature()"), 212);
  });
});
