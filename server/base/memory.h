/* Memory by the megabyte. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

/* As malloc, for a block that is filled at once. A large one asks for huge pages: in a virtual
 * machine, faulting in a heightmap's small pages takes longer than writing it. */
void *memory_to_fill(size_t size);

#endif
