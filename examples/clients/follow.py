#!/usr/bin/env python3
"""Usage: follow.py FILE [AFTER]

Appends each event of the daemon to FILE, as a line of JSON, until it is stopped. The file is its
own cursor: the next run goes on behind its last line, so no event is missed or written twice,
however either side ends. To feed a database, store the event's id in the transaction that acts on
it. AFTER is the id to go on behind instead, for one run, as the refusal of a lost cursor names it.

Environment: SMARTLABELD_URL (http://127.0.0.1:8198), SMARTLABELD_TOKEN.
Exit status: 1 refused, as when the cursor has been pruned; 2 bad usage.
"""

import fcntl
import http.client
import json
import os
import sys
import time
import urllib.error
import urllib.request
from typing import Any, BinaryIO

WAIT_SECONDS = 30
TAIL_BYTES = 65536
LINE_START = b'{"id": '


def find_cursor(file: BinaryIO) -> int | None:
    """The id of the last event. A line that a crash has cut short is dropped."""
    start = file.seek(max(0, file.seek(0, os.SEEK_END) - TAIL_BYTES))
    *lines, rest = file.read().split(b"\n")
    cursor = int(json.loads(lines[-1])["id"]) if lines else None
    if not LINE_START.startswith(rest.rstrip(b"\0")[: len(LINE_START)]) or (start and not lines):
        raise ValueError("its last line is no event")
    file.truncate(file.tell() - len(rest))
    return cursor


def fetch(after: int | None) -> Any:
    url = os.environ.get("SMARTLABELD_URL") or "http://127.0.0.1:8198"
    query = f"wait={WAIT_SECONDS}&limit=1000" + ("" if after is None else f"&after={after}")
    request = urllib.request.Request(f"{url}/v1/events?{query}")
    if token := os.environ.get("SMARTLABELD_TOKEN"):
        request.add_header("Authorization", f"Bearer {token}")
    with urllib.request.urlopen(request, timeout=WAIT_SECONDS + 30) as answer:
        return json.load(answer)


def follow(file: BinaryIO, after: int | None) -> int:
    while True:
        try:
            page = fetch(after)
        except (OSError, http.client.HTTPException, ValueError) as error:
            if isinstance(error, urllib.error.HTTPError) and error.code < 500 and error.code != 429:
                print(error.read().decode(errors="replace"), file=sys.stderr)
                return 1
            print(f"no answer ({error}); trying again", file=sys.stderr)
            page = {"events": [], "next": after}
        file.writelines(json.dumps(event).encode() + b"\n" for event in page["events"])
        file.flush()
        os.fsync(file.fileno())
        after = page["next"]
        if not page["events"]:
            time.sleep(0.5)


def main(path: str, given: int | None = None) -> int:
    try:
        file = open(path, "a+b")
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        after = find_cursor(file)
    except (OSError, ValueError, KeyError, TypeError) as error:
        print(f"{path} is in use, or no file of events: {error}", file=sys.stderr)
        return 2
    try:
        return follow(file, after if given is None else given)
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    if (
        len(sys.argv) not in (2, 3)
        or sys.argv[1].startswith("-")
        or not all(map(str.isdecimal, sys.argv[2:]))
    ):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
