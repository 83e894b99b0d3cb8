# The plant of most drills: the sample ladder, three slaves on one port, and SCADA on the other.
version: 1
vary:
  port: [1, 2]
  scada: $(3 - port)
  list: N$(10 + port) # the command list
  words: $(25 * port - 19) # where the master port's words start in N10
  scadaWords: $(25 * scada - 19)
  baud: [9600, 19200]
  level: { min: 3, max: 16 } # the slaves' addresses
  meter: { min: 20, max: 36 }
  drive: { min: 40, max: 59 }
  register: { min: 100, max: 880 } # the level, on the wire
  ramp: { min: 5, max: 20 }
  unit: { min: 60, max: 99 } # the module's address, for SCADA

rack:
  data:
    N10:$words: [1, 0, 0, 7000, 800, 0, $baud, 0, 8, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5, 0, 200, 500, 1, 0]
    N10:$scadaWords: [1, 2, 0, 7000, 800, 0, 19200, 0, 8, 1, 0, 0, 0, 0, $unit, 0, 0, 0, 0, 0, 0, -1, 500, 1, 0]
    N11:0,L50: 0
    $list:0: [1, 0, 0, 4, 0, $level, 3, $register]
    $list:10: [1, 10, 0, 4, 0, $meter, 3, 0]
    $list:20: [1, 20, 0, 2, 0, $drive, 3, 200]
    $list:30: [1, 480, 0, 8, 0, $drive, 2, 0]
    $list:40: [1, 240, 0, 3, 0, $drive, 16, 100]
    N16:2: $ramp
  modules:
    - port$scada: { interface: rs232 }
      port$port:
        interface: rs485
        slaves:
          - id: $level
            name: Level transmitter
            protocol: rtu
            baud: $baud
            parity: none
            dataBits: 8
            ranges: { holding: [$register-$(register + 109)] }
            holding:
              $register: { sine: { min: 250, max: 900, period: 90s } }
              $(register + 1): { noise: { min: 212, max: 215, every: 5s } }
              $(register + 2): [0, 1000]
          - id: $meter
            name: Flow meter
            protocol: rtu
            baud: $baud
            parity: none
            dataBits: 8
            ranges: { holding: [0-9] }
            holding:
              0: { float: { sine: { min: 10, max: 14, period: 20s } }, order: ABCD }
              2: { float: { counter: { start: 5000, step: 0.25 } }, order: ABCD }
          - id: $drive
            name: Pump drive
            protocol: rtu
            baud: $baud
            parity: none
            dataBits: 8
            ranges: { holding: [100-102, 200-329], discrete: [0-15] }
            holding:
              200: { noise: { min: 556, max: 564 } }
              201: { counter: { every: 1s } }
            discrete:
              0: [1, 0, 1]

polls:
  - { port: $scada, slave: $unit, function: 3, address: 0, count: 4 }
  - { port: $scada, slave: $unit, function: 6, address: 10, values: [850] }

drawing: |
  MVI71-MCM in rack 0, group 0, module 0, on block transfer.
  N10 is its configuration, and $list its command list: 10 words a command.
  N15 is the read area and N16 the write area.
  Port $port: RTU master, $baud baud 8N1, no handshake lines.
    0 Level transmitter, slave $level: level and temperature to N15:0
    1 Flow meter, slave $meter: two floats to N15:10, copied to F8:0
    2 Pump drive, slave $drive: bus volts and run time to N15:20
    3 Pump drive: status bits to N15:30
    4 Pump drive: run, speed and ramp time from N16:0
  Port $scada: slave $unit for SCADA, 19200 baud 8N1. Writes pass through to N13.

hmi:
  Level: TANK_LEVEL
  Temperature: TANK_TEMP
  Flow: FLOW_RATE
  Bus volts: N15:20
  Drive ready: N15:30/0
  Pump run: PUMP_RUN
  Ramp time: N16:2
  Total: FLOW_TOTAL

devices:
  - port: $port
    slave: $level
    nameplate: |
      Holding $(40001 + register): level, 0.1 %
      Holding $(40002 + register): temperature, 0.1 C
    display:
      Level: port$port.slave$level.holding:$register
      Temperature: port$port.slave$level.holding:$(register + 1)
  - port: $port
    slave: $meter
    nameplate: |
      Holding 40001: flow, float, high word first
      Holding 40003: total, float, high word first
  - port: $port
    slave: $drive
    nameplate: |
      Holding 40101 to 40103: run, speed, ramp time
      Holding 40201 to 40330: bus volts, run time, fault log
      Discrete 10001: ready, tripped, remote
    display:
      Run: port$port.slave$drive.holding:100
      Ramp time: port$port.slave$drive.holding:102
      Ready: port$port.slave$drive.discrete:0

checks:
  - name: The HMI shows the tank's level and temperature
    steps:
      - follow: port$port.slave$level.holding:$register
        to: TANK_LEVEL
      - follow: port$port.slave$level.holding:$(register + 1)
        to: TANK_TEMP
  - name: The HMI shows the flow and its total
    steps:
      - follow: port$port.slave$meter.holding:0
        float: ABCD
        to: FLOW_RATE
      - follow: port$port.slave$meter.holding:2
        float: ABCD
        to: FLOW_TOTAL
  - name: The HMI shows the state of the drive
    steps:
      - follow: port$port.slave$drive.holding:200
        to: N15:20
      - follow: port$port.slave$drive.holding:201
        to: N15:21
      - follow: port$port.slave$drive.discrete:0
        to: N15:30/0
      # Another command that overwrites the bit shows only now and then.
      - set: { port$port.slave$drive.discrete:0: 1 }
      - expect: { N15:30/0: 1 }
        within: 2s
        for: 8s
  - name: The pump starts and stops with the level
    steps:
      - set: { port$port.slave$level.holding:$register: 900 }
      - expect: { port$port.slave$drive.holding:100: [1, 1800] }
        within: 2s
      - set: { port$port.slave$level.holding:$register: 100 }
      - expect: { port$port.slave$drive.holding:100: [0, 0] }
        within: 2s
      - follow: N16:2
        to: port$port.slave$drive.holding:102
  - name: SCADA can read and write
    steps:
      # The outside master copies the port's serial settings, so this holds them to the drawing.
      - expect: { db:$(4985 + 30 * scada): [0, 19200, 0, 8] }
      - follow: N16:10
        to: { port: $scada, slave: $unit, function: 3, address: 250 }
      - follow: { port: $scada, slave: $unit, function: 6, address: 10 }
        to: N13:10
  - name: The module runs with no errors
    steps:
      - expect:
          led.OK: green
          led.APP: "off"
          module.failures: 0
          db:$(7604 + 7 * port): steady # Command List Errors
          db:$(7608 + 7 * port): steady # Errors Received
        for: 5s
