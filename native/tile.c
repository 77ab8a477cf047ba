// The register tile of assembly/shared/tile.ts on AVX-512 and AVX2, which WebAssembly cannot reach.
// It reads the same panels, sums each entry in the same order and rounds every product, so it gives
// the same bits.
#include "addon.h"

/** The panel with line `first + 4`. Past the last line it is the one before, and its sums are dropped. */
static const double *next_panel(const double *panel, uint64_t first, uint64_t lines, uint64_t depth) {
  return first + 4 < lines ? panel + 4 * depth : panel;
}

/** What is still to be fetched of `Product.ahead`: `step` bytes for each step in depth of a vector of columns. */
typedef struct {
  const char *next;
  uint64_t step;
} Fetch;

/** The eight rows from i and up to three vectors of columns from j, from panels of `width` lines. */
AVX512 INLINE void tile_avx512(const Product *p, uint64_t i, uint64_t j, int vectors, int width, Fetch *fetch) {
  const double *top = p->a + i * p->depth, *left[3], *right[3];
  const double *bottom = width == 8 ? top + 4 : next_panel(top, i, p->m, p->depth);
  double *corner = p->c + i * p->stride + j;
  __m512d sums[8][3];
  UNROLL for (int v = 0; v < vectors; v++) {
    left[v] = p->b + (j + 8 * v) * p->depth;
    right[v] = next_panel(left[v], j + 8 * v, p->n, p->depth);
    UNROLL for (int row = 0; row < 8; row++) {
      sums[row][v] = _mm512_setzero_pd();
      __builtin_prefetch(corner + row * p->stride + 8 * v);
    }
  }
  const char *ahead = fetch->next;
  for (uint64_t k = 0; k < width * p->depth; k += width) {
    __m512d lines[3];
    UNROLL for (int v = 0; v < vectors; v++) {
      if (width == 8) lines[v] = _mm512_loadu_pd(left[v] + k);
      else lines[v] = _mm512_insertf64x4(_mm512_castpd256_pd512(DOUBLES(left[v] + k)), DOUBLES(right[v] + k), 1);
    }
    if (width == 8) __builtin_prefetch(ahead += vectors * fetch->step, 0, 2);
    UNROLL for (int row = 0; row < 8; row++) {
      const double factor = (row < 4 ? top : bottom)[k + row % 4];
      UNROLL for (int v = 0; v < vectors; v++) sums[row][v] += lines[v] * factor;
    }
  }
  fetch->next = ahead;
  UNROLL for (int v = 0; v < vectors; v++) {
    const uint64_t rest = p->n - j - 8 * v;
    const __mmask8 columns = rest >= 8 ? 0xff : (1 << rest) - 1;
    UNROLL for (int row = 0; row < 8; row++) {
      double *entries = corner + row * p->stride + 8 * v;
      if (i + row < p->m) _mm512_mask_storeu_pd(entries, columns, _mm512_maskz_loadu_pd(columns, entries) + sums[row][v]);
    }
  }
}

/** Strips of three vectors. The narrower one comes first, where a triangle has the fewest rows. */
AVX512 INLINE void strips_avx512(const Product *p, int width) {
  const uint64_t across = (p->n + 7) / 8, down = (p->m + 7) / 8;
  const uint64_t steps = (p->upper ? across * (across + 1) / 2 : across * down) * p->depth;
  Fetch fetch = {p->ahead, steps ? (p->ahead_bytes + steps - 1) / steps : 0};
  for (uint64_t start = 0, end = (across + 2) % 3 + 1; start < across; start = end, end += 3) {
    for (uint64_t band = 0; band < (p->upper ? end : down); band++) {
      const uint64_t first = p->upper && band > start ? band : start;
      if (end - first == 3) tile_avx512(p, 8 * band, 8 * first, 3, width, &fetch);
      else if (end - first == 2) tile_avx512(p, 8 * band, 8 * first, 2, width, &fetch);
      else tile_avx512(p, 8 * band, 8 * first, 1, width, &fetch);
    }
  }
}

AVX512 void multiply_wide_panels(const Product *p) { strips_avx512(p, 8); }

AVX512 static void multiply_avx512(const Product *p) { strips_avx512(p, 4); }

/** The four rows from i, and one or two panels of columns from j. */
AVX2 INLINE void tile_avx2(const Product *p, uint64_t i, uint64_t j, int panels) {
  const double *top = p->a + i * p->depth, *left = p->b + j * p->depth;
  double *corner = p->c + i * p->stride + j;
  const uint64_t length = 4 * p->depth;
  __m256d sums[4][2] = {0};
#pragma GCC unroll 4
  for (int row = 0; row < 4; row++) __builtin_prefetch(corner + row * p->stride);
#pragma GCC unroll 6
  for (uint64_t k = 0; k < length; k += 4) {
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++) {
      for (int half = 0; half < panels; half++) sums[row][half] += _mm256_loadu_pd(left + half * length + k) * top[k + row];
    }
  }
#pragma GCC unroll 8
  for (int part = 0; part < 4 * panels; part++) {
    const int row = part / panels, half = part % panels;
    if (i + row >= p->m) break;
    double *entries = corner + row * p->stride + 4 * half;
    const int64_t columns = p->n - j - 4 * half;
    // A masked store is slow on AMD's processors, so only the last columns use one.
    if (columns >= 4) {
      _mm256_storeu_pd(entries, _mm256_loadu_pd(entries) + sums[row][half]);
    } else {
      const __m256i mask = _mm256_cmpgt_epi64(_mm256_set1_epi64x(columns), _mm256_setr_epi64x(0, 1, 2, 3));
      _mm256_maskstore_pd(entries, mask, _mm256_maskload_pd(entries, mask) + sums[row][half]);
    }
  }
}

AVX2 static void tiles_avx2(const Product *p, uint64_t i, uint64_t j) {
  if (j + 4 >= p->n) tile_avx2(p, i, j, 1);
  else if (p->upper && i > j) tile_avx2(p, i, j + 4, 1);
  else tile_avx2(p, i, j, 2);
}

void multiply_avx2(const Product *p) {
  const uint64_t tiles = p->m * p->n / 32 / (p->upper ? 2 : 1) + 1, share = p->ahead_bytes / tiles;
  uint64_t fetched = 0, due = 0;
  for (uint64_t j = 0; j < p->n; j += 8) {
    for (uint64_t i = 0; i < p->m && !(p->upper && i >= j + 8); i += 4) {
      for (due += share; fetched < due; fetched += 64) __builtin_prefetch(p->ahead + fetched, 0, 2);
      tiles_avx2(p, i, j);
    }
  }
}

enum { LANES, UPPER, M, N, DEPTH, A, B, C, C_STRIDE, NUMBERS };

/** multiplyPanels(memory: Uint8Array, …the numbers above). Addresses and strides are in bytes. */
napi_value multiply_panels(napi_env env, napi_callback_info info) {
  char *memory;
  size_t bytes;
  uint32_t v[NUMBERS];
  int ok = read_arguments(env, info, NUMBERS, &memory, &bytes, v);
  ok = ok && v[M] > 0 &&
       fits(v[A], (v[M] + 3ull) / 4, 32ull * v[DEPTH], 0, bytes) &&
       fits(v[B], (v[N] + 3ull) / 4, 32ull * v[DEPTH], 0, bytes) &&
       fits(v[C], v[M] - 1, v[C_STRIDE], 8ull * v[N], bytes);
  if (!ok) return refuse(env);
  const Product p = {v[M], v[N], v[DEPTH], AT(A), AT(B), AT(C), v[C_STRIDE] / 8, v[UPPER]};
  (v[LANES] == 8 ? multiply_avx512 : multiply_avx2)(&p);
  return NULL;
}
