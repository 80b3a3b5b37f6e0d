// The chip as a Node-API class, which native.ts describes. Times cross over as milliseconds.
#include <node_api.h>
#include <stdio.h>
#include <stdlib.h>
#include "chip.h"

// While it runs, the chip is never left further behind the simulation's clock than this.
#define LONGEST_STEP_MS 1

typedef struct {
  napi_env env;
  napi_value self, values[6];
  Chip *chip;
} Call;

static Call begin(napi_env env, napi_callback_info info) {
  Call call = {env};
  size_t count = 6;
  napi_get_cb_info(env, info, &count, call.values, &call.self, NULL);
  napi_unwrap(env, call.self, (void **)&call.chip);
  return call;
}

static double argument(const Call *call, int index) {
  double value = 0;
  napi_get_value_double(call->env, call->values[index], &value);
  return value;
}

static napi_value number(const Call *call, double value) {
  napi_value result;
  napi_create_double(call->env, value, &result);
  return result;
}

static napi_value list(const Call *call, const double *values, int count) {
  napi_value result;
  napi_create_array_with_length(call->env, count, &result);
  for (int index = 0; index < count; index++) napi_set_element(call->env, result, index, number(call, values[index]));
  return result;
}

static double toMs(const Chip *chip, Ticks ticks) { return ticks / (ticksPerSecond(chip) / 1000.0); }

// Rounds up, so that running until a time that `toMs` gave does reach it.
static Ticks toTicks(const Chip *chip, double ms) { return ms * (ticksPerSecond(chip) / 1000.0) + 1; }

static void destroy(napi_env env, void *chip, void *hint) {
  closeChip(chip);
  free(chip);
}

static napi_value construct(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  Chip *chip = calloc(1, sizeof(Chip));
  size_t ramBytes;
  chip->family = argument(&call, 0) == 401 ? &F401 : &F103;
  chip->vectors = argument(&call, 1);
  chip->number = argument(&call, 5);
  napi_get_buffer_info(env, call.values[2], (void **)&chip->flash, NULL);
  napi_get_buffer_info(env, call.values[3], (void **)&chip->ram, &ramBytes);
  napi_get_buffer_info(env, call.values[4], (void **)&chip->mailbox, NULL);
  chip->ramBytes = ramBytes;
  // These keep the buffers for as long as the chip.
  napi_set_named_property(env, call.self, "flash", call.values[2]);
  napi_set_named_property(env, call.self, "ram", call.values[3]);
  napi_set_named_property(env, call.self, "mailbox", call.values[4]);
  napi_wrap(env, call.self, chip, destroy, NULL, NULL);
  uc_err error = openChip(chip);
  if (error) napi_throw_error(env, NULL, uc_strerror(error));
  return call.self;
}

static napi_value reset(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  Chip *chip = call.chip;
  Ticks now = toTicks(chip, argument(&call, 0));
  if (now > chip->now) {
    chip->idle += now - chip->now;
    chip->now = now;
  }
  chip->outputCount = 0;
  chip->clockError = argument(&call, 1);
  chip->resetFlags = PIN_RESET | POWER_RESET;
  resetChip(chip);
  return NULL;
}

static napi_value run(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  Chip *chip = call.chip;
  Ticks limit = toTicks(chip, argument(&call, 0));
  do {
    uc_err error = runChip(chip, limit);
    if (error) {
      char message[200];
      snprintf(message, sizeof message, "%s, at address 0x%x", uc_strerror(error), chip->state.pc);
      napi_throw_error(env, NULL, message);
      return NULL;
    }
    for (int index = 0; index < chip->outputCount; index++) {
      const Output *what = &chip->outputs[index];
      napi_value values[] = {number(&call, toMs(chip, what->time)), number(&call, what->kind),
                             number(&call, what->source), number(&call, what->value), number(&call, what->detail)};
      napi_call_function(env, call.self, call.values[1], 5, values, NULL);
    }
    chip->outputCount = 0;
  } while (chip->now < limit);
  return NULL;
}

// Coming back within a byte's time lets every byte that starts meanwhile arrive when it should.
static napi_value due(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  Chip *chip = call.chip;
  Ticks step = toTicks(chip, LONGEST_STEP_MS), next = nextEvent(chip);
  for (int index = 0; index < UARTS; index++)
    if (uartFormat(chip, index)) step = earlier(step, byteTicks(chip, index));
  if (chip->state.mode == RUNNING || chip->state.pending) next = chip->now;
  return next == NEVER ? NULL : number(&call, toMs(chip, next + step));
}

static napi_value format(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  return number(&call, uartFormat(call.chip, argument(&call, 0)));
}

static napi_value receive(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  receiveByte(call.chip, argument(&call, 0), argument(&call, 1));
  return NULL;
}

static napi_value hold(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  holdPin(call.chip, argument(&call, 0), argument(&call, 1));
  return NULL;
}

static napi_value measure(napi_env env, napi_callback_info info) {
  Call call = begin(env, info);
  Chip *chip = call.chip;
  double values[] = {toMs(chip, chip->now - chip->idle), toMs(chip, chip->stopped),
                     deepestStack(chip), chip->stackEnd ? chip->ramBytes - chip->stackEnd : 0,
                     liveBlocks(&chip->heap), chip->heap.peak, chip->heap.total,
                     chip->overruns, chip->deafBytes};
  return list(&call, values, sizeof values / sizeof *values);
}

static napi_value forget(napi_env env, napi_callback_info info) {
  forgetPeaks(begin(env, info).chip);
  return NULL;
}

static napi_value release(napi_env env, napi_callback_info info) {
  closeChip(begin(env, info).chip);
  return NULL;
}

NAPI_MODULE_INIT() {
  napi_property_descriptor methods[] = {
      {"reset", .method = reset},     {"run", .method = run},        {"due", .method = due},
      {"format", .method = format},   {"receive", .method = receive}, {"hold", .method = hold},
      {"measure", .method = measure}, {"forgetPeaks", .method = forget}, {"close", .method = release},
  };
  napi_value class;
  size_t count = sizeof methods / sizeof *methods;
  napi_define_class(env, "Processor", NAPI_AUTO_LENGTH, construct, NULL, count, methods, &class);
  return class;
}
