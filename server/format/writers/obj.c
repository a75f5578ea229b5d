/* A Wavefront mesh in world coordinates, with the axes that importers assume: x east, y up and z
 * south. */
#include "format/stream.h"
#include "format/writers/mesh.h"
#include "format/writers/scan.h"
#include "format/writers/writers.h"

static bool write_vertices(const struct raster *raster, FILE *out, struct problem *problem)
{
    struct scan scan = {.raster = raster};
    for (size_t j = 0; j < raster->height; j++) {
        if (!scan_next(&scan, problem))
            return false;
        char z[32];
        snprintf(z, sizeof z, "%.13g", 0 - (raster->y + (double)j * raster->step));
        for (size_t i = 0; i < raster->width; i++)
            if (fprintf(out, "v %.13g %.9g %s\n", raster->x + (double)i * raster->step,
                        isnan(scan.row[i]) ? 0 : scan.row[i], z) < 0)
                return stream_fail(problem);
    }
    return true;
}

static bool write_faces(const struct triangle *triangles, size_t count, FILE *out,
                        struct problem *problem)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t *corners = triangles[i].corners;
        if (fprintf(out, "f %u %u %u\n", corners[0] + 1, corners[1] + 1, corners[2] + 1) < 0)
            return stream_fail(problem);
    }
    return true;
}

bool write_obj(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    (void)clipped;
    static const char header[] = "# Metres: x east, y up, z south\no terrain\ns 1\n";
    size_t count;
    return stream_write(out, header, sizeof header - 1, problem) &&
           write_vertices(raster, out, problem) &&
           mesh_write_triangles(raster, write_faces, out, &count, problem) &&
           stream_flush(out, problem);
}
