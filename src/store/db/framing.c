#include "store/db/framing.h"

#include <sqlite3.h>
#include <string.h>

enum {
    HEADER_SIZE = 24, /* SQLite's file format, 4.1 */
    COMMIT_MARK = 4,  /* in a header: four bytes that are zero unless the frame ends a commit */
    FRAME_SIZE = HEADER_SIZE + 4096,
    FRAMES_MAX = 24, /* SQLite writes less than 128 KiB at a time */
};

/* It stands behind the system's own struct of an open log. */
struct framer {
    sqlite3_io_methods methods;
    const sqlite3_io_methods *system;
    int held;             /* bytes of whole frames, and perhaps of one more header */
    sqlite3_int64 offset; /* of those */
    char frames[FRAMES_MAX * FRAME_SIZE];
};

static sqlite3_vfs *system_vfs;
static _Thread_local bool is_committing;

void framing_note_commit(bool is_under_way)
{
    is_committing = is_under_way;
}

static struct framer *framer_of(sqlite3_file *file)
{
    return (void *)((char *)file + system_vfs->szOsFile);
}

static int let_go(sqlite3_file *file)
{
    struct framer *framer = framer_of(file);
    int count = framer->held;
    framer->held = 0;
    return count ? framer->system->xWrite(file, framer->frames, count, framer->offset) : SQLITE_OK;
}

/* Whether the bytes are the header or the page that comes next. */
static bool continues(const struct framer *framer, int count, sqlite3_int64 offset)
{
    return (!framer->held || offset == framer->offset + framer->held) &&
           count == (framer->held % FRAME_SIZE ? FRAME_SIZE - HEADER_SIZE : HEADER_SIZE);
}

/* Other connections may read a commit as soon as its last write returns. */
static bool must_write(const struct framer *framer)
{
    if (framer->held % FRAME_SIZE)
        return false;
    const char *last = framer->frames + framer->held - FRAME_SIZE;
    return !is_committing || framer->held == sizeof framer->frames ||
           memcmp(last + COMMIT_MARK, "\0\0\0\0", 4) != 0;
}

static int write_log(sqlite3_file *file, const void *bytes, int count, sqlite3_int64 offset)
{
    struct framer *framer = framer_of(file);
    int status = continues(framer, count, offset) ? SQLITE_OK : let_go(file);
    if (status != SQLITE_OK)
        return status;
    if (!continues(framer, count, offset))
        return framer->system->xWrite(file, bytes, count, offset);
    if (!framer->held)
        framer->offset = offset;
    memcpy(framer->frames + framer->held, bytes, (size_t)count);
    framer->held += count;
    return must_write(framer) ? let_go(file) : SQLITE_OK;
}

static int read_log(sqlite3_file *file, void *bytes, int count, sqlite3_int64 offset)
{
    int status = let_go(file);
    return status != SQLITE_OK ? status
                               : framer_of(file)->system->xRead(file, bytes, count, offset);
}

static int sync_log(sqlite3_file *file, int flags)
{
    int status = let_go(file);
    return status != SQLITE_OK ? status : framer_of(file)->system->xSync(file, flags);
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *out_flags)
{
    (void)vfs;
    int status = system_vfs->xOpen(system_vfs, name, file, flags, out_flags);
    if (status != SQLITE_OK || !(flags & SQLITE_OPEN_WAL))
        return status;
    struct framer *framer = framer_of(file);
    framer->methods = *file->pMethods;
    framer->system = file->pMethods;
    framer->held = 0;
    framer->methods.xWrite = write_log;
    framer->methods.xRead = read_log;
    framer->methods.xSync = sync_log;
    file->pMethods = &framer->methods;
    return SQLITE_OK;
}

const char *framing_vfs(void)
{
    static sqlite3_vfs vfs;
    if (vfs.zName)
        return vfs.zName;
    system_vfs = sqlite3_vfs_find(NULL);
    vfs = *system_vfs;
    vfs.zName = "framing";
    vfs.szOsFile += (int)sizeof(struct framer);
    vfs.xOpen = open_file;
    sqlite3_vfs_register(&vfs, false);
    return vfs.zName;
}
