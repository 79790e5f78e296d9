# .gitlab-ci.yml. Set CANONCHECK_REPO and CANONCHECK_REV to the repository that you get canoncheck
# from, and a commit.
default:
  image: rust:1
  before_script:
    # Away from the checkout, whose rust-toolchain.toml is for your own code.
    - (cd / && cargo install --locked --git "$CANONCHECK_REPO" --rev "$CANONCHECK_REV" canoncheck)

conformance-shard:
  parallel: 2
  script:
    - rm -rf shards
    - canoncheck run --all-adapters --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --json "shards/$CI_NODE_INDEX.json"
  artifacts:
    when: always
    paths: [shards]

# A shard that fails has already failed the pipeline. This job adds the reports, and fails too if a
# shard is missing or is from another pipeline.
conformance:
  needs: [conformance-shard]
  when: always
  script:
    - canoncheck report shards/*.json --junit junit.xml --html conformance.html
  artifacts:
    when: always
    paths: [conformance.html]
    reports:
      junit: junit.xml
