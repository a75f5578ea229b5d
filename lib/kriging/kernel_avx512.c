/* The kernel for processors with AVX-512. */
#include "kriging/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx512f")))

typedef __m512d vector;

#define splat _mm512_set1_pd
#define fused _mm512_fmadd_pd
#define least _mm512_min_pd

/* The square root instruction is no faster here than under AVX2. A 14-bit estimate, corrected by
 * the series for (1 - e)^(-1/2), is as exact in a quarter of the time. The root of 1 is 1. */
TARGET static inline vector root(vector square)
{
    vector inverse = _mm512_rsqrt14_pd(square), estimate = square * inverse;
    vector e = _mm512_fnmadd_pd(estimate, inverse, splat(1));
    vector series = fused(e, fused(e, splat(5.0 / 16), splat(3.0 / 8)), splat(0.5));
    return fused(estimate * e, series, estimate);
}

#include "kriging/kernel_loops.h"

static bool is_supported(void)
{
    return __builtin_cpu_supports("avx512f");
}

const struct kernel drumlin_kernel_avx512 = {"AVX-512", is_supported, fill_matrix, sweep, probe};
#endif
