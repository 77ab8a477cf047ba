// `iterate` of assembly/als/conjugate-gradient.ts on AVX2, and in part on AVX-512, with the same bits.
// The method is told there.
#include <math.h>
#include <string.h>

#include "addon.h"

static const float EXACT = 1e-14f, SMALLEST = 1e-20f, MOST_SHRINKING = 16;

typedef struct {
  /** Later rows' columns follow the first `count`. `listed` of them lie in the memory. */
  uint64_t width, count, listed;
  const uint32_t *columns;
  const float *ratings, *factors, *diagonal;
  int implicit;
  int has_avx512;
  float alpha;
} Row;

AVX2 static float dot(uint64_t n, const float *x, const float *y) {
  Eight sums = {0};
  uint64_t p = 0;
  for (; p + 8 <= n; p += 8) sums += EIGHT(x + p) * EIGHT(y + p);
  float total = sum_lanes(fold(sums));
  for (; p < n; p++) total += x[p] * y[p];
  return total;
}

/** Ratings are taken this many at a time, whose factors stay in the first cache between the two passes. */
enum { CHUNK = 64 };
/** Factors are fetched this many ratings before their turn. */
enum { AHEAD = 16 };

/** The dot products of v with four factors. */
AVX2 INLINE Four dot_four(uint64_t width, const float *const y[4], const float *v) {
  Eight sums[4] = {0};
  uint64_t p = 0;
#pragma GCC unroll 8
  for (; p + 8 <= width; p += 8) {
    for (int k = 0; k < 4; k++) sums[k] += EIGHT(v + p) * EIGHT(y[k] + p);
  }
  if (p < width) {
    for (int k = 0; k < 4; k++) sums[k] += _mm256_set_m128(_mm_setzero_ps(), FOUR(v + p) * FOUR(y[k] + p));
  }
  // `sum_lanes(fold(…))` of all four at once.
  const __m256 even = _mm256_permute2f128_ps(sums[0], sums[2], 0x21) + _mm256_blend_ps(sums[0], sums[2], 0xf0);
  const __m256 odd = _mm256_permute2f128_ps(sums[1], sums[3], 0x21) + _mm256_blend_ps(sums[1], sums[3], 0xf0);
  const __m256 pairs = _mm256_shuffle_ps(even, odd, 0x88) + _mm256_shuffle_ps(even, odd, 0xdd);
  const __m128 low = _mm256_castps256_ps128(pairs), high = _mm256_extractf128_ps(pairs, 1);
  return _mm_shuffle_ps(low, high, 0x88) + _mm_shuffle_ps(low, high, 0xdd);
}

/** The weights of the four ratings from `first` in A v or A v − b, given their dot products. */
AVX2 INLINE Four weigh_four(const Row *row, uint64_t first, Four weights, int less_b) {
  if (!row->implicit && !less_b && first + 4 <= row->count) return weights;
  const __m128i present = _mm_cmplt_epi32(_mm_setr_epi32(0, 1, 2, 3), _mm_set1_epi32(row->count - first));
  Four targets = _mm_maskload_ps(row->ratings + first, present);
  if (row->implicit) {
    const Four confidence = row->alpha * _mm_andnot_ps(_mm_set1_ps(-0.0f), targets);
    weights *= confidence;
    targets = _mm_and_ps(confidence + 1, _mm_cmpgt_ps(targets, _mm_setzero_ps()));
  }
  if (less_b) weights -= targets;
  return _mm_and_ps(weights, (Four)present);
}

#define WEIGHTED(LOAD, w, y, p) \
  (((w)[0] * LOAD((y)[0] + (p)) + (w)[1] * LOAD((y)[1] + (p))) + ((w)[2] * LOAD((y)[2] + (p)) + (w)[3] * LOAD((y)[3] + (p))))

/** Adds the weighted factors to some vectors of `out` from entry p, which stay in registers. */
AVX2 INLINE void add_factors(uint64_t count, const float *w, const float *const *y, uint64_t p, int vectors, float *out) {
  Eight sums[8];
  for (int k = 0; k < vectors; k++) sums[k] = EIGHT(out + p + 8 * k);
  for (uint64_t i = 0; i < count; i += 4) {
    for (int k = 0; k < vectors; k++) sums[k] += WEIGHTED(EIGHT, w + i, y + i, p + 8 * k);
  }
  for (int k = 0; k < vectors; k++) EIGHT(out + p + 8 * k) = sums[k];
}

/** The same for 64 entries. */
AVX512 static void add_factors_avx512(uint64_t count, const float *w, const float *const *y, uint64_t p, float *out) {
  __m512 sums[4];
  UNROLL for (int k = 0; k < 4; k++) sums[k] = _mm512_loadu_ps(out + p + 16 * k);
  for (uint64_t i = 0; i < count; i += 4) {
    UNROLL for (int k = 0; k < 4; k++) sums[k] += WEIGHTED(_mm512_loadu_ps, w + i, y + i, p + 16 * k);
  }
  UNROLL for (int k = 0; k < 4; k++) _mm512_storeu_ps(out + p + 16 * k, sums[k]);
}

/** out = A v, or A v − b. */
AVX2 INLINE void apply_at(uint64_t width, const Row *row, const float *v, float *out, int less_b) {
  const uint64_t count = row->count;
  for (uint64_t p = 0; p < width; p += 4) FOUR(out + p) = FOUR(row->diagonal + p) * FOUR(v + p);
  for (uint64_t start = 0; start < count; start += CHUNK) {
    const uint64_t length = count - start < CHUNK ? count - start : CHUNK;
    const float *y[CHUNK + 3];
    float w[CHUNK];
    for (uint64_t i = 0; i < length; i++) y[i] = row->factors + row->columns[start + i] * width;
    y[length] = y[length + 1] = y[length + 2] = y[length - 1];
    for (uint64_t i = 0; i < length; i += 4) {
      // The pass with b is the first, and finds the factors far from the processor.
      for (uint64_t k = start + i + AHEAD; less_b && k < start + i + AHEAD + 4 && k < row->listed; k++) {
        for (uint64_t p = 0; p < width; p += 16) __builtin_prefetch(row->factors + row->columns[k] * width + p);
      }
      FOUR(w + i) = weigh_four(row, start + i, dot_four(width, y + i, v), less_b);
    }
    uint64_t p = 0;
    for (; p + 64 <= width && row->has_avx512; p += 64) add_factors_avx512(length, w, y, p, out);
    for (; p + 64 <= width; p += 64) add_factors(length, w, y, p, 8, out);
    for (; p + 24 <= width; p += 24) add_factors(length, w, y, p, 3, out);
    for (; p + 8 <= width; p += 8) add_factors(length, w, y, p, 1, out);
    for (uint64_t i = 0; p < width && i < length; i += 4) FOUR(out + p) += WEIGHTED(FOUR, w + i, y + i, p);
  }
}

/** The usual ranks get loops of a known length. */
AVX2 static void apply(const Row *row, const float *v, float *out, int less_b) {
  if (row->width == 32) apply_at(32, row, v, out, less_b);
  else if (row->width == 64) apply_at(64, row, v, out, less_b);
  else apply_at(row->width, row, v, out, less_b);
}

/** `work` holds D and the inverse of M, and has room for three more vectors. */
AVX2 static int iterate(const Row *row, float *x, int limit, float *work) {
  const uint64_t width = row->width;
  float *inverse = work + width, *gradient = inverse + width, *direction = gradient + width;
  float *product = direction + width;
  apply(row, x, gradient, 1);
  float start_size = dot(width, x, x), last = 0;
  for (int steps = 0; steps <= limit; steps++) {
    Four norms = {0}, errors = {0}, sizes = {0};
    for (uint64_t p = 0; p < width; p += 4) {
      const Four slope = FOUR(gradient + p), error = slope / FOUR(work + p);
      norms += slope * (slope * FOUR(inverse + p));
      errors += error * error;
      sizes += FOUR(x + p) * FOUR(x + p);
    }
    const float norm = sum_lanes(norms), size = sum_lanes(sizes);
    if (!isfinite(norm + size)) return -1;
    if (sum_lanes(errors) <= EXACT * size) {
      if (size < SMALLEST) return -1;
      if (start_size <= MOST_SHRINKING * size) return steps;
      apply(row, x, gradient, 1);
      start_size = size;
      last = 0;
      continue;
    }
    if (steps == limit) break;

    const float kept = norm / last;
    for (uint64_t p = 0; p < width; p += 4) {
      Four fresh = FOUR(gradient + p) * FOUR(inverse + p);
      if (last) fresh += kept * FOUR(direction + p);
      FOUR(direction + p) = fresh;
    }
    apply(row, direction, product, 0);
    const float curvature = dot(width, direction, product);
    if (!isfinite(curvature)) return -1;
    if (!(curvature > 0 && norm > 0)) break;
    const float length = -norm / curvature;
    for (uint64_t p = 0; p < width; p += 4) {
      FOUR(x + p) += length * FOUR(direction + p);
      FOUR(gradient + p) += length * FOUR(product + p);
    }
    last = norm;
  }
  return limit + 1;
}

enum { LANES, WIDTH, COUNT, COLUMNS, RATINGS, FACTORS, X, LIMIT, WORK, IMPLICIT, ALPHA_BITS, NUMBERS };

/** iterateRow(memory: Uint8Array, …the numbers above). Addresses are in bytes. */
napi_value iterate_row(napi_env env, napi_callback_info info) {
  char *memory;
  size_t bytes;
  uint32_t v[NUMBERS];
  if (!read_arguments(env, info, NUMBERS, &memory, &bytes, v) || v[WIDTH] % 4 || v[LIMIT] >= INT32_MAX ||
      !fits(v[COLUMNS], v[COUNT], 4, 0, bytes) || !fits(v[RATINGS], v[COUNT], 4, 0, bytes) ||
      !fits(v[X], v[WIDTH], 4, 0, bytes) || !fits(v[WORK], v[WIDTH], 5 * 4, 0, bytes)) {
    return refuse(env);
  }
  float *work = (float *)(memory + v[WORK]);
  Row row = {v[WIDTH], v[COUNT], (bytes - v[COLUMNS]) / 4, (uint32_t *)(memory + v[COLUMNS]),
             (float *)(memory + v[RATINGS]), (float *)(memory + v[FACTORS]), work, v[IMPLICIT], v[LANES] == 8};
  memcpy(&row.alpha, &v[ALPHA_BITS], sizeof row.alpha);
  if (!fits(v[FACTORS], highest(row.columns, row.count) + 1, 4 * row.width, 0, bytes)) return refuse(env);
  napi_value steps;
  napi_create_int32(env, iterate(&row, (float *)(memory + v[X]), v[LIMIT], work), &steps);
  return steps;
}
