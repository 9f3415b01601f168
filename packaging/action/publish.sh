#!/usr/bin/env bash
# Publishes a tag as a release and on the site, or a branch as a draft on the site.
# The site is the branch gh-pages. Each step may be run again.
#
#   SITE_URL  where the site is served, or nothing
#
# GitHub Actions sets GITHUB_REF_NAME, GITHUB_REF_TYPE, GITHUB_REPOSITORY and RUNNER_TEMP.
set -euo pipefail
# shellcheck source=packaging/action/tag.sh
source "$(dirname "$0")/tag.sh"

readonly branch=gh-pages attempts=5 ref=$GITHUB_REF_NAME
work=$(mktemp -d "$RUNNER_TEMP/xsdpack.XXXXXX")
readonly site=$work/site
trap 'rm -rf "$work" && git worktree prune' EXIT

as_bot() {
  git -c user.name='github-actions[bot]' \
    -c user.email='41898282+github-actions[bot]@users.noreply.github.com' "$@"
}

# The commit that the site has now; nothing if there is no site yet.
remote_tip() {
  git ls-remote origin "refs/heads/$branch" | cut -f1
}

check_out_site() {
  local start
  if [[ -n $tip ]]; then
    git fetch --quiet --no-tags --recurse-submodules=no origin "refs/heads/$branch"
    start=$(git rev-parse FETCH_HEAD)
  else
    start=$(as_bot commit-tree "$(git mktree </dev/null)" -m "Start the site")
  fi
  rm -rf "$site"
  git worktree prune
  git worktree add --quiet --detach "$site" "$start"
}

add_to_site() {
  xsdpack site "$@" --out "$site" ${SITE_URL:+--url "$SITE_URL"}
}

add_draft() {
  add_to_site . --draft "${ref//[^A-Za-z0-9._-]/-}"
}

# Sets `published` to the zip that the site has. On a second run that is the first run's.
add_release() {
  published=$site/$version/${zip##*/}
  if [[ -f $published ]]; then
    # The gate fails if the tag has moved to other schemas.
    xsdpack check --quiet --against "$published"
  else
    add_to_site "$zip"
  fi
}

# Another job may push first. The site is then made again on top of that.
update_site() {
  local attempt tip now
  for ((attempt = 1; attempt <= attempts; attempt++)); do
    tip=$(remote_tip)
    check_out_site
    "$1"

    # Without --force, a .gitignore that covers zips would drop them.
    git -C "$site" add --all --force
    git -C "$site" diff --cached --quiet && return
    as_bot -C "$site" commit --quiet --message "Publish $ref"

    git push --quiet origin "$(git -C "$site" rev-parse HEAD):refs/heads/$branch" && return
    now=$(remote_tip)
    [[ $now != "$tip" ]] || break
  done
  echo "error: cannot push to $branch; the job needs the permission 'contents: write'" >&2
  exit 1
}

# A push with the job's own token starts no build of GitHub Pages.
request_pages_build() {
  gh api --silent --method POST "repos/$GITHUB_REPOSITORY/pages/builds" ||
    echo "::warning::The site is on the branch $branch, but GitHub Pages did not build it. Choose that branch under Settings, Pages."
}

create_release() {
  local notes=$work/notes.md flags=()
  # Status 1 means that the notes tell of a break.
  xsdpack diff git:last-release --format markdown >"$notes" || (($? == 1))
  if jq --exit-status '.version | test("^[0-9.]+-")' "$folder/release.json" >/dev/null; then
    flags+=(--prerelease)
  fi
  gh release create "$ref" "$published" "$published.sha256" \
    --verify-tag --title "$ref" --notes-file "$notes" ${flags[@]+"${flags[@]}"}
}

# A release that exists keeps its text and its files, and only gains the files that it lacks.
publish_release() {
  local assets file
  if ! assets=$(gh release view "$ref" --json assets --jq '.assets[].name' 2>/dev/null); then
    create_release
    return
  fi
  for file in "$published" "$published.sha256"; do
    grep --quiet --fixed-strings --line-regexp "${file##*/}" <<<"$assets" || gh release upload "$ref" "$file"
  done
}

if [[ $GITHUB_REF_TYPE == tag ]]; then
  build_tag "$ref"
  update_site add_release
  publish_release
else
  update_site add_draft
fi
request_pages_build
