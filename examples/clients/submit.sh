#!/bin/sh
# Usage: submit.sh ID FILE
# Submits a job or a batch, waits up to a minute for its labels, and prints the answer. ID is the
# line's own name for it. Every try carries that, so it is made once, however often it is sent.
# Environment: SMARTLABELD_URL (http://127.0.0.1:8198), SMARTLABELD_TOKEN.
# Exit status: 0 done; 1 refused; 2 bad usage; 3 not known, so run it again with the same ID;
# 4 accepted, but held, failed, cancelled or still waiting.
set -eu
if [ $# != 2 ] || [ -z "$1" ] || [ ! -r "$2" ]; then
    echo "Usage: submit.sh ID FILE" >&2
    exit 2
fi
answer=$(mktemp)
trap 'rm -f "$answer"' EXIT

# A job's state stands straight behind its id.
finish() {
    ! grep -Eq '[{]"id":"([^"\\]|\\.)*","state":"(queued|printing|held|failed|cancelled)","printer"' \
        "$answer" || exit 4
    exit 0
}

for pause in 0 1 2 4 8 15 30; do
    sleep "$pause"
    # The headers go through a pipe, which keeps the token out of the process list.
    status=$(printf '%s\n' "Idempotency-Key: $1" \
        "${SMARTLABELD_TOKEN:+Authorization: Bearer $SMARTLABELD_TOKEN}" |
        curl --silent --max-time 90 --header @- --data-binary "@$2" --output "$answer" \
            --write-out '%{http_code}' "${SMARTLABELD_URL:-http://127.0.0.1:8198}/v1/jobs?wait=60") ||
        status="no answer (curl status $?)"
    case $status in
    200 | 201) cat "$answer" && finish ;;
    no* | 429 | 5??) echo "$1: $status" >&2 ;;
    *) cat "$answer" >&2 && exit 1 ;;
    esac
done
echo "$1: giving up; run this again with the same ID" >&2
exit 3
