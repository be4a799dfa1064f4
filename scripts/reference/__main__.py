"""`make reference`."""

from scripts.reference.pages import FOLDER, PAGES

FOLDER.mkdir(exist_ok=True)
for name, render in PAGES.items():
    (FOLDER / name).write_text(render(), encoding="utf-8")
    print(f"Wrote docs/reference/{name}")
