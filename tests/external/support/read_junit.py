"""read_junit.py FILE: prints what junitparser makes of each case."""

import sys

from junitparser import JUnitXml

for suite in JUnitXml.fromfile(sys.argv[1]):
    for case in suite:
        result = [type(result).__name__ for result in case.result] or ["Passed"]
        print(case.classname, case.name, *result)
