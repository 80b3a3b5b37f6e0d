// Hands each access to its peripheral, and holds the ones that only have to look ready: clocks, ADC and USB.
#include "chip.h"

#define BIT_BAND 0x42000000
#define USB_F4 0x50000000
#define RTC 0x2800
#define WATCHDOG 0x3000
#define SPAN 0x400

const Family F401 = {
    .isF4 = true, .hertz = 84000000, .slowHertz = 32000,
    .rcc = 0x23800, .flash = 0x23C00, .gpio = 0x20000, .exti = 0x13C00, .extiSelect = 0x13808, .adc = 0x12000,
    .timer = 0x0C00, .uarts = {0x11000, 0x4400, 0x4800, 0x4C00, 0x5000, 0x11400},
    .timerInterrupt = 50, .rtcInterrupt = 3, .rtcLine = 22,
};

// It has no sixth UART, so that one lies where the chip has nothing.
const Family F103 = {
    .isF4 = false, .hertz = 72000000, .slowHertz = 40000,
    .rcc = 0x21000, .flash = 0x22000, .gpio = 0x10800, .exti = 0x10400, .extiSelect = 0x10008, .adc = 0x12400,
    .timer = 0x1400, .uarts = {0x13800, 0x4400, 0x4800, 0x4C00, 0x5000, 0x2FC00},
    .timerInterrupt = 55, .rtcInterrupt = 41, .rtcLine = 17,
};

static uint32_t clockConfiguration(const Chip *chip) { return chip->family->isF4 ? 8 : 4; }
static uint32_t clockStatus(const Chip *chip) { return chip->family->isF4 ? 0x74 : 0x24; }

// How much slower than the processor the peripheral bus 1 or 2 runs.
uint32_t busDivider(const Chip *chip, int bus) {
  int shift = (chip->family->isF4 ? 7 : 5) + 3 * bus;
  uint32_t field = REGISTER(chip->family->rcc + clockConfiguration(chip)) >> shift & 7;
  return field < 4 ? 1 : 2 << (field - 4);
}

// Each oscillator is ready once it is on, but for the watch crystal, which the boards come without.
static uint32_t readClocks(const Chip *chip, uint32_t offset, uint32_t value) {
  uint32_t enables = 0;
  if (offset == clockConfiguration(chip)) return (value & ~12u) | (value & 3) << 2;
  if (offset == 0) enables = BIT(0) | BIT(16) | BIT(24) | BIT(26);
  if (offset == clockStatus(chip)) return chip->resetFlags | (value & 1) * 3;
  return (value & ~(enables << 1)) | (value & enables) << 1;
}

// Conversions end at once. The chip is at 25 degrees and 3.3 V, and every pin at 0 V.
static uint32_t readAdc(const Chip *chip, uint32_t offset, uint32_t value) {
  bool isF4 = chip->family->isF4;
  if (offset == 0) return BIT(1);
  if (offset == 8) return value & ~(BIT(2) | BIT(3));
  if (offset != 0x4C) return value;
  uint32_t channel = REGISTER(chip->family->adc + 0x34) & 31;
  uint32_t millivolts = channel == 17 ? (isF4 ? 1210 : 1200) : channel == 16 ? (isF4 ? 760 : 1430) : 0;
  return (millivolts * 4095 + 1650) / 3300 << 4;
}

static int uartAt(const Chip *chip, uint32_t base) {
  for (int index = 0; index < UARTS; index++)
    if (chip->family->uarts[index] == base) return index;
  return -1;
}

// The F103 has seven ports, and its ADC where an eighth would be.
static int portAt(const Chip *chip, uint32_t base) {
  uint32_t port = (base - chip->family->gpio) / SPAN;
  return port < PORTS && base != chip->family->adc ? (int)port : -1;
}

static uint32_t readWord(Chip *chip, uint32_t address) {
  const Family *family = chip->family;
  uint32_t offset = address % SPAN, base = address - offset, value = REGISTER(address);
  int index;
  if (base == RTC) return readRtc(chip, offset);
  if (base == family->rcc) return readClocks(chip, offset, value);
  if (base == family->adc) return readAdc(chip, offset, value);
  // The flash is never busy: the processor stalls instead.
  if (address == family->flash + 0xC) return 0;
  if ((index = uartAt(chip, base)) >= 0) return readUart(chip, index, offset);
  if ((index = portAt(chip, base)) >= 0) return readPort(chip, index, offset);
  return value;
}

static void writeBits(Chip *chip, uint32_t address, uint32_t mask, uint32_t bits) {
  const Family *family = chip->family;
  uint32_t offset = address % SPAN, base = address - offset, before = REGISTER(address);
  int index;
  REGISTER(address) = (before & ~mask) | (bits & mask);
  if (base == RTC) writeRtc(chip, offset, before);
  else if (base == WATCHDOG) writeWatchdog(chip, offset);
  else if (base == family->timer) writeTimer(chip, offset, before);
  else if (base == family->flash) writeFlashControl(chip, offset);
  else if (address == family->rcc + clockStatus(chip) && bits & mask & CLEAR_RESETS) chip->resetFlags = 0;
  // A pending line is cleared by writing a one.
  else if (address == family->exti + 0x14) REGISTER(address) = before & ~(bits & mask);
  else if ((index = uartAt(chip, base)) >= 0) writeUart(chip, index, offset);
  else if ((index = portAt(chip, base)) >= 0) writePort(chip, index, offset);
  findPending(chip);
}

static uint64_t onRead(uc_engine *engine, uint64_t address, unsigned size, void *chip) {
  return readWord(chip, address & ~3u) >> address % 4 * 8;
}

static void onWrite(uc_engine *engine, uint64_t address, unsigned size, uint64_t value, void *chip) {
  int shift = address % 4 * 8;
  writeBits(chip, address & ~3u, ((1ull << 8 * size) - 1) << shift, value << shift);
}

// In the bit-band alias, each bit of a register has a word of its own.
static uint64_t onReadBit(uc_engine *engine, uint64_t address, unsigned size, void *chip) {
  return readWord(chip, address / 128 * 4) >> address / 4 % 32 & 1;
}

static void onWriteBit(uc_engine *engine, uint64_t address, unsigned size, uint64_t value, void *chip) {
  writeBits(chip, address / 128 * 4, BIT(address / 4 % 32), value & 1 ? ~0u : 0);
}

// USB is unplugged. Its reset register reads as idle and done.
static uint64_t onReadUsb(uc_engine *engine, uint64_t offset, unsigned size, void *chip) {
  return offset == 0x10 ? BIT(31) : 0;
}

static void onWriteUsb(uc_engine *engine, uint64_t offset, unsigned size, uint64_t value, void *chip) {}

static void onRing(uc_engine *engine, uint64_t offset, unsigned size, uint64_t value, void *data) {
  Chip *chip = data;
  output(chip, (Output){chip->now, BELL_RUNG, 0, value});
}

uc_err mapPeripherals(Chip *chip) {
  uc_err error = uc_mmio_map(chip->engine, PERIPHERALS, PERIPHERAL_BYTES, onRead, chip, onWrite, chip);
  if (!error) error = uc_mmio_map(chip->engine, BIT_BAND, 32 * PERIPHERAL_BYTES, onReadBit, chip, onWriteBit, chip);
  if (!error) error = uc_mem_map_ptr(chip->engine, MAILBOX, MAILBOX_BYTES, UC_PROT_READ | UC_PROT_WRITE, chip->mailbox);
  if (!error) error = uc_mmio_map(chip->engine, MAILBOX + MAILBOX_BYTES, 0x1000, NULL, NULL, onRing, chip);
  if (!error && chip->family->isF4)
    error = uc_mmio_map(chip->engine, USB_F4, 0x40000, onReadUsb, chip, onWriteUsb, chip);
  return error;
}
