// The addon's exports, and the checks on what JavaScript passes to them.
#include "addon.h"

enum { MOST_NUMBERS = 13 };

/** How many doubles this processor's widest vector holds, or 0 if that is no more than WebAssembly's. */
static uint32_t widest_lanes(void) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi")) return 0;
  return __builtin_cpu_supports("avx512f") ? 8 : 4;
}

int fits(uint64_t start, uint64_t lines, uint64_t step, uint64_t rest, uint64_t limit) {
  return start % 4 == 0 && start + rest <= limit && (!step || lines <= (limit - start - rest) / step);
}

AVX2 uint64_t highest(const uint32_t *indices, uint64_t count) {
  uint32_t found = 0;
  for (uint64_t p = 0; p < count; p++) found = indices[p] > found ? indices[p] : found;
  return found;
}

int read_arguments(napi_env env, napi_callback_info info, int numbers, char **memory, size_t *bytes, uint32_t *v) {
  napi_value args[1 + MOST_NUMBERS];
  size_t count = 1 + numbers;
  int ok = !napi_get_cb_info(env, info, &count, args, NULL, NULL) &&
           !napi_get_typedarray_info(env, args[0], NULL, bytes, (void **)memory, NULL, NULL);
  for (int k = 0; k < numbers; k++) ok = ok && !napi_get_value_uint32(env, args[1 + k], &v[k]);
  return ok && (v[0] == 4 || v[0] == 8) && v[0] <= widest_lanes();
}

napi_value refuse(napi_env env) {
  napi_throw_range_error(env, NULL, "The operands do not fit their memory or this processor.");
  return NULL;
}

static void export_function(napi_env env, napi_value exports, const char *name, napi_callback callback) {
  napi_value function;
  napi_create_function(env, NULL, 0, callback, NULL, &function);
  napi_set_named_property(env, exports, name, function);
}

NAPI_MODULE_INIT() {
  napi_value lanes;
  napi_create_uint32(env, widest_lanes(), &lanes);
  napi_set_named_property(env, exports, "lanes", lanes);
  export_function(env, exports, "multiplyPanels", multiply_panels);
  export_function(env, exports, "multiplyFloats", multiply_floats);
  export_function(env, exports, "addCentred", add_centred);
  export_function(env, exports, "addRowsInFours", add_rows_in_fours);
  export_function(env, exports, "logisticTiles", logistic_tiles);
  export_function(env, exports, "scorePanels", score_panels);
  export_function(env, exports, "screenGroups", screen_groups);
  export_function(env, exports, "ownDistances", own_distances);
  export_function(env, exports, "addRows", add_rows);
  export_function(env, exports, "iterateRow", iterate_row);
  export_function(env, exports, "readShortCells", read_short_cells);
  return exports;
}
