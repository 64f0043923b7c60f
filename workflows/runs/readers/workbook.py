"""Runs in an .xlsx file. Unlike a published table's, their numbers count as they are stored."""

import csv
import io
import warnings
import zipfile
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.runs.readers.records import MOST_BYTES, beyond_the_limit


def _entry(value: object) -> object:
    return f"{value:.17e}" if isinstance(value, float) else value  # so that 1.234 cannot be taken for 1,234


def sheets_as_csv(data: bytes, path: Path) -> dict[str, str]:
    """The text of each sheet that is not empty, by its name."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise beyond_the_limit(path)
        sheets = {}
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl does not know
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # a sheet may claim any size
                rows = [[_entry(value) for value in row] for row in sheet.iter_rows(values_only=True)]
                if any(value is not None for row in rows for value in row):
                    text = io.StringIO()
                    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
                    sheets[sheet.title] = text.getvalue()
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file causes
        raise InputError(f"{path} is not a readable .xlsx file ({error}); unpack it if it is an archive") from None
    if not sheets:
        raise InputError(f"{path} is empty")
    return sheets
