// The register tile in float32, for products and for ALS's scores. Like tile.c, it sums each entry in order.
#include "addon.h"

/** Four rows of C += Aᵀ B, for one or two of B's panels of eight. `rows` and `columns` of them exist. */
AVX2 INLINE void tile(uint64_t depth, const float *a, const float *b, int panels, float *c, uint64_t stride,
                      int64_t rows, int64_t columns) {
  Eight sums[4][2] = {0};
#pragma GCC unroll 4
  for (uint64_t k = 0; k < depth; k++) {
    for (int row = 0; row < 4; row++) {
      for (int half = 0; half < panels; half++) sums[row][half] += EIGHT(b + 8 * (half * depth + k)) * a[4 * k + row];
    }
  }
#pragma GCC unroll 8
  for (int part = 0; part < 4 * panels; part++) {
    const int row = part / panels, half = part % panels;
    if (row >= rows) break;
    float *entries = c + row * stride + 8 * half;
    const Eight sum = sums[row][half];
    if (columns >= 8 * half + 8) EIGHT(entries) += sum;
    else for (int k = 0; k < columns - 8 * half; k++) entries[k] += sum[k];
  }
}

/** Four rows and eight whole panels. */
AVX512 static void wide_tile(uint64_t depth, const float *a, const float *b, float *c, uint64_t stride) {
  __m512 sums[4][4] = {0};
  for (uint64_t k = 0; k < depth; k++) {
    UNROLL for (int pair = 0; pair < 4; pair++) {
      const float *left = b + 8 * (2 * pair * depth + k);
      const __m512 line = (__m512)_mm512_insertf64x4(_mm512_castpd256_pd512(DOUBLES(left)), DOUBLES(left + 8 * depth), 1);
      UNROLL for (int row = 0; row < 4; row++) sums[row][pair] += line * a[4 * k + row];
    }
  }
  UNROLL for (int row = 0; row < 4; row++) {
    UNROLL for (int pair = 0; pair < 4; pair++) {
      float *entries = c + row * stride + 16 * pair;
      _mm512_storeu_ps(entries, _mm512_loadu_ps(entries) + sums[row][pair]);
    }
  }
}

AVX2 static void multiply_all(uint64_t m, uint64_t n, uint64_t depth, const float *a, const float *b, float *c,
                              uint64_t stride) {
  for (uint64_t j = 0; j < n; j += 16) {
    for (uint64_t i = 0; i < m; i += 4) {
      if (j + 8 < n) tile(depth, a + i * depth, b + j * depth, 2, c + i * stride + j, stride, m - i, n - j);
      else tile(depth, a + i * depth, b + j * depth, 1, c + i * stride + j, stride, m - i, n - j);
    }
  }
}

enum { LANES, M, N, DEPTH, A, B, C, C_STRIDE, NUMBERS };

/** multiplyFloats(memory: Uint8Array, …the numbers above). Addresses and strides are in bytes. */
napi_value multiply_floats(napi_env env, napi_callback_info info) {
  char *memory;
  size_t bytes;
  uint32_t v[NUMBERS];
  if (!read_arguments(env, info, NUMBERS, &memory, &bytes, v) || v[M] == 0 ||
      !fits(v[A], (v[M] + 3ull) / 4, 16ull * v[DEPTH], 0, bytes) ||
      !fits(v[B], (v[N] + 7ull) / 8, 32ull * v[DEPTH], 0, bytes) ||
      !fits(v[C], v[M] - 1, v[C_STRIDE], 4ull * v[N], bytes)) {
    return refuse(env);
  }
  const uint64_t m = v[M], n = v[N], depth = v[DEPTH], stride = v[C_STRIDE] / 4;
  const float *a = (float *)AT(A), *b = (float *)AT(B);
  float *c = (float *)AT(C);
  const uint64_t rows = m / 4 * 4, columns = v[LANES] == 8 ? n / 64 * 64 : 0;
  for (uint64_t j = 0; j < columns; j += 64) {
    for (uint64_t i = 0; i < rows; i += 4) wide_tile(depth, a + i * depth, b + j * depth, c + i * stride + j, stride);
  }
  multiply_all(m - rows, columns, depth, a + rows * depth, b, c + rows * stride, stride);
  multiply_all(m, n - columns, depth, a, b + columns * depth, c + columns, stride);
  return NULL;
}

// For scores, queries come in panels of 4 and candidates in panels of 16.

/** Four queries against four panels of candidates. */
AVX512 static void score_avx512(const float *queries, const float *candidates, uint64_t rank, float *scores,
                                uint64_t stride) {
  __m512 sums[16] = {0};
  for (uint64_t k = 0; k < rank; k++) {
#pragma GCC unroll 16
    for (int s = 0; s < 16; s++) {
      sums[s] += _mm512_loadu_ps(candidates + 16 * (s / 4 * rank + k)) * queries[4 * k + s % 4];
    }
  }
#pragma GCC unroll 16
  for (int s = 0; s < 16; s++) _mm512_storeu_ps(scores + s % 4 * stride + s / 4 * 16, sums[s]);
}

/** Four queries against one panel of candidates. */
__attribute__((target("avx2"))) static void score_avx2(const float *queries, const float *candidates,
                                                      uint64_t rank, float *scores, uint64_t stride) {
  __m256 sums[8] = {0};
  for (uint64_t k = 0; k < rank; k++) {
#pragma GCC unroll 8
    for (int s = 0; s < 8; s++) {
      sums[s] += _mm256_loadu_ps(candidates + 16 * k + s / 4 * 8) * queries[4 * k + s % 4];
    }
  }
#pragma GCC unroll 8
  for (int s = 0; s < 8; s++) _mm256_storeu_ps(scores + s % 4 * stride + s / 4 * 8, sums[s]);
}

/** scorePanels(memory, lanes, m, n, rank, queries, candidates, scores). m is a multiple of 4, and n of 64. */
napi_value score_panels(napi_env env, napi_callback_info info) {
  char *memory;
  size_t bytes;
  uint32_t v[NUMBERS] = {0};
  const int read = read_arguments(env, info, 7, &memory, &bytes, v);
  const uint64_t lanes = v[0], m = v[1], n = v[2], rank = v[3];
  if (!read || m % 4 || n % 64 || !fits(v[4], m, 4 * rank, 0, bytes) ||
      !fits(v[5], n, 4 * rank, 0, bytes) || !fits(v[6], m, 4 * n, 0, bytes)) {
    return refuse(env);
  }
  const float *queries = (float *)(memory + v[4]), *candidates = (float *)(memory + v[5]);
  float *scores = (float *)(memory + v[6]);
  for (uint64_t j = 0; j < n; j += lanes == 8 ? 64 : 16) {
    for (uint64_t i = 0; i < m; i += 4) {
      (lanes == 8 ? score_avx512 : score_avx2)(queries + i * rank, candidates + j * rank, rank,
                                               scores + i * n + j, n);
    }
  }
  return NULL;
}
