"""validate.py SCHEMA [DEFINITION]: checks each line of stdin, and prints `ok` or `bad` for it."""

import json
import sys

from jsonschema import Draft202012Validator

with open(sys.argv[1], encoding="utf-8") as file:
    schema = json.load(file)
Draft202012Validator.check_schema(schema)
if len(sys.argv) > 2:
    schema = {"$ref": f"#/$defs/{sys.argv[2]}", "$defs": schema["$defs"]}
validator = Draft202012Validator(schema)
for line in sys.stdin.buffer:
    error = next(validator.iter_errors(json.loads(line)), None)
    print("ok" if error is None else f"bad: {error.json_path}: {error.message[:200]!a}")
