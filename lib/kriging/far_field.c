#include "kriging/far_field.h"

#include <cblas.h>

/* The error that one source may cause, in metres, or in spacings if those are smaller. */
#define TOLERANCE 1e-4

/* With fewer far sources than this, the matrix products cost more than they save. */
#define MIN_SOURCES 3

/* A square in the coordinates of its cell. */
struct view {
    double u, v, half;
};

static double lagrange(const double *nodes, int node, double t)
{
    double product = 1;
    for (int other = 0; other < FAR_NODES; other++)
        if (other != node)
            product *= (t - nodes[other]) / (nodes[node] - nodes[other]);
    return product;
}

void drumlin_chebyshev_init(struct chebyshev *chebyshev)
{
    for (int node = 0; node < FAR_NODES; node++)
        chebyshev->nodes[node] = (1 - cos(M_PI * (node + 0.5) / FAR_NODES)) / 2;
    for (int size = 0; size < 2; size++) {
        int samples = 1 << (FAR_SHIFT + size - SAMPLE_SHIFT);
        for (int node = 0; node < FAR_NODES; node++)
            for (int i = 0; i < samples; i++)
                chebyshev->basis[size][node][i] =
                    lagrange(chebyshev->nodes, node, (double)i / samples);
    }
}

static double largest_weight(const struct source *source)
{
    double largest = 0;
    for (int k = 0; k < 9; k++)
        largest = fabs(source->weights[k]) > largest ? fabs(source->weights[k]) : largest;
    return largest;
}

/* Leaves the near sources in the blend, and returns the far ones.
 *
 * The blend is quadratic, so the error is the covariance's term of degree 6. That falls with the
 * sixth power of the distance to the cusp, down to what the polynomial's own high terms leave. It
 * grows with the weight, so the huge, opposite weights of a close pair stay near. So does a source
 * whose range ends inside the square. */
static struct field separate(struct blend *blend, struct view view, double tolerance)
{
    const struct field all = blend->field;
    const struct source **far = blend->listed + all.count;
    const double half = view.half * all.cell, per_half2 = 1 / (view.half * view.half);
    const double range2 = 1 / (all.cell * all.cell), residue = 0.03 * pow(half, 5);
    size_t near_count = 0, far_count = 0;
    for (size_t i = 0; i < all.count; i++) {
        const struct source *source = all.sources[i];
        double x = gap_to(source->u, view.u, view.half), y = gap_to(source->v, view.v, view.half);
        double far_x = fabs(source->u - view.u) + view.half,
               far_y = fabs(source->v - view.v) + view.half;
        double gap2 = x * x + y * y, fall = 1 + gap2 * per_half2, fall3 = fall * fall * fall;
        double error = largest_weight(source) * half * (1e-3 + residue * fall3);
        bool is_far =
            (fall > 1.5) & (far_x * far_x + far_y * far_y < range2) & (error < tolerance * fall3);
        far[far_count] = blend->listed[near_count] = source;
        far_count += is_far;
        near_count += !is_far & (gap2 < range2);
    }
    while (far_count > 0 && far_count < MIN_SOURCES)
        blend->listed[near_count++] = far[--far_count];
    blend->field.count = near_count;
    return (struct field){all.covariance, all.cell, far, far_count};
}

bool drumlin_far_field(const drumlin_terrain *terrain, struct blend *blend, struct square cell,
                       struct square square, double *sums, drumlin_counters *work)
{
    const struct chebyshev *chebyshev = terrain->engine->chebyshev;
    const double per_cell = 1 / (double)ticks(cell.shift),
                 side = (double)ticks(square.shift) * per_cell;
    const double west = (double)(square.x - cell.x) * per_cell;
    const double south = (double)(square.y - cell.y) * per_cell;
    const struct view view = {west + side / 2, south + side / 2, side / 2};
    const struct field far =
        separate(blend, view, TOLERANCE * fmin(terrain->soup->lattice.settings.spacing, 1));
    if (far.count == 0)
        return false;

    _Alignas(64) double values[FAR_NODES][DRUMLIN_BLOCK] = {0}, rows[FAR_NODES][DRUMLIN_BLOCK];
    double u[FAR_NODES], v[FAR_NODES];
    for (int node = 0; node < FAR_NODES; node++) {
        u[node] = west + side * chebyshev->nodes[node];
        v[node] = south + side * chebyshev->nodes[node];
    }
    terrain->engine->kernel->sweep(&far, &(struct mesh){u, v, FAR_NODES, FAR_NODES, values[0]});
    const double *basis = chebyshev->basis[square.shift - FAR_SHIFT][0];
    const int n = 1 << (square.shift - SAMPLE_SHIFT), pitch = DRUMLIN_BLOCK;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, FAR_NODES, n, FAR_NODES, 1, values[0],
                pitch, basis, pitch, 0, rows[0], pitch);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, FAR_NODES, 1, basis, pitch, rows[0],
                pitch, 0, sums, pitch);
    count_pairs(work, far.count * FAR_NODES * FAR_NODES);
    work->flops += (uint64_t)(2 * FAR_NODES * n * (FAR_NODES + n));
    return true;
}
