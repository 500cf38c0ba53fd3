"""Writing files so that they are whole or untouched, and never over an input."""

import errno
import hashlib
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.signals import signals_held, signals_unwinding

Content = str | bytes | Iterable[str]
#: The role and the real path of each file that a result comes from.
Inputs = tuple[tuple[str, str], ...]


def input_files(**given: object) -> Inputs:
    """Those of the arguments that name a file. Standard input may be redirected from one."""
    return tuple(
        (role, os.path.realpath("/dev/stdin" if os.fspath(path) == "-" else path))
        for role, path in given.items()
        if isinstance(path, str | os.PathLike)
    )


def check_writable(path: str | os.PathLike[str], inputs: Inputs = ()) -> Path:
    """Refuses a bad destination before the work that would fill it."""
    path = Path(path)
    if os.path.isdir(path):
        raise InputError(f"{path}: this is a directory; name a file")
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path}: this is a device or a pipe; name a file")
    for role, source in inputs:
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise InputError(
                f"{path}: this is the {role} file, and the output would replace it; "
                "choose another name"
            )
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: the directory {path.parent} does not exist; create it first")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the directory cannot be written to; choose another")
    return path


def write_atomically(path: str | os.PathLike[str], content: Content) -> None:
    target = _target(path)
    with _staged({target: content}) as parts, _naming(target):
        os.replace(parts[target], target)


def write_together(directory: Path, files: Mapping[str, Content], stale: Iterable[str]) -> None:
    """Writes all the files and removes the stale ones, or else changes nothing."""
    with signals_unwinding(), _made(directory):
        contents = {_target(directory / name): content for name, content in files.items()}
        with _staged(contents) as parts, signals_held():
            _exchange(parts, [directory / name for name in stale])


def append_durably(path: str | os.PathLike[str], text: str) -> None:
    """The text is on the disk when this returns. A failure leaves the file as it was."""
    with _naming(Path(path)), open(path, "r+b", buffering=0) as stream:
        end, rest = stream.seek(0, os.SEEK_END), text.encode(errors="replace")
        try:
            while rest:
                rest = rest[stream.write(rest) :]
            os.fsync(stream.fileno())
        except OSError:
            stream.truncate(end)
            raise


@contextmanager
def exclusively(path: str | os.PathLike[str]) -> Iterator[None]:
    """Refuses a file that another run holds. The hold ends with its process, however that ends."""
    target = _target(path)
    # The file itself cannot carry the lock, as an atomic write replaces it.
    lock = target.with_name(f".qdp-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]}.lock")
    while True:
        with _naming(target):
            descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        with open(descriptor, "rb"):
            if not _lock(descriptor):
                raise InputError(
                    f"{path}: another run is writing this file; wait for it, or choose another name"
                )
            try:
                current = os.path.samestat(os.fstat(descriptor), lock.stat())
            except FileNotFoundError:  # The last holder has just removed it.
                current = False
            if current:
                try:
                    yield
                finally:
                    _remove([lock])
                return


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is from a file system without locks.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _target(path: str | os.PathLike[str]) -> Path:
    """A link stays, and the file that it points to is written."""
    return Path(os.path.realpath(check_writable(path)))


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".qdp-{secrets.token_hex(4)}.{ending}")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); check the disk") from None


@contextmanager
def _made(directory: Path) -> Iterator[None]:
    missing = [each for each in (directory, *directory.parents) if not os.path.lexists(each)]
    try:
        try:
            directory.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{directory}: cannot be made ({error.strerror}); choose another"
            ) from None
        yield
    except BaseException:
        for each in missing:
            with suppress(OSError):
                each.rmdir()
        raise


@contextmanager
def _staged(contents: Mapping[Path, Content]) -> Iterator[dict[Path, Path]]:
    """A finished part file beside each target. None outlives the block."""
    parts = {target: _beside(target, "part") for target in contents}
    with signals_unwinding():
        try:
            for target, content in contents.items():
                with _naming(target):
                    _fill(parts[target], target, content)
            yield parts
        finally:
            with signals_held():
                _remove(parts.values())


def _fill(part: Path, target: Path, content: Content) -> None:
    replacing = os.path.exists(target)
    mode = 0o600 if replacing else 0o666
    with open(part, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
        if replacing:
            _copy_permissions(target, part)
        for piece in [content] if isinstance(content, str | bytes) else content:
            stream.write(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))
        stream.flush()
        # Some file systems report a full disk only now.
        os.fsync(stream.fileno())


def _copy_permissions(source: Path, copy: Path) -> None:
    """As far as the user and the file system allow: only root can give a file away."""
    status = source.stat()
    for owner in ((-1, status.st_gid), (status.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(copy, *owner)
    # The second also copies access lists, which can fail where the mode alone does not.
    for carry in shutil.copymode, shutil.copystat:
        with suppress(OSError):
            carry(source, copy)


def _exchange(parts: Mapping[Path, Path], stale: list[Path]) -> None:
    """Every old file leaves before a new one comes, so not even a crash mixes the two."""
    old = [path for path in (*reversed(list(parts)), *stale) if os.path.lexists(path)]
    aside = {path: _beside(path, f"old.{path.name}") for path in old}
    moved = []
    try:
        for source, destination in (*aside.items(), *((part, to) for to, part in parts.items())):
            with _naming(source if source in aside else destination):
                os.replace(source, destination)
            moved.append((source, destination))
    except BaseException:
        for source, destination in reversed(moved):
            with suppress(OSError):
                os.rename(destination, source)
        raise
    _remove(aside.values())


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
