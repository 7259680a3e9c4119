"""The properties on many instances: `python -m tests.properties.long --instances 20000`.

Each instance is new and meets one property. One that fails is kept as an instance file.
"""

import argparse
import json
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

from tests.properties.properties import PAIRS, case


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=1000, help="the first instance's number")
    parser.add_argument("--only", default="", help="a part of a property's or a question's name")
    parser.add_argument("--keep", type=Path, default=Path("failures"), help="where failures go")
    args = parser.parse_args()
    named = {f"{check.__name__}.{question}": (check, question) for check, question in PAIRS}
    names = [name for name in named if args.only in name]
    ran, proven, failed, cpu_s = Counter(), Counter(), Counter(), Counter()
    for seed in range(args.first, args.first + args.instances):
        name, began_s = names[seed % len(names)], time.process_time()
        mapping, run = case(*named[name], seed)
        try:
            proven[name] += run()
        except Exception:
            failed[name] += 1
            args.keep.mkdir(parents=True, exist_ok=True)
            path = args.keep / f"{name}.{seed}.yaml"
            why = "".join(f"# {line}\n" for line in traceback.format_exc().splitlines())
            path.write_text(why + json.dumps(mapping) + "\n", encoding="utf-8")
            print(f"failed: {path}", flush=True)
        ran[name] += 1
        cpu_s[name] += time.process_time() - began_s
    for name in ran:
        counts = f"{ran[name]:6} run {proven[name]:6} proven {failed[name]:4} failed"
        print(f"{name:60} {counts} {cpu_s[name]:7.1f} s")
    print(
        f"{ran.total()} instances, {proven.total()} with a proof to test, {failed.total()} failed"
    )
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
