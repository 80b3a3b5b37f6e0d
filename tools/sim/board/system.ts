import CRC from "crc-32";
import { bytesOf } from "../interpreter/bytes.js";
import type { Callback } from "../interpreter/event-loop.js";
import { inspect } from "../interpreter/inspect.js";
import { hashes } from "./crypto.js";
import type { Machine } from "./machine.js";
import type { Port } from "./port.js";
import { absentBuses, watchdog } from "./peripherals.js";
import { serialObject } from "./serial.js";

function utilities(machine: Machine, serials: Map<unknown, Port>): object {
  const { realm, world } = machine;
  const toArray = (...data: unknown[]) => new realm.global.Uint8Array(Buffer.from(bytesOf(data), "latin1"));
  return {
    toString: (...data: unknown[]) => bytesOf(data),
    toFlatString: (...data: unknown[]) => bytesOf(data),
    toUint8Array: toArray,
    toArrayBuffer: (text: string) => toArray(text).buffer,
    CRC32: (data: unknown) => CRC.bstr(bytesOf(data)) >>> 0,
    memoryArea: (address: number, length: number) => machine.flashChip.textAt(address, length),
    clip: (value: number, least: number, most: number) => Math.min(Math.max(value, least), most),
    sum: (values: ArrayLike<number>) => Array.from(values).reduce((sum, value) => sum + value, 0),
    hwRand: () => world.random.below(2 ** 32) | 0,
    pipe: (source: unknown, destination: unknown, options: unknown) => machine.pipes.add(source, destination, options),
    getTemperature(): number {
      // The C3's firmware does not read its sensor, and the ESP32's passes on its Fahrenheit.
      if (machine.profile.name === "esp32-c3") return NaN;
      if (machine.profile.name !== "esp32") return machine.temperature;
      // Many of those chips lack the sensor, and always give 128.
      return Number.isNaN(machine.temperature) ? 128 : machine.temperature * 1.8 + 32;
    },
    getErrorFlags: () => realm.array([]),
    getAnalogVRef: () => (machine.profile.sleep === "resume" ? 3.3 : NaN),
    getConsole: () => machine.console.port?.name ?? null,
    setConsole(device: unknown, options?: { force?: boolean }): void {
      const port = serials.get(device) ?? machine.ports.get(device as string);
      if (!port && device !== null) throw realm.error(`Unknown device type ${inspect(device)}`);
      machine.console.move(port, !!options?.force);
    },
    setTimeZone: (hours: number) => void (realm.zoneHours = hours),
    reboot(): never {
      machine.endScript();
      return machine.rebootFromScript();
    },
    ...watchdog(machine, machine.loop, () => machine.boot("watchdog")),
  };
}

function sleepFunctions(machine: Machine): object {
  const { realm, profile, chip, gpio } = machine;
  if (profile.sleep === "none") return {};
  if (profile.sleep === "resume") return { setDeepSleep: (allowed: unknown) => machine.sleep.allow(!!allowed) };
  const esp32 = realm.object({
    // The count is a signed 32-bit integer, and a negative one never runs out.
    deepSleep: (microseconds: number) =>
      machine.sleep.forMs((microseconds | 0) < 0 ? Infinity : (microseconds | 0) / 1000),
    deepSleepExt0(given: unknown, level: unknown): never {
      const pin = gpio.find(given);
      const refusesAll = profile.name === "esp32-c3" && machine.version <= "2v29";
      if (refusesAll || !chip.wakePins.includes(pin.name)) throw realm.error("Invalid pin");
      return machine.sleep.untilLevel(pin, !!level);
    },
    getWakeupCause: () => machine.sleep.cause,
    getState: () => realm.object({ BLE: true, Wifi: true }),
    reboot: () => machine.rebootFromScript(),
  });
  const NRF = machine.ownRadios && realm.keep(realm.object(machine.ownRadios.scriptObjects().NRF));
  return { ESP32: realm.keep(esp32), NRF };
}

function moduleLoader(machine: Machine): object {
  const { realm, loadedModules: loaded, moduleSources } = machine;
  const builtIn: Record<string, object> = {};
  const { Storage, Flash } = machine.flashChip.modules(realm.global);
  for (const [name, members] of Object.entries({ Storage, Flash })) builtIn[name] = realm.keep(realm.object(members));
  builtIn.crypto = realm.keep(realm.object(hashes(machine)));
  if (machine.ownRadios) builtIn.Wifi = realm.keep(realm.object(machine.ownRadios.scriptObjects().Wifi));
  const load = (name: string, source: string | Callback): void => {
    if (machine.moduleStandIns.has(name)) return;
    const module = realm.object({ id: name, exports: realm.object({}) });
    loaded.set(name, module);
    realm.runModule(source, name, module);
  };
  const modules = realm.object({
    addCached: load,
    removeCached: (name: string) => void loaded.delete(name),
    getCached: () => realm.array(loaded.keys()),
  });
  return {
    Modules: realm.keep(modules),
    require(name: string): unknown {
      if (machine.moduleStandIns.has(name)) return machine.moduleStandIns.get(name);
      if (Object.hasOwn(builtIn, name)) return builtIn[name];
      if (!loaded.has(name)) {
        const source = moduleSources.get(name) ?? Storage.read(name);
        if (source === undefined) {
          const hint = `is not simulated; give the board a stand-in with board.provideModules({ ${name}: … })`;
          throw realm.error(`Module "${name}" ${machine.profile.modules.includes(name) ? hint : "not found"}`);
        }
        load(name, source);
      }
      return loaded.get(name)!.exports;
    },
  };
}

/** The globals that the firmware adds to the language. */
export function systemGlobals(machine: Machine): object {
  const { realm, profile } = machine;
  const Serial = function () {};
  Serial.prototype = realm.object({});
  const serials = new Map(
    [...machine.ports.values()].map((port) => [serialObject(machine, port, Serial.prototype), port]),
  );
  const print = (...values: unknown[]): void =>
    machine.console.print(values.map((value) => (typeof value === "string" ? value : inspect(value))).join(" "));
  const { version } = machine;
  const whenIdle = (start: () => void) => (): void =>
    machine.loop.schedule.after(0, () => {
      machine.endScript();
      start();
    });
  const env = realm.object({
    VERSION: version,
    BOARD: profile.firmware,
    CONSOLE: profile.console,
    MODULES: profile.modules.join(),
  });
  return {
    ...Object.fromEntries([...serials].map(([object, port]) => [port.name, object])),
    ...machine.timerTable.globals(realm),
    ...machine.gpio.globals(),
    ...sleepFunctions(machine),
    ...moduleLoader(machine),
    ...absentBuses(realm),
    ...machine.resets.globals(realm),
    Serial,
    print,
    echo: (on: unknown) => void (machine.console.silent = !on),
    console: realm.keep(realm.object({ log: print, debug: print, info: print, warn: print, error: print })),
    process: realm.keep(
      realm.object({ version, env, memory: () => realm.object({ free: Infinity, total: Infinity }) }),
    ),
    E: realm.keep(realm.object(utilities(machine, serials))),
    load: whenIdle(() => machine.runSaved()),
    reset: whenIdle(() => machine.startEmpty()),
    getSerial: () => machine.serialNumber,
    getTime: () => machine.time,
    setTime: (seconds: number) => void (machine.time = seconds),
    btoa: (data: unknown) => Buffer.from(bytesOf(data), "latin1").toString("base64"),
    atob: (text: string) => Buffer.from(text, "base64").toString("latin1"),
  };
}
