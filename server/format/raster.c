#include "format/raster.h"
