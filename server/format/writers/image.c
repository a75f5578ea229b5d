#include "format/writers/image.h"

#include "format/stream.h"

#include <png.h>
#include <stdlib.h>
#include <zlib.h>

static const struct layout {
    int colour_type;
    unsigned channels, channel_bytes;
} layouts[] = {
    [IMAGE_GREY_8] = {PNG_COLOR_TYPE_GRAY, 1, 1},
    [IMAGE_GREY_16] = {PNG_COLOR_TYPE_GRAY, 1, 2},
    [IMAGE_RGB_8] = {PNG_COLOR_TYPE_RGB, 3, 1},
};

enum { MAX_PIXEL_BYTES = 4 };

/* image_write owns all but the kind and the stream. */
struct encoder {
    const struct image_kind *kind;
    struct scan scan;
    FILE *out;
    png_structp png;
    png_infop info;
    png_byte *line;
};

/* With a sound header, libpng fails only where a write or an allocation has set errno. */
static void on_error(png_structp png, const char *message)
{
    (void)message;
    stream_fail(png_get_error_ptr(png));
    png_longjmp(png, 1);
}

static png_byte *put_big_endian(png_byte *at, uint32_t value, unsigned bytes)
{
    while (bytes-- > 0)
        *at++ = (png_byte)(value >> 8 * bytes);
    return at;
}

static void fill_line(const struct encoder *encoder, size_t *clipped)
{
    const struct scan *scan = &encoder->scan;
    const struct layout layout = layouts[encoder->kind->pixels];
    png_byte *at = encoder->line;
    for (size_t i = 0; i < scan->raster->width; i++) {
        at = put_big_endian(at, encoder->kind->pixel(scan, i, clipped),
                            layout.channels * layout.channel_bytes);
        if (scan->raster->masked)
            at = put_big_endian(at, isnan(scan->row[i]) ? 0 : UINT16_MAX, layout.channel_bytes);
    }
}

static bool encode(struct encoder *encoder, size_t *clipped, struct problem *problem)
{
    if (setjmp(png_jmpbuf(encoder->png)))
        return false;
    png_structp png = encoder->png;
    const struct raster *raster = encoder->scan.raster;
    const struct layout layout = layouts[encoder->kind->pixels];
    png_init_io(png, encoder->out);
    png_set_IHDR(png, encoder->info, (png_uint_32)raster->width, (png_uint_32)raster->height,
                 8 * (int)layout.channel_bytes,
                 layout.colour_type | (raster->masked ? PNG_COLOR_MASK_ALPHA : 0),
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    /* Ground is smooth and seldom repeats: prediction pays, and a search for matches does not. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_PAETH);
    png_set_compression_strategy(png, Z_RLE);
    png_write_info(png, encoder->info);
    while (encoder->scan.rows_done < raster->height) {
        if (!scan_next(&encoder->scan, problem))
            return false;
        fill_line(encoder, clipped);
        png_write_row(png, encoder->line);
    }
    png_write_end(png, NULL);
    return stream_flush(encoder->out, problem);
}

bool image_write(const struct image_kind *kind, const struct raster *raster, FILE *out,
                 size_t *clipped, struct problem *problem)
{
    struct encoder encoder = {
        .kind = kind,
        .scan = {raster, .north_first = !raster->flip, .slopes = kind->slopes},
        .out = out,
        .png = png_create_write_struct(PNG_LIBPNG_VER_STRING, problem, on_error, NULL),
        .line = malloc(raster->width * MAX_PIXEL_BYTES)};
    encoder.info = png_create_info_struct(encoder.png);
    bool ok =
        encoder.info && encoder.line ? encode(&encoder, clipped, problem) : fail_memory(problem);
    png_destroy_write_struct(&encoder.png, &encoder.info);
    free(encoder.line);
    return ok;
}
