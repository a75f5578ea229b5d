/* Choosing the grid of a heightmap for an importer that takes only some square sizes. */
#ifndef CLI_CLIENT_FRAMING_H
#define CLI_CLIENT_FRAMING_H

#include "cli/client/importers.h"

/* Fills in those of the sheet's place, step and size that are NaN, so that it covers the objects of
 * a world, given as its document, and `range` around them. */
bool framing_choose(struct sheet *sheet, const struct importer *importer, json_t *world,
                    struct problem *problem);

#endif
