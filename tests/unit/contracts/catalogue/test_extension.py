import os
import subprocess
import sys

import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.extension import ExtraCodesError, extended

NEW = '[[energy-supply-systems]]\ncode = "DC100"\nlabel = "DC 9 kV – zkušební"\n'


@pytest.fixture
def file(tmp_path):
    return tmp_path / "codes.toml"


def lists_with(file):
    return {codes.name: codes for codes in extended(load_catalogue().code_lists.values(), file)}


def python(file, *arguments):
    environment = {**os.environ, "RINF_EXTRA_CODES": str(file)}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_code_is_added_beside_the_built_in_ones(file, encoding):
    file.write_text(NEW, encoding, newline="\r\n")
    codes = lists_with(file)["energy-supply-systems"]
    assert [codes.get(code).label for code in ("DC100", "DC30")] == ["DC 9 kV – zkušební", "DC 3kV"]


def test_a_code_that_a_release_has_since_brought_is_no_fault(file):
    file.write_text('[[op-types]]\ncode = "10"\nlabel = "Station"')
    assert lists_with(file) == load_catalogue().code_lists


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read"),
        (NEW.encode("cp1250"), "not UTF-8"),
        (b"code,label", "not TOML"),
        (b'[[op-type]]\ncode = "1"\nlabel = "a"', "Did you mean 'op-types'"),
        (b'[[op-types]]\ncode = 160\nlabel = "a"', "Expected `str`"),
        (b'[[op-types]]\ncode = "160"', "label"),
        (b'[[op-types]]\ncode = ""\nlabel = "a"', "blank"),
        (b'[[op-types]]\ncode = "10"\nlabel = "harbour"', "already means 'station'"),
    ],
)
def test_a_faulty_file_is_told_its_fault(file, content, cause):
    if content:
        file.write_bytes(content)
    with pytest.raises(ExtraCodesError, match=cause):
        lists_with(file)


def test_a_process_reads_the_file_that_the_variable_names(file):
    file.write_text(NEW, "utf-8")
    script = (
        "from rinf_contracts.catalogue import load_catalogue; catalogue = load_catalogue();"
        "print(catalogue.read(catalogue['1.1.1.2.2.1.2'], 'DC100').code)"
    )
    assert python(file, "-c", script).stdout == "DC100\n"


def test_a_service_with_a_faulty_file_stops_with_one_line(file):
    result = python(file, "-m", "rinf_cli", "serve", "query")
    (line,) = result.stderr.splitlines()
    assert result.returncode == 2
    assert line.startswith(f"Error: RINF_EXTRA_CODES names {file}. It cannot be read")
