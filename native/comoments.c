// `addCentred` of assembly/moments.ts on AVX2 and AVX-512, with the same bits. It goes down a few columns
// at a time, whose means thus stay in registers, and the next rows arrive from memory during the products.
#include "addon.h"

/** Enough panels to hide the latency of a mean's update. */
enum { TOGETHER = 5 };

typedef struct {
  uint64_t m, n;
  const double *x, *labels, *steps, *origin;
  double *offset, *panels;
} Rows;

AVX2 static inline __m256d scaled_delta(__m256d shifted, __m256d *mean, const double *step) {
  const __m256d delta = shifted - *mean;
  *mean += step[0] * delta;
  return step[1] * delta;
}

/** Packs `count` whole panels from column j. */
AVX2 INLINE void pack_panels(const Rows r, uint64_t j, int count) {
  __m256d origins[TOGETHER], means[TOGETHER];
  for (int k = 0; k < count; k++) {
    origins[k] = _mm256_loadu_pd(r.origin + j + 4 * k);
    means[k] = _mm256_loadu_pd(r.offset + j + 4 * k);
  }
  for (uint64_t row = 0; row < r.m; row++) {
    const double step[2] = {r.steps[2 * row], r.steps[2 * row + 1]};
    for (int k = 0; k < count; k++) {
      const __m256d shifted = _mm256_loadu_pd(r.x + row * r.n + j + 4 * k) - origins[k];
      _mm256_storeu_pd(r.panels + (j + 4 * k) * r.m + 4 * row, scaled_delta(shifted, &means[k], step));
    }
  }
  for (int k = 0; k < count; k++) _mm256_storeu_pd(r.offset + j + 4 * k, means[k]);
}

/** Packs the panel from column j, which has the last columns, the label and then zeros. */
AVX2 static void pack_last(const Rows r, uint64_t j) {
  const __m256i lanes = _mm256_setr_epi64x(0, 1, 2, 3), rest = _mm256_set1_epi64x(r.n - j);
  const __m256d origin = _mm256_loadu_pd(r.origin + j), label_lane = (__m256d)_mm256_cmpeq_epi64(rest, lanes);
  __m256d mean = _mm256_loadu_pd(r.offset + j);
  for (uint64_t row = 0; row < r.m; row++) {
    __m256d entries = _mm256_maskload_pd(r.x + row * r.n + j, _mm256_cmpgt_epi64(rest, lanes));
    if (r.labels) entries = _mm256_blendv_pd(entries, _mm256_set1_pd(r.labels[row]), label_lane);
    _mm256_storeu_pd(r.panels + j * r.m + 4 * row, scaled_delta(entries - origin, &mean, r.steps + 2 * row));
  }
  _mm256_storeu_pd(r.offset + j, mean);
}

AVX2 static void pack(const Rows r, uint64_t size) {
  uint64_t j = 0;
  for (; j + 4 * TOGETHER <= r.n; j += 4 * TOGETHER) pack_panels(r, j, TOGETHER);
  for (; j + 8 <= r.n; j += 8) pack_panels(r, j, 2);
  for (; j + 4 <= r.n; j += 4) pack_panels(r, j, 1);
  if (j < size) pack_last(r, j);
}

/** Packs `count` panels of eight from column j. If `is_last`, the one panel ends with the label and zeros. */
AVX512 INLINE void pack_wide_panels(const Rows r, uint64_t j, uint64_t size, int count, int is_last) {
  const __mmask8 columns = is_last ? (1 << (r.n - j)) - 1 : 0xff, lanes = j + 4 < size ? 0xff : 0x0f;
  __m512d origins[TOGETHER], means[TOGETHER];
  UNROLL for (int k = 0; k < count; k++) {
    origins[k] = _mm512_maskz_loadu_pd(lanes, r.origin + j + 8 * k);
    means[k] = _mm512_maskz_loadu_pd(lanes, r.offset + j + 8 * k);
  }
  for (uint64_t row = 0; row < r.m; row++) {
    const double share = r.steps[2 * row], scale = r.steps[2 * row + 1];
    UNROLL for (int k = 0; k < count; k++) {
      __m512d entries = _mm512_maskz_loadu_pd(columns, r.x + row * r.n + j + 8 * k);
      if (is_last && r.labels) entries = _mm512_mask_mov_pd(entries, columns + 1, _mm512_set1_pd(r.labels[row]));
      const __m512d delta = entries - origins[k] - means[k];
      means[k] += share * delta;
      _mm512_storeu_pd(r.panels + (j + 8 * k) * r.m + 8 * row, scale * delta);
    }
  }
  UNROLL for (int k = 0; k < count; k++) _mm512_mask_storeu_pd(r.offset + j + 8 * k, lanes, means[k]);
}

AVX512 static void pack_wide(const Rows r, uint64_t size) {
  uint64_t j = 0;
  for (; j + 32 <= r.n; j += 32) pack_wide_panels(r, j, size, 4, 0);
  for (; j + 8 <= r.n; j += 8) pack_wide_panels(r, j, size, 1, 0);
  if (j < size) pack_wide_panels(r, j, size, 1, 1);
}

enum { LANES, M, N, X, LABELS, STEPS, ORIGIN, OFFSET, UPPER, PANELS, NUMBERS };

/** addCentred(memory: Uint8Array, …the numbers above). Addresses are in bytes, and labels at 0 are none. */
napi_value add_centred(napi_env env, napi_callback_info info) {
  char *memory;
  size_t bytes;
  uint32_t v[NUMBERS];
  if (!read_arguments(env, info, NUMBERS, &memory, &bytes, v)) return refuse(env);
  const uint64_t m = v[M], n = v[N], size = (n + (v[LABELS] != 0) + 3) / 4 * 4;
  if (!fits(v[X], m, 8 * n, 0, bytes) || !fits(v[LABELS], m, 8, 0, bytes) || !fits(v[STEPS], m, 16, 0, bytes) ||
      !fits(v[ORIGIN], size, 8, 0, bytes) || !fits(v[OFFSET], size, 8, 0, bytes) ||
      !fits(v[UPPER], size, 8 * size, 0, bytes) || !fits(v[PANELS], m, 8 * (size + size % 8), 0, bytes)) {
    return refuse(env);
  }
  const Rows r = {m, n, AT(X), v[LABELS] ? AT(LABELS) : NULL, AT(STEPS), AT(ORIGIN), AT(OFFSET), AT(PANELS)};
  (v[LANES] == 8 ? pack_wide : pack)(r, size);
  const Product p = {size, size, m, r.panels, r.panels, AT(UPPER), size, 1, (const char *)(r.x + m * n), 8 * m * n};
  (v[LANES] == 8 ? multiply_wide_panels : multiply_avx2)(&p);
  return NULL;
}
