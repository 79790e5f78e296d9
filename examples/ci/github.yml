# .github/workflows/conformance.yml. Put the repository that you get canoncheck from, and a
# commit, in place of OWNER/canoncheck@COMMIT.
name: conformance
on: [push, pull_request]

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      # Build your SDK here.
      - uses: OWNER/canoncheck@COMMIT
        with:
          args: run --all-adapters
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: conformance
          path: canoncheck-reports
