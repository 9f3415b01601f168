<note xmlns="https://example.org/notes/1"><takes>5</takes></note>
