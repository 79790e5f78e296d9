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
    description: Whether to build canoncheck from this action's revision. It needs Rust.
    default: "true"

outputs:
  exit-code:
    description: The exit code of canoncheck
    value: ${{ steps.gate.outputs.exit-code }}

runs:
  using: composite
  steps:
    - if: inputs.install == 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action" install
    - id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        CANONCHECK_ARGS: ${{ inputs.args }}
        CANONCHECK_REPORTS: ${{ inputs.reports }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action" gate
