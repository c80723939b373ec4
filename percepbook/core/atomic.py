"""Writing a file so that it is never half written."""

import os
import secrets
import shutil

from percepbook.core.types import FileName


def write_atomically(path: FileName, data: bytes) -> None:
    """Write a draft beside the file, and then swap it in."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not (os.path.isfile(target) or os.path.isdir(target)):
        raise ValueError(f"{path} is a device or a pipe; give the name of an ordinary file")
    draft = os.path.join(os.path.dirname(target), f".{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.isfile(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from error
    finally:
        if os.path.exists(draft):
            os.remove(draft)
