"""Reading a user's file, and turning its bytes into text, in one place for every format."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from kobench._base.errors import InputError, file_error
from kobench._base.log import log

MAX_BYTES = 256 * 2**20

_BLOCK = 2**22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "big5", "cp949"]


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """The file's content, unpacked if it is gzip."""
    try:
        with path.open("rb") as file:
            packed = file.peek(2).startswith(b"\x1f\x8b")
            too_large = not packed and path.stat().st_size > limit
            with gzip.open(file) if packed else file as stream:
                data = b"" if too_large else _read_up_to(stream, limit + 1)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip file is damaged: {error}") from error
    except OSError as error:
        raise file_error(path, "read", error) from error
    if too_large or len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 2**20:,} MiB")
    return data


def _read_up_to(stream: io.BufferedIOBase, size: int) -> bytes:
    """In blocks, since one `read(size)` would reserve that much memory for even a small file."""
    content = io.BytesIO()
    while block := stream.read(min(_BLOCK, size - content.tell())):
        content.write(block)
    return content.getvalue()


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text with `\\n` for every line end, and without byte-order marks."""
    encoding = encoding or _encoding(data, path)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{path}: unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not valid {encoding}; set --encoding") from None
    except ValueError:  # A codec that is not meant for files, such as idna.
        raise InputError(f"{path}: not valid {encoding}; set --encoding") from None
    text = text.replace("\ufeff", "")
    if "\r" in text:
        text = re.sub(r"\r+\n?", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
    text = text.replace("\r", "\n").rstrip("\x00\x1a")
    if "\x00" in text:
        raise _binary(path, text.count("\n", 0, text.index("\x00")))
    return text


def _binary(path: Path, lines_before: int) -> InputError:
    return InputError(f"{path}, line {lines_before + 1}: a zero byte; is it a binary file?")


def _encoding(data: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise _binary(path, head.count(b"\n", 0, head.index(0)))
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", head):
            return declared[1].decode()
        lenient = data.decode(errors="replace")
        strays = lenient.count("\ufffd")
        if len(re.sub(r"[\x00-\x7f]+", "", lenient)) > 3 * strays:
            return "utf-8"  # With a stray byte, which decoding will point to.
        encoding = _code_page(data)
        line = data.count(b"\n", 0, error.start) + 1
        log.warning(f"{path}, line {line}: not UTF-8, so read as {encoding}; see --encoding")
        return encoding
    return "utf-8"


def _code_page(data: bytes) -> str:
    """A lone accent among ASCII letters tells a detector nothing, and is mostly Western."""
    if re.search(rb"[\x80-\xff]{3}", data):
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
