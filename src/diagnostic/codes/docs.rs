//! Codes for pages.

codes! {
    TEMPLATE_INVALID "template-invalid" Input
        "A template in the `[docs] templates` folder cannot be read or rendered."
        "correct the template";
    DEAD_LINK "dead-link" Input
        "A link or an image in the README, the licence or another of the author's pages leads to nothing that the release can hold. The page is built without it."
        "correct the link, or add what it leads to";
    INCLUDE_FAILED "include-failed" Input
        "An include in one of the author's pages, such as `{{#table NAME}}`, names nothing that it can show. The page is built without it."
        "correct the include";
    SNIPPET_INVALID "snippet-invalid" Input
        "A block of XML in the introduction or a chapter has a root of these schemas and is invalid, or is marked `xml,invalid` and is valid."
        "correct the snippet, or mark it `xml,invalid` if it must fail or `xml,ignore` if it is a sketch";
    SNIPPET_UNCHECKED "snippet-unchecked" Input
        "A block of XML in the introduction or a chapter starts with an element that these schemas do not declare, so nothing checks it. Yet it may be yours: it may lack its `xmlns`, or have a root that was renamed."
        "give its root the namespace, or mark the block `xml,ignore`";
    PAGE_NOT_RENDERED "page-not-rendered" Input
        "The README, the introduction or a chapter is in a format that xsdpack does not render, such as AsciiDoc or PDF. Its page shows the source text, or links to the file."
        "convert it to Markdown or HTML, for example with Pandoc";
    SCRIPT_REMOVED "script-removed" Input
        "An SVG image that a page shows or links to has a script, an event handler or an embedded document. The copy among the pages is written without them."
        "save the image as a plain SVG";
    TOO_MANY_PATHS "too-many-paths" Input
        "The documents have too many paths for a table, so the data dictionary has a row for each child of each type."
        "look up a child's type in the first column to go deeper, or use the explorer";
}
