"""Writing a document to a folder, in every format."""

from contextlib import closing
from pathlib import Path

from rich.console import Console

from whalebench.files.formulas import guarded_csv
from whalebench.reporting.document import Dataset, Document, Gallery
from whalebench.reporting.figures.render import render_all
from whalebench.reporting.folder import claimed, write
from whalebench.reporting.formats import latex, markdown, page, spreadsheet, terminal
from whalebench.reporting.table import Table

PAGE = "index.html"


def publish(document: Document, folder: Path, console: Console | None = None) -> None:
    files = _tables(document)
    figures = [figure for gallery in document.every(Gallery) for figure in gallery.figures]
    images = [f"figures/{figure.name}.{kind}" for figure in figures for kind in ("png", "pdf")]
    sizes = {}
    with claimed(folder, [*files, *images, PAGE]):
        for name, content in files.items():
            write(folder / name, content)
        with (
            terminal.progress(console, "Drawing figures", len(figures)) as advance,
            closing(render_all(figures)) as pictures,
        ):
            for picture in pictures:
                write(folder / "figures" / f"{picture.name}.png", picture.png)
                write(folder / "figures" / f"{picture.name}.pdf", picture.pdf)
                sizes[picture.name] = picture.size
                advance()
        write(folder / PAGE, page.render(document, sizes))
    if console:
        terminal.show(document, console)
        terminal.say(console, f"Report: {folder / PAGE}", "bold")


def _tables(document: Document) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {
        "tables.md": markdown.render(document),
        "tables.tex": latex.render(document),
        "tables.xlsx": spreadsheet.render_workbook(document),
    }
    for dataset in document.every(Dataset):
        files[f"{dataset.name}.csv"] = guarded_csv(dataset.rows)
    for table in document.every(Table):
        files[f"tables/{table.name}.tex"] = latex.render_table(table)
        files[f"tables/{table.name}.csv"] = spreadsheet.render_csv(table)
    return files
