#!/usr/bin/env python3
"""Runs xsdpack on a W3C test suite. Prints each miss, and then the totals.

    tests/conformance.py xsd FOLDER    the XML Schema suite; FOLDER holds suite.xml
    tests/conformance.py xml FOLDER    the XML suite; FOLDER holds xmlconf.xml

Tests whose files are absent are counted and skipped, so a part of a suite will do.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

SUITE = "{http://www.w3.org/XML/2004/xml-schema-test-suite/}"
HREF = "{http://www.w3.org/1999/xlink}href"
SECONDS_PER_RUN = 60


@dataclass
class Result:
    """One test. `kind` is the line of the totals that it counts towards."""

    kind: str
    path: Path
    passed: bool


@dataclass
class SchemaGroup:
    """A schema and its documents, each with whether it is valid."""

    version: str
    schema: Path
    is_valid: bool
    documents: list[tuple[Path, bool]]


@dataclass
class XmlTest:
    path: Path
    is_well_formed: bool


def run(binary: Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [str(binary), *map(str, arguments)]
    try:
        return subprocess.run(command, capture_output=True, errors="replace", timeout=SECONDS_PER_RUN)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, -1, "", "timed out")


def applies(element: ET.Element, version: str) -> bool:
    """A `version` attribute lists the versions of XSD, or the optional features, that it is for."""
    listed = element.get("version")
    return listed is None or version in listed.split()


def expected(test: ET.Element, version: str) -> bool | None:
    """Whether the test's file is valid; None if the test does not apply, or its verdict is open."""
    current = test.find(SUITE + "current")
    if current is not None and current.get("status") not in ("accepted", "stable"):
        return None
    if not applies(test, version):
        return None

    # A verdict for one version takes precedence over a general one.
    verdicts = [each for each in test.findall(SUITE + "expected") if applies(each, version)]
    verdicts.sort(key=lambda each: each.get("version") is None)
    if not verdicts:
        return None
    return {"valid": True, "invalid": False}.get(verdicts[0].get("validity", ""))


def schema_group(group: ET.Element, version: str, folder: Path) -> SchemaGroup | None:
    """None for a group without a settled verdict, or with more than one entry schema."""
    schema_test = group.find(SUITE + "schemaTest")
    if schema_test is None:
        return None
    schemas = schema_test.findall(SUITE + "schemaDocument")
    is_valid = expected(schema_test, version)
    if is_valid is None or len(schemas) != 1:
        return None

    documents = []
    for test in group.findall(SUITE + "instanceTest"):
        verdict, document = expected(test, version), test.find(SUITE + "instanceDocument")
        if verdict is not None and document is not None:
            documents.append(((folder / document.attrib[HREF]).resolve(), verdict))
    return SchemaGroup(version, (folder / schemas[0].attrib[HREF]).resolve(), is_valid, documents)


def schema_groups(suite: Path) -> Iterator[SchemaGroup]:
    """Each group once: as XSD 1.0 if it applies to that, and otherwise as 1.1."""
    for reference in ET.parse(suite / "suite.xml").iter(SUITE + "testSetRef"):
        path = suite / reference.attrib[HREF]
        if not path.is_file():
            print(f"skipped the absent test set {path}")
            continue

        test_set = ET.parse(path).getroot()
        for group in test_set.iter(SUITE + "testGroup"):
            for version in ("1.0", "1.1"):
                if not (applies(test_set, version) and applies(group, version)):
                    continue
                if found := schema_group(group, version, path.parent):
                    yield found
                    break


def try_schema_group(binary: Path, group: SchemaGroup) -> list[Result]:
    """Builds a release, and validates against that. A mere warning does not refuse a schema."""
    with tempfile.TemporaryDirectory() as out:
        built = run(binary, "build", group.schema, "--xsd-version", group.version, "--out", out)
        if not group.is_valid:
            return [Result("invalid schemas refused", group.schema, built.returncode == 1)]

        results = [Result("valid schemas released", group.schema, built.returncode == 0)]
        release = next(Path(out).glob("*.zip"), None)
        for document, is_valid in group.documents:
            status = release and run(binary, "validate", "--schema", release, document).returncode
            results.append(Result("documents judged right", document, status == int(not is_valid)))
        return results


def xml_tests(suite: Path) -> Iterator[XmlTest]:
    """The tests for the fifth edition of XML 1.0 with namespaces that need no external entity."""
    # The indexes are external entities of xmlconf.xml, and not all are documents by themselves.
    for index in sorted(suite.rglob("*.xml")):
        text = re.sub(r"(?s)<!--.*?-->", "", index.read_text("latin-1"))
        for tag in re.findall(r"<TEST\s[^>]*>", text):
            test = dict(re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", tag))
            is_relevant = (
                test.get("TYPE") in ("valid", "invalid", "not-wf")
                and test.get("ENTITIES", "none") == "none"
                and test.get("NAMESPACE", "yes") == "yes"
                and test.get("VERSION", "1.0") == "1.0"
                and "1.1" not in test.get("RECOMMENDATION", "")
                and "5" in test.get("EDITION", "5").split()
            )
            if is_relevant:
                yield XmlTest(index.parent / test["URI"], test["TYPE"] != "not-wf")


def try_xml_test(binary: Path, test: XmlTest) -> list[Result]:
    """Validates against a schema that allows anything in the document's elements."""
    text = test.path.read_bytes().replace(b"\0", b"").decode("ascii", "ignore")
    names = set(re.findall(r"<([A-Za-z_][\w.-]*)", text)) | {"doc"}
    declarations = "".join(f"<element name='{name}'/>" for name in names)

    with tempfile.TemporaryDirectory() as folder:
        schema = Path(folder, "any.xsd")
        schema.write_text(f"<schema xmlns='http://www.w3.org/2001/XMLSchema'>{declarations}</schema>")
        done = run(binary, "validate", "--schema", schema, test.path)

    # A root in a namespace has no declaration here, which says nothing about its syntax.
    codes = set(re.findall(r"(?m)^error\[([\w-]+)\]", done.stderr)) - {"unknown-root"}
    if test.is_well_formed:
        is_read = done.returncode in (0, 1) and not codes
        return [Result("well-formed documents read", test.path, is_read)]
    return [Result("broken documents refused", test.path, done.returncode == 1 and bool(codes))]


def try_test(binary: Path, test: SchemaGroup | XmlTest) -> list[Result]:
    if isinstance(test, XmlTest):
        return try_xml_test(binary, test)
    return try_schema_group(binary, test)


def is_present(test: SchemaGroup | XmlTest) -> bool:
    if isinstance(test, XmlTest):
        return test.path.is_file()
    return test.schema.is_file() and all(path.is_file() for path, _ in test.documents)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", choices=["xsd", "xml"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", type=Path, default=Path("target/release/xsdpack"))
    options = parser.parse_args()

    index = options.folder / ("suite.xml" if options.suite == "xsd" else "xmlconf.xml")
    for needed in (index, options.binary):
        if not needed.is_file():
            parser.error(f"{needed} does not exist")

    list_tests = schema_groups if options.suite == "xsd" else xml_tests
    listed: list[SchemaGroup | XmlTest] = list(list_tests(options.folder))
    present = [test for test in listed if is_present(test)]
    if not present:
        sys.exit(f"found no tests in {options.folder}")

    totals: Counter[str] = Counter()
    passes: Counter[str] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for results in pool.map(lambda test: try_test(options.binary.resolve(), test), present):
            for result in results:
                totals[result.kind] += 1
                passes[result.kind] += result.passed
                if not result.passed:
                    print(f"not among the {result.kind}: {result.path}")

    print(f"skipped for absent files: {len(listed) - len(present)}")
    for kind, total in sorted(totals.items()):
        print(f"{kind}: {passes[kind]} of {total}")


if __name__ == "__main__":
    main()
