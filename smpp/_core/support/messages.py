"""Warnings and notes as data."""

from typing import Self


class Message(str):
    """A warning or a note. It is text for people, with a `kind` for programs to test.

    The wording may change from one release to the next, but the kind does not.
    """

    kind: str

    def __new__(cls, kind: str, text: str) -> Self:
        message = super().__new__(cls, text)
        message.kind = kind
        return message

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Message, (self.kind, str(self))
