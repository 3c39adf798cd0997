"""Labels in PDFs, shaped a line at a time.

WeasyPrint sets an SVG's text a letter at a time, from the left. That leaves Arabic unjoined and
backwards, and Thai's marks beside their letters. It has no option for this, but it will hand Pango
a whole line if that is what it gets when it asks for the first letter.
"""

from collections.abc import Iterator
from typing import Any


class _Line(str):
    """Text whose only letter is the whole of it."""

    def __iter__(self) -> Iterator[str]:
        yield str(self)


def shape_whole_lines(svg_node_class: Any) -> None:
    """Call it once. No picture of ours places or turns single letters, which this would undo."""
    read_text = svg_node_class.text.fget

    def whole_text(node: Any) -> str | None:
        text = read_text(node)
        return _Line(text) if text else text

    svg_node_class.text = property(whole_text)
