"""Writes small PDFs, with each text where a test puts it. A character is 0.6 em wide, and a space 0.3 em."""

import re

WIDTH, HEIGHT = 612, 792
# A font whose signs have no names, like TeX's in many papers. Its codes are A, B, C and 2.
DRAWN = {
    "−": ("A", "50 230 500 50 re f"),
    "∓": ("B", "50 330 500 50 re 275 110 50 490 re 50 0 500 50 re f"),  # it shows ±
    "◼": ("C", "100 50 400 400 re f"),
    "﹣": ("2", "50 230 500 50 re f"),  # a minus that calls itself 2
}


class Page:
    def __init__(self, sideways=False):
        self.commands = ["0 1 -1 0 612 0 cm"] if sideways else []

    def text(self, x, y, text, size=8):
        """`y` runs down the page. What stands between ^{ and } is raised."""
        for part in filter(None, re.split(r"(\^\{.*?\})", text)):
            rise, own_size = (0.4 * size, 0.7 * size) if part.startswith("^{") else (0, size)
            for run in filter(None, re.split(f"([{''.join(DRAWN)}])", part[2:-1] if rise else part)):
                font, codes = ("S", DRAWN[run][0]) if run in DRAWN else ("T", run)
                self.commands.append(
                    f"BT /{font} {own_size} Tf {-0.3 * own_size} Tw {x:.2f} {600 - y + rise:.2f} Td "
                    f"<{codes.encode('cp1252').hex()}> Tj ET"
                )
                x += 0.6 * own_size * (len(run) - run.count(" ") / 2)
        return self

    def rows(self, x, y, rows, width=100, centred=False, size=8):
        for place, row in enumerate(rows):
            for column, cell in enumerate(row):
                shift = (width - 0.6 * size * (len(cell) - cell.count(" ") / 2)) / 2 if centred else 0
                self.text(x + column * width + shift, y + 1.4 * size * place, cell, size)
        return self

    def prose(self, x, y, lines):
        return self.rows(x, y, [["we ran 30 of the methods in 2 ways, and it is 1.5"]] * lines)

    def picture(self, x, y, width, height):
        self.commands.append(
            f"q {width} 0 0 {height} {x} {600 - y - height} cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID FF> EI Q"
        )
        return self


def _stream(text):
    return f"<< /Length {len(text)} >>\nstream\n{text}\nendstream"


def write_pdf(path, *pages):
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>",
        "",
    ]
    names = {code: "two" if code == "2" else f"g{place}x" for place, (code, _) in enumerate(DRAWN.values())}
    procedures = ""
    for code, drawing in DRAWN.values():
        objects.append(_stream(f"600 0 0 0 600 600 d1 {drawing}"))
        procedures += f"/{names[code]} {len(objects)} 0 R "
    codes = {code: ord(code) for code in names}
    differences = " ".join(f"{codes[code]} /{name}" for code, name in names.items())
    objects[3] = (
        "<< /Type /Font /Subtype /Type3 /FontBBox [0 0 600 600] /FontMatrix [0.001 0 0 0.001 0 0] /FirstChar 50 "
        f"/LastChar 67 /Widths [{'600 ' * 18}] /CharProcs << {procedures}>> "
        f"/Encoding << /Differences [{differences}] >> "
        f"/ToUnicode {len(objects) + 1} 0 R >>"
    )
    objects.append(_stream("3 beginbfchar <41> <FFFD> <42> <FFFD> <43> <FFFD> endbfchar"))
    kids = ""
    for page in pages:
        objects.append(_stream("\n".join(page.commands)))
        objects.append(
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {WIDTH} {HEIGHT}] /Contents {len(objects)} 0 R "
            "/Resources << /Font << /T 3 0 R /S 4 0 R >> >> >>"
        )
        kids += f"{len(objects)} 0 R "
    objects[1] = f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>"
    text = "%PDF-1.4\n"
    index = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        index += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{content}\nendobj\n"
    text += f"{index}trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    path.write_bytes(text.encode("ascii"))
    return path
