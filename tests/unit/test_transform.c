#include "drumlin.h"
#include "support/unit.h"

#include <math.h>

static drumlin_point placed(drumlin_transform transform, drumlin_point point)
{
    drumlin_transform_apply(&transform, &point, 1, &point);
    return point;
}

static void it_scales_then_turns_then_moves(void **state)
{
    (void)state;
    const drumlin_point p =
        placed((drumlin_transform){{2, 3, -1}, 30, {10, 20, 30}}, (drumlin_point){1, 1, 4});
    assert_at_most(fabs(p.x - (10 + sqrt(3) - 1.5)), 1e-14);
    assert_at_most(fabs(p.y - (20 + 1 + 1.5 * sqrt(3))), 1e-14);
    assert_true(p.z == 26);
}

static void quarter_turns_are_exact(void **state)
{
    (void)state;
    drumlin_point expected = {0.1, 1e7, 5};
    for (int degrees = -720; degrees <= 720; degrees += 90) {
        const drumlin_point p = placed((drumlin_transform){{1, 1, 1}, degrees, {0, 0, 0}},
                                       (drumlin_point){0.1, 1e7, 5});
        assert_true(p.x == expected.x && p.y == expected.y && p.z == 5);
        expected = (drumlin_point){-expected.y, expected.x, 5};
    }
}

static void whole_turns_change_no_bits(void **state)
{
    (void)state;
    const drumlin_point points[] = {{3, 4, 5}, {-7e6, 0.25, 0}};
    drumlin_point once[2], often[2];
    drumlin_transform_apply(&(drumlin_transform){{1, 1, 1}, 33, {1, 2, 3}}, points, 2, once);
    drumlin_transform_apply(&(drumlin_transform){{1, 1, 1}, 33 + 360e6, {1, 2, 3}}, points, 2,
                            often);
    assert_memory_equal(once, often, sizeof once);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_scales_then_turns_then_moves),
                                       cmocka_unit_test(quarter_turns_are_exact),
                                       cmocka_unit_test(whole_turns_change_no_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
