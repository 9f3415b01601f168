"""Times xsdpack and Saxon-HE on one Schematron rule set, and compares what they find.

    python benches/schematron.py XSDPACK RULES.sch DOCUMENTS [--phase NAME] [--repeat NAME] [--runs N]

DOCUMENTS is a file, or a folder of `.xml` files. A file of unit tests in the format of the VEFA
validator, as EN 16931 and Peppol publish them, stands for the documents in it.

Each tool is one process on one thread, which reads the rules and writes an SVRL report for each
document. Saxon is given the rules as XSLT, made beforehand by the ISO skeleton. With `--repeat`,
xsdpack is also timed on one document with 2,000 and with 20,000 elements of that name.

Needs the PyPI packages saxonche and lxml.
"""

import argparse
import copy
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from lxml import etree, isoschematron

SCHEMATRON = "{http://purl.oclc.org/dsdl/schematron}"
SVRL = "{http://purl.oclc.org/dsdl/svrl}"
VEFA = "{http://difi.no/xsd/vefa/validator/1.0}"
XS = "http://www.w3.org/2001/XMLSchema"
XSLT = "{http://www.w3.org/1999/XSL/Transform}"

SAXON = """
import sys
from pathlib import Path
from saxonche import PySaxonApiError, PySaxonProcessor

with PySaxonProcessor(license=False) as saxon:
    rules = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=sys.argv[1])
    for document in sys.argv[3:]:
        try:
            report = rules.transform_to_string(source_file=document)
        except PySaxonApiError:
            continue
        Path(sys.argv[2], Path(document).stem + ".svrl").write_text(report)
"""


def with_parameters(text: str, values: dict[str, str]) -> str:
    return re.sub(r"\$([\w.-]+)", lambda found: values.get(found[1], found[0]), text)


def expand_abstract_patterns(schema: etree._Element) -> None:
    """The skeleton's own step for this takes many minutes on a pattern with 700 parameters."""
    templates = {one.get("id"): one for one in schema.findall(SCHEMATRON + "pattern[@abstract='true']")}
    for pattern in schema.findall(SCHEMATRON + "pattern[@is-a]"):
        values = {one.get("name").strip(): one.get("value") for one in pattern.findall(SCHEMATRON + "param")}
        pattern[:] = copy.deepcopy(templates[pattern.attrib.pop("is-a")])
        for element in pattern.iter("*"):
            for name, text in element.items():
                element.set(name, with_parameters(text, values))
    for template in templates.values():
        schema.remove(template)


def write_stylesheet(rules: Path, target: Path, phase: str | None) -> None:
    """lxml has the skeleton for XSLT 1.0. It copies expressions as they are, so it serves for 2.0 and 3.0 too."""
    schema = isoschematron.iso_dsdl_include(etree.parse(rules))
    expand_abstract_patterns(schema.getroot())
    if schema.find(SCHEMATRON + "ns[@prefix='xs']") is None:
        schema.getroot().insert(0, etree.Element(SCHEMATRON + "ns", prefix="xs", uri=XS))
    binding = schema.getroot().attrib.pop("queryBinding", "xslt")
    declarations = schema.xpath("/*/xsl:*[not(self::xsl:key)]", namespaces={"xsl": XSLT[1:-1]})
    parameters = {"phase": etree.XSLT.strparam(phase)} if phase else {}
    stylesheet = isoschematron.iso_svrl_for_xslt1(schema, **parameters).getroot()

    stylesheet.set("version", {"xslt2": "2.0", "xslt3": "3.0"}.get(binding, "1.0"))
    stylesheet.set("{http://www.w3.org/XML/1998/namespace}base", rules.resolve().as_uri())

    # As text, so that each declaration keeps the prefixes that only its expressions use.
    start, _, end = etree.tostring(stylesheet).rpartition(b"</")
    target.write_bytes(start + b"".join(map(etree.tostring, declarations)) + b"</" + end)


def write_documents(source: Path, folder: Path) -> list[Path]:
    written: list[Path] = []
    for file in sorted(source.rglob("*.xml")) if source.is_dir() else [source]:
        root = etree.parse(file).getroot()
        cases = [child for test in root.iter(VEFA + "test") for child in test.iterchildren("*")]
        for document in [case for case in cases if not case.tag.startswith(VEFA)] or [root]:
            written.append(folder / f"{len(written)}-{file.name}")
            written[-1].write_bytes(etree.tostring(document, with_tail=False))
    return written


def best_time(command: list[str | Path], runs: int) -> float:
    """In seconds. The exit status is 1 whenever a document is invalid, so it is not looked at."""
    environment = os.environ | {"RAYON_NUM_THREADS": "1"}
    times: list[float] = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return min(times)


def findings(folder: Path, document: Path) -> Counter[str] | None:
    report = folder / f"{document.stem}.svrl"
    if not report.is_file():
        return None
    found = etree.parse(report).iter(SVRL + "failed-assert", SVRL + "successful-report")
    return Counter(one.get("id") or "".join(one.get("test").split()) for one in found)


def lengthened(documents: list[Path], name: str, times: int, target: Path) -> Path:
    """The largest document that has an element called `name`, with that element `times` times."""
    for document in sorted(documents, key=lambda path: -path.stat().st_size):
        tree = etree.parse(document)
        if (element := tree.find(f".//{{*}}{name}")) is not None:
            for _ in range(times - 1):
                element.addnext(copy.deepcopy(element))
            tree.write(target)
            return target
    sys.exit(f"no document has an element `{name}`")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("xsdpack", "rules", "documents"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--phase", metavar="NAME")
    parser.add_argument("--repeat", metavar="NAME")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()

    program = arguments.xsdpack.resolve()

    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        ours, theirs = scratch / "xsdpack", scratch / "saxon"
        theirs.mkdir()
        documents = write_documents(arguments.documents, scratch)
        write_stylesheet(arguments.rules, scratch / "rules.xsl", arguments.phase)

        xsdpack = [program, "validate", "--only-rules", "--rules", arguments.rules, "--svrl", ours]
        xsdpack += ["--phase", arguments.phase] if arguments.phase else []
        saxon: list[str | Path] = [sys.executable, "-c", SAXON, scratch / "rules.xsl", theirs]
        our_time, their_time = (best_time(tool + documents, arguments.runs) for tool in (xsdpack, saxon))
        print(f"{len(documents)} documents: xsdpack {our_time:.2f} s, Saxon {their_time:.2f} s")

        reports = [findings(theirs, one) for one in documents]
        if all(report is None for report in reports):
            sys.exit("Saxon wrote no report, so there is nothing to compare")
        print(f"Saxon has {sum(report.total() for report in reports if report)} findings")

        differing = [one for one in documents if findings(ours, one) != findings(theirs, one)]
        print(f"the same findings in {len(documents) - len(differing)} of them")
        for document in differing[:10]:
            print(f"  {document.name}: xsdpack {findings(ours, document)}, Saxon {findings(theirs, document)}")

        for times in (2_000, 20_000) if arguments.repeat else ():
            long = lengthened(documents, arguments.repeat, times, scratch / "long.xml")
            seconds = best_time([*xsdpack, long], arguments.runs)
            print(f"{times} times {arguments.repeat} ({long.stat().st_size / 1e6:.1f} MB): xsdpack {seconds:.2f} s")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
