"""Words, strings and punctuation, for the two text formats.

They are parsed here because pyAgrum's readers use float32, refuse names such as 0.1m and accept
broken tables.
"""

import re
from collections.abc import Iterator

from riskweb.problems import InputError, Problem, quoted

_MARKS = frozenset("{}()[]|,;=")


class Quoted(str):
    """A token that stood in quotes, and so is never punctuation."""


def _unescaped(escape: re.Match[str]) -> str:
    char = escape[1]
    return " " if char == "n" else char


class Tokens:
    """`next` is the coming token, or blank at the end."""

    def __init__(self, text: str, file: str, comment: str, word: str) -> None:
        """`comment` and `word` are the format's regular expressions for those."""
        self.file = file
        self._text = re.sub(r"\r\n?", "\n", text)
        self._position = 0
        # Lines are counted only when asked for, and from where the last count stopped.
        self._counted_to = 0
        self._line = 1
        pattern = rf'\s+|{comment}|"(?P<string>(?:[^"\\\n]|\\.)*+)"|(?P<word>{word}|.)'
        self._tokens = self._scan(re.compile(pattern))
        self.next = next(self._tokens, "")

    def _scan(self, pattern: re.Pattern[str]) -> Iterator[str]:
        for match in pattern.finditer(self._text):
            self._position = match.start()
            if match["word"] == '"':
                raise self.refuse("A quotation mark is not closed on its line. Close it.")
            if match["word"]:
                yield match["word"]
            elif match["string"] is not None:
                yield Quoted(re.sub(r"\\(.)", _unescaped, match["string"]))

    @property
    def line(self) -> int:
        """That of the coming token, from 1."""
        self._line += self._text.count("\n", self._counted_to, self._position)
        self._counted_to = self._position
        return self._line

    @property
    def ended(self) -> bool:
        return not self.next and not isinstance(self.next, Quoted)

    def refuse(self, message: str, found: str = "") -> InputError:
        """An error to raise, at the coming token's line."""
        return InputError([Problem(message, self.file, row=self.line, found=found)])

    def take(self) -> str:
        if self.ended:
            raise self.refuse(
                "The file ends in the middle of a definition. Check that it is the whole file."
            )
        token = self.next
        self.next = next(self._tokens, "")
        return token

    def skip(self, word: str) -> bool:
        """Take this word or mark, if it comes next, and say whether it did."""
        if self.next.lower() != word or isinstance(self.next, Quoted):
            return False
        self.take()
        return True

    def expect(self, word: str) -> None:
        """Take this word or mark, which must come next."""
        if not self.skip(word):
            # At the end of the file, `take` raises the better error.
            found = self.next or self.take()
            raise self.refuse(f"{quoted(word)} should stand here. Mend the line.", found)

    def name(self) -> str:
        """Take a token that is not punctuation."""
        if self.next in _MARKS and not isinstance(self.next, Quoted):
            raise self.refuse("A name or a number should stand here. Mend the line.", self.next)
        return " ".join(self.take().split())

    def names(self, end: str) -> list[str]:
        """Those up to the mark `end`, which is taken too. Commas between them are optional."""
        found = []
        while not self.skip(end):
            if not self.skip(","):
                found.append(self.name())
        return found

    def until(self, end: str) -> list[str]:
        """Every token up to the mark `end`, which is taken too."""
        found = []
        while not self.skip(end):
            found.append(self.take())
        return found
