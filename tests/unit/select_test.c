#include "epc/convert_to_scheme.h"
#include "epc/select_masks.h"
#include "unit.h"

static const char *const gtins[] = {"10614141234568", "90614141234564"};
static const char *const dates[] = {"(17)210720", "(17)210721", "(13)210720", ""};
static const char *const lots[] = {"ABC12", "XY", "7", "LOT4567890123", ""};
static const char *const weights[] = {"", "(3102)000125", "(3203)012345", "(3100)987654"};

/* As a Gen2 tag compares. */
static bool passes(const struct select_mask *mask, const struct bits *epc)
{
    struct bit_reader tag = {.bits = epc, .at = mask->pointer - 32};
    struct bit_reader wanted = {.bits = &mask->bits};
    bool same = mask->bits.length <= 255;
    while (wanted.at < mask->bits.length)
        same &= bits_get(&tag, 1) == bits_get(&wanted, 1);
    return same && !bits_cut_off(&tag);
}

static bool is_selected(const struct select_list *list, const struct bits *epc)
{
    for (size_t i = 0; i < list->count; i++) {
        bool all = true;
        for (size_t j = 0; j < list->choices[i].mask_count; j++)
            all &= passes(&list->choices[i].masks[j], epc);
        if (all)
            return true;
    }
    return false;
}

static void random_facts(struct gs1_data *data, const char *weight)
{
    char text[128];
    const char *gtin = gtins[unit_random(COUNT(gtins))];
    const char *date = dates[unit_random(COUNT(dates))];
    const char *lot = lots[unit_random(COUNT(lots))];
    snprintf(text, sizeof text, "(01)%s%s%s%s%s", gtin, date, weight, *lot ? "(10)" : "", lot);
    unit_data(text, data);
}

static bool random_tag(const struct epc_scheme *scheme, struct epc *facts, struct bits *bits)
{
    char sequence[16];
    identity_start(facts, NULL);
    random_facts(&facts->data, weights[unit_random(COUNT(weights))]);
    unit_random_text(sequence, TEXT_LOWER, 3, 5);
    stpcpy(strchr(sequence, '\0'), "*");
    gs1_add(&facts->data, scheme->flags & SCHEME_PLUS ? "21" : "90", sequence, "", NULL);
    struct epc epc;
    const struct convert_options wish = {scheme, NULL, (int)unit_random(8), 7, ""};
    return convert_epc(facts, &wish, &(struct config){0}, &epc, bits, NULL, NULL);
}

static const char *const schemes[] = {"sgtin-198", "dsgtin+", "sgtin+"};

START_TEST(masks_miss_no_tag_and_leave_others_out)
{
    const struct epc_scheme *scheme = scheme_by_name(schemes[_i]);
    int found = 0;
    for (int query = 0; query < 100; query++) {
        struct gs1_data wanted;
        struct select_list list = {0};
        random_facts(&wanted, "");
        ck_assert(select_add(scheme, &wanted, 7, &list, NULL));
        for (int i = 0; i < 400; i++) {
            struct epc tag;
            struct bits bits;
            if (!random_tag(scheme, &tag, &bits))
                continue;
            bool is_wanted = true;
            bool must_stay_out = false;
            for (const struct gs1_element *fact = wanted.items; fact < wanted.items + wanted.count;
                 fact++) {
                bool differs = strcmp(gs1_value(&tag.data, fact->code), fact->value) != 0;
                /* A lot of one character turns up elsewhere in a serial by chance. */
                bool is_masked = !strcmp(fact->code, "01") ||
                                 (_i < 2 && ai_date_rank(fact->code) >= 0) ||
                                 (_i == 0 && strlen(fact->value) > 1);
                is_wanted &= !differs;
                must_stay_out |= differs && is_masked;
            }
            found += is_wanted;
            if (is_wanted || must_stay_out)
                ck_assert_msg(is_selected(&list, &bits) == is_wanted, "%s",
                              unit_readable(&tag.data));
        }
    }
    ck_assert_int_gt(found, 1000);
}
END_TEST

void select_tests(TCase *tests)
{
    ADD_ROWS(tests, masks_miss_no_tag_and_leave_others_out, schemes);
}
