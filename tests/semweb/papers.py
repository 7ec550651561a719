"""Reading a Word file back, as a test of any paper needs to."""

import io

import docx


class WordFile:
    """`tables` are by the title in their caption, each a list of rows of text."""

    def __init__(self, content):
        self.document = docx.Document(io.BytesIO(content))
        self.headings, self.tables, lines, caption = [], {}, [], ""
        for part in self.document.iter_inner_content():
            if isinstance(part, docx.table.Table):
                rows = [[spaced(cell.text) for cell in row.cells] for row in part.rows]
                self.tables[caption or self.headings[-1] if self.headings or caption else ""] = rows
                lines += [" | ".join(row) for row in rows]
                caption = ""
                continue
            lines.append(spaced(part.text))
            if part.style.name.startswith("Heading"):
                self.headings.append(part.text)
                caption = ""
            elif part.style.name == "Caption":
                numbered = part.text.startswith(("Table ", "Figure "))
                caption = part.text.partition(". ")[2] if numbered else part.text
        self.text = "\n".join(lines)
        self.pictures = len(self.document.inline_shapes)


def spaced(text):
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{WORD JOINER}", "").replace("\n", " ")
