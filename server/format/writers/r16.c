/* Heights as bare 16-bit codes. */
#include "format/stream.h"
#include "format/writers/scan.h"
#include "format/writers/writers.h"

#include <stdlib.h>

bool write_r16(const struct raster *raster, FILE *out, size_t *clipped, struct problem *problem)
{
    struct scan scan = {raster, .north_first = raster->flip};
    uint16_t *codes = malloc(raster->width * sizeof *codes);
    bool ok = codes || fail_memory(problem);
    while (ok && scan.rows_done < raster->height) {
        ok = scan_next(&scan, problem);
        for (size_t i = 0; ok && i < raster->width; i++)
            codes[i] = quantise_in_range(raster, scan.row[i], clipped);
        ok = ok && stream_write(out, codes, raster->width * sizeof *codes, problem);
    }
    free(codes);
    return ok && stream_flush(out, problem);
}
