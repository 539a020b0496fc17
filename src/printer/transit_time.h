/* Estimates when the last byte of a label reaches the printer. No I/O. Private to src/printer.
 *
 * Bytes that have left this computer may still wait in a print server or a USB adapter, in front of
 * a serial line, and nothing reports that. So each byte that leaves is allowed the time that it
 * would take on a slow line. The printer's answer to a status question sent after the label ends
 * that allowance, which therefore costs a fast link nothing. Bytes that do not leave earn no time,
 * so a stalled link still times out.
 *
 * A position is a count of all bytes queued on the transport before that point. */
#ifndef PRINTER_TRANSIT_TIME_H
#define PRINTER_TRANSIT_TIME_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TRANSIT_BAUD = 9600 /* the slowest factory setting of a printer's serial port */
};

/* A zeroed struct follows no label. */
struct transit {
    int baud;
    uint64_t left; /* the position up to which the label has left this computer */
    uint64_t end;
    int64_t arrives_at;      /* by this time the printer has every byte that has left */
    bool is_question_behind; /* a status question sent after the label is unanswered */
};

/* Starts to follow the label between these positions, in place of any earlier label. */
void transit_begin(struct transit *transit, uint64_t start, uint64_t end, int baud);

/* Whether some of the label has yet to leave this computer. */
bool transit_is_leaving(const struct transit *transit);

/* Notes that every byte before that position has left this computer. */
void transit_note_progress(struct transit *transit, uint64_t position, int64_t now);

/* Call these when a status question is queued, and when the printer begins to answer it. */
void transit_note_question(struct transit *transit);
void transit_note_answer(struct transit *transit, int64_t now);

/* Returns the last time, up to now, at which the label may have been moving; 0 if it never has. */
int64_t transit_last_moved(const struct transit *transit, int64_t now);

/* Returns transit_last_moved() if a status question sent after the label is unanswered; else 0. */
int64_t transit_question_last_moved(const struct transit *transit, int64_t now);

#endif
