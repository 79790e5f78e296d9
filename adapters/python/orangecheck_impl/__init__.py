"""Both OrangeCheck profiles, written from the family's page and docs/protocols/orangecheck.md.

It shares no code with the Rust reference, so their agreement shows that the docs match the Rust,
not that the specs were read rightly. `orangecheck_second.py` maps the ops onto it.
"""
