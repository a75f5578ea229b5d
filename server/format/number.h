/* Numbers as people write them: "-1234.5", "1.234,5", "1 234,5", "1.2345E+03". */
#ifndef FORMAT_NUMBER_H
#define FORMAT_NUMBER_H

#include "format/text.h"

/* Whether all of the text is a number with `mark`, '.' or ',', before its fraction. The other of
 * the two may group thousands. The value may be infinite, and is not computed if it is NULL. */
bool number_read(struct text text, char mark, double *value);

#endif
