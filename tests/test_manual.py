"""The manual keeps up with the product."""

import re
from pathlib import Path

import pytest

import counterpoise
from counterpoise.files.design_text import from_toml
from counterpoise.model import schema
from counterpoise.model.design import Design, Input, Joint
from counterpoise.model.elements import ELEMENT_TYPES
from counterpoise.model.plans import Hand, Optimization

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", text(page), re.DOTALL)[1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_every_page_is_in_the_index():
    assert [page.name for page in PAGES[1:] if f"({page.name})" not in text("docs/index.md")] == ["index.md"]


@pytest.mark.parametrize("record", [Design, Joint, Input, Optimization, Hand, *ELEMENT_TYPES.values()])
def test_the_format_page_names_every_key(record):
    page = text("docs/format.md")
    assert [name for name in schema.fields_of(record) if not re.search(rf"`{name}[`.]", page)] == []


def test_the_format_pages_example_balances():
    summary = counterpoise.optimize(from_toml(block("docs/format.md", "toml"))).summary["pivot"]
    assert summary.peak < 0.25 * summary.unbalanced_peak


def test_the_readmes_script_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(block("README.md", "python").replace("projects/", f"{ROOT.as_posix()}/projects/"), {})
    assert counterpoise.load("arm.h5").balancers


def test_every_public_name_is_there_and_documented():
    for name in counterpoise.__all__:
        assert callable(getattr(counterpoise, name)) and name in text("docs/command-line.md")
