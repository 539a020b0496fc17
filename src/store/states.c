#include "store/states.h"

const char *const states_label[LABEL_STATES] = {"encoded", "queued", "sending", "verified",
                                                "sent",    "void",   "unknown", "cancelled"};

const char *const states_job[JOB_STATES] = {"encoded", "queued", "printing", "held",
                                            "done",    "failed", "cancelled"};

const char *const states_resolution[RESOLUTIONS] = {"", "printed", "replace", "discard"};

const struct explained states_reason[REASONS] = {
    [REASON_NONE] = {"", ""},
    [REASON_NO_READ_BACK] = {"tag_failed",
                             "The printer could not write or read the tag. If this repeats, check "
                             "the tag stock and the RFID calibration."},
    [REASON_PREVIOUS_EPC] = {"previous_epc",
                             "The printer read the previous label's tag, so its antenna aims at "
                             "the wrong label. Run the RFID calibration."},
    [REASON_WRONG_EPC] = {"wrong_epc", "The tag read back another EPC than was written. If this "
                                       "repeats, check the tag stock and the RFID calibration."},
    [REASON_WRONG_LENGTH] = {"wrong_pc",
                             "The tag's PC word is wrong, so readers would not report this EPC. "
                             "Check the tag's memory size and the epc_write setting."},
    [REASON_NO_TID] = {"no_tid", "The tag gave no TID, so the printer may have voided the label. "
                                 "If this repeats, lower the tid_bytes setting."},
    [REASON_SAME_TID] = {"same_tid", "The printer wrote the previous label's tag again, so its "
                                     "antenna aims at the wrong label. Run the RFID calibration."},
    [REASON_TIMEOUT] =
        {"timeout",
         "The printer did not confirm this label in time. It may or may not have come out."},
    [REASON_LINK_LOST] = {"link_lost", "The link to the printer broke while this label was under "
                                       "way. It may or may not have come out."},
    [REASON_RESTART] =
        {"restart",
         "The daemon stopped while this label was under way. It may or may not have come out."},
    [REASON_RESTORED] =
        {"restored",
         "This label was waiting when the backup was made. It may or may not have come out since."},
    [REASON_REQUESTED] = {"requested", "The job was cancelled before this label was sent."},
    [REASON_EXPIRED] = {"expired", "The job expired or was cancelled before this label was sent."},
};

const struct explained states_hold[HOLDS] = {
    [HOLD_OPERATOR] = {"operator_pause", "The queue was paused by request."},
    [HOLD_VOIDS] = {"too_many_voids",
                    "Too many tags in a row were bad or unconfirmed. Check the tag stock and "
                    "the RFID calibration, then resume."},
    [HOLD_UNKNOWN] =
        {"unknown_label",
         "It is not known whether a label came out. Look at the printer, then resolve that label."},
    [HOLD_DPI] = {"wrong_dpi", "The printer's resolution differs from its dpi setting. Correct the "
                               "config file and reload it."},
    [HOLD_CANNOT_PRINT] = {"cannot_print", "The next label cannot be made with today's settings. "
                                           "Restore them and resume, or cancel its job."},
};
