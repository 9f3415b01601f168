//! Codes for pages.

codes! {
    TEMPLATE_INVALID "template-invalid" Input
        "A template in the `[docs] templates` folder cannot be read or rendered."
        "correct the template";
    DEAD_LINK "dead-link" Input
        "A link or an image in the README, the licence or another of the author's pages leads to nothing that the release can hold. The page is built without it."
        "correct the link, or add what it leads to";
    SCRIPT_REMOVED "script-removed" Input
        "An SVG image that a page shows or links to has a script, an event handler or an embedded document. The copy among the pages is written without them."
        "save the image as a plain SVG";
    TOO_MANY_PATHS "too-many-paths" Input
        "The documents have too many paths for a table, so the data dictionary has a row for each child of each type."
        "look up a child's type in the first column to go deeper, or use the explorer";
}
