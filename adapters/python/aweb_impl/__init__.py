"""aWeb message signing and the ClawDID log, written from the ops in docs/protocols/aweb.md.

It shares no code with the Rust reference. Their agreement shows that the page matches the Rust,
not that the spec was read rightly. It knows nothing of the adapter protocol: `aweb_second.py` maps
the ops onto it.
"""
