"""Has LibreOffice save again the sheets that tests/unit/services/validation/sheets/test_libreoffice.py reads.

Run it as `python -m scripts.resave_sheets`, with `soffice` on the path (Debian: libreoffice-calc-nogui).
"""

import io
import shutil
import subprocess
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from tests.harness.builders.awkward_ids import LINE, awkward_network, template_of, with_new_speeds
from tests.harness.in_memory.updates import Network

SAVED = Path(__file__).parents[1] / "tests/unit/services/validation/sheets/saved"
_LANGUAGE_CODES = {"en-US": 1033, "de-DE": 1031, "cs-CZ": 1029}
_LOCALE_SETTING = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
</oor:items>"""


def resave(source: Path, format: str, locale: str, folder: Path) -> Path:
    """Open a file as a user of this locale would, with numbers and dates detected, and save it under `folder`."""
    settings = folder / locale / "user/registrymodifications.xcu"
    if not settings.exists():
        settings.parent.mkdir(parents=True)
        settings.write_text(_LOCALE_SETTING.format(locale))
    separator = ord("," if locale == "en-US" else ";")
    target = f"csv:Text - txt - csv (StarCalc):{separator},34,76" if format == "csv" else format
    command = ["soffice", f"-env:UserInstallation={(folder / locale).as_uri()}", "--headless"]
    if source.suffix == ".csv":
        command.append(f"--infilter=CSV:44,34,76,1,,{_LANGUAGE_CODES[locale]},false,true")
    command += ["--convert-to", target, "--outdir", str(folder / "out"), str(source)]
    subprocess.run(command, check=True, capture_output=True)
    return folder / "out" / f"{source.stem}.{format}"


def _serial_dates(*, from_1904: bool) -> bytes:
    """Return a change from 1 March 2041, a plain number, until the 31st, a date cell."""
    file = io.BytesIO()
    serial = (date(2041, 3, 1) - (date(1904, 1, 1) if from_1904 else date(1899, 12, 30))).days
    with xlsxwriter.Workbook(file, {"date_1904": from_1904, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(
            0, 0, ["line", "start", "end", "track", "parameter", "value", "effective from", "until"]
        )
        sheet.write_row(1, 0, [LINE, "XT00001", "XT00002", 2, "IPP_MaxSpeed", 60, serial, date(2041, 3, 31)])
    return file.getvalue()


def main() -> None:
    network = Network(awkward_network())
    edited = with_new_speeds(template_of(network, "csv"))
    inputs = {
        "untouched.xlsx": (template_of(network, "xlsx"), ["de-DE.xlsx", "cs-CZ.csv"]),
        "edited.csv": (edited, ["en-US.xlsx", "en-US.csv", "de-DE.csv", "de-DE.xls", "cs-CZ.ods"]),
        "serial-1900.xlsx": (_serial_dates(from_1904=False), ["de-DE.csv"]),
        "serial-1904.xlsx": (_serial_dates(from_1904=True), ["en-US.xlsx", "en-US.xls", "en-US.ods"]),
    }
    with TemporaryDirectory() as folder:
        for name, (content, outputs) in inputs.items():
            source = Path(folder) / name
            source.write_bytes(content)
            for output in outputs:
                locale, format = output.split(".")
                shutil.move(resave(source, format, locale, Path(folder)), SAVED / f"{source.stem}.{output}")


if __name__ == "__main__":
    main()
