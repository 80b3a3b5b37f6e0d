// The timer that ends short sleeps, the real-time clock, which keeps the time and ends deep ones, and the watchdog.
#include <time.h>
#include "chip.h"

#define TIMER(offset) REGISTER(chip->family->timer + (offset))
enum { TIMER_CONTROL = 0, TIMER_ENABLES = 0xC, TIMER_STATUS = 0x10, TIMER_EVENT = 0x14 };
enum { PRESCALER = 0x28, RELOAD = 0x2C };

#define RTC(offset) REGISTER(0x2800 + (offset))
enum { F4_TIME = 0, F4_DATE = 4, F4_CONTROL = 8, F4_STATUS = 0xC };
enum { F4_PRESCALER = 0x10, F4_WAKE = 0x14, F4_FRACTION = 0x28 };
enum { F4_WAKE_WRITABLE = BIT(2), F4_SYNCHRONISED = BIT(5), F4_INIT = BIT(7), F4_WAKING = BIT(10) };
enum { F1_STATUS = 4, F1_PRESCALER = 0xC, F1_FRACTION = 0x14, F1_HIGH = 0x18, F1_LOW = 0x1C };
enum { F1_ALARM_HIGH = 0x20, F1_ALARM_LOW = 0x24, F1_SYNCHRONISED = BIT(3), F1_DONE = BIT(5) };
#define YEAR_2000 946684800

#define WATCHDOG(offset) REGISTER(0x3000 + (offset))
enum { WATCHDOG_KEY = 0, WATCHDOG_PRESCALER = 4, WATCHDOG_RELOAD = 8, START = 0xCCCC, KICK = 0xAAAA };

static Ticks timerPeriod(const Chip *chip) {
  uint32_t divider = busDivider(chip, 1);
  return (TIMER(PRESCALER) + 1ull) * (TIMER(RELOAD) + 1ull) * (divider > 1 ? divider / 2 : 1) * CYCLE;
}

// The firmware clears the counter before every start, so no count is kept while the timer is off.
void writeTimer(Chip *chip, uint32_t offset, uint32_t before) {
  if (offset == TIMER_STATUS) TIMER(offset) &= before;
  if (offset == TIMER_EVENT) TIMER(TIMER_STATUS) |= TIMER(offset) & 1;
  if (offset == TIMER_EVENT || (offset == TIMER_CONTROL && (before ^ TIMER(offset)) & 1))
    chip->state.timerAt = TIMER(TIMER_CONTROL) & 1 ? chip->now + timerPeriod(chip) : NEVER;
}

bool timerInterrupts(const Chip *chip) { return TIMER(TIMER_STATUS) & TIMER(TIMER_ENABLES) & 1; }

static Ticks pulseTicks(const Chip *chip) {
  return ticksPerSecond(chip) / chip->family->slowHertz / (1 + chip->clockError);
}

static uint64_t pulses(const Chip *chip) { return (chip->now - chip->state.rtcSince) / pulseTicks(chip); }

static uint32_t pulsesPerSecond(const Chip *chip) {
  uint32_t prescaler = RTC(chip->family->isF4 ? F4_PRESCALER : F1_PRESCALER) & 0xFFFF;
  return prescaler ? prescaler + 1 : chip->family->slowHertz;
}

static int64_t seconds(const Chip *chip) { return chip->state.rtcSeconds + pulses(chip) / pulsesPerSecond(chip); }

static void setSeconds(Chip *chip, int64_t value) {
  chip->state.rtcSeconds = value;
  chip->state.rtcSince = chip->now;
}

static Ticks startOfSecond(const Chip *chip, int64_t second) {
  return chip->state.rtcSince + (second - chip->state.rtcSeconds) * pulsesPerSecond(chip) * pulseTicks(chip);
}

static struct tm calendar(const Chip *chip) {
  time_t time = YEAR_2000 + seconds(chip);
  struct tm fields;
  return *gmtime_r(&time, &fields);
}

static uint32_t toBcd(int value) { return value / 10 * 16 + value % 10; }
static int fromBcd(uint32_t value) { return value / 16 * 10 + value % 16; }

uint32_t readRtc(Chip *chip, uint32_t offset) {
  uint32_t value = RTC(offset);
  if (offset == (chip->family->isF4 ? F4_FRACTION : F1_FRACTION))
    return pulsesPerSecond(chip) - 1 - pulses(chip) % pulsesPerSecond(chip);
  if (!chip->family->isF4) {
    if (offset == F1_HIGH || offset == F1_LOW) return seconds(chip) >> (offset == F1_HIGH ? 16 : 0) & 0xFFFF;
    return offset == F1_STATUS ? value | F1_SYNCHRONISED | F1_DONE : value;
  }
  if (offset == F4_STATUS) return value | (value & F4_INIT) >> 1 | F4_SYNCHRONISED | F4_WAKE_WRITABLE;
  if (offset != F4_TIME && offset != F4_DATE) return value;
  struct tm now = calendar(chip);
  if (offset == F4_TIME) return toBcd(now.tm_hour) << 16 | toBcd(now.tm_min) << 8 | toBcd(now.tm_sec);
  return toBcd(now.tm_year % 100) << 16 | (now.tm_wday ? now.tm_wday : 7) << 13 | toBcd(now.tm_mon + 1) << 8 |
         toBcd(now.tm_mday);
}

// The wake-up timer counts either whole seconds or sixteens of pulses.
static void armWakeUp(Chip *chip) {
  uint64_t count = (RTC(F4_WAKE) & 0xFFFF) + 1;
  if (!(RTC(F4_CONTROL) & F4_WAKING)) chip->state.alarmAt = NEVER;
  else if (RTC(F4_CONTROL) & BIT(2)) chip->state.alarmAt = startOfSecond(chip, seconds(chip) + count);
  else chip->state.alarmAt = chip->now + count * 16 * pulseTicks(chip);
}

static void writeCalendar(Chip *chip, uint32_t offset, uint32_t before) {
  uint32_t value = RTC(offset);
  if (offset == F4_STATUS) RTC(offset) = (value & F4_INIT) | (value & before & F4_WAKING);
  if (offset == F4_CONTROL && (before ^ value) & F4_WAKING) armWakeUp(chip);
  if (offset != F4_TIME && offset != F4_DATE) return;
  struct tm now = calendar(chip);
  if (offset == F4_TIME) {
    now.tm_hour = fromBcd(value >> 16 & 0x3F);
    now.tm_min = fromBcd(value >> 8 & 0x7F);
    now.tm_sec = fromBcd(value & 0x7F);
  } else {
    now.tm_year = 100 + fromBcd(value >> 16 & 0xFF);
    now.tm_mon = fromBcd(value >> 8 & 0x1F) - 1;
    now.tm_mday = fromBcd(value & 0x3F);
  }
  setSeconds(chip, timegm(&now) - YEAR_2000);
}

static void writeCounter(Chip *chip, uint32_t offset) {
  uint32_t value = RTC(offset) & 0xFFFF;
  if (offset == F1_HIGH) setSeconds(chip, value << 16 | (seconds(chip) & 0xFFFF));
  if (offset == F1_LOW) setSeconds(chip, (seconds(chip) & 0xFFFF0000) | value);
  if (offset != F1_ALARM_HIGH && offset != F1_ALARM_LOW) return;
  // The alarm comes as the counter leaves its value.
  int64_t alarm = RTC(F1_ALARM_HIGH) << 16 | (RTC(F1_ALARM_LOW) & 0xFFFF);
  chip->state.alarmAt = alarm >= seconds(chip) ? startOfSecond(chip, alarm + 1) : NEVER;
}

void writeRtc(Chip *chip, uint32_t offset, uint32_t before) {
  if (chip->family->isF4) writeCalendar(chip, offset, before);
  else writeCounter(chip, offset);
}

// It counts the slow clock's pulses, also in deep sleep, and only a reset stops it.
void writeWatchdog(Chip *chip, uint32_t offset) {
  uint32_t key = offset == WATCHDOG_KEY ? WATCHDOG(offset) & 0xFFFF : 0;
  if (key != START && (key != KICK || chip->state.watchdogAt == NEVER)) return;
  uint64_t count = (4ull << (WATCHDOG(WATCHDOG_PRESCALER) & 7)) * ((WATCHDOG(WATCHDOG_RELOAD) & 0xFFF) + 1);
  chip->state.watchdogAt = chip->now + count * pulseTicks(chip);
}

void updateTimers(Chip *chip) {
  State *state = &chip->state;
  if (state->watchdogAt <= chip->now) state->resetRequested = true;
  for (; state->mode != STOPPED && state->timerAt <= chip->now; state->timerAt += timerPeriod(chip))
    TIMER(TIMER_STATUS) |= 1;
  if (state->alarmAt > chip->now) return;
  state->alarmAt = NEVER;
  raiseLine(chip, chip->family->rtcLine, true);
  if (!chip->family->isF4) return;
  RTC(F4_STATUS) |= F4_WAKING;
  armWakeUp(chip);
}
