#include "spline/stack.h"

#include <stdlib.h>

/* One lane of a struct claims. */
struct claim {
    double cover, height, standing;
};

/* Splines that compare equal form a layer, and blend. Later layers lie over earlier ones. */
static int compare_layers(const drumlin_spline *a, const drumlin_spline *b)
{
    if (a->priority != b->priority)
        return a->priority < b->priority ? -1 : 1;
    if (a->fill != b->fill)
        return a->fill ? 1 : -1;
    return (int)a->effect - (int)b->effect;
}

static int compare_items(const void *a, const void *b)
{
    return compare_layers(*(const drumlin_spline *const *)a, *(const drumlin_spline *const *)b);
}

drumlin_error drumlin_stack_init(struct stack *stack, const drumlin_splines *splines,
                                 drumlin_box area)
{
    size_t count = 0;
    *stack = (struct stack){.field = &splines->field};
    for (size_t i = 0; i < splines->count; i++)
        count += boxes_meet(drumlin_spline_bounds(splines->items[i]), area);
    if (count == 0)
        return DRUMLIN_OK;
    stack->all = malloc(count * sizeof *stack->all);
    stack->near = malloc(count * sizeof *stack->near);
    stack->claims = malloc(count * sizeof *stack->claims);
    stack->rivals = malloc(count * sizeof *stack->rivals);
    if (!stack->all || !stack->near || !stack->claims || !stack->rivals)
        return DRUMLIN_NO_MEMORY;
    for (size_t i = 0; i < splines->count; i++)
        if (boxes_meet(drumlin_spline_bounds(splines->items[i]), area))
            stack->all[stack->all_count++] = splines->items[i];
    qsort(stack->all, stack->all_count, sizeof *stack->all, compare_items);
    return DRUMLIN_OK;
}

void drumlin_stack_free(struct stack *stack)
{
    free(stack->all);
    free(stack->near);
    free(stack->claims);
    free(stack->rivals);
}

bool drumlin_stack_focus(struct stack *stack, drumlin_box part)
{
    stack->near_count = 0;
    for (size_t i = 0; i < stack->all_count; i++) {
        const drumlin_spline *spline = stack->all[i];
        if (spline->fill ? boxes_meet(drumlin_spline_bounds(spline), part)
                         : drumlin_spline_next(spline, &part, 0) < spline->count)
            stack->near[stack->near_count++] = spline;
    }
    return stack->near_count > 0;
}

static bool precedes(struct claim a, struct claim b)
{
    if (a.standing != b.standing)
        return a.standing < b.standing;
    return a.height != b.height ? a.height < b.height : a.cover < b.cover;
}

/* Sorts a lane's claims by value, so that their sum does not depend on the order of the splines. */
static size_t gather_rivals(struct stack *stack, size_t claimants, int lane)
{
    size_t count = 0;
    for (size_t i = 0; i < claimants; i++) {
        const struct claims *claims = &stack->claims[i];
        if (claims->cover[lane] == 0)
            continue;
        const struct claim claim = {claims->cover[lane], claims->height[lane],
                                    claims->standing[lane]};
        size_t at = count++;
        for (; at > 0 && precedes(claim, stack->rivals[at - 1]); at--)
            stack->rivals[at] = stack->rivals[at - 1];
        stack->rivals[at] = claim;
    }
    return count;
}

/* For DRUMLIN_NEAREST: what is left of a claim once the nearer ones have hidden it. */
static double visible_part(const struct stack *stack, size_t count, size_t index, double spacing)
{
    const struct claim *rivals = stack->rivals;
    const double band = blur_band(stack->field->blur, rivals[0].standing, spacing);
    double part = rivals[index].cover;
    for (size_t i = 0; i < count && part > 0; i++) {
        const double lag = rivals[index].standing - rivals[i].standing;
        if (i != index)
            part *= 1 - rivals[i].cover * smoothstep(0.5 + 0.5 * lag / band);
    }
    return part;
}

/* The one claim that a lane's rivals come to. */
static struct claim settle(const struct stack *stack, size_t count, double spacing)
{
    const struct claim *rivals = stack->rivals;
    if (count == 1)
        return rivals[0];
    double total = DBL_MIN, sum = 0, bare = 1;
    for (size_t i = 0; i < count; i++) {
        const double weight = stack->field->blend == DRUMLIN_IDW
                                  ? rivals[i].standing
                                  : visible_part(stack, count, i, spacing);
        total += weight;
        sum += weight * (rivals[i].height - rivals[0].height);
        bare *= 1 - rivals[i].cover;
    }
    return (struct claim){.cover = 1 - bare, .height = rivals[0].height + sum / total};
}

static double shaped(double ground, struct claim claim, drumlin_effect effect)
{
    if ((effect == DRUMLIN_RAISE && claim.height < ground) ||
        (effect == DRUMLIN_LOWER && claim.height > ground))
        return ground;
    return claim.cover == 1 ? claim.height : mix(ground, claim.height, claim.cover);
}

/* `member` is any spline of the layer. */
static unsigned lay(struct stack *stack, size_t claimants, const drumlin_spline *member,
                    double heights[LANES])
{
    unsigned covered = 0;
    for (int i = 0; i < LANES; i++) {
        const size_t count = gather_rivals(stack, claimants, i);
        if (count == 0)
            continue;
        heights[i] = shaped(heights[i], settle(stack, count, member->spacing), member->effect);
        covered |= 1U << i;
    }
    return covered;
}

unsigned drumlin_stack_shape(struct stack *stack, const struct packet *packet,
                             double heights[LANES])
{
    unsigned covered = 0;
    size_t claimants = 0;
    for (size_t i = 0; i < stack->near_count; i++) {
        const drumlin_spline *spline = stack->near[i];
        claimants += drumlin_spline_claim(spline, stack->field, packet, &stack->claims[claimants]);
        const bool last = i + 1 == stack->near_count || compare_layers(spline, stack->near[i + 1]);
        if (last && claimants > 0) {
            covered |= lay(stack, claimants, spline, heights);
            claimants = 0;
        }
    }
    return covered;
}
