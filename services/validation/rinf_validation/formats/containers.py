"""Finds the dataset in a plain, zipped or gzipped file, and unpacks it within the limits."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from tempfile import TemporaryFile
from typing import IO, cast

from rinf_contracts import limits
from rinf_validation.formats.source import OverLimitError, UnreadableError

BLOCK_SIZE = 1024 * 1024
HEAD_SIZE = 64 * 1024

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_MAX_ARCHIVE_DEPTH = 3
_JUNK_FILES = {"thumbs.db", "desktop.ini"}
_CORRUPTION_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)
_OFFICE_MARKS = {
    "xl/workbook.xml": "a spreadsheet",
    "xl/workbook.bin": "a spreadsheet",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a presentation",
    "META-INF/manifest.xml": "an OpenDocument spreadsheet or text",
}
_HeadTest = Callable[[bytes], bool]


class OfficeDocumentError(UnreadableError):
    """The zip archive is an office document. The message says which kind."""


def unpack_blocks(
    file: IO[bytes], *, is_wanted: _HeadTest, keep_workbook: bool = False
) -> Generator[bytes, None, None]:
    """Yield the unpacked content of `file`. In an archive, `is_wanted` picks a member by its first bytes."""
    packed_size = file.seek(0, io.SEEK_END)
    with ExitStack() as stack, _translate_errors():
        for _ in range(_MAX_ARCHIVE_DEPTH):
            file.seek(0)
            head = file.read(4)
            file.seek(0)
            if not _is_packed(head):
                yield from _read_limited(file, packed_size)
                return
            if head.startswith(_GZIP):
                inner = cast(IO[bytes], gzip.GzipFile(fileobj=file, mode="rb"))
            else:
                archive = stack.enter_context(_open_archive(file))
                if keep_workbook and "spreadsheet" in (_office_kind(archive) or ""):
                    file.seek(0)
                    yield from _read_limited(file, packed_size)
                    return
                inner = _open_member(archive, packed_size, is_wanted)
            blocks = _read_limited(stack.enter_context(inner), packed_size)
            first = next(blocks, b"")
            if not _is_packed(first):
                yield first
                yield from blocks
                return
            file = stack.enter_context(TemporaryFile())
            file.write(first)
            file.writelines(blocks)
    raise OverLimitError(f"The file is packed more than {_MAX_ARCHIVE_DEPTH} times over. Pack it once.")


def unpack_members(
    file: IO[bytes], *, is_piece: _HeadTest, is_whole: _HeadTest, min_members: int = 2
) -> Iterator[tuple[str, Iterator[bytes]]]:
    """Yield the name and content of each piece, if `file` is a zip of several files, none a whole dataset."""
    packed_size = file.seek(0, io.SEEK_END)
    file.seek(0)
    if not file.read(4).startswith(_ZIP):
        return
    with _translate_errors(), _open_archive(file) as archive:
        members = _members(archive)
        pieces = []
        for member in members if len(members) >= min_members else ():
            with _open_piece(archive, member) as stream:
                head = _read(stream, HEAD_SIZE)
            if is_piece(head):
                pieces.append(member)
            elif is_whole(head):
                return
        size = 0

        def blocks(member: zipfile.ZipInfo) -> Iterator[bytes]:
            nonlocal size
            with _translate_errors(), _open_piece(archive, member) as stream:
                while block := _read(stream, BLOCK_SIZE):
                    size += len(block)
                    _check_size(size, packed_size)
                    yield block

        yield from ((member.filename, blocks(member)) for member in pieces)


@contextmanager
def _open_piece(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    is_gzipped = _read_head(archive, member).startswith(_GZIP)
    with _open(archive, member) as stream:
        yield cast(IO[bytes], gzip.GzipFile(fileobj=stream, mode="rb")) if is_gzipped else stream


def _is_packed(head: bytes) -> bool:
    return head.startswith((*_ZIP, _GZIP))


@contextmanager
def _translate_errors() -> Iterator[None]:
    try:
        yield
    except _CORRUPTION_ERRORS as error:
        raise _corrupt_archive(error) from error


def _corrupt_archive(error: Exception) -> UnreadableError:
    return UnreadableError(f"The archive is damaged or cut short ({error}). Pack the file again.")


def _open_archive(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except (ValueError, NotImplementedError, OSError) as error:
        raise _corrupt_archive(error) from error


def _read_limited(stream: IO[bytes], packed_size: int) -> Iterator[bytes]:
    size = 0
    while block := _read(stream, BLOCK_SIZE):
        size += len(block)
        _check_size(size, packed_size)
        yield block


def _read(stream: IO[bytes], size: int) -> bytes:
    try:
        return stream.read(size)
    except OSError as error:
        if error.errno is None:  # A decompressor reports bad data with no errno; a disk error has one.
            raise _corrupt_archive(error) from error
        raise
    except MemoryError as error:  # zipfile bounds neither bzip2's output nor LZMA's dictionary.
        raise OverLimitError(
            "Unpacking the file takes too much memory. Pack it with ordinary Deflate, or send it unpacked."
        ) from error


def _check_size(size: int, packed_size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise OverLimitError(
            f"The file unpacks to more than the limit of {limits.in_words(limits.UNPACKED_BYTES)}. "
            "Split the network into several datasets."
        )
    if size > limits.RATIO_FREE_BYTES and size > packed_size * limits.COMPRESSION_RATIO:
        raise OverLimitError(
            f"The file unpacks to more than the limit of {limits.COMPRESSION_RATIO} times its size. "
            "If it really is a dataset, send it unpacked."
        )


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    if len(archive.infolist()) > limits.ARCHIVE_MEMBERS:
        raise OverLimitError(
            f"The zip archive holds more than the limit of {limits.ARCHIVE_MEMBERS} files. "
            "Pack the dataset alone."
        )
    if kind := _office_kind(archive):
        raise OfficeDocumentError(kind)
    members = [member for member in archive.infolist() if not _is_junk(member.filename)]
    if not members:
        raise UnreadableError("The zip archive holds no file. Pack the dataset into it.")
    return members


def _office_kind(archive: zipfile.ZipFile) -> str | None:
    return next((_OFFICE_MARKS[name] for name in archive.namelist() if name in _OFFICE_MARKS), None)


def _open_member(archive: zipfile.ZipFile, packed_size: int, is_wanted: _HeadTest) -> IO[bytes]:
    wanted = members = _members(archive)
    if len(members) > 1:
        heads = [(member, _read_head(archive, member)) for member in members]
        wanted = [member for member, head in heads if is_wanted(head)] or [
            member for member, head in heads if head.startswith(_GZIP) or _has_zip_name(member)
        ]
    if len(wanted) != 1:
        names = ", ".join(repr(member.filename) for member in (wanted or members)[:10])
        found = f"{len(wanted)} datasets" if wanted else "no dataset, only"
        raise UnreadableError(f"The zip archive holds {found}: {names}. Send one dataset in each submission.")
    _check_size(wanted[0].file_size, packed_size)
    return _open(archive, wanted[0])


def _has_zip_name(member: zipfile.ZipInfo) -> bool:
    return member.filename.lower().endswith(".zip")


def _is_junk(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/"))
    return (
        name.endswith(("/", "\\"))
        or "__MACOSX" in path.parts
        or path.name.lower() in _JUNK_FILES
        or path.name.startswith((".", "~$"))
        or path.name.endswith(("~", ".bak"))
    )


def _read_head(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with _open(archive, member) as stream:
        return _read(stream, HEAD_SIZE)


def _open(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise UnreadableError(f"{member.filename!r} is protected by a password. Pack it without one.")
    try:
        return archive.open(member)
    except NotImplementedError as error:
        raise UnreadableError(
            f"{member.filename!r} is packed by a method that cannot be read here. "
            "Pack it with ordinary Deflate, or send it unpacked."
        ) from error
    except (ValueError, OSError) as error:
        raise _corrupt_archive(error) from error
