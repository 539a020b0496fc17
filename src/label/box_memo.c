#include "label/box_memo.h"

enum {
    MEMOS = 127,
    MEMO_BYTES = 224,
};

struct memo {
    uint64_t template; /* its serial; 0 for an empty memo */
    const struct part *part;
    int dpi;
    size_t text_length;
    size_t zpl_length;
    char bytes[MEMO_BYTES]; /* the text, and then the ZPL */
};

static struct memo *find_place(const struct box_key *key)
{
    static _Thread_local struct memo memos[MEMOS];
    size_t hash =
        (size_t)(key->part - key->template->parts) + key->template->serial + (size_t)key->dpi;
    for (size_t i = 0; i < key->text->length; i++)
        hash = 31 * hash + (unsigned char)key->text->data[i];
    return &memos[hash % MEMOS];
}

bool box_memo_recall(const struct box_key *key, struct buf *out)
{
    const struct memo *memo = find_place(key);
    bool is_known = memo->template == key->template->serial && memo->part == key->part &&
                    memo->dpi == key->dpi && memo->text_length == key->text->length &&
                    !memcmp(memo->bytes, key->text->data, memo->text_length);
    if (is_known && out)
        buf_add(out, memo->bytes + memo->text_length, memo->zpl_length);
    return is_known;
}

void box_memo_keep(const struct box_key *key, const char *zpl, size_t length)
{
    if (key->text->length + length > MEMO_BYTES)
        return;
    struct memo *memo = find_place(key);
    memo->template = key->template->serial;
    memo->part = key->part;
    memo->dpi = key->dpi;
    memo->text_length = key->text->length;
    memo->zpl_length = length;
    memcpy(mempcpy(memo->bytes, key->text->data, memo->text_length), zpl, length);
}
