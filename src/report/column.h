/* What a table's columns hold. Every cell is given as text, and "" is an empty one. */
#ifndef REPORT_COLUMN_H
#define REPORT_COLUMN_H

enum cell_kind {
    CELL_TEXT,
    CELL_OBJECT, /* JSON */
    CELL_COUNT,
    CELL_WEIGHT, /* 41.20 */
    CELL_DATE,   /* YYYY-MM-DD or YYYY-MM */
    CELL_TIME,   /* as clock_format_local() has it */
};

struct column {
    const char *name;
    enum cell_kind kind;
    int width; /* in characters, for a spreadsheet */
};

#endif
