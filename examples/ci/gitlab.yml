# .gitlab-ci.yml. Set CANONCHECK_REPO and CANONCHECK_REV to the repository that you get canoncheck
# from, and a commit.
default:
  image: rust:1
  before_script:
    - cargo install --locked --git "$CANONCHECK_REPO" --rev "$CANONCHECK_REV" canoncheck

conformance-shard:
  parallel: 2
  # The next job is the gate. It fails if a shard failed, or left no report.
  allow_failure: true
  script:
    - canoncheck run --all-adapters --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --json "shards/$CI_NODE_INDEX.json"
  artifacts:
    when: always
    paths: [shards]

conformance:
  needs: [conformance-shard]
  script:
    - canoncheck report shards/*.json --junit junit.xml --html conformance.html
  artifacts:
    when: always
    paths: [conformance.html]
    reports:
      junit: junit.xml
