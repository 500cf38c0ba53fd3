"""The parts of a page that a reader works: the explorer and the hierarchy. See docs/page.md."""
