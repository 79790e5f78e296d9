"""Both OrangeCheck profiles, written from the family's page and docs/protocols/orangecheck.md.

It shares nothing with the Rust reference or the SDK, so that agreement with them is evidence for
the vectors. It knows nothing of the adapter protocol: `orangecheck_second.py` maps the ops onto it.
"""
