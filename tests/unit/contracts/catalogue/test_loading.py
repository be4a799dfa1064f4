import subprocess
import sys

FROM_FOUR_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from rinf_contracts.catalogue import load_catalogue

with ThreadPoolExecutor(4) as threads:
    catalogues = [threads.submit(load_catalogue) for _ in range(4)]
print(len({id(each.result()) for each in catalogues}))
"""


def test_threads_that_ask_first_at_the_same_moment_get_one_catalogue():
    assert subprocess.check_output([sys.executable, "-c", FROM_FOUR_THREADS], text=True) == "1\n"
