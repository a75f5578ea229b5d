/* Heights as bare 32-bit floats. */
#include "format/stream.h"
#include "format/writers/scan.h"
#include "format/writers/writers.h"

bool write_f32(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    (void)clipped;
    struct scan scan = {raster, .north_first = raster->flip};
    bool ok = true;
    while (ok && scan.rows_done < raster->height)
        ok = scan_next(&scan, problem) &&
             stream_write(out, scan.row, raster->width * sizeof *scan.row, problem);
    return ok && stream_flush(out, problem);
}
