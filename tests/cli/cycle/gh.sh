#!/usr/bin/env bash
# A stand-in for the calls of `gh` that the action makes. It keeps GitHub's state in the folder $HUB.
set -euo pipefail

words=() filter=. method=GET body='' notes='' prerelease=false
while (($#)); do
  case $1 in
    --jq) filter=$2 && shift ;;
    --method) method=$2 && shift ;;
    --field) body=${2#body=@} && shift ;;
    --notes-file) notes=$2 && shift ;;
    --json | --title) shift ;;
    --prerelease) prerelease=true ;;
    --paginate | --silent | --verify-tag) ;;
    -*) echo "unknown flag $1" >&2 && exit 2 ;;
    *) words+=("$1") ;;
  esac
  shift
done

if [[ $method != GET && -e $HUB/read-only ]]; then
  echo "HTTP 403" >&2 && exit 1
fi
mkdir -p "$HUB/comments"
release=$HUB/releases/${words[2]:-}

case "$method ${words[0]} ${words[1]}" in
  "GET api repos/acme/fleet/issues/7/comments")
    for file in "$HUB"/comments/*; do
      [[ -f $file ]] || continue
      jq --null-input --rawfile body "$file" --arg id "${file##*/}" '{id: $id, body: $body, user: {type: "Bot"}}'
    done | jq --slurp --raw-output "$filter"
    ;;
  "POST api repos/acme/fleet/issues/7/comments") cp "$body" "$HUB/comments/$$" ;;
  "PATCH api repos/acme/fleet/issues/comments/"*) cp "$body" "$HUB/comments/${words[1]##*/}" ;;
  "POST api repos/acme/fleet/pages/builds") test -e "$HUB/pages" && echo build >>"$HUB/pages" ;;
  "GET release view")
    find "$release/assets" -type f -printf '%f\n' | jq --raw-input '{name: .}' |
      jq --slurp --raw-output "{assets: .} | $filter"
    ;;
  "GET release create")
    mkdir -p "$HUB/releases" && mkdir "$release" "$release/assets"
    cp "${words[@]:3}" "$release/assets"
    cp "$notes" "$release/notes"
    echo -n "$prerelease" >"$release/prerelease"
    ;;
  "GET release upload")
    test ! -e "$release/assets/${words[3]##*/}"
    cp "${words[3]}" "$release/assets"
    ;;
  *) echo "unknown call: $method ${words[*]}" >&2 && exit 2 ;;
esac
