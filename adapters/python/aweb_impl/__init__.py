"""aWeb message signing and the ClawDID log, written from the spec and docs/protocols/aweb.md.

It shares nothing with the Rust reference, so that agreement between the two is evidence for the
vectors. It knows nothing of the adapter protocol: `aweb_second.py` maps the ops onto it.
"""
