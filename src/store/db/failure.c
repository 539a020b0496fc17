#include "store/db/failure.h"

#include <sqlite3.h>
#include <string.h>

#include "base/mem.h"

const char *failure_advice(const char *error)
{
    static const int file_errors[] = {SQLITE_IOERR,    SQLITE_FULL,    SQLITE_CANTOPEN,
                                      SQLITE_READONLY, SQLITE_CORRUPT, SQLITE_NOTADB};
    for (size_t i = 0; i < COUNT(file_errors); i++)
        if (!strcmp(error, sqlite3_errstr(file_errors[i])))
            return "check the disk";
    return "see the daemon's log";
}
