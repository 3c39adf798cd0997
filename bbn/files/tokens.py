"""Words, strings and punctuation, for the two text formats.

They are parsed here because pyAgrum's readers use float32, refuse names such as 0.1m and accept broken tables.
"""

import re
from collections.abc import Iterator

from riskweb.problems import InputError, Problem, quoted

_MARKS = "{}()[]|,;="


class Quoted(str):
    """A token that stood in quotes, and so is never punctuation."""


class Tokens:
    """`next` is the coming token, or blank at the end."""

    def __init__(self, text: str, file: str, comment: str, word: str) -> None:
        self.file, self._text, self._at, self._counted = (
            file,
            re.sub(r"\r\n?", "\n", text),
            0,
            (0, 1),
        )
        pattern = rf'\s+|{comment}|"(?P<string>(?:[^"\\\n]|\\.)*+)"|(?P<word>{word}|.)'
        self._tokens = self._scan(re.compile(pattern))
        self.next = next(self._tokens, "")

    def _scan(self, pattern: re.Pattern[str]) -> Iterator[str]:
        for match in pattern.finditer(self._text):
            self._at = match.start()
            if match["word"] == '"':
                raise self.refuse("A quotation mark is not closed on its line. Close it.")
            if match["word"]:
                yield match["word"]
            elif match["string"] is not None:
                yield Quoted(
                    re.sub(r"\\(.)", lambda m: " " if m[1] == "n" else m[1], match["string"])
                )

    @property
    def line(self) -> int:
        start, line = self._counted
        self._counted = self._at, line + self._text.count("\n", start, self._at)
        return self._counted[1]

    @property
    def ended(self) -> bool:
        return not self.next and not isinstance(self.next, Quoted)

    def refuse(self, message: str, found: str = "") -> InputError:
        return InputError([Problem(message, self.file, self.line, found=found)])

    def take(self) -> str:
        if self.ended:
            raise self.refuse(
                "The file ends in the middle of a definition. Check that it is the whole file."
            )
        token, self.next = self.next, next(self._tokens, "")
        return token

    def skip(self, word: str) -> bool:
        """Take this word or mark, if it comes next."""
        return self.next.lower() == word and not isinstance(self.next, Quoted) and bool(self.take())

    def expect(self, word: str) -> None:
        if not self.skip(word):
            found = self.next or self.take()
            raise self.refuse(f"{quoted(word)} should stand here. Mend the line.", found)

    def name(self) -> str:
        if self.next in tuple(_MARKS) and not isinstance(self.next, Quoted):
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
        found = []
        while not self.skip(end):
            found.append(self.take())
        return found
