#!/usr/bin/env bash
# Builds the release of the tag at the head, and adds it to the site in `public`.
set -euo pipefail
# shellcheck source=packaging/action/tag.sh
source "$(dirname "$0")/tag.sh"

if [[ ${GITHUB_REF_TYPE:-} == tag ]]; then
  tag=$GITHUB_REF_NAME
else
  tag=$(git describe --tags --exact-match)
fi
build_tag "$tag"
xsdpack site "$zip" --out public ${SITE_URL:+--url "$SITE_URL"}
