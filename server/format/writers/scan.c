#include "format/writers/scan.h"

/* Fetches the row that comes `n`-th in the scan's order. */
static const float *fetch(const struct scan *scan, ptrdiff_t n, struct problem *problem)
{
    const struct raster *raster = scan->raster;
    const ptrdiff_t j = scan->north_first ? (ptrdiff_t)raster->height - 1 - n : n;
    return raster->row(raster->source, j, problem);
}

bool scan_next(struct scan *scan, struct problem *problem)
{
    const ptrdiff_t n = (ptrdiff_t)scan->rows_done++;
    if (!scan->slopes) {
        scan->row = fetch(scan, n, problem);
        return scan->row != NULL;
    }
    const float **behind = scan->north_first ? &scan->north : &scan->south;
    const float **ahead = scan->north_first ? &scan->south : &scan->north;
    for (ptrdiff_t next = n == 0 ? -1 : n + 1; next <= n + 1; next++) {
        *behind = scan->row;
        scan->row = *ahead;
        *ahead = fetch(scan, next, problem);
        if (!*ahead)
            return false;
    }
    return true;
}

/* The rise over one step: from both neighbours, or from the one that is not masked. */
static double rise(double before, double here, double after)
{
    if (!isnan(after - before))
        return (after - before) / 2;
    const double one_sided = isnan(before) ? after - here : here - before;
    return isnan(one_sided) ? 0 : one_sided;
}

drumlin_point scan_normal(const struct scan *scan, size_t i)
{
    const float *here = scan->row + i;
    if (isnan(*here))
        return (drumlin_point){0, 0, 1};
    const double east = rise(here[-1], *here, here[1]);
    const double north = rise(scan->south[i], *here, scan->north[i]);
    const double step = scan->raster->step;
    const double scale = 1 / sqrt(east * east + north * north + step * step);
    return (drumlin_point){-east * scale, -north * scale, step * scale};
}
