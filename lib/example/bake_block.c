/* Bakes block (0, 0) and prints its 33 by 33 heights, south row first.
 * cc bake_block.c $(pkg-config --cflags --libs drumlin) */
#include <drumlin.h>
#include <stdio.h>

int main(void)
{
    const drumlin_settings settings = drumlin_settings_default(1);
    const drumlin_point points[] = {{16, 16, 30}, {0, 0, 5}, {32, 8, 12}};
    float heights[33 * 33];
    drumlin_soup *soup = NULL;
    drumlin_engine *engine;
    drumlin_error error = drumlin_engine_create(0, 16 << 20, &engine);
    if (!error)
        error = drumlin_soup_create(&settings, points, 3, &soup);
    if (!error)
        error = drumlin_terrain_grid(&(drumlin_terrain){.engine = engine, .soup = soup},
                                     &(drumlin_grid){0, 0, 1, 33, 33}, heights);
    for (int i = 0; i < 33 * 33 && !error; i++)
        printf("%.3f%c", heights[i], i % 33 < 32 ? ' ' : '\n');
    drumlin_soup_destroy(soup);
    drumlin_engine_destroy(engine);
    if (error)
        fprintf(stderr, "%s\n", drumlin_error_text(error));
    return error != DRUMLIN_OK;
}
