#include "epc/hostname.h"

#include "base/mem.h"
#include "base/text.h"
#include "epc/aidc_data.h"

enum {
    LENGTH_BITS = 6,
    LENGTH_MAX = 63,
    UNIT_BITS = 7,
    UNIT_COUNT = 128
};

/* The 7-bit units that stand for several characters of a host name (TDS table 14-11). */
static const char *const table_a[UNIT_COUNT] = {
    [0x1E] = "qr.",  [0x1F] = "www.", [0x20] = "id.",  [0x5B] = ".com", [0x5C] = ".org",
    [0x5D] = ".net", [0x5E] = ".int", [0x60] = ".edu", [0x7B] = ".gov", [0x7C] = ".mil",
    [0x7D] = ".biz", [0x7E] = ".eco", [0x7F] = ".med",
};

/* Host name endings that take two 7-bit codes (TDS tables 14-12 to 14-15): the first, 0 to 3,
 * selects a table, and the second its row. TDS prints .org.cn and .net.cn with first code 0, which
 * clashes with .bq and .br; they are in table 14-14, so we use 2. */
static const char *const tables_b[][UNIT_COUNT] = {
    {".ac", ".ad", ".ae", ".af", ".ag", ".ai", ".al", ".am", ".ao", ".aq", ".ar", ".as", ".at",
     ".au", ".aw", ".ax", ".az", ".ba", ".bb", ".bd", ".be", ".bf", ".bg", ".bh", ".bi", ".bj",
     ".bm", ".bn", ".bo", ".bq", ".br", ".bs", ".bt", ".bw", ".by", ".bz", ".ca", ".cc", ".cd",
     ".cf", ".cg", ".ch", ".ci", ".ck", ".cl", ".cm", ".cn", ".co", ".cr", ".cu", ".cv", ".cw",
     ".cx", ".cy", ".cz", ".de", ".dj", ".dk", ".dm", ".do", ".dz", ".ec", ".ee", ".eg", ".eh",
     ".er", ".es", ".et", ".eu", ".fi", ".fj", ".fk", ".fm", ".fo", ".fr", ".ga", ".gd", ".ge",
     ".gf", ".gg", ".gh", ".gi", ".gl", ".gm", ".gn", ".gp", ".gq", ".gr", ".gs", ".gt", ".gu",
     ".gw", ".gy", ".hk", ".hm", ".hn", ".hr", ".ht", ".hu", ".id", ".ie", ".il", ".im", ".in",
     ".io", ".iq", ".ir", ".is", ".it", ".je", ".jm", ".jo", ".jp", ".ke", ".kg", ".kh", ".ki",
     ".km", ".kn", ".kp", ".kr", ".kw", ".ky", ".kz", ".la", ".lb", ".lc", ".li"},
    {".lk", ".lr", ".ls", ".lt", ".lu", ".lv", ".ly", ".ma", ".mc", ".md", ".me", ".mg", ".mh",
     ".mk", ".ml", ".mm", ".mn", ".mo", ".mp", ".mq", ".mr", ".ms", ".mt", ".mu", ".mv", ".mw",
     ".mx", ".my", ".mz", ".na", ".nc", ".ne", ".nf", ".ng", ".ni", ".nl", ".no", ".np", ".nr",
     ".nu", ".nz", ".om", ".pa", ".pe", ".pf", ".pg", ".ph", ".pk", ".pl", ".pm", ".pn", ".pr",
     ".ps", ".pt", ".pw", ".py", ".qa", ".re", ".ro", ".rs", ".ru", ".rw", ".sa", ".sb", ".sc",
     ".sd", ".se", ".sg", ".sh", ".si", ".sk", ".sl", ".sm", ".sn", ".sr", ".ss", ".st", ".su",
     ".sv", ".sx", ".sy", ".sz", ".tc", ".td", ".tf", ".tg", ".th", ".tj", ".tk", ".tl", ".tm",
     ".tn", ".to", ".tr", ".tt", ".tv", ".tw", ".tz", ".ua", ".ug", ".us", ".uy", ".uz", ".va",
     ".vc", ".ve", ".vg", ".vi", ".vn", ".vu", ".wf", ".ws", ".ye", ".yt", ".za", ".zm", ".zw"},
    {".com.au", ".net.au", ".org.au", ".co.at",  ".com.bd", ".co.bd",  ".com.br", ".net.br",
     ".co.nz",  ".com.ng", ".com.pk", ".co.in",  ".com.in", ".co.il",  ".co.jp",  ".co.za",
     ".co.kr",  ".com.es", ".com.lk", ".co.th",  ".co.tt",  ".com.tt", ".com.tr", ".biz.tr",
     ".com.ua", ".co.uk",  ".co.zm",  ".com.zm", ".com.cn", ".org.cn", ".net.cn", ".gov.cn"},
    {".tech"},
};

/* One way to code the next characters of a host name, in the search for the shortest coding. */
struct step {
    unsigned code;
    size_t units;
    size_t characters;
    size_t total; /* 7-bit units needed from here to the end of the name, if this step is taken */
};

bool hostname_check(const char *host, const char *field, struct errors *errors)
{
    return (strlen(host) <= LENGTH_MAX &&
            text_is_all(host, TEXT_LOWER TEXT_UPPER TEXT_DIGITS ".-_:")) ||
           errors_refuse(errors, field, "bad_hostname",
                         "\"%.80s\" is no host name for a tag: 1 to 63 letters, digits, dots and "
                         "hyphens, without https:// or a path",
                         host);
}

/* Sets steps[0] to a table entry that starts `text`, if that makes the whole coding shorter.
 * steps[i] must already hold the best coding from text + i on. */
static void try_table(const char *const *table, unsigned first_code, size_t units, const char *text,
                      struct step *steps)
{
    for (unsigned row = 0; row < UNIT_COUNT; row++) {
        if (!table[row] || table[row][0] != text[0])
            continue;
        size_t length = strlen(table[row]);
        if (!strncmp(text, table[row], length) && units + steps[length].total < steps[0].total)
            steps[0] = (struct step){first_code + row, units, length, units + steps[length].total};
    }
}

void hostname_put(struct bits *bits, const char *host)
{
    struct step steps[LENGTH_MAX + 1] = {0};
    size_t length = strlen(host);
    for (size_t at = length; at--;) {
        steps[at] = (struct step){(unsigned char)host[at], 1, 1, steps[at + 1].total + 1};
        try_table(table_a, 0, 1, host + at, steps + at);
        for (unsigned table = 0; table < COUNT(tables_b); table++)
            try_table(tables_b[table], table * UNIT_COUNT, 2, host + at, steps + at);
    }
    bool as_units = aidc_code_40_bits(host) >= steps[0].total * UNIT_BITS;
    bits_put(bits, as_units, 1);
    bits_put(bits, as_units ? steps[0].total : length, LENGTH_BITS);
    if (!as_units)
        aidc_put_code_40(bits, host);
    for (size_t at = 0; as_units && at < length; at += steps[at].characters)
        bits_put(bits, steps[at].code, steps[at].units * UNIT_BITS);
}

static bool get_units(struct bit_reader *reader, size_t units, struct buf *host)
{
    while (units--) {
        size_t unit = bits_get(reader, UNIT_BITS);
        const char *text = table_a[unit];
        if (unit < COUNT(tables_b) && units) {
            text = tables_b[unit][bits_get(reader, UNIT_BITS)];
            units--;
        }
        if (text)
            buf_add_text(host, text);
        else if (unit > ' ')
            buf_add_char(host, (char)unit);
        else
            return bits_refuse(reader, "bad_hostname", "the host name uses a reserved code");
    }
    return true;
}

bool hostname_get(struct bit_reader *reader, char host[LINK_HOST_SIZE])
{
    bool as_units = bits_get(reader, 1);
    size_t length = bits_get(reader, LENGTH_BITS);
    struct buf text = {0};
    bool valid = as_units ? get_units(reader, length, &text)
                          : aidc_get_code_40(reader, buf_extend(&text, length), length);
    if (valid && bits_cut_off(reader))
        valid = bits_refuse(reader, "cut_off", "the host name is cut off");
    valid = valid && hostname_check(buf_text(&text), reader->field, reader->errors);
    text_copy(host, LINK_HOST_SIZE, buf_text(&text), text.length);
    buf_free(&text);
    return valid;
}
