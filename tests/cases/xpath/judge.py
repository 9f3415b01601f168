"""Writes into each table what a judge gives for its expressions: Saxon for xslt2.tsv, libxslt for xslt.tsv.

A line is an expression, a tab, and its value at the root of document.xml, or `error`.
Run it in this folder, with the PyPI packages saxonche and lxml.
"""

from collections.abc import Callable
from pathlib import Path

from lxml import etree
from saxonche import PySaxonApiError, PySaxonProcessor

SAXON = PySaxonProcessor(license=False)
SAXON.set_cwd(str(Path.cwd()))


def stylesheet(version: str, expression: str) -> str:
    select = expression.replace("<", "&lt;")
    return f"""<xsl:transform version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
        xmlns:p="urn:p" xmlns:xs="http://www.w3.org/2001/XMLSchema" xml:base="{Path.cwd().as_uri()}/">
      <xsl:output method="text"/>
      <xsl:key name="lines" match="line" use="@id"/>
      <xsl:template match="/"><xsl:for-each select="*">
        <xsl:variable name="value"><xsl:value-of select="{select}"/></xsl:variable>
        <xsl:value-of select="concat('[', normalize-space($value), ']')"/>
      </xsl:for-each></xsl:template>
    </xsl:transform>"""


def saxon(expression: str) -> str:
    try:
        compiled = SAXON.new_xslt30_processor().compile_stylesheet(stylesheet_text=stylesheet("2.0", expression))
        return str(compiled.transform_to_string(source_file="document.xml"))
    except PySaxonApiError:
        return "error"


def libxslt(expression: str) -> str:
    return str(etree.XSLT(etree.XML(stylesheet("1.0", expression)))(etree.parse("document.xml")))


def rewrite(table: Path, judge: Callable[[str], str]) -> None:
    expressions = [line.split("\t")[0] for line in table.read_text().splitlines()]
    table.write_text("".join(f"{expression}\t{judge(expression)}\n" for expression in expressions))


rewrite(Path("xslt2.tsv"), saxon)
rewrite(Path("xslt.tsv"), libxslt)
