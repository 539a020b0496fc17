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

/* What comes before the company prefix in a GS1 key, such as a GTIN. */
enum key_lead {
    LEAD_NONE,
    LEAD_MOVED,   /* a GTIN's or SSCC's first digit, which the EPC URI puts after the prefix */
    LEAD_DROPPED, /* the zero that starts a GRAI (AI 8003), which the EPC URI omits */
};

/* What comes after the check digit in a GS1 key, such as a GRAI's serial. */
enum key_tail {
    TAIL_NONE,
    TAIL_SERIAL,
    TAIL_PIECE, /* an ITIP's piece number and total of pieces, two digits each */
};

/* A kind of EPC, such as SGTIN (TDS 6.3), and how its URI maps to GS1 elements (TDS 7). */
struct epc_family {
    const char *name;
    size_t parts;       /* how many dot-separated parts its URI has */
    const char *key;    /* the AI of the GS1 key, such as "01"; NULL for a non-GS1 family */
    const char *serial; /* the AI of the serial or GLN extension, such as "21"; or NULL */
    size_t digits;      /* the key's length through its check digit; 0 if it has no check digit */
    enum key_lead lead;
    enum key_tail tail;
    bool serial_optional; /* the serial may be absent, and is then 0 in the URI */
    bool is_class;        /* the URI names a whole lot rather than one item (TDS 6.4) */
};

/* How a field of an EPC is coded in bits (TDS 14.3). `size` is that of struct epc_field. */
enum field_coding {
    CODING_END,
    CODING_PREFIX,  /* the company prefix, after 3 "partition" bits that give its length */
    CODING_PADDED,  /* exactly `size` digits, leading zeros included, as a binary number */
    CODING_INTEGER, /* a number with no leading zeros; at most `size` digits, unless that is 0 */
    CODING_DIGITS,  /* 1 to `size` digits, coded with a 1 in front to preserve leading zeros */
    CODING_STRING,  /* 1 to `size` characters of 7 bits each, padded with zero bits */
    CODING_CAGE_6,  /* a US defence supplier's code (CAGE or DoDAAC), 6 bits per character */
    CODING_CAGE_8,  /* a US defence supplier's code (CAGE or DoDAAC), 8 bits per character */
    CODING_PART,    /* this and the two ADI codings: 6-bit characters, ended by six zero bits */
    CODING_ADI_PART,
    CODING_ADI_SERIAL,
    CODING_RESERVED, /* reserved zero bits, which do not appear in the URI */
};

/* One field of a scheme's binary coding; `size` counts characters. For the field after the company
 * prefix, `bits` and `size` include the prefix, so that one row serves every prefix length. */
struct epc_field {
    enum field_coding coding;
    size_t bits;
    size_t size;
    const char *name;
};

enum scheme_flag {
    SCHEME_PLUS = 1,  /* a + or ++ scheme of TDS 2, in which more GS1 elements may follow the key */
    SCHEME_DATED = 2, /* a date comes before the key, as in DSGTIN+ */
    SCHEME_HOSTED = 4, /* a Digital Link's host name follows the key and serial, as in SGTIN++ */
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

/* Returns the family's TDS 1 scheme that can hold the most serials, such as SGTIN-198; or NULL. */
const struct epc_scheme *scheme_default(const struct epc_family *family);

/* Returns the scheme name that a mistyped one most resembles. */
const char *scheme_nearest(const char *name);

#endif
