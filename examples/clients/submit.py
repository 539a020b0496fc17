#!/usr/bin/env python3
"""Usage: submit.py ID FILE

Submits a job or a batch, waits up to a minute for its labels, and prints the answer. ID is the
line's own name for it. Every try carries that, so it is made once, however often it is sent.
Environment: SMARTLABELD_URL (http://127.0.0.1:8198), SMARTLABELD_TOKEN.
Exit status: 0 done; 1 refused; 2 bad usage; 3 not known, so run it again with the same ID;
4 accepted, but held, failed, cancelled or still waiting.
"""

import http.client
import json
import os
import pathlib
import sys
import time
import urllib.error
import urllib.request

PAUSES = (0, 1, 2, 4, 8, 15, 30)


def post(job_id: str, job: bytes) -> tuple[int, str]:
    headers = {"Idempotency-Key": job_id}
    if token := os.environ.get("SMARTLABELD_TOKEN"):
        headers["Authorization"] = f"Bearer {token}"
    url = os.environ.get("SMARTLABELD_URL") or "http://127.0.0.1:8198"
    request = urllib.request.Request(f"{url}/v1/jobs?wait=60", job, headers)
    try:
        with urllib.request.urlopen(request, timeout=90) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as refusal:
        return refusal.code, refusal.read().decode(errors="replace")


def submit(job_id: str, job: bytes) -> int:
    for pause in PAUSES:
        time.sleep(pause)
        try:
            status, body = post(job_id, job)
        except (OSError, http.client.HTTPException) as error:
            print(f"{job_id}: no answer ({error})", file=sys.stderr)
            continue
        if status in (200, 201):
            print(body)
            answer = json.loads(body)
            states = {one["state"] for one in answer.get("jobs", [answer])}
            return 0 if states <= {"done", "encoded"} else 4
        if status != 429 and status < 500:
            print(body, file=sys.stderr)
            return 1
        print(f"{job_id}: {status}", file=sys.stderr)
    print(f"{job_id}: giving up; run this again with the same ID", file=sys.stderr)
    return 3


if __name__ == "__main__":
    if len(sys.argv) != 3 or not sys.argv[1] or not os.access(sys.argv[2], os.R_OK):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    sys.exit(submit(sys.argv[1], pathlib.Path(sys.argv[2]).read_bytes()))
