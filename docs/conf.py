"""Sphinx's settings. `sphinx-build -W docs site` builds the manual, and needs no network."""

import re

from pygments.lexers import TextLexer
from sphinx.application import Sphinx

from radioclim import __version__
from radioclim_models.catalogue import MODELS

project = html_title = "radioclim"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]

myst_heading_anchors = 4
default_role = "literal"  # So that `name` in a docstring is code, as it is in Markdown.
highlight_language = "none"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_show_copyright = html_copy_source = False


def navigation(index: str) -> str:
    """The side bar, from the index's headings and tables, so that the index is plain Markdown."""
    trees = []
    for section in index.split("\n## ")[1:]:
        if pages := re.findall(r"(?m)^\| \[(.+?)\]\(([\w-]+)\.md\)", section):
            entries = "\n".join(f"{label} <{page}>" for label, page in pages)
            caption = section.partition("\n")[0]
            trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n")
    return "".join(trees)


def model_docstrings() -> str:
    subjects = dict.fromkeys(name.partition(".")[0] for name in MODELS)
    return "".join(
        f"\n### {subject}\n\n```{{eval-rst}}\n.. automodule:: radioclim.models.{subject}\n"
        "   :members:\n```\n"
        for subject in subjects
    )


def complete(app: Sphinx, page: str, source: list[str]) -> None:
    # A file of the repository that is no page of the manual is offered as a download.
    source[0] = source[0].replace("](../", "](path:../")
    if page == "index":
        source[0] += navigation(source[0])
    if page == "api":
        source[0] += model_docstrings()


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", complete)
