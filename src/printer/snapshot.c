#include "printer/snapshot.h"

struct explained snapshot_explain(const struct snapshot *snapshot, enum condition condition)
{
    struct explained explained = status_conditions[condition];
    if (condition == CONDITION_OFFLINE && snapshot->offline_cause)
        explained.message = status_offline_causes[snapshot->offline_cause].message;
    return explained;
}
