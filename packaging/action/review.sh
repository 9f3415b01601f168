#!/usr/bin/env bash
# Reviews a pull request: as annotations, in the job's summary, and in one comment.
#
#   PULL_REQUEST  its number
#
# GitHub Actions sets GITHUB_BASE_REF, GITHUB_REPOSITORY, GITHUB_STEP_SUMMARY and RUNNER_TEMP.
set -euo pipefail

readonly base="git:origin/${GITHUB_BASE_REF:?the command review needs a pull request}"
readonly text=$RUNNER_TEMP/xsdpack-review.md

# Each project of a repository has a comment of its own.
project=$(git rev-parse --show-prefix | git hash-object --stdin)
readonly mark="<!-- xsdpack review $project -->"

comment() {
  local issues=repos/$GITHUB_REPOSITORY/issues ids
  local ours=".[] | select(.user.type == \"Bot\" and (.body | startswith(\"$mark\"))) | .id"
  ids=$(gh api --paginate "$issues/$PULL_REQUEST/comments" --jq "$ours") || return

  if [[ -n $ids ]]; then
    gh api --silent --method PATCH "$issues/comments/${ids%%$'\n'*}" --field "body=@$text"
  else
    gh api --silent --method POST "$issues/$PULL_REQUEST/comments" --field "body=@$text"
  fi
}

# Status 1 means errors in the project, which the review lists.
status=0
xsdpack review "$base" --format github || status=$?
((status <= 1)) || exit "$status"

echo "$mark" >"$text"
xsdpack review "$base" --format markdown >>"$text" 2>/dev/null || (($? == status))
cat "$text" >>"$GITHUB_STEP_SUMMARY"

# The token of a pull request from a fork may only read.
comment || echo "::notice::The review could not be made a comment. It is in the summary of this job."
exit "$status"
