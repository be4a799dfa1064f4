"""The child process that runs queries one at a time. Oxigraph cannot be interrupted, but a process can be killed."""

import json
import signal
import sys
from functools import lru_cache

from pyoxigraph import Store

from rinf_sparql.messages import QueryRejectedError, QueryRequest
from rinf_sparql.queries.confinement import confine
from rinf_sparql.queries.evaluator import evaluate

_GRACE_SECONDS = 2.0


@lru_cache(maxsize=1)
def _open_store(path: str) -> Store:
    return Store.read_only(path)


def main(seconds: float, memory_bytes: int, result_bytes: int) -> None:
    confine(memory_bytes=memory_bytes, result_bytes=result_bytes)
    for line in sys.stdin.buffer:
        store, output, request = json.loads(line)
        # Ends this process even if the service has been killed.
        signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS)
        reply: dict[str, object]
        try:
            reply = {"answer": evaluate(_open_store(store), QueryRequest(*request), output)}
        except QueryRejectedError as refusal:
            reply = {"refused": refusal.args}
        except MemoryError:
            signal.raise_signal(signal.SIGABRT)  # The way that Oxigraph ends when it runs out of memory.
        except (OSError, RuntimeError) as error:
            reply = {"fault": str(error)[:1000]}
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
