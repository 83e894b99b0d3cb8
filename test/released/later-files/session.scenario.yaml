# Saved from the live screen. Run it with: mvi71 test --strict FILE
# Each check is made at the moment when it was marked. Add "within: 1s" below one to allow it to come later.
version: 1
name: session
rack: start.yaml
steps:
  - wait: 15.17466s # until 15.17466s
  - edits:
      - { file: 2, rung: end, insert: "GRT N15:0 800 OTE O:001/0" }
  - wait: 87.965446s # until 103.140106s
  - set: { port1.slave5.holding:700: 750 }
  - wait: 8.264029s # until 111.404135s
  - expect: { N15:0: 750 }
  - expect: { O:001/0: 0 }
