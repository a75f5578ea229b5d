/* OpenEXR with the height as a float in each of R, G and B: scan lines, ZIP-compressed one by one.
 * The file is a header, a table of the lines' offsets, and the lines. */
#include "base/buffer.h"
#include "format/stream.h"
#include "format/writers/scan.h"
#include "format/writers/writers.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MAGIC = 20000630, VERSION = 2, CHANNELS = 3, PIXEL_FLOAT = 2, COMPRESSION_ZIPS = 2 };

/* write_exr owns it. `plain`, `deltas` and `packed` are thirds of one allocation. */
struct encoder {
    z_stream zlib;
    size_t line_size;
    unsigned char *plain, *deltas, *packed;
    uint64_t *offsets;
};

static void add_attribute(struct buffer *header, const char *name, const char *type,
                          const void *value, uint32_t size)
{
    buffer_append(header, name, strlen(name) + 1);
    buffer_append(header, type, strlen(type) + 1);
    buffer_append(header, &size, sizeof size);
    buffer_append(header, value, size);
}

static bool write_header(const struct raster *raster, FILE *out, struct problem *problem)
{
    /* A name, then as 32-bit numbers: the type, flags, and the sampling in x and y. */
#define CHANNEL(name) name, 0, PIXEL_FLOAT, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0
    static const char channels[] = {CHANNEL('B'), CHANNEL('G'), CHANNEL('R'), 0};
    const int32_t window[] = {0, 0, (int32_t)raster->width - 1, (int32_t)raster->height - 1};
    struct buffer header = {0};
    buffer_append(&header, (uint32_t[]){MAGIC, VERSION}, 8);
    add_attribute(&header, "channels", "chlist", channels, sizeof channels);
    add_attribute(&header, "compression", "compression", &(uint8_t){COMPRESSION_ZIPS}, 1);
    add_attribute(&header, "dataWindow", "box2i", window, sizeof window);
    add_attribute(&header, "displayWindow", "box2i", window, sizeof window);
    add_attribute(&header, "lineOrder", "lineOrder", &(uint8_t){0}, 1);
    add_attribute(&header, "pixelAspectRatio", "float", &(float){1}, 4);
    add_attribute(&header, "screenWindowCenter", "v2f", (float[]){0, 0}, 8);
    add_attribute(&header, "screenWindowWidth", "float", &(float){1}, 4);
    buffer_append(&header, "", 1);
    bool ok = buffer_ok(&header, problem) && stream_write(out, header.data, header.size, problem);
    buffer_free(&header);
    return ok;
}

/* Deflates the differences of the even bytes, then of the odd ones. Returns the packed size, or 0
 * if nothing is gained. */
static size_t pack(struct encoder *encoder)
{
    const size_t size = encoder->line_size;
    unsigned char *delta = encoder->deltas, previous = 128;
    for (size_t parity = 0; parity < 2; parity++)
        for (size_t i = parity; i < size; i += 2) {
            *delta++ = (unsigned char)(encoder->plain[i] - previous + 128);
            previous = encoder->plain[i];
        }
    z_stream *zlib = &encoder->zlib;
    deflateReset(zlib);
    zlib->next_in = encoder->deltas;
    zlib->avail_in = (uInt)size;
    zlib->next_out = encoder->packed;
    zlib->avail_out = (uInt)size - 1;
    return deflate(zlib, Z_FINISH) == Z_STREAM_END ? zlib->total_out : 0;
}

static bool write_line(struct encoder *encoder, const float *row, uint32_t y, FILE *out,
                       struct problem *problem)
{
    const size_t channel_size = encoder->line_size / CHANNELS;
    for (size_t channel = 0; channel < CHANNELS; channel++)
        memcpy(encoder->plain + channel * channel_size, row, channel_size);
    const size_t packed_size = pack(encoder), size = packed_size ? packed_size : encoder->line_size;
    const uint32_t prefix[] = {y, (uint32_t)size};
    encoder->offsets[y + 1] = encoder->offsets[y] + sizeof prefix + size;
    return stream_write(out, prefix, sizeof prefix, problem) &&
           stream_write(out, packed_size ? encoder->packed : encoder->plain, size, problem);
}

static bool write_lines(struct encoder *encoder, const struct raster *raster, FILE *out,
                        struct problem *problem)
{
    const off_t table = ftello(out);
    const size_t table_size = raster->height * sizeof *encoder->offsets;
    struct scan scan = {raster, .north_first = !raster->flip};
    encoder->offsets[0] = (uint64_t)table + table_size;
    bool ok = stream_write(out, encoder->offsets, table_size, problem);
    for (uint32_t y = 0; ok && y < raster->height; y++)
        ok = scan_next(&scan, problem) && write_line(encoder, scan.row, y, out, problem);
    return ok && stream_patch(out, table, encoder->offsets, table_size, problem);
}

bool write_exr(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    (void)clipped;
    const size_t line_size = CHANNELS * raster->width * sizeof(float);
    struct encoder encoder = {.line_size = line_size,
                              .plain = malloc(3 * line_size),
                              .offsets = calloc(raster->height + 1, sizeof *encoder.offsets)};
    bool ok =
        (encoder.plain && encoder.offsets && deflateInit(&encoder.zlib, Z_BEST_SPEED) == Z_OK) ||
        fail_memory(problem);
    if (ok) {
        encoder.deltas = encoder.plain + line_size;
        encoder.packed = encoder.deltas + line_size;
        ok = write_header(raster, out, problem) && write_lines(&encoder, raster, out, problem);
    }
    deflateEnd(&encoder.zlib);
    free(encoder.plain);
    free(encoder.offsets);
    return ok && stream_flush(out, problem);
}
