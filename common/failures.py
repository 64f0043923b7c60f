"""How a program of the project ends when something other than a bug goes wrong."""

import io
import os
import sys
from collections.abc import Callable

from optrepro.common.validation import InputError


def guarded(action: Callable[[], int]) -> int:
    """Write UTF-8, and turn a failure into one line and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return action()
    except BrokenPipeError:  # the reader, `head` say, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        message = "there is not enough memory for these sizes"
    except KeyboardInterrupt:
        print("optrepro: interrupted", file=sys.stderr)
        return 130
    print(f"optrepro: {message}", file=sys.stderr)
    return 2
