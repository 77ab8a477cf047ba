// What the native kernels share. Each repeats a WebAssembly kernel on wider vectors and must round as
// that does, so all are compiled with -ffp-contract=off.
#include <immintrin.h>
#include <node_api.h>
#include <stdint.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX512 __attribute__((target("avx512f")))
#define UNROLL _Pragma("GCC unroll 8")
#define INLINE static inline __attribute__((always_inline))

typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));
typedef double Doubles __attribute__((vector_size(32), aligned(4), may_alias));
#define DOUBLES(p) (*(Doubles *)(p))
#define FOUR(p) (*(Four *)(p))
#define EIGHT(p) (*(Eight *)(p))

static inline float sum_lanes(Four lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

AVX2 static inline Four fold(Eight lanes) { return _mm256_castps256_ps128(lanes) + _mm256_extractf128_ps(lanes, 1); }

/** Whether `lines` of `step` bytes, and `rest` more, fit between `start` and `limit`. */
int fits(uint64_t start, uint64_t lines, uint64_t step, uint64_t rest, uint64_t limit);

/** The largest of some indices, or 0. */
uint64_t highest(const uint32_t *indices, uint64_t count);

/** Reads a Uint8Array and then some numbers, of which the first is a count of lanes that this processor has. */
int read_arguments(napi_env env, napi_callback_info info, int numbers, char **memory, size_t *bytes, uint32_t *v);

/** The doubles at the address that `read_arguments` put in `v[index]`. */
#define AT(index) ((double *)(memory + v[index]))

/** Throws a RangeError. */
napi_value refuse(napi_env env);

/** C (m × n) += Aᵀ B, where A and B are panels of four lines, [panel][depth][4]. */
typedef struct {
  uint64_t m, n, depth;
  const double *a, *b;
  double *c;
  uint64_t stride;
  /** Whether what lies below the diagonal is scratch. */
  int upper;
  /** Memory that the caller reads next, and that is fetched meanwhile. It need not exist. */
  const char *ahead;
  uint64_t ahead_bytes;
} Product;

void multiply_avx2(const Product *p);

/** The same on AVX-512, for panels of eight lines. */
void multiply_wide_panels(const Product *p);

napi_value add_centred(napi_env env, napi_callback_info info);
napi_value add_rows(napi_env env, napi_callback_info info);
napi_value add_rows_in_fours(napi_env env, napi_callback_info info);
napi_value logistic_tiles(napi_env env, napi_callback_info info);
napi_value multiply_floats(napi_env env, napi_callback_info info);
napi_value multiply_panels(napi_env env, napi_callback_info info);
napi_value own_distances(napi_env env, napi_callback_info info);
napi_value read_short_cells(napi_env env, napi_callback_info info);
napi_value score_panels(napi_env env, napi_callback_info info);
napi_value screen_groups(napi_env env, napi_callback_info info);
napi_value iterate_row(napi_env env, napi_callback_info info);
