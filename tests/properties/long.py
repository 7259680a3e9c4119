"""The properties on many instances: `python -m tests.properties.long --instances 20000`.

Each instance is new and meets one property. One that fails is shrunk and kept as an instance file.
Once the fault is mended, move that file to `failures/`, where the tests repeat it.
"""

import argparse
import json
import sys
import time
import traceback
from collections import Counter
from contextlib import suppress
from pathlib import Path

from tests.properties.properties import NAMED, generated, holds
from tests.properties.shrinking import shrunk


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=1000, help="the first instance's number")
    parser.add_argument("--only", default="", help="a part of a property's or a question's name")
    parser.add_argument("--keep", type=Path, default=Path("failures"), help="where failures go")
    args = parser.parse_args()
    names = [name for name in NAMED if args.only in name]
    ran, proven, failed, cpu_s = Counter(), Counter(), Counter(), Counter()
    with suppress(KeyboardInterrupt):
        for seed in range(args.first, args.first + args.instances):
            # A property that is four times as quick gets twice as many instances.
            name = min(names, key=lambda name: ran[name] * min(cpu_s[name], 2 * ran[name]))
            began_s = time.process_time()
            mapping = generated(name, seed)
            try:
                proven[name] += holds(name, seed, mapping)
            except Exception as error:
                failed[name] += 1
                print(f"failed: {_kept(name, seed, mapping, type(error), args.keep)}", flush=True)
            ran[name] += 1
            cpu_s[name] += time.process_time() - began_s
    for name in sorted(ran):
        counts = f"{ran[name]:6} run {proven[name]:6} proven {failed[name]:4} failed"
        print(f"{name:60} {counts} {cpu_s[name]:7.1f} s")
    print(
        f"{ran.total()} instances, {proven.total()} with a proof to test, {failed.total()} failed"
    )
    return bool(failed)


def _kept(name, seed, mapping, kind, folder):
    traces = [traceback.format_exc()]

    def fails(smaller):
        try:
            holds(name, seed, smaller)
        except Exception as error:
            traces.extend([traceback.format_exc()] * (type(error) is kind))
            return type(error) is kind
        return False

    text = json.dumps(shrunk(mapping, fails), ensure_ascii=False)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{name}.{seed}.json"
    path.write_text(text + "\n", encoding="utf-8")
    path.with_suffix(".log").write_text(traces[-1], encoding="utf-8")
    return path


if __name__ == "__main__":
    sys.exit(main())
