/* SQL that follows labels to those that replace them.
 * Private to src/store. */
#ifndef STORE_RECORD_CHAIN_H
#define STORE_RECORD_CHAIN_H

/* clang-format off */

/* What follows a FROM, for the chain's rows of labels under the name "linked". It ends in a
 * condition, which may be continued. */
#define CHAIN_LABELS                                                                               \
    "chain CROSS JOIN labels AS linked WHERE linked.job = holder AND linked.number = link"

#define CHAIN_STEP(column)                                                                         \
    " UNION SELECT holder, linked." column " FROM " CHAIN_LABELS " AND linked." column

#define CHAIN_TABLE(rows) "chain (holder, link) AS (" rows ") "

/* Each follows a WITH RECURSIVE, and makes the table "chain" of jobs' keys and labels' numbers. It
 * has those that the start selects, and those that replace them, that they replace, or both. */
#define CHAIN_LATER(start) CHAIN_TABLE(start CHAIN_STEP("replaced_by"))
#define CHAIN_EARLIER(start) CHAIN_TABLE(start CHAIN_STEP("replaces"))
#define CHAIN_WHOLE(start) CHAIN_TABLE(start CHAIN_STEP("replaces") CHAIN_STEP("replaced_by"))

#define CHAIN_NUMBERS "(SELECT link FROM chain)"

/* clang-format on */

#endif
