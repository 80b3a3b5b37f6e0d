import assert from "node:assert/strict";
import { moduleBench } from "./bench.js";

describe("simulator: a module's UART", () => {
  it("ends a command at a pause, and only there", () => {
    const { sim, terminal, module, ask } = moduleBench();
    terminal.write("AT+VE");
    sim.run(10);
    assert.equal(ask("RS?"), "HMSoft V540");
    terminal.write("AT+VE");
    sim.run(20);
    assert.equal(ask("RS?"), "");
    assert.equal(ask("ATAT"), "");
    assert.deepEqual(module.commands, ["AT+VERS?", "AT+VE", "RS?", "ATAT"]);
  });

  it("takes the wire's time, the pause and the latency to answer", () => {
    const { sim, terminal } = moduleBench({ baud: 2400, latencyMs: 100 });
    terminal.write("AT+VERS?");
    sim.until(() => terminal.received === "HMSoft V540");
    assert.equal(Math.round(sim.now), Math.round((8 + 11) / 0.24 + 10 + 100));
  });

  for (const format of [{ baud: 115200 }, { baud: 4800 }, { parity: "even" }]) {
    it(`neither understands nor is understood at ${JSON.stringify(format)}`, () => {
      const { module, ask, listen } = moduleBench({}, { format });
      assert.equal(ask("AT"), "");
      module.emit("OK".repeat(10));
      assert.match(listen(), /^[^OK]+$/);
    });
  }

  it("keeps replies in order behind a late one", () => {
    const { ask } = moduleBench({ faults: { lateNext: 500 } });
    assert.equal(ask("AT+BATT?"), "");
    assert.equal(ask("AT+ROLE?"), "");
    assert.equal(ask("", 300), "OK+Get:100OK+Get:0");
    assert.equal(ask("AT"), "OK");
  });

  it("ignores commands on request", () => {
    const { module, ask } = moduleBench({ faults: { ignoreNext: 2 } });
    assert.deepEqual([ask("AT"), ask("AT"), ask("AT")], ["", "", "OK"]);
    module.faults = { ignore: 0.5 };
    assert.deepEqual(new Set(Array.from({ length: 20 }, () => ask("AT"))), new Set(["", "OK"]));
  });

  it("cuts what it sends, and changes none of it", () => {
    const cut = (where) => {
      const { terminal, ask } = moduleBench({ faults: { cut: where } });
      const chunks = [];
      terminal.on("data", (text) => chunks.push(text));
      assert.equal(ask("AT+VERS?"), "HMSoft V540");
      return chunks;
    };
    assert.deepEqual(cut(4), ["HMSo", "ft V", "540"]);
    assert.ok(cut("random").length > 2);
  });
});

describe("simulator: genuine firmware", () => {
  const replies = [
    ["V520", "AT+FILT?", "OK+Get:0"],
    ["V540", "AT+FILT?", ""],
    ["V520", "AT+DELO1", ""],
    ["V520", "AT+TYPE3", ""],
    ["V540", "AT+TYPE3", "OK+Set:3"],
    ["V540", "AT+BIT7?", "OK+Get:0"],
    ["V609", "AT+BIT7?", ""],
    ["V609", "AT+COMP1", "OK+Set:1"],
    ["V709", "AT+COMP1", ""],
    ["V530", "AT+FLAG1", ""],
    ["V531", "AT+FLAG1F", "OK+FLAG1"],
    ["V543", "AT+HUMI-", ""],
    ["V544", "AT+TEMP\n", "OK+TEMP\n"],
    ["V609", "at+batta", "OK+BATTa"],
    ["V700", "AT+PACK010203040506", ""],
    ["V702", "AT+PACK010203040506", "OK+Set:010203040506"],
    ["V540", "AT\r\n", ""],
    ["V603", "AT\r\n", "OK"],
    ["V709", "AT\r\n", "OK\r\n"],
    ["V540", "at+role?", ""],
    ["V609", "at+nameMixed", "OK+Set:Mixed"],
    ["V540", "AT+NAME1234567890123", ""],
    ["V609", "AT+NAME1234567890123", "OK+Set:1234567890123"],
    ["V540", "AT+MODE?", "OK+Get:0"],
    ["V609", "AT+MODE?", "OK+Get:2"],
    ["V709", "AT+BAUD?", "OK+Get:4"],
    ["V540", "AT+CYC?", ""],
    ["V540", "AT+CYC??", "OK+Get:10"],
    ["V540", "AT+IBE012345678", "OK+Set:0x12345678"],
    ["V540", "AT+IBE00x12345678", ""],
    ["V609", "AT+UUID0xAAA0", "OK+Set:0xAAA0"],
    ["V540", "AT+UUID0xFFFF", ""],
    ["V540", "AT+TEMP?", "OK+Get:023.500"],
    ["V709", "AT+TEMP?", "OK+Get:023.50"],
    ["V540", "AT+TEHU?", ""],
    ["HMSensor", "AT+TEHU?", "OK+Get:024045"],
    ["V540", "AT+RSSI?", ""],
    ["V540", "AT+RADD?", "OK+RADD:000000000000"],
    ["V540", "AT+PIO1?", "OK+Get:0"],
    ["HM-11", "AT+PIO41", ""],
    ["HM-19", "AT+POWE7", "OK+Set:7"],
    ["V709", "AT+POWE7", ""],
    ["HM-17", "AT+NAME?", "OK+Get:HMSoft"],
  ];
  for (const [model, request, reply] of replies) {
    it(`${model}: ${JSON.stringify(request)} gives ${JSON.stringify(reply)}`, () => {
      assert.equal(moduleBench({ model }).ask(request), reply);
    });
  }

  const variants = [
    [{ nulAfterName: true }, "AT+NAME?", "OK+NAME:HMSoft\0"],
    [{ namedBattery: true }, "AT+BATT?", "OK+BATT:100"],
    [{ namedTimeout: true }, "AT+TCON?", "OK+TCON:000000"],
    [{ namedTimeout: false }, "AT+TCON?", "OK+Get:000000"],
    [{ namedVoltage: true }, "AT+ADC4?", "OK+ADC4:0.00"],
    [{ namedVoltage: false }, "AT+ADC4?", "OK+Get:0.00"],
    [{ namedWhiteList: true }, "AT+AD1??", "OK+AD1?:000000000000"],
    [{ namedWhiteList: false }, "AT+AD2001122334455", "OK+Set:001122334455"],
    [{ powerWith0x: false }, "AT+MEA??", "OK+Get:C5"],
    [{ powerCommand: "MEAS" }, "AT+MEAS?", "OK+Get:0xC5"],
    [{ powerCommand: "MEA" }, "AT+MEAS?", ""],
  ];
  for (const [variant, request, reply] of variants) {
    it(`with ${JSON.stringify(variant)} gives ${JSON.stringify(reply)}`, () => {
      assert.equal(moduleBench({ variants: variant }).ask(request), reply);
    });
  }

  it("counts every write to its flash, needed or not", () => {
    const { module, ask } = moduleBench();
    for (const request of ["AT+NOTI1", "AT+NOTI1", "AT+NOTI?", "AT+NOTI7"]) ask(request);
    assert.deepEqual([module.flashWrites, module.settings.NOTI], [2, "1"]);
  });

  it("sets and reads pins, and reports inputs in collect mode no more often than its interval", () => {
    const { module, ask, listen } = moduleBench({ settings: { MODE: "1", CYC: "02" } });
    assert.equal(ask("AT+PIO21"), "OK+PIO2:1");
    assert.equal(module.pins[2], true);
    module.setInput(4, true);
    assert.equal(listen(), "OK+Col:80");
    module.setVoltage(11, 2.5);
    assert.equal(ask("AT+ADCB?"), "OK+ADCB:2.50");
    assert.equal(ask("AT+PIO??"), "OK+PIO?:0281");
    assert.equal(listen(2000), "OK+Col:81");
    assert.equal(listen(10_000), "");
    assert.equal(ask("AT+COL??"), "OK+Col:81");
  });
});

describe("simulator: clones and other makers", () => {
  const probes = {
    V540: ["OK", "", ""],
    "CC41-A": ["", "OK\r\n", "OK\r\n"],
    "MLT-BT05": ["", "", "OK\r\n"],
    "SH-M08": ["OK\r\n", "", "OK\r\n"],
    "JDY-23": ["", "", "+OK\r\n"],
  };
  for (const [model, expected] of Object.entries(probes)) {
    it(`${model} can be told from its answers to AT, CRLF and both`, () => {
      const { ask } = moduleBench({ model });
      assert.deepEqual([ask("AT"), ask("\r\n"), ask("AT\r\n")], expected);
    });
  }

  it("a BT05 changes its rate at once, a CC41-A at its restart", () => {
    const rates = ["BT05", "CC41-A"].map((model) => {
      const { module, ask } = moduleBench({ model }, { format: { baud: 9600 } });
      assert.equal(ask("AT+BAUD8\r\n"), "+BAUD=8\r\n");
      return module.baud;
    });
    assert.deepEqual(rates, [115200, 9600]);
  });

  it("each build lacks its own commands", () => {
    assert.equal(moduleBench({ model: "MLT-BT05" }).ask("AT+NOTI1\r\n"), "");
    assert.equal(moduleBench({ model: "BT05" }).ask("AT+IBEA1\r\n"), "ERROR=102\r\n");
    assert.equal(moduleBench({ model: "CC41-A" }).ask("AT+ROLE1\r\n"), "ERROR=102\r\n");
  });

  it("a query for the name renames a JDY-08", () => {
    const { module, ask } = moduleBench({ model: "JDY-08" });
    ask("AT+NAME?");
    assert.deepEqual([module.settings.NAME, module.baud], ["?", 115200]);
  });
});
