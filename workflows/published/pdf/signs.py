"""Tells a sign by its ink. Fonts of symbols often give a minus no name, or the name of a digit."""

import numpy as np

from optrepro.common.arrays import Bools

ABOVE, BELOW = 0.8, 0.15  # the part of the font's size that the picture of a character covers, from its baseline
THIN = 0.17  # of the font's size: the most for a stroke
FULL = 0.85  # of a row or a column of pixels, if a stroke runs along it


def _strokes(line: Bools) -> int:
    """How many stretches of ink a line of pixels crosses."""
    return int(line[0]) + int(np.count_nonzero(line[1:] & ~line[:-1]))


def _with_bars(ink: Bools, bars: Bools) -> str | None:
    """A sign of one or two horizontal strokes, and perhaps a stem in the middle."""
    height, width = ink.shape
    near_bars = np.convolve(bars, [1, 1, 1], "same") > 0
    others = np.flatnonzero(ink[~near_bars].any(axis=0)) / max(width - 1, 1)
    if others.size == 0:
        return "=" if _strokes(bars) == 2 else None
    if others.min() < 0.33 or others.max() > 0.67:
        return None
    if _strokes(bars) == 2 and near_bars[-1] and not near_bars[0]:
        return "±"
    is_central = 0.4 < np.flatnonzero(bars).mean() / (height - 1) < 0.6
    return "+" if _strokes(bars) == 1 and is_central and 0.75 < height / width < 1.33 else None


def _is_cross(ink: Bools) -> bool:
    height, width = ink.shape
    rows, columns = np.nonzero(ink)
    down, across = rows / (height - 1), columns / (width - 1)
    falling, rising = np.abs(down - across) < 0.22, np.abs(down + across - 1) < 0.22
    return bool(0.8 < height / width < 1.25 and (falling | rising).all() and min(falling.mean(), rising.mean()) > 0.45)


def sign_of(picture: Bools) -> str | None:
    """One of `- . + ± = × ≈`; nothing if the picture is blank; None for any other shape."""
    if not picture.any():
        return ""
    size = len(picture) / (ABOVE + BELOW)  # of the font, in pixels
    rows, columns = np.nonzero(picture)
    ink = picture[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    height, width = ink.shape
    level = ABOVE - rows.mean() / size
    if height < THIN * size and width > 2 * height and width > 0.2 * size:
        return "-" if 0.12 < level < 0.5 else None
    if max(height, width) < 0.22 * size:
        return "." if level < 0.15 and abs(height - width) < 0.05 * size else None
    if width < 0.3 * size or height < 3:
        return None
    if width > height and np.mean([_strokes(column) == 2 for column in ink.T]) > 0.75:
        return (
            "="
            if _strokes(ink.mean(axis=1) > FULL) == 2 and ink.mean(axis=1)[1] > FULL and not ink[height // 2].any()
            else "≈"
        )
    bars = ink.mean(axis=1) > FULL
    if bars.any():
        return _with_bars(ink, bars)
    return "×" if _is_cross(ink) else None
