/* A binary glTF 2.0 mesh: x east, y up and z south. Vertices are floats, so they count from the
 * south-west sample, and the node carries that place. */
#include "format/stream.h"
#include "format/writers/mesh.h"
#include "format/writers/scan.h"
#include "format/writers/writers.h"

#include <stdlib.h>
#include <string.h>

/* All that comes before the vertices. It is filled in last, when the counts are known. */
struct preamble {
    char magic[4];
    uint32_t version, file_size, json_size;
    char json_type[4], json[1280];
    uint32_t binary_size;
    char binary_type[4];
};

struct vertex {
    float position[3], normal[3], texture[2];
};

struct extent {
    float min[3], max[3];
};

static struct vertex vertex_at(const struct scan *scan, size_t i)
{
    const struct raster *raster = scan->raster;
    const double east = (double)i, north = (double)(scan->rows_done - 1);
    const drumlin_point normal = scan_normal(scan, i);
    /* The texture coordinates lay an image of the same grid over it, pixel on vertex. */
    return (struct vertex){{(float)(east * raster->step), isnan(scan->row[i]) ? 0 : scan->row[i],
                            (float)(0 - north * raster->step)},
                           {(float)normal.x, (float)normal.z, (float)-normal.y},
                           {(float)((east + 0.5) / (double)raster->width),
                            (float)(1 - (north + 0.5) / (double)raster->height)}};
}

static void widen(struct extent *extent, const float position[3])
{
    for (int axis = 0; axis < 3; axis++) {
        if (position[axis] < extent->min[axis])
            extent->min[axis] = position[axis];
        if (position[axis] > extent->max[axis])
            extent->max[axis] = position[axis];
    }
}

static bool write_vertices(const struct raster *raster, FILE *out, struct extent *extent,
                           struct problem *problem)
{
    struct scan scan = {raster, .slopes = true};
    struct vertex *line = malloc(raster->width * sizeof *line);
    bool ok = line || fail_memory(problem);
    while (ok && scan.rows_done < raster->height) {
        ok = scan_next(&scan, problem);
        for (size_t i = 0; ok && i < raster->width; i++) {
            line[i] = vertex_at(&scan, i);
            widen(extent, line[i].position);
        }
        ok = ok && stream_write(out, line, raster->width * sizeof *line, problem);
    }
    free(line);
    return ok;
}

static bool write_indices(const struct triangle *triangles, size_t count, FILE *out,
                          struct problem *problem)
{
    return stream_write(out, triangles, count * sizeof *triangles, problem);
}

static struct preamble describe(const struct raster *raster, const struct extent *extent,
                                size_t triangles)
{
    const size_t vertices = raster->width * raster->height;
    const size_t vertex_bytes = vertices * sizeof(struct vertex);
    const size_t index_bytes = triangles * sizeof(struct triangle);
    const size_t bytes = vertex_bytes + index_bytes;
    struct preamble preamble = {.magic = {'g', 'l', 'T', 'F'},
                                .version = 2,
                                .file_size = (uint32_t)(sizeof preamble + bytes),
                                .json_size = sizeof preamble.json,
                                .json_type = {'J', 'S', 'O', 'N'},
                                .binary_size = (uint32_t)bytes,
                                .binary_type = "BIN"};
    /* Component types: 5126 is float, 5125 uint32. Targets: 34962 is vertices, 34963 indices. */
    const size_t length = (size_t)snprintf(
        preamble.json, sizeof preamble.json,
        "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Drumlin\"},"
        "\"scene\":0,\"scenes\":[{\"nodes\":[0]}],"
        "\"nodes\":[{\"name\":\"terrain\",\"mesh\":0,\"translation\":[%.17g,0,%.17g]}],"
        "\"meshes\":[{\"primitives\":[{\"indices\":3,"
        "\"attributes\":{\"POSITION\":0,\"NORMAL\":1,\"TEXCOORD_0\":2}}]}],\"accessors\":["
        "{\"bufferView\":0,\"componentType\":5126,\"type\":\"VEC3\",\"count\":%zu,"
        "\"min\":[%.17g,%.17g,%.17g],\"max\":[%.17g,%.17g,%.17g]},"
        "{\"bufferView\":0,\"byteOffset\":12,\"componentType\":5126,\"type\":\"VEC3\","
        "\"count\":%zu},"
        "{\"bufferView\":0,\"byteOffset\":24,\"componentType\":5126,\"type\":\"VEC2\","
        "\"count\":%zu},"
        "{\"bufferView\":1,\"componentType\":5125,\"type\":\"SCALAR\",\"count\":%zu}],"
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":%zu,\"byteStride\":32,\"target\":34962},"
        "{\"buffer\":0,\"byteOffset\":%zu,\"byteLength\":%zu,\"target\":34963}],"
        "\"buffers\":[{\"byteLength\":%zu}]}",
        raster->x, 0 - raster->y, vertices, extent->min[0], extent->min[1], extent->min[2],
        extent->max[0], extent->max[1], extent->max[2], vertices, vertices, 3 * triangles,
        vertex_bytes, vertex_bytes, index_bytes, bytes);
    memset(preamble.json + length, ' ', sizeof preamble.json - length);
    return preamble;
}

bool write_glb(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    (void)clipped;
    struct preamble preamble = {0};
    struct extent extent = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    size_t triangles;
    if (!stream_write(out, &preamble, sizeof preamble, problem) ||
        !write_vertices(raster, out, &extent, problem) ||
        !mesh_write_triangles(raster, write_indices, out, &triangles, problem))
        return false;
    preamble = describe(raster, &extent, triangles);
    return stream_patch(out, 0, &preamble, sizeof preamble, problem) && stream_flush(out, problem);
}
