name: canoncheck
description: Gate a release on conformance vectors, with the report as the step summary
branding:
  icon: check-circle
  color: green

inputs:
  args:
    description: What follows `canoncheck`, as a shell would read it. It is a `run` or a `report`.
    default: run --all-adapters
  reports:
    description: The folder for junit.xml, report.json, report.md, report.html and badge.svg
    default: canoncheck-reports
  working-directory:
    description: Where canoncheck runs
    default: .
  install:
    description: Whether to install this action's revision of canoncheck. That is a release's binary if there is one, or else a cached build, which needs Rust.
    default: "true"
  release:
    description: A URL or a folder with a release's archive and SHA256SUMS, to use in place of this repository's release
    default: ""

outputs:
  exit-code:
    description: The exit code of canoncheck
    value: ${{ steps.gate.outputs.exit-code }}

runs:
  using: composite
  steps:
    - id: fetch
      if: inputs.install == 'true'
      shell: bash
      env:
        CANONCHECK_RELEASE: ${{ inputs.release }}
        CANONCHECK_REPOSITORY: ${{ github.action_repository }}
        CANONCHECK_REF: ${{ github.action_ref }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action" fetch
    - id: cache
      if: steps.fetch.outputs.build
      uses: actions/cache/restore@v6
      with:
        path: ${{ runner.temp }}/canoncheck
        key: ${{ steps.fetch.outputs.build }}
    - if: steps.fetch.outputs.build
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action" install
    # Saved now, since a cache is not saved at the end of a job whose gate fails.
    - if: steps.fetch.outputs.build && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v6
      with:
        path: ${{ runner.temp }}/canoncheck
        key: ${{ steps.fetch.outputs.build }}
    - id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        CANONCHECK_ARGS: ${{ inputs.args }}
        CANONCHECK_REPORTS: ${{ inputs.reports }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action" gate
