/* The first band of a TIFF or GeoTIFF, in tiles or strips, with any compression that libtiff has.
 */
#include "format/readers/georeference.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_BANDS = 4, USUAL_TILE_SIDE = 2048 };

#define SAMPLE_READER(name, type)                                                                  \
    static double name(const void *samples, size_t index)                                          \
    {                                                                                              \
        return (double)((const type *)samples)[index];                                             \
    }

SAMPLE_READER(read_u8, uint8_t)
SAMPLE_READER(read_u16, uint16_t)
SAMPLE_READER(read_u32, uint32_t)
SAMPLE_READER(read_u64, uint64_t)
SAMPLE_READER(read_i8, int8_t)
SAMPLE_READER(read_i16, int16_t)
SAMPLE_READER(read_i32, int32_t)
SAMPLE_READER(read_i64, int64_t)
SAMPLE_READER(read_float, float)
SAMPLE_READER(read_double, double)

static const struct sample_type {
    uint16_t format, bits;
    unsigned top_code;
    double (*read)(const void *samples, size_t index);
} sample_types[] = {
    {SAMPLEFORMAT_UINT, 8, UINT8_MAX, read_u8}, {SAMPLEFORMAT_UINT, 16, UINT16_MAX, read_u16},
    {SAMPLEFORMAT_UINT, 32, 0, read_u32},       {SAMPLEFORMAT_UINT, 64, 0, read_u64},
    {SAMPLEFORMAT_INT, 8, 0, read_i8},          {SAMPLEFORMAT_INT, 16, 0, read_i16},
    {SAMPLEFORMAT_INT, 32, 0, read_i32},        {SAMPLEFORMAT_INT, 64, 0, read_i64},
    {SAMPLEFORMAT_IEEEFP, 32, 0, read_float},   {SAMPLEFORMAT_IEEEFP, 64, 0, read_double},
};

/* read_tiff owns it. A block is a tile or a strip. */
struct decoder {
    struct geotiff source;
    TIFF *tiff;
    const struct sample_type *type;
    size_t bands; /* in a block */
    bool rgb, alpha;
    float nodata;
    uint32_t block_width, block_height;
    size_t blocks_across, blocks;
    void *block;
};

bool recognise_tiff(const struct dem_file *file)
{
    static const char signatures[][5] = {"II*\0", "MM\0*", "II+\0", "MM\0+"};
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++)
        if (file->size >= 4 && memcmp(file->bytes, signatures[i], 4) == 0)
            return true;
    return false;
}

static bool fail_damaged(const struct decoder *decoder, struct problem *problem)
{
    return FAIL(problem, PROBLEM_MALFORMED, "the TIFF is damaged or cut short: %s",
                decoder->source.error[0] ? decoder->source.error : "pixels are missing");
}

static uint16_t get_short(TIFF *tiff, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static uint32_t get_long(TIFF *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static bool find_pixel_type(struct decoder *decoder, struct problem *problem)
{
    TIFF *tiff = decoder->tiff;
    const uint16_t format = get_short(tiff, TIFFTAG_SAMPLEFORMAT);
    const uint16_t bits = get_short(tiff, TIFFTAG_BITSPERSAMPLE);
    for (size_t i = 0; i < sizeof sample_types / sizeof *sample_types; i++)
        if (sample_types[i].format == format && sample_types[i].bits == bits)
            decoder->type = &sample_types[i];
    if (!decoder->type)
        return FAIL(problem, PROBLEM_INVALID,
                    "the TIFF has %u-bit samples of a kind that cannot be read; save it with "
                    "16-bit integers or 32-bit floats",
                    bits);
    const uint16_t photometric = get_short(tiff, TIFFTAG_PHOTOMETRIC);
    const bool planes = get_short(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    uint16_t extras = 0, *kinds = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    decoder->bands = planes ? 1 : get_short(tiff, TIFFTAG_SAMPLESPERPIXEL);
    decoder->rgb = photometric == PHOTOMETRIC_RGB && decoder->bands >= 3;
    decoder->alpha = decoder->bands > 1 && extras && kinds[extras - 1] != EXTRASAMPLE_UNSPECIFIED;
    return ((photometric <= PHOTOMETRIC_MINISBLACK || decoder->rgb) &&
            decoder->bands <= MAX_BANDS) ||
           FAIL(problem, PROBLEM_INVALID,
                "the TIFF is in colour or has many bands, and a heightmap has one");
}

/* Checks that every block is of a sane size and lies inside the file. */
static bool find_blocks(struct decoder *decoder, const struct dem *dem, struct problem *problem)
{
    TIFF *tiff = decoder->tiff;
    const uint32_t strip_rows = get_long(tiff, TIFFTAG_ROWSPERSTRIP);
    decoder->block_width = (uint32_t)dem->width;
    decoder->block_height = strip_rows < dem->height ? strip_rows : (uint32_t)dem->height;
    if (TIFFIsTiled(tiff)) {
        decoder->block_width = get_long(tiff, TIFFTAG_TILEWIDTH);
        decoder->block_height = get_long(tiff, TIFFTAG_TILELENGTH);
    }
    const size_t width = decoder->block_width, height = decoder->block_height;
    if (width == 0 || height == 0 || width > dem->width + USUAL_TILE_SIDE ||
        height > dem->height + USUAL_TILE_SIDE)
        return FAIL(problem, PROBLEM_MALFORMED, "the TIFF has tiles of %zu x %zu", width, height);
    decoder->blocks_across = (dem->width + width - 1) / width;
    decoder->blocks = decoder->blocks_across * ((dem->height + height - 1) / height);
    const bool packed = get_short(tiff, TIFFTAG_COMPRESSION) != COMPRESSION_NONE;
    const uint64_t row_size = width * decoder->bands * decoder->type->bits / 8;
    uint64_t total = 0;
    for (uint32_t i = 0; i < decoder->blocks; i++) {
        int error = 0;
        const uint64_t offset = TIFFGetStrileOffsetWithErr(tiff, i, &error);
        const uint64_t size = TIFFGetStrileByteCount(tiff, i);
        total += size;
        if (error || offset > decoder->source.size || size > decoder->source.size - offset ||
            (!packed && size > 0 && size < row_size))
            return fail_damaged(decoder, problem);
    }
    return total > 0 || fail_damaged(decoder, problem);
}

/* NaN for no data. False for a colour. */
static bool read_pixel(const struct decoder *decoder, size_t pixel, float *value)
{
    double (*read)(const void *, size_t) = decoder->type->read;
    const size_t first = pixel * decoder->bands;
    const double stored = read(decoder->block, first);
    const bool clear = decoder->alpha && read(decoder->block, first + decoder->bands - 1) == 0;
    *value = clear || (float)stored == decoder->nodata ? NAN : (float)stored;
    return !decoder->rgb || isnan(*value) ||
           (read(decoder->block, first + 1) == stored && read(decoder->block, first + 2) == stored);
}

static bool read_block(struct decoder *decoder, uint32_t index, tmsize_t size, struct dem *dem,
                       struct problem *problem)
{
    TIFF *tiff = decoder->tiff;
    const bool sparse = TIFFGetStrileByteCount(tiff, index) == 0;
    if (!sparse && (TIFFIsTiled(tiff) ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
                       tiff, index, decoder->block, size) < 0)
        return fail_damaged(decoder, problem);
    const size_t left = index % decoder->blocks_across * decoder->block_width;
    const size_t top = index / decoder->blocks_across * decoder->block_height;
    for (size_t j = 0; j < decoder->block_height && top + j < dem->height; j++)
        for (size_t i = 0; i < decoder->block_width && left + i < dem->width; i++) {
            float *value = &dem->heights[(top + j) * dem->width + left + i];
            *value = NAN;
            if (!sparse && !read_pixel(decoder, j * decoder->block_width + i, value))
                return dem_fail_colour(left + i, top + j, problem);
        }
    return true;
}

static bool decode(struct decoder *decoder, struct dem_file *file, struct dem *dem,
                   struct problem *problem)
{
    TIFF *tiff = decoder->tiff;
    if (!dem_set_size(file, dem, get_long(tiff, TIFFTAG_IMAGEWIDTH),
                      get_long(tiff, TIFFTAG_IMAGELENGTH), problem) ||
        !find_pixel_type(decoder, problem) || !find_blocks(decoder, dem, problem) ||
        !georeference_place(tiff, file, dem, problem))
        return false;
    decoder->nodata = (float)georeference_values(tiff, file);
    file->top_code = decoder->type->top_code;
    const size_t size = (size_t)decoder->block_width * decoder->block_height * decoder->bands *
                        decoder->type->bits / 8;
    decoder->block = calloc(size, 1);
    bool ok = decoder->block ? dem_allocate(dem, problem) : fail_memory(problem);
    for (uint32_t i = 0; ok && i < decoder->blocks; i++)
        ok = read_block(decoder, i, (tmsize_t)size, dem, problem);
    return ok;
}

bool read_tiff(struct dem_file *file, struct dem *dem, struct problem *problem)
{
    struct decoder decoder = {
        .source = {fmemopen((void *)file->bytes, file->size, "r"), .size = file->size}};
    if (!decoder.source.stream)
        return fail_memory(problem);
    /* "O" reads the table of blocks only as it is needed, so a huge image is refused first. */
    decoder.tiff = geotiff_open(&decoder.source, "rO");
    bool ok = decoder.tiff ? decode(&decoder, file, dem, problem) : fail_damaged(&decoder, problem);
    free(decoder.block);
    if (decoder.tiff)
        TIFFClose(decoder.tiff);
    fclose(decoder.source.stream);
    return ok;
}
