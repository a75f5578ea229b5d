/* Prints the route table as JSON, so that tests can hold the docs and the guards against it. */
#include "http/routes.h"

int main(void)
{
    for (const struct route *route = routes; route < routes + route_count; route++)
        printf("%s{\"method\":\"%s\",\"pattern\":\"%s\",\"right\":\"%s\",\"query\":\"%s\","
               "\"body_limit\":%zu}\n",
               route == routes ? "[" : ",", route->method, route->pattern, right_name(route->right),
               route->query, route->body_limit);
    puts("]");
    return 0;
}
