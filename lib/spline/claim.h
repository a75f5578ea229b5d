/* What one spline asks of the ground, at a few places that lie close together. */
#ifndef DRUMLIN_SPLINE_CLAIM_H
#define DRUMLIN_SPLINE_CLAIM_H

#include "spline/spline.h"

#define PACKET_SIDE 4
#define LANES 16 /* the places in a packet, which a grid takes from a square */

/* Every lane is computed by itself: no result depends on the rest of its packet. */
struct packet {
    double x[LANES], y[LANES];
    drumlin_box area; /* holds them all */
};

/* The other arrays mean nothing where `cover` is 0. */
struct claims {
    double cover[LANES]; /* 1 on the pavement, down to 0 at the end of the falloff */
    double height[LANES];
    /* Against other splines: a weight for DRUMLIN_IDW, or the distance for DRUMLIN_NEAREST. */
    double standing[LANES];
};

/* Returns false, and leaves `claims` undefined, if the spline is nowhere near. */
bool drumlin_spline_claim(const drumlin_spline *spline, const drumlin_field *field,
                          const struct packet *packet, struct claims *claims);

/* For DRUMLIN_NEAREST: how much further than the nearest curve another may be and still count. It
 * closes towards a centre line, which the blur must not move. */
static inline double blur_band(double blur, double nearest, double spacing)
{
    return 2 * blur * nearest / sqrt(blur * blur + nearest * nearest + DBL_MIN) + 1e-6 * spacing;
}

/* Rises smoothly from 0 to 1 as `t` does, and stays level outside. */
static inline double smoothstep(double t)
{
    const double within = 1 - positive_part(1 - positive_part(t));
    return within * within * (3 - 2 * within);
}

#endif
