#!/usr/bin/env bash
# Checks the project, and compares its version with the last release.
exec xsdpack check --format github --against git:last-release
