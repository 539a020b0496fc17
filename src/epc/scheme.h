/* The EPC schemes of the Tag Data Standard (TDS) 2.3, as tables. All data here is static. */
#ifndef EPC_SCHEME_H
#define EPC_SCHEME_H

#include <stdbool.h>
#include <stddef.h>

enum {
    SCHEME_PARTS_MAX = 5,
    SCHEME_PREFIX_MIN = 6,
    SCHEME_PREFIX_MAX = 12,
};

/* What stands in a GS1 key before the company prefix. */
enum key_lead {
    LEAD_NONE,
    LEAD_MOVED,   /* an indicator or extension digit, which the URI moves behind the prefix */
    LEAD_DROPPED, /* a padding zero */
};

/* What stands in a GS1 key after the check digit. */
enum key_tail {
    TAIL_NONE,
    TAIL_SERIAL,
    TAIL_PIECE, /* piece and total, two digits each */
};

/* A kind of identity (TDS 6.3), and how its URI maps to GS1 elements (TDS 7). */
struct epc_family {
    const char *name;
    size_t parts;       /* how many dot-separated parts its URI has */
    const char *key;    /* the AI of its key; NULL outside the GS1 system */
    const char *serial; /* the AI of its serial or extension, or NULL */
    size_t digits;      /* key digits up to and including the check digit; 0 if it has none */
    enum key_lead lead;
    enum key_tail tail;
    bool serial_optional; /* a missing serial is written as 0 in the URI */
    bool is_class;        /* names a whole lot rather than one item (TDS 6.4) */
};

/* The coding methods of TDS 14.3. */
enum field_coding {
    CODING_END,
    CODING_PREFIX,  /* partition and company prefix */
    CODING_PADDED,  /* size digits, leading zeros kept */
    CODING_INTEGER, /* no leading zeros; at most size digits, if size is set */
    CODING_DIGITS,  /* 1 to size digits, behind a 1 that keeps their leading zeros */
    CODING_STRING,  /* 1 to size characters of 7 bits, then zeros */
    CODING_CAGE_6,  /* a CAGE code or DoDAAC, 6 bits to a character */
    CODING_CAGE_8,  /* a CAGE code or DoDAAC, 8 bits to a character */
    CODING_PART,    /* this and the next two: 6-bit characters and a terminator */
    CODING_ADI_PART,
    CODING_ADI_SERIAL,
    CODING_RESERVED, /* zeros, which are no part of the URI */
};

/* One field of a scheme's binary coding. In the field after the company prefix, bits and size
 * include the prefix's, so that one row serves all seven partitions. */
struct epc_field {
    enum field_coding coding;
    size_t bits;
    size_t size;
    const char *name;
};

enum scheme_flag {
    SCHEME_PLUS = 1,   /* TDS 2.x: its key is coded as table F says, and +AIDC data may follow */
    SCHEME_DATED = 2,  /* a date comes before the key, as in DSGTIN+ */
    SCHEME_HOSTED = 4, /* a host name follows the key */
};

struct epc_scheme {
    const char *name;
    unsigned header;
    const struct epc_family *family;
    size_t filter_bits;
    unsigned flags;
    struct epc_field fields[SCHEME_PARTS_MAX + 1];
};

extern const struct epc_scheme scheme_table[];
extern const size_t scheme_table_count;

/* These return NULL if nothing matches. A name's letter case and hyphen are ignored. */
const struct epc_scheme *scheme_by_name(const char *name);
const struct epc_scheme *scheme_by_header(unsigned header);
const struct epc_family *scheme_family_by_name(const char *name);

/* Returns a family's default scheme, its TDS 1 scheme that takes the most values; or NULL. */
const struct epc_scheme *scheme_default(const struct epc_family *family);

/* Returns the scheme name that a mistyped one most resembles. */
const char *scheme_nearest(const char *name);

#endif
