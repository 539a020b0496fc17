#include "store/record/epc_write_mode.h"

#include <sys/param.h>

#include "store/db/db.h"

enum {
    MODES = 3,
    TRUSTED_TRIES = 2, /* failed tags in a row before a mode that has worked is changed */
};

/* The order in which to try the write modes, indexed by the mode that last worked. EPC_WRITE_PC or
 * EPC_WRITE_PC_UMI suits any tag, so if one of them stops working, the other is tried next. */
static const enum epc_write orders[][MODES] = {
    [EPC_WRITE_LEARN] = {EPC_WRITE_PC, EPC_WRITE_AUTO, EPC_WRITE_PC_UMI},
    [EPC_WRITE_PC] = {EPC_WRITE_PC, EPC_WRITE_PC_UMI, EPC_WRITE_AUTO},
    [EPC_WRITE_PC_UMI] = {EPC_WRITE_PC_UMI, EPC_WRITE_PC, EPC_WRITE_AUTO},
    [EPC_WRITE_AUTO] = {EPC_WRITE_AUTO, EPC_WRITE_PC, EPC_WRITE_PC_UMI},
};

/* Returns the write mode after `misses` failed tags in a row. `known` last worked, or is 0. By
 * default the third failure holds the queue; the likeliest fix is a new roll of the same tags, so
 * `known` is then tried again. */
static enum epc_write mode_for_job(enum epc_write known, int misses, bool has_user)
{
    const enum epc_write *order = orders[has_user && !known ? EPC_WRITE_PC_UMI : known];
    if (!known)
        return order[misses % MODES];
    const enum epc_write after_misses[MODES] = {order[1], known, order[2]};
    return misses < TRUSTED_TRIES ? known : after_misses[(misses - TRUSTED_TRIES) % MODES];
}

/* Returns the mode for a test label: each mode in turn, then a plain read to identify the chip. */
static enum epc_write mode_for_test(enum epc_write known, int misses, int number)
{
    int place = known ? MAX(0, number - TRUSTED_TRIES) : number - 1;
    if (place >= MODES)
        return EPC_WRITE_NONE;
    return orders[known][(place + (known ? 0 : misses)) % MODES];
}

enum epc_write epc_write_mode_choose(struct db *db, const struct printer_config *printer,
                                     const struct job *job, const struct label_record *label)
{
    if (!label->epc.length || label->copy_of)
        return EPC_WRITE_LEARN;
    enum epc_write known = (enum epc_write)printer->epc_write;
    int misses = 0;
    sqlite3_stmt *row =
        db_query(db,
                 job->user[0] ? "SELECT user_write, user_misses FROM printers WHERE name = ?"
                              : "SELECT epc_write, misses FROM printers WHERE name = ?",
                 printer->name);
    while (db_row(db, row) && !printer->epc_write) {
        known = (enum epc_write)db_choice_or_damage(row, 0, EPC_WRITE_NONE, &(bool){0});
        misses = printer->verify ? MAX(0, sqlite3_column_int(row, 1)) : 0;
    }
    sqlite3_reset(row);
    if (label->flags & FLAG_TEST)
        return mode_for_test(known, misses, label->number);
    return mode_for_job(known, misses, job->user[0] != '\0');
}

/* A timeout may come from a wrong mode too: some printers send no answer when they void a label. */
bool epc_write_mode_may_be_cause(enum label_reason reason)
{
    return reason == REASON_NO_READ_BACK || reason == REASON_WRONG_EPC ||
           reason == REASON_WRONG_LENGTH || reason == REASON_TIMEOUT;
}
