/* What a GeoTIFF's tags say of its place and its values. */
#ifndef FORMAT_READERS_GEOREFERENCE_H
#define FORMAT_READERS_GEOREFERENCE_H

#include "format/geotiff.h"
#include "format/readers/readers.h"

/* Sets the origin and the step in metres, and the order of rows. The size must be set. */
bool georeference_place(TIFF *tiff, struct dem_file *file, struct dem *dem,
                        struct problem *problem);

/* Sets the offset and the scale. Returns the value that marks no data, or NaN. */
double georeference_values(TIFF *tiff, struct dem_file *file);

#endif
