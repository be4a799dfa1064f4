"""`make reference`."""

import json

from scripts.reference.client_types import CLIENT_TYPES, client_types
from scripts.reference.pages import FOLDER, PAGES

FOLDER.mkdir(exist_ok=True)
for name, render in PAGES.items():
    (FOLDER / name).write_text(render(), encoding="utf-8")
    print(f"Wrote docs/reference/{name}")
CLIENT_TYPES.write_text(client_types(json.loads((FOLDER / "openapi.json").read_bytes())), encoding="utf-8")
print("Wrote cli/rinf_cli/client/types.py")
