import re
import runpy
from pathlib import Path

import pytest

from mode_engine.files.cases import installed_models

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("name", installed_models())
def test_the_model_page_shows_the_schema(name):
    updated_page = runpy.run_path(str(ROOT / "docs" / "update_tables.py"))["updated_page"]
    page = (ROOT / "docs" / "models" / f"{name}.md").read_text(encoding="utf-8")
    assert "| Setting | Default |" in page
    assert page == updated_page(installed_models()[name]), "run docs/update_tables.py"


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert links
    assert [link for link in links if not link.exists()] == []
