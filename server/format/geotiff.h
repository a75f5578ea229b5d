/* libtiff on a stream, with the tags that make a TIFF a GeoTIFF. */
#ifndef FORMAT_GEOTIFF_H
#define FORMAT_GEOTIFF_H

#include "base/problem.h"

#include <stdio.h>
#include <tiffio.h>

enum {
    TAG_PIXEL_SCALE = 33550,
    TAG_TIEPOINT = 33922,
    TAG_TRANSFORMATION = 34264,
    TAG_GEO_KEYS = 34735,
    TAG_GEO_TEXT = 34737,
    TAG_GDAL_METADATA = 42112,
    TAG_GDAL_NODATA = 42113,
};

/* Keys in TAG_GEO_KEYS, then values that they take. */
enum {
    KEY_MODEL_TYPE = 1024,
    KEY_RASTER_TYPE = 1025,
    KEY_LINEAR_UNITS = 3076,
    KEY_VERTICAL_UNITS = 4099,
    MODEL_GEOGRAPHIC = 2,
    RASTER_PIXEL_IS_AREA = 1,
    RASTER_PIXEL_IS_POINT = 2,
    UNIT_METRE = 9001,
    UNIT_FOOT = 9002,
    UNIT_SURVEY_FOOT = 9003,
};

/* Its holder sets the first two fields, owns the stream, and keeps the struct in place while the
 * TIFF is open. */
struct geotiff {
    FILE *stream;
    uint64_t size;
    uint64_t position;
    char error[200]; /* libtiff's first complaint */
};

/* `mode` is TIFFOpen's. Returns NULL, or a TIFF for TIFFClose. Each of the tags above is got and
 * set as a uint32_t count and a pointer. */
TIFF *geotiff_open(struct geotiff *file, const char *mode);

#endif
