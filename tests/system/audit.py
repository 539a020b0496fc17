"""Holds a simulator's own record against the daemon's."""

import collections


def audit(case, daemon, taken, printer="line1"):
    """Asserts the four things that always hold, and counts the labels in each state."""
    rows = daemon.sql(
        "SELECT hex(epc), labels.state, tid, job, number, replaces FROM labels"
        " JOIN jobs ON key = job WHERE jobs.printer = ? ORDER BY job, number",
        printer,
    )
    names = "encoded queued sending verified sent void unknown cancelled".split()
    states = {epc: names[state] for epc, state, *_ in rows}
    # A replacement takes the place of the label that it replaces.
    places = {}
    for _, _, _, job, number, replaces in rows:
        places[job, number] = (*places[job, replaces][:2], number) if replaces else (job, number, 0)
    place_of = {epc: places[job, number] for epc, _, _, job, number, _ in rows}

    # A tag with a spoiled PC word reports only the start of what was written to it.
    tags = [label for label in taken if "epc" in label and label.get("fault") != "bad-pc"]
    written = [label["epc"] for label in tags]
    case.assertEqual(len(written), len(set(written)), "an EPC was written twice")
    for epc in written:
        case.assertIn(
            states.get(epc), ("verified", "sent", "void", "unknown"), "a tag is not on record"
        )
    good = {(t["epc"], t["tid"]) for t in tags if t["tag"] == "written" and t["pc"] == "6800"}
    for epc, _, tid, *_ in rows:
        case.assertTrue(states[epc] != "verified" or (epc, tid) in good, "a verified tag is bad")
    order = [place_of[epc] for epc in written]
    case.assertTrue(order == sorted(order), "labels came out of order")
    return collections.Counter(states.values())
