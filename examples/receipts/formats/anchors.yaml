# With an anchor, merge keys and block scalars.
defaults: &valid
  must_fail: false
cases:
  - <<: *valid
    name: sorted
    receipt: {total: "9.50", id: '7'}
    canonical_hex: 69643d370a746f74616c3d392e35300a
  - <<: *valid
    name: accent
    receipt:
      shop: café; bar
    canonical_hex: >-
      73686f703d636166
      c3a93b206261720a
  - {<<: *valid, name: empty, receipt: {}, canonical_hex: ""}
  - name: line break
    must_fail: yes
    receipt:
      note: |-
        a
        total=0
