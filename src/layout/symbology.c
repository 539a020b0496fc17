#include "layout/symbology.h"

#include "base/text.h"

/* General Specifications 5.2 (EAN/UPC), 5.3 (ITF-14), 5.4 (GS1-128), 5.7 (QR Code) and 5.12.3. */
static const struct symbology symbologies[] = {
    {"QR Code", KIND_QR, .module = 396, .least_width = 21, .quiet_before = 4, .quiet_after = 4},
    {"ITF-14", KIND_ITF_14, .module = 495, .least_width = 135, .quiet_before = 10,
     .quiet_after = 10, .bearer = 2, .digits = 14},
    {"EAN-13", KIND_EAN_13, .module = 330, .least_width = 95, .quiet_before = 11, .quiet_after = 7,
     .digits = 13, .groups = {{1, -9, -1}, {6, 3, 45}, {6, 50, 92}}},
    {"UPC-A", KIND_UPC_A, .module = 330, .least_width = 95, .quiet_before = 9, .quiet_after = 9,
     .digits = 12, .groups = {{1, -9, -1}, {5, 10, 45}, {5, 50, 85}, {1, 96, 104}}},
    {"Code 128", KIND_CODE_128, .module = 330, .least_width = 46, .quiet_before = 10,
     .quiet_after = 10},
    {"GS1-128", KIND_GS1_128, .module = 495, .least_width = 68, .quiet_before = 10,
     .quiet_after = 10},
};

const struct symbology *symbology_find(const char *name)
{
    int place = text_word_index(SYMBOLOGY_NAMES, name);
    if (place < 0)
        place = text_word_index("qrcode itf14 ean13 upca code128 gs1128", name);
    return place < 0 ? NULL : &symbologies[place];
}
