import type { BoardProfile } from "../../../boards/index.js";
import type { Realm } from "../interpreter/realm.js";

export type ResetCause = "power" | "pin" | "software" | "watchdog" | "wake";

/** From the chips' reference manuals: RCC_CSR on an STM32, and RTC_CNTL_RESET_STATE on an ESP32. */
const ADDRESSES: Record<string, number> = {
  original: 0x40021024,
  pico: 0x40023874,
  wifi: 0x40023874,
  esp32: 0x3ff48034,
  "esp32-c3": 0x60008038,
};
const STM32_BITS = { pin: 26, power: 27, software: 28, watchdog: 29, wake: 26 };
const STM32_CLEAR_BIT = 24;
/** Its reset button switches the chip off, and its watchdog ends in a restart by software. */
const ESP32_CODES = { power: 1, pin: 1, wake: 5, software: 12, watchdog: 12 };

/** The register that tells why the chip was last reset. It is the only memory that a script can peek at. */
export class ResetRegister {
  private value = 0;

  constructor(private readonly profile: BoardProfile) {
    this.record("power");
  }

  /** An STM32 adds each cause to those before it, and every one of its resets also pulls the reset pin. */
  record(cause: ResetCause): void {
    if (this.profile.sleep === "restart") this.value = ESP32_CODES[cause];
    else this.value = (cause === "power" ? 0 : this.value) | (1 << STM32_BITS[cause]) | (1 << STM32_BITS.pin);
  }

  globals(realm: Realm): object {
    /** How far the byte at this address is shifted in the register. */
    const shiftOf = (address: number): number => {
      const offset = address - ADDRESSES[this.profile.name];
      if (offset >= 0 && offset < 4) return 8 * offset;
      throw realm.error(`the memory at 0x${Number(address).toString(16)} is not simulated`);
    };
    const poke = (address: number, value: number): void => {
      if ((value << shiftOf(address)) & (1 << STM32_CLEAR_BIT)) this.value = 0;
    };
    return {
      peek8: (address: number) => (this.value >>> shiftOf(address)) & 0xff,
      peek32: (address: number) => this.value >>> shiftOf(address),
      poke8: poke,
      poke32: poke,
    };
  }
}
