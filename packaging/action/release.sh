#!/bin/sh
# release.sh
set -eu
if [ "$(git rev-parse --is-shallow-repository)" != false ]; then
  echo "error: the last release cannot be found in a shallow clone; run 'git fetch --unshallow --tags'" >&2
  exit 2
fi
tag=$(git describe --tags --exact-match)
last=$(git describe --tags --abbrev=0 --match 'v*' --exclude 'v*[A-Za-z]*' --exclude 'v*.*.*-*' --exclude "$tag" 2>/dev/null || true)
[ -n "$last" ] || echo "note: there is no earlier tag v*, so no version is compared" >&2
xsdpack build ${last:+--against "git:$last"}
set -- dist/*-"${tag#v}".zip
if [ ! -f "$1" ]; then
  echo "error: the tag $tag is not the version in xsdpack.toml; spell both alike, and tag again" >&2
  exit 2
fi
xsdpack verify "$@"
xsdpack site "$@" --out public
