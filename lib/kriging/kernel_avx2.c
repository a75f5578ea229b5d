/* The kernel for processors with AVX2 and FMA. */
#include "kriging/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET __attribute__((target("avx2,fma")))

typedef __m256d vector;

#define splat _mm256_set1_pd
#define fused _mm256_fmadd_pd
#define least _mm256_min_pd
#define root _mm256_sqrt_pd

#include "kriging/kernel_loops.h"

static bool is_supported(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

const struct kernel drumlin_kernel_avx2 = {"AVX2", is_supported, fill_matrix, sweep, probe};
#endif
