/* The range of each number in a path and a field. */
#ifndef DRUMLIN_SPLINE_CHECK_H
#define DRUMLIN_SPLINE_CHECK_H

#include "drumlin.h"

/* Checks what can be seen without following the curve. */
drumlin_error drumlin_path_check_numbers(const drumlin_path *path, double spacing,
                                         drumlin_fault *fault);

#endif
