/* The splines over an area, in the order in which they shape the ground. */
#ifndef DRUMLIN_SPLINE_STACK_H
#define DRUMLIN_SPLINE_STACK_H

#include "spline/claim.h"

/* One call's working memory. It owns its arrays, which have room for every spline of `all`. */
struct stack {
    const drumlin_field *field;
    const drumlin_spline **all, **near; /* over the whole area, and over the part in hand */
    size_t all_count, near_count;
    struct claims *claims; /* of one layer's splines, on a packet */
    struct claim *rivals;  /* the same, on one lane */
};

/* Free the stack whatever this returns. */
drumlin_error drumlin_stack_init(struct stack *stack, const drumlin_splines *splines,
                                 drumlin_box area);
void drumlin_stack_free(struct stack *stack);

/* Takes a part of the area in hand, and tells whether any spline may reach it. */
bool drumlin_stack_focus(struct stack *stack, drumlin_box part);

/* Shapes the ground of a packet in that part. Returns a bit for each lane that a spline covers. */
unsigned drumlin_stack_shape(struct stack *stack, const struct packet *packet,
                             double heights[LANES]);

#endif
