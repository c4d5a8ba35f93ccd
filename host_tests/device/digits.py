"""Prints every exact figure of each case in a file, so that runtimes can be compared."""

import json
import sys

from tankpanel.calc import methods
from tankpanel.firmware import records, verification


def line_for(text):
    method, inputs = json.loads(text)
    result = methods.find(method).run(inputs, verification.inline_table)
    exact = [
        n for n in sorted(result) if isinstance(result[n], int) and not records.is_float_figure(n)
    ]
    return result["check"] + " " + " ".join(str(result[name]) for name in exact)


def main(path):
    with open(path) as file:
        for text in file:
            print(line_for(text))


if __name__ == "__main__":
    main(sys.argv[1])
