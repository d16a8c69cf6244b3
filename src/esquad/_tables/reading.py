"""Opening users' files: bounding their size, and finding their encoding."""

import codecs
import io
import os
import stat
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO

MB = 10**6
STANDARD = Path("-")  # the path that means standard input, or standard output

GUESSED = "cp1252"  # the encoding that is assumed for text that is not Unicode
# The others are chosen only if they spell the names that the file is expected to have.
_CODE_PAGES = [GUESSED, "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "cp437"]
_CODE_PAGES += ["mac_roman", "cp932", "gbk", "cp949", "cp950"]
# Those with a byte order mark. UTF-32's come first, as one of them starts with UTF-16's.
_UNICODE = ["utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"]
_CHUNK_BYTES = 2**20  # a pipe is copied in such pieces, and the first shows a file's encoding
_TAIL_BYTES = 8192  # room for the zeros with which a crash may fill a file's last disk block


class HintNeeded(ValueError):
    """A table can be read in several ways, and the user must choose with a hint such as `sheet`.

    The message is `text`, and then "with --sheet." `with_keys` is the same for a table that takes
    its hints from the study file, and ends in 'with sheet = "...".' instead.
    """

    def __init__(self, text: str, hint: str, choices: Sequence[str] = ()) -> None:
        flags = " or ".join(f"--{hint} {choice}" for choice in choices) or f"--{hint}"
        keys = " or ".join(f'{hint} = "{choice}"' for choice in choices or ["..."])
        super().__init__(f"{text} with {flags}.")
        self.with_keys = f"{text} with {keys}."


def name_of(path: Path) -> str:
    """What a message calls a file."""
    return "standard input" if path == STANDARD else str(path)


@contextmanager
def open_binary(path: Path, limit: int, kind: str) -> Iterator[IO[bytes]]:
    """Open a file as a stream that can be rewound. A pipe is first copied to a temporary file.

    More than `limit` bytes are refused, and `kind` says what they are too many for: "a study file".
    """
    too_large = ValueError(
        f"{name_of(path)} is larger than {limit // MB:,} MB, the limit for {kind}. "
        "Check that it is the right file, or split it."
    )
    with nullcontext(sys.stdin.buffer) if path == STANDARD else path.open("rb") as stream:
        status = None if path == STANDARD else os.fstat(stream.fileno())
        if status and stat.S_ISREG(status.st_mode):
            if status.st_size > limit:
                raise too_large
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            while chunk := stream.read(_CHUNK_BYTES):
                copy.write(chunk)
                if copy.tell() > limit:
                    raise too_large
            copy.seek(0)
            yield copy


def as_text(
    stream: IO[bytes], source: str, encoding: str | None = None, expected: Sequence[str] = ()
) -> io.TextIOWrapper:
    """Decode a stream. One that is empty, or is not text, is refused.

    The encoding is that of its byte order mark, or else the user's `encoding`, or else a guess.
    The guess prefers a code page in which the file has the `expected` words.
    """
    sample = stream.read(_CHUNK_BYTES)
    stream.seek(0)
    if not sample.strip():
        raise ValueError(f"{source} is empty. Check that it was saved.")
    marked = (codec for codec in _UNICODE if sample.startswith("\ufeff".encode(codec)))
    codec = next(marked, None) or encoding or _guess_encoding(sample, expected)
    try:
        # A replaced byte cannot pass for a digit, so a stray one need not stop the reading.
        text = io.TextIOWrapper(stream, codec, errors="replace")
        start = codecs.getincrementaldecoder(codec)("replace").decode(sample)
    except LookupError:
        raise ValueError(f"{codec!r} is not an encoding. Try cp1252, cp1251 or utf-16.") from None
    except UnicodeError:
        message = f"{source} is not in {codec}. Name another, or none,"
        raise HintNeeded(message, "encoding") from None
    if "\0" in (start.rstrip("\0") or start):  # a crash may leave zeros at the end of real text
        raise ValueError(f"{source} is not a text file. Check its name, or save it as UTF-8 text.")
    return text


def ends_with_a_line_end(stream: IO[bytes]) -> bool:
    """Whether a text file's last line is finished. The stream is rewound afterwards."""
    size = stream.seek(0, os.SEEK_END)
    stream.seek(max(0, size - _TAIL_BYTES))
    tail = stream.read().rstrip(b"\0\x1a \t")
    stream.seek(0)
    return tail.endswith((b"\n", b"\r"))


def read_text(path: Path, limit: int, kind: str) -> tuple[str, str]:
    """A small file's whole text, and its encoding. `limit` and `kind` are as in `open_binary`."""
    with open_binary(path, limit, kind) as stream, as_text(stream, name_of(path)) as text:
        return text.read().lstrip("\ufeff").rstrip("\x1a"), text.encoding


def _guess_encoding(sample: bytes, expected: Sequence[str]) -> str:
    """The likeliest encoding of a file that has no byte order mark, from its first bytes.

    Libraries go by the look of a language, of which a table of numbers has too little: they misread
    most short names in a code page. The `expected` words are far better evidence.
    """
    # In UTF-16, every other byte of ASCII text is zero. Half of that is enough to tell.
    even_zeros, odd_zeros = sample[::2].count(0), sample[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(sample) / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"

    # A code page's letters are rarely valid UTF-8. So if half of them are, the rest are strays.
    text = sample.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if text.count("\N{REPLACEMENT CHARACTER}") <= beyond_ascii / 2:
        return "utf-8"

    words = [word.casefold() for word in expected if not word.isascii()]

    def words_found(codec: str) -> int:
        """How many of the words the sample holds, if it is read in this encoding."""
        decoded = sample.decode(codec, "replace").casefold()
        return sum(word in decoded for word in words)

    return max([*_CODE_PAGES, "utf-8"], key=words_found) if words else GUESSED
