/* The kernel for any processor, in the compiler's generic vectors. */
#include "kriging/kernel.h"

#define LANES 2
#define TARGET

typedef double vector __attribute__((vector_size(LANES * sizeof(double))));

static inline vector splat(double value)
{
    return (vector){value, value};
}

static inline vector fused(vector a, vector b, vector c)
{
    return a * b + c;
}

static inline vector least(vector a, vector b)
{
    return (vector){a[0] < b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1]};
}

static inline vector root(vector square)
{
    return (vector){sqrt(square[0]), sqrt(square[1])};
}

#include "kriging/kernel_loops.h"

static bool is_supported(void)
{
    return true;
}

const struct kernel drumlin_kernel_portable = {"portable", is_supported, fill_matrix, sweep, probe};
