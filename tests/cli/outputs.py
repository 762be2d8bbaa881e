"""Help for tests that read what the command prints, and the pages that it writes."""

from html.parser import HTMLParser

# The elements that can neither run code nor fetch anything.
INERT_TAGS = {
    *("html", "head", "meta", "title", "style", "body", "h1", "h2", "p", "div", "b", "span"),
    *("small", "section", "footer", "table", "thead", "tbody", "tr", "th", "td", "details"),
    *("summary", "svg", "rect", "path", "text", "polyline", "circle"),
}


def squeezed(text):
    """Return the lines of `text` without their alignment: one space between words, none outside."""
    return [" ".join(line.split()) for line in text.splitlines()]


class Page(HTMLParser):
    """An HTML file, parsed. `words` lists the text of each element, in the order of the page."""

    def __init__(self, path):
        super().__init__()
        self.tags = []
        self.attributes = set()
        self.words = []
        self.source = path.read_text("utf-8")
        self.feed(self.source)

    @property
    def text(self):
        """All of the page's text, with " | " between elements."""
        return " | ".join(self.words)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        if data.strip():
            self.words.append(data.strip())

    def is_self_contained(self):
        """Whether the page is free of scripts, event handlers and references to other files."""
        has_handlers = any(name.startswith("on") for name in self.attributes)
        has_references = bool(self.attributes & {"src", "href"}) or "url(" in self.source
        return set(self.tags) <= INERT_TAGS and not has_handlers and not has_references
