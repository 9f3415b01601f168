#!/bin/sh
# check.sh
set -eu
if [ "$(git rev-parse --is-shallow-repository)" != false ]; then
  echo "error: the last release cannot be found in a shallow clone; run 'git fetch --unshallow --tags'" >&2
  exit 2
fi
last=$(git describe --tags --abbrev=0 --match 'v*' --exclude 'v*[A-Za-z]*' --exclude 'v*.*.*-*' 2>/dev/null || true)
[ -n "$last" ] || echo "note: there is no earlier tag v*, so no version is compared" >&2
xsdpack check --format github ${last:+--against "git:$last"}
