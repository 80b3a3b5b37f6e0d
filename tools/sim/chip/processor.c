// Runs Unicorn against the clock, and enters and leaves interrupt handlers, which Unicorn does not do.
#include <string.h>
#include "chip.h"

// The chip's id is read from this area. A handler returns to its start, where no code runs otherwise.
#define SYSTEM_MEMORY 0x1FFF0000
#define HANDLER_RETURN SYSTEM_MEMORY
#define FRAME_BYTES 32
#define ENTRY_CYCLES 12
#define SLEEP_DEEP (chip->state.system[0xD10 / 4] & BIT(2))

static uint32_t readRegister(Chip *chip, int name) {
  uint32_t value = 0;
  uc_reg_read(chip->engine, name, &value);
  return value;
}

static void writeRegister(Chip *chip, int name, uint32_t value) { uc_reg_write(chip->engine, name, &value); }

static uint32_t vector(const Chip *chip, int exception) {
  uint32_t address;
  memcpy(&address, chip->flash + chip->vectors + 4 * exception, 4);
  return address;
}

// Unicorn 2.0 looks for code to retranslate at every store, which takes most of its time. No code runs from RAM
// here, so QEMU's own function takes that check off each page, as later versions do by themselves. A page gets it
// back when it is next loaded into the TLB, so this is repeated.
void *qemu_get_cpu_arm(uc_engine *engine, int index) __attribute__((weak));
void tlb_set_dirty_arm(void *cpu, uint32_t address) __attribute__((weak));

static void speedUpStores(Chip *chip) {
  chip->speedUpAt = chip->now + 20000 * INSTRUCTION;
  unsigned major, minor;
  uc_version(&major, &minor);
  if (major != 2 || minor != 0 || !qemu_get_cpu_arm || !tlb_set_dirty_arm) return;
  // Unicorn leaves its one processor without an index.
  void *cpu = qemu_get_cpu_arm(chip->engine, -1);
  for (uint32_t page = 0; cpu && page < chip->ramBytes; page += 1024) tlb_set_dirty_arm(cpu, RAM_START + page);
}

// Counts a block's Thumb instructions, and notes those that an IT instruction governs.
__attribute__((noinline)) static void decodeBlock(Chip *chip, uint32_t start, uint32_t bytes) {
  const uint16_t *code = (const uint16_t *)chip->flash;
  uint32_t count = 0, governed = 0;
  for (uint32_t at = start; at < start + bytes / 2; count++) {
    uint16_t first = code[at];
    at += first >= 0xE800 ? 2 : 1;
    if (governed) governed--;
    if ((first & 0xFF00) == 0xBF00 && (first & 15)) governed = 4 - __builtin_ctz(first);
    if (governed && at < FLASH_BYTES / 2) chip->blocks[at].conditional = true;
  }
  chip->blocks[start].bytes = bytes;
  chip->blocks[start].instructions = count > 255 ? 255 : count;
}

static bool canInterrupt(Chip *chip) { return chip->state.pending && !readRegister(chip, UC_ARM_REG_PRIMASK); }

Ticks nextEvent(const Chip *chip) {
  const State *state = &chip->state;
  Ticks next = earlier(state->alarmAt, state->watchdogAt);
  if (state->mode == STOPPED) return next;
  next = earlier(next, earlier(state->sysTickAt, state->timerAt));
  for (int index = 0; index < UARTS; index++) next = earlier(next, state->uarts[index].sentAt);
  return next;
}

static void updateDevices(Chip *chip) {
  if (chip->now < nextEvent(chip)) return;
  updateTimers(chip);
  if (chip->state.mode != STOPPED) {
    updateSysTick(chip);
    updateUarts(chip);
  }
  findPending(chip);
}

static bool mustReturn(const Chip *chip) {
  // The script reads the mailbox as soon as it has rung, so the computer must answer first.
  for (int index = 0; index < chip->outputCount; index++)
    if (chip->outputs[index].kind == BELL_RUNG) return true;
  return chip->now >= chip->limit || chip->outputCount > (int)(sizeof chip->outputs / sizeof(Output)) / 2;
}

// The slow part of the block hook. Gives true if it has stopped Unicorn before the block.
__attribute__((noinline)) static bool pauses(Chip *chip, uint32_t address) {
  State *state = &chip->state;
  if (address != HANDLER_RETURN) {
    if (chip->blocks[address % FLASH_BYTES / 2].conditional) return false;
    if (chip->now >= chip->heap.countAt) watchHeap(chip);
    if (chip->now >= chip->speedUpAt) speedUpStores(chip);
    updateDevices(chip);
    if (!mustReturn(chip) && !canInterrupt(chip) && !state->resetRequested && chip->now >= state->stalledUntil) {
      // A masked interrupt is looked at again before every block.
      chip->checkAt = state->pending ? 0 : earlier(earlier(chip->limit, chip->heap.countAt), nextEvent(chip));
      return false;
    }
  }
  state->pc = address;
  chip->paused = true;
  uc_emu_stop(chip->engine);
  return true;
}

// Runs before every block, so its usual path is kept short.
static void onBlock(uc_engine *engine, uint64_t address, uint32_t bytes, void *data) {
  Chip *chip = data;
  if ((chip->now >= chip->checkAt || address == HANDLER_RETURN) && pauses(chip, address)) return;
  uint32_t start = address % FLASH_BYTES / 2;
  if (chip->blocks[start].bytes != bytes) decodeBlock(chip, start, bytes);
  chip->now += chip->blocks[start].instructions * INSTRUCTION;
}

static void enterHandler(Chip *chip) {
  State *state = &chip->state;
  int exception = state->pending;
  writeRegister(chip, UC_ARM_REG_PC, state->pc | 1);
  uc_context_save(chip->engine, chip->interrupted[state->depth]);
  state->active[state->depth++] = exception;
  // The registers are kept aside, but their frame still takes its room on the stack.
  writeRegister(chip, UC_ARM_REG_SP, (readRegister(chip, UC_ARM_REG_SP) - FRAME_BYTES) & ~7u);
  writeRegister(chip, UC_ARM_REG_LR, HANDLER_RETURN | 1);
  state->pc = vector(chip, exception);
  if (exception == 15) state->sysTickPending = false;
  chip->now += ENTRY_CYCLES * CYCLE;
  findPending(chip);
}

static void leaveHandler(Chip *chip) {
  State *state = &chip->state;
  uc_context_restore(chip->engine, chip->interrupted[--state->depth]);
  state->pc = readRegister(chip, UC_ARM_REG_PC);
  chip->now += ENTRY_CYCLES * CYCLE;
  findPending(chip);
}

static void wake(Chip *chip) {
  State *state = &chip->state;
  if (state->mode == STOPPED) {
    // Only the real-time clock has run meanwhile.
    Ticks lost = chip->now - state->stoppedAt;
    if (state->sysTickAt != NEVER) state->sysTickAt += lost;
    if (state->timerAt != NEVER) state->timerAt += lost;
  }
  state->mode = RUNNING;
}

static void sleepUntil(Chip *chip, Ticks time) {
  chip->idle += time - chip->now;
  if (chip->state.mode == STOPPED) chip->stopped += time - chip->now;
  if (chip->heap.countAt != NEVER) chip->heap.countAt += time - chip->now;
  chip->now = time;
}

static uc_err execute(Chip *chip) {
  State *state = &chip->state;
  if (canInterrupt(chip)) enterHandler(chip);
  chip->paused = false;
  chip->checkAt = 0;
  uc_err error = uc_emu_start(chip->engine, state->pc | 1, 0, 0, 0);
  if (!chip->paused) {
    // Unless it failed, Unicorn has come back by itself from a WFI.
    state->pc = readRegister(chip, UC_ARM_REG_PC);
    state->mode = SLEEP_DEEP ? STOPPED : WAITING;
    state->stoppedAt = chip->now;
  } else if (state->pc == HANDLER_RETURN && state->depth) leaveHandler(chip);
  else if (state->pc == HANDLER_RETURN) return UC_ERR_EXCEPTION;
  return error;
}

uc_err runChip(Chip *chip, Ticks limit) {
  State *state = &chip->state;
  uc_err error = UC_ERR_OK;
  for (chip->limit = limit; !error;) {
    updateDevices(chip);
    if (state->resetRequested) {
      chip->resetFlags |= PIN_RESET | (state->watchdogAt <= chip->now ? WATCHDOG_RESET : SOFTWARE_RESET);
      resetChip(chip);
    }
    if (state->pending) wake(chip);
    if (mustReturn(chip)) break;
    Ticks next = earlier(limit, nextEvent(chip));
    if (state->mode != RUNNING) sleepUntil(chip, next);
    else if (chip->now < state->stalledUntil) chip->now = earlier(next, state->stalledUntil);
    else error = execute(chip);
  }
  return error;
}

void output(Chip *chip, Output what) {
  chip->outputs[chip->outputCount++] = what;
  chip->checkAt = 0;
}

void resetChip(Chip *chip) {
  State *state = &chip->state;
  memset(state, 0, sizeof *state);
  state->sysTickAt = state->timerAt = state->alarmAt = state->watchdogAt = NEVER;
  for (int index = 0; index < UARTS; index++) state->uarts[index].sentAt = NEVER;
  state->rtcSince = chip->now;
  uc_context_restore(chip->engine, chip->atReset);
  writeRegister(chip, UC_ARM_REG_SP, vector(chip, 0));
  state->pc = vector(chip, 1);
  paintRam(chip);
}

uc_err openChip(Chip *chip) {
  static const uint16_t LOOP = 0xE7FE;
  const uint32_t id[] = {chip->number, 0x454D554C, 0x41544544};
  uc_hook hook;
  uc_err error = uc_open(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS, &chip->engine);
  if (error) return error;
  uc_engine *engine = chip->engine;
  if ((error = uc_ctl_set_cpu_model(engine, chip->family->isF4 ? UC_CPU_ARM_CORTEX_M4 : UC_CPU_ARM_CORTEX_M3)) ||
      // With a list of exits, even an empty one, Unicorn keeps all its translated code from one run to the next.
      (error = uc_ctl_exits_enable(engine)) ||
      (error = uc_mem_map_ptr(engine, RAM_START, chip->ramBytes, UC_PROT_READ | UC_PROT_WRITE, chip->ram)) ||
      (error = uc_mem_map(engine, SYSTEM_MEMORY, 0x10000, UC_PROT_READ | UC_PROT_EXEC)) ||
      (error = uc_mem_write(engine, HANDLER_RETURN, &LOOP, sizeof LOOP)) ||
      (error = uc_mem_write(engine, chip->family->isF4 ? 0x1FFF7A10 : 0x1FFFF7E8, id, sizeof id)) ||
      (error = mapFlash(chip)) || (error = mapPeripherals(chip)) || (error = mapSystem(chip)) ||
      (error = uc_hook_add(engine, &hook, UC_HOOK_BLOCK, onBlock, chip, 1, 0)) ||
      (error = uc_context_alloc(engine, &chip->atReset)))
    return error;
  for (int level = 0; level < PRIORITIES && !error; level++)
    error = uc_context_alloc(engine, &chip->interrupted[level]);
  return error ? error : uc_context_save(engine, chip->atReset);
}

void closeChip(Chip *chip) {
  if (!chip->engine) return;
  for (int level = 0; level < PRIORITIES; level++)
    if (chip->interrupted[level]) uc_context_free(chip->interrupted[level]);
  if (chip->atReset) uc_context_free(chip->atReset);
  uc_close(chip->engine);
  chip->engine = NULL;
}
