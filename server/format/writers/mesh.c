#include "format/writers/mesh.h"

#include "format/writers/scan.h"

#include <stdlib.h>

/* The triangles between rows j - 1 and j, whose heights are NULL if none is masked. */
static size_t triangulate(uint32_t width, uint32_t j, const float *south, const float *north,
                          struct triangle *triangles)
{
    size_t count = 0;
    for (uint32_t i = 0; i + 1 < width; i++) {
        const uint32_t north_west = j * width + i, south_west = north_west - width;
        if (!south || !isnan(south[i] + south[i + 1] + north[i + 1]))
            triangles[count++] = (struct triangle){{south_west, south_west + 1, north_west + 1}};
        if (!south || !isnan(south[i] + north[i + 1] + north[i]))
            triangles[count++] = (struct triangle){{south_west, north_west + 1, north_west}};
    }
    return count;
}

bool mesh_write_triangles(const struct raster *raster, triangle_writer *write, FILE *out,
                          size_t *total, struct problem *problem)
{
    struct scan scan = {.raster = raster};
    struct triangle *triangles = malloc(2 * raster->width * sizeof *triangles);
    bool ok = triangles || fail_memory(problem);
    *total = 0;
    for (uint32_t j = 0; ok && j < raster->height; j++) {
        const float *south = scan.row;
        ok = !raster->masked || scan_next(&scan, problem);
        if (ok && j > 0) {
            size_t count = triangulate((uint32_t)raster->width, j, south, scan.row, triangles);
            ok = write(triangles, count, out, problem);
            *total += count;
        }
    }
    free(triangles);
    return ok && (*total > 0 || FAIL(problem, PROBLEM_BAD_PARAMETER,
                                     "a mesh needs at least 2 x 2 samples that are not masked"));
}
