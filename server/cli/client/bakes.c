#include "cli/client/bakes.h"

#include "base/clock.h"
#include "cli/console.h"

#include <math.h>
#include <string.h>

#define FIRST_POLL 0.02
#define SLOWEST_POLL 0.5

static bool is_done(json_t *bake, const char *name, struct problem *problem)
{
    if (strcmp(member_text(bake, "state"), "failed") == 0)
        return FAIL(problem, PROBLEM_INTERNAL, "bake %s failed: %s", name,
                    member_text(bake, "error"));
    if (!json_is_array(json_object_get(bake, "manifest")))
        return FAIL(problem, PROBLEM_INTERNAL, NOT_DRUMLIN);
    json_int_t clipped = member_integer(bake, "clipped");
    if (clipped > 0)
        console_warn("%lld samples of bake %s are clipped: widen the world's height_range", clipped,
                     name);
    return true;
}

json_t *bakes_await(struct remote *remote, const char *name, struct problem *problem)
{
    for (int round = 0;; round++) {
        struct call call = {0};
        buffer_printf(&call.target, "/bakes/%s", name);
        json_t *bake = remote_json(remote, &call, problem);
        bool running = strcmp(member_text(bake, "state"), "running") == 0;
        if (bake && !running && is_done(bake, name, problem))
            return bake;
        double progress = json_number_value(json_object_get(bake, "progress"));
        json_decref(bake);
        if (!running)
            return NULL;
        console_progress("Baking", progress);
        clock_sleep(fmin(ldexp(FIRST_POLL, round), SLOWEST_POLL));
    }
}
