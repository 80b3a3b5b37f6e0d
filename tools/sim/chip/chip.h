// An STM32F401 or STM32F103, as far as Espruino's firmware uses it. Unicorn is the processor; the rest is here.
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <unicorn/unicorn.h>

#if UC_API_MAJOR < 2
#error "unicorn.h of version 2 not found"
#endif

// Time is counted in ticks, each a tenth of a cycle, so that an instruction takes a whole number of them.
typedef uint64_t Ticks;
#define CYCLE 10
#define INSTRUCTION 14
#define NEVER UINT64_MAX

#define FLASH_START 0x08000000
#define FLASH_BYTES 0x80000
#define RAM_START 0x20000000
#define PERIPHERALS 0x40000000
#define PERIPHERAL_BYTES 0x30000
// No real chip has these: memory that the computer shares with a script, and behind it a word that calls the computer.
#define MAILBOX 0x70000000
#define MAILBOX_BYTES 0x20000
#define UARTS 6
#define PORTS 8
#define PRIORITIES 16
#define BIT(number) (1u << (number))

enum { CLEAR_RESETS = BIT(24), PIN_RESET = BIT(26), POWER_RESET = BIT(27) };
enum { SOFTWARE_RESET = BIT(28), WATCHDOG_RESET = BIT(29) };

// A peripheral's register, by its offset from PERIPHERALS. Most are only memory.
#define REGISTER(offset) chip->state.registers[(offset) / 4]

// What tells the two chips apart. The peripherals are offsets from PERIPHERALS.
typedef struct {
  bool isF4;
  uint32_t hertz, slowHertz;
  uint32_t rcc, flash, gpio, exti, extiSelect, adc, timer, uarts[UARTS];
  int timerInterrupt, rtcInterrupt, rtcLine;
} Family;

typedef struct {
  bool full, overrun, waiting;
  uint8_t received, next;
  Ticks sentAt;
} Uart;

// Everything that a reset clears.
typedef struct {
  uint32_t registers[PERIPHERAL_BYTES / 4];
  uint32_t system[0x1000 / 4];
  Uart uarts[UARTS];
  uint16_t levels[PORTS], pulledLow[PORTS];
  Ticks sysTickAt, timerAt, alarmAt, watchdogAt, rtcSince, stalledUntil, stoppedAt;
  int64_t rtcSeconds;
  bool sysTickPending, resetRequested;
  enum { RUNNING, WAITING, STOPPED } mode;
  uint32_t pc;
  // The exceptions whose handlers are running, outermost first, and the one that should run next, or 0.
  int active[PRIORITIES], depth, pending;
} State;

// Where the interpreter's blocks lie in RAM, once that is known, and the most that were in use.
typedef struct {
  const uint8_t *first;
  int total, linkBits, peak;
  Ticks countAt, wait, searchUntil;
} Heap;

// Something for the world outside. A byte's `detail` is its UART's format; see `uartFormat`.
typedef struct {
  Ticks time;
  enum { BYTE_SENT, PIN_DRIVEN, BELL_RUNG } kind;
  uint32_t source, value, detail;
} Output;

typedef struct {
  const Family *family;
  uint8_t *flash, *ram, *mailbox;
  // `number` tells the chips of one simulation apart, and is the first word of the unique ID.
  uint32_t ramBytes, vectors, number;
  uc_engine *engine;
  uc_context *atReset, *interrupted[PRIORITIES];
  State state;
  Heap heap;
  uint16_t held[PORTS], heldHigh[PORTS];
  // The causes of the resets since the power came or the script cleared them, as RCC_CSR has them.
  uint32_t resetFlags;
  // The share by which the slow oscillator runs fast.
  double clockError;

  // `checkAt` is when the block hook must next do more than count; `limit` ends the current run.
  Ticks now, checkAt, limit, speedUpAt, idle, stopped;
  bool paused;
  uint32_t overruns, deafBytes, stackEnd;
  Output outputs[256];
  int outputCount;
  // For each halfword of flash: the length of the block that starts there, and whether it lies in an IT block.
  struct { uint16_t bytes; uint8_t instructions; bool conditional; } blocks[FLASH_BYTES / 2];
} Chip;

extern const Family F401, F103;

static inline Ticks earlier(Ticks one, Ticks other) { return one < other ? one : other; }
static inline Ticks ticksPerSecond(const Chip *chip) { return (Ticks)chip->family->hertz * CYCLE; }

// processor.c
uc_err openChip(Chip *chip);
void closeChip(Chip *chip);
void resetChip(Chip *chip);
uc_err runChip(Chip *chip, Ticks limit);
Ticks nextEvent(const Chip *chip);
void output(Chip *chip, Output what);

// interrupts.c
uc_err mapSystem(Chip *chip);
void findPending(Chip *chip);
void updateSysTick(Chip *chip);

// bus.c
uc_err mapPeripherals(Chip *chip);
uint32_t busDivider(const Chip *chip, int bus);

// flash.c
uc_err mapFlash(Chip *chip);
void writeFlashControl(Chip *chip, uint32_t offset);

// timers.c
uint32_t readRtc(Chip *chip, uint32_t offset);
void writeRtc(Chip *chip, uint32_t offset, uint32_t before);
void writeTimer(Chip *chip, uint32_t offset, uint32_t before);
void writeWatchdog(Chip *chip, uint32_t offset);
void updateTimers(Chip *chip);
bool timerInterrupts(const Chip *chip);

// uart.c
uint32_t readUart(Chip *chip, int index, uint32_t offset);
void writeUart(Chip *chip, int index, uint32_t offset);
void updateUarts(Chip *chip);
void receiveByte(Chip *chip, int index, uint8_t byte);
bool uartInterrupts(const Chip *chip, int index);
uint32_t uartFormat(const Chip *chip, int index);
Ticks byteTicks(const Chip *chip, int index);

// pins.c
uint32_t readPort(Chip *chip, int port, uint32_t offset);
void writePort(Chip *chip, int port, uint32_t offset);
void holdPin(Chip *chip, int pin, bool level);
void raiseLine(Chip *chip, int line, bool rising);
uint32_t pendingLines(const Chip *chip);

// memory.c
void paintRam(Chip *chip);
void findStackEnd(Chip *chip);
uint32_t deepestStack(const Chip *chip);
int liveBlocks(const Heap *heap);
void watchHeap(Chip *chip);
void forgetPeaks(Chip *chip);
