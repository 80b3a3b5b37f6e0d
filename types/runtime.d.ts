// The interpreter's own functions. See https://www.espruino.com/Reference for each.

/** Text in which each character is one byte, one byte, or a list of them. */
type ByteData =
  string | number | ArrayLike<number> | ArrayBuffer | readonly ByteData[] | { data: ByteData; count: number };

declare const global: Record<string, Untyped>;

declare function print(...values: unknown[]): void;
declare const console: Record<"log" | "debug" | "info" | "warn" | "error" | "trace", (...values: unknown[]) => void>;

declare function setTimeout<Given extends unknown[]>(
  run: (...given: Given) => unknown,
  ms?: number,
  ...given: Given
): number;
declare function setTimeout(run: (nothing: void) => unknown, ms?: number): number;
declare function setInterval<Given extends unknown[]>(
  run: (...given: Given) => unknown,
  ms: number,
  ...given: Given
): number;
/** With no argument it clears every timer, the driver's too. */
declare function clearTimeout(...timer: [] | [number]): void;
/** With no argument it clears every timer, the driver's too. */
declare function clearInterval(...timer: [] | [number]): void;
declare function changeInterval(timer: number, ms: number): void;

/** Seconds since 1970, or since power-on if the clock was never set. */
declare function getTime(): number;
declare function setTime(seconds: number): void;
/** STM32 boards only. */
declare function setDeepSleep(allowed: boolean | number): void;

declare function atob(base64: string): string;
declare function btoa(bytes: ByteData): string;

declare function echo(on: boolean): void;
declare function reset(clearFlash?: boolean): void;
declare function load(file?: string): void;
declare function getSerial(): string;

interface PipeOptions {
  chunkSize?: number;
  end?: boolean;
  complete?: () => void;
}

declare const E: MoreOfE & {
  toString(...data: ByteData[]): string;
  toFlatString(...data: ByteData[]): string | undefined;
  toUint8Array(...data: ByteData[]): Uint8Array<ArrayBuffer>;
  toArrayBuffer(text: string): ArrayBuffer;
  toJS(value: unknown): string;
  CRC32(data: ByteData): number;
  sum(values: ArrayLike<number> | string): number;
  clip(value: number, minimum: number, maximum: number): number;
  hwRand(): number;
  /** Gives bytes of flash or memory as a string, without copying them. */
  memoryArea(address: number, length: number): string;
  pipe(
    source: string | { read(count: number): unknown },
    destination: { write(data: string): unknown },
    options?: PipeOptions,
  ): void;
  /** Degrees Celsius, of the chip. NaN where the firmware cannot tell. */
  getTemperature(): number;
  getAnalogVRef(): number;
  getConsole(): Serial | string | null;
  setConsole(port: Serial | string | null, options?: { force?: boolean }): void;
  getErrorFlags(): string[];
  getSizeOf(value: unknown): number;
  enableWatchdog(seconds: number, automatic?: boolean): void;
  kickWatchdog(): void;
  setTimeZone(hours: number): void;
  reboot(): void;
  on(event: "init" | "kill", listener: () => void): void;
  on(event: "errorFlag", listener: (flags: string[]) => void): void;
  on(event: string, listener: (...values: Untyped[]) => void): void;
  removeListener(event: string, listener: (...values: never[]) => void): void;
};

/** ESP32 boards only; test `typeof ESP32` first in code for several boards. */
declare const ESP32: Loose<"setAtten" | "setBLE_Debug" | "setOTAValid"> & {
  deepSleep(microseconds: number): void;
  deepSleepExt0(pin: Pin, level: number | boolean): void;
  deepSleepExt1(pins: Pin[], mode: number): void;
  getWakeupCause(): number;
  getState(): { sdkVersion: string; freeHeap: number; minHeap: number; BLE: boolean; Wifi: boolean };
  enableBLE(enabled: boolean): void;
  enableWifi(enabled: boolean): void;
  reboot(): void;
};

/** An ESP32's own Bluetooth. */
declare const NRF: Untyped;

declare const process: {
  version: string;
  env: Loose<string> & Record<"BOARD" | "VERSION" | "CONSOLE" | "SERIAL" | "MODULES", string> & { STORAGE: number };
  memory(collectGarbage?: boolean): Record<"free" | "usage" | "total" | "blocksize", number> & Loose<string>;
  on(event: "uncaughtException", listener: (error: unknown) => void): void;
  removeListener(event: "uncaughtException", listener: (error: unknown) => void): void;
};

declare const Modules: {
  addCached(name: string, source: string | (() => void)): void;
  removeCached(name: string): void;
  removeAllCached(): void;
  getCached(): string[];
};
