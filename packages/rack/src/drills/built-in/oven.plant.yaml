# An oven on side-connect, with one slave.
version: 1
vary:
  file: [30, 40, 50, 60]
  wrong: [10, 20]
  slave: { min: 2, max: 30 }
  register: { min: 0, max: 400 }
rack:
  program: none
  rungs:
    - MOV N$(file + 5):0 N7:0
    - MOV N7:1 N$(file + 6):0
  files:
    N7: 2
    N$wrong: 300
    N$file: 300
    N$(file + 1): 1000
    N$(file + 2): 1000
    N$(file + 5): 100
    N$(file + 6): 100
  data:
    N7:1: 450
    N$wrong:0: [7250, 6800, 5400, 9100, 120, 45] # a recipe
    N$file:0: [100, 100, 0, 100, 10, -1]
    N$file:6: [1, 0, 0, 0, 0, 0, 9600, 0, 8, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, -1, 500, 1, 0]
    N$(file + 1):0: [1, 0, 0, 1, 0, $slave, 3, $register]
    N$(file + 1):10: [1, 100, 0, 1, 0, $slave, 6, 500]
  modules:
    - sideConnect: $file
      port1:
        interface: rs485
        slaves:
          - id: $slave
            name: Oven controller
            baud: 9600
            parity: none
            holding:
              $register: { sine: { min: 440, max: 460, period: 30s } }
drawing: |
  MVI71-MCM on the side-connect adapter. The ladder has no block transfers.
  N$file is its configuration, and N$(file + 1) the command list of port 1.
  N$(file + 5) is the read area and N$(file + 6) the write area.
  N$wrong holds the oven's recipes: do not change it.
  Port 1: RTU master, 9600 baud 8N1.
    0 Oven controller, slave $slave: temperature to N$(file + 5):0, then N7:0
    1 Oven controller: setpoint from N7:1, by way of N$(file + 6):0
hmi:
  Temperature: N7:0
  Setpoint: N7:1
devices:
  - slave: $slave
    nameplate: |
      Holding $(40001 + register): temperature
      Holding 40501: setpoint
checks:
  - name: The HMI shows the oven's temperature
    steps:
      - follow: port1.slave$slave.holding:$register
        to: N7:0
  - name: The setpoint reaches the oven
    steps:
      - follow: N7:1
        to: port1.slave$slave.holding:500
  - name: The recipes are as they were
    steps:
      - expect: { N$wrong:0: [7250, 6800, 5400, 9100, 120, 45] }
