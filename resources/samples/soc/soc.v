// A small system on a chip for an iCE40 HX8K: a 16-bit processor with its memory, a serial port, a timer, a
// multiplier and a tone generator on the system clock, and a VGA picture on the pixel clock.
//
//   0000-03FF  memory           8000  LEDs and buttons    8020-8023  timer
//   4000-43FF  picture memory   8010  serial port         8030-8033  multiplier
//                               8050  pitch               8040       frames shown
module soc (
    input            clk,
    input            pixel_clk,
    input      [3:0] buttons,
    output reg [7:0] leds,
    input            serial_in,
    output           serial_out,
    output           audio,
    output     [5:0] vga_colour,
    output           vga_hsync,
    output           vga_vsync
);
  reg [4:0] start_count = 0;
  reg       reset = 1;
  always @(posedge clk) begin
    if (!start_count[4]) start_count <= start_count + 1;
    reset <= !start_count[4];
  end

  wire [15:0] address, write_data;
  wire        write, read;
  reg  [15:0] read_data;
  cpu cpu (clk, reset, address, write_data, write, read, read_data);

  wire to_memory = address[15:14] == 0, to_picture = address[15:14] == 1;
  wire [5:0] to_device = address[15] ? 6'b1 << address[6:4] : 0;

  wire [15:0] memory_data, serial_data, timer_data, product_data, frames;
  memory memory (clk, address[9:0], write && to_memory, write_data, memory_data);
  serial serial (clk, reset, write && to_device[1], read && to_device[1], write_data[7:0], serial_data, serial_in, serial_out);
  timer timer (clk, reset, address[1:0], write && to_device[2], write_data, timer_data);
  multiplier multiplier (clk, address[1:0], write && to_device[3], write_data, product_data);
  tone tone (clk, write && to_device[5], write_data, audio);
  video video (clk, address[9:0], write && to_picture, write_data, frames, pixel_clk, vga_colour, vga_hsync, vga_vsync);

  reg [15:0] device_data;
  reg        from_memory;
  reg [3:0]  buttons_early, buttons_steady;
  always @(posedge clk) begin
    {buttons_steady, buttons_early} <= {buttons_early, buttons};
    if (write && to_device[0]) leds <= write_data[7:0];
    from_memory <= to_memory;
    case (address[6:4])
      0: device_data <= {4'b0, buttons_steady, leds};
      1: device_data <= serial_data;
      2: device_data <= timer_data;
      3: device_data <= product_data;
      default: device_data <= frames;
    endcase
  end
  always @* read_data = from_memory ? memory_data : device_data;
endmodule

// Sixteen registers, and instructions of four fields: operation, d, a, b. The last two also form a constant.
module cpu (
    input         clk,
    input         reset,
    output [15:0] address,
    output [15:0] write_data,
    output        write,
    output        read,
    input  [15:0] read_data
);
  localparam FETCH = 0, DECODE = 1, EXECUTE = 2, LOAD = 3;
  localparam SET_LOW = 8, SET_HIGH = 9, READ = 10, WRITE = 11, IF_ZERO = 12, IF_NOT_ZERO = 13, CALL = 14, INCREASE = 15;

  reg  [1:0]  step;
  reg  [15:0] pc, instruction;
  wire [3:0]  operation = instruction[15:12];
  wire [7:0]  constant = instruction[7:0];
  wire [15:0] offset = {{8{constant[7]}}, constant};
  wire [15:0] a, b, computed;
  reg  [15:0] result;

  wire branches = operation == IF_ZERO || operation == IF_NOT_ZERO;
  wire taken = branches && (b == 0) == (operation == IF_ZERO);
  wire keeps = step == LOAD || step == EXECUTE && !branches && operation != READ && operation != WRITE;

  // Operations from 8 on read register d in place of b.
  registers registers (clk, step == DECODE, read_data[7:4], read_data[15] ? read_data[11:8] : read_data[3:0], a, b,
                       keeps, instruction[11:8], result);
  alu alu (operation[2:0], a, b, computed);

  always @*
    case (operation)
      SET_LOW:  result = offset;
      SET_HIGH: result = {constant, b[7:0]};
      READ:     result = read_data;
      CALL:     result = pc;
      INCREASE: result = b + offset;
      default:  result = computed;
    endcase

  assign address = step == FETCH ? pc : a + instruction[3:0];
  assign write_data = b;
  assign write = step == EXECUTE && operation == WRITE;
  assign read = step == EXECUTE && operation == READ;

  always @(posedge clk)
    if (reset) {step, pc} <= 0;
    else
      case (step)
        FETCH:  {step, pc} <= {DECODE[1:0], pc + 16'd1};
        DECODE: {step, instruction} <= {EXECUTE[1:0], read_data};
        EXECUTE: begin
          step <= read ? LOAD : FETCH;
          if (taken) pc <= pc + offset;
          else if (operation == CALL) pc <= a;
        end
        LOAD: step <= FETCH;
      endcase
endmodule

module registers (
    input             clk,
    input             read,
    input      [3:0]  first, second,
    output reg [15:0] a, b,
    input             write,
    input      [3:0]  target,
    input      [15:0] value
);
  (* no_rw_check *) reg [15:0] file[0:15];
  always @(posedge clk) begin
    if (write) file[target] <= value;
    if (read) {a, b} <= {file[first], file[second]};
  end
endmodule

module alu (
    input      [2:0]  operation,
    input      [15:0] a, b,
    output reg [15:0] result
);
  always @*
    case (operation)
      0: result = a + b;
      1: result = a - b;
      2: result = a & b;
      3: result = a | b;
      4: result = a ^ b;
      5: result = a << b[3:0];
      6: result = a >> b[3:0];
      7: result = $signed(a) < $signed(b);
    endcase
endmodule

module memory (
    input             clk,
    input      [9:0]  address,
    input             write,
    input      [15:0] write_data,
    output reg [15:0] read_data
);
  (* no_rw_check *) reg [15:0] words[0:1023];
  // The program fills the picture with squares of a counter, and counts its rounds on the LEDs.
  initial begin
    words[0]  = 16'h8100;  // r1 = 8000, the LEDs
    words[1]  = 16'h9180;
    words[2]  = 16'h8230;  // r2 = 8030, the multiplier
    words[3]  = 16'h9280;
    words[4]  = 16'h8300;  // round: r3 = 4000, the picture
    words[5]  = 16'h9340;
    words[6]  = 16'h8400;  // r4 = 1024 words to go
    words[7]  = 16'h9404;
    words[8]  = 16'h0645;  // word: r6 = r4 + r5
    words[9]  = 16'hb620;  // multiply r6 by r6
    words[10] = 16'hb621;
    words[11] = 16'ha720;  // wait while it is busy
    words[12] = 16'hd7fe;
    words[13] = 16'ha722;  // store the low half of the product
    words[14] = 16'hb730;
    words[15] = 16'hf301;
    words[16] = 16'hf4ff;
    words[17] = 16'hd4f6;  // next word
    words[18] = 16'hf501;  // r5 counts the rounds
    words[19] = 16'hb510;
    words[20] = 16'hc4ef;  // next round
  end
  always @(posedge clk) begin
    if (write) words[address] <= write_data;
    read_data <= words[address];
  end
endmodule

// 8 data bits, no parity, at 115,200 baud from a 48 MHz clock.
module serial (
    input         clk,
    input         reset,
    input         write,
    input         read,
    input  [7:0]  write_data,
    output [15:0] status,
    input         line_in,
    output        line_out
);
  localparam BIT_TIME = 417;
  reg [9:0] sending, send_time, receive_time;
  reg [8:0] receiving;
  reg [7:0] received;
  reg [1:0] line;
  reg       listening, full;

  assign line_out = sending[0] || sending == 0;
  assign status = {sending[9:1] != 0, full, 6'b0, received};

  always @(posedge clk) begin
    send_time <= write || send_time == BIT_TIME - 1 ? 0 : send_time + 1;
    if (reset) sending <= 0;
    else if (write) sending <= {1'b1, write_data, 1'b0};
    else if (send_time == BIT_TIME - 1) sending <= sending >> 1;

    line <= {line[0], line_in};
    receive_time <= !listening ? BIT_TIME / 2 : receive_time == 0 ? BIT_TIME - 1 : receive_time - 1;
    if (read) full <= 0;
    if (reset) {listening, full} <= 0;
    else if (!listening) {listening, receiving} <= {!line[1], 9'h1ff};
    else if (receive_time == 0) begin
      receiving <= {line[1], receiving[8:1]};
      if (!receiving[0]) {listening, full, received} <= {2'b01, receiving[8:1]};
    end
  end
endmodule

// Counts clock cycles, and tells when the count has passed a deadline.
module timer (
    input         clk,
    input         reset,
    input  [1:0]  address,
    input         write,
    input  [15:0] write_data,
    output [15:0] read_data
);
  reg [31:0] count, deadline;
  reg        late;
  assign read_data = address[1] ? late : address[0] ? count[31:16] : count[15:0];
  always @(posedge clk) begin
    count <= reset ? 0 : count + 1;
    late <= count > deadline;
    if (write && address == 2) deadline[15:0] <= write_data;
    if (write && address == 3) deadline[31:16] <= write_data;
  end
endmodule

// Writing the second factor starts sixteen steps of shift and add.
module multiplier (
    input         clk,
    input  [1:0]  address,
    input         write,
    input  [15:0] write_data,
    output [15:0] read_data
);
  reg  [15:0] factor;
  reg  [31:0] product;
  reg  [4:0]  steps_left = 0;
  wire [16:0] sum = product[31:16] + (product[0] ? factor : 16'd0);
  assign read_data = !address[1] ? steps_left : address[0] ? product[31:16] : product[15:0];
  always @(posedge clk) begin
    if (write && address == 0) factor <= write_data;
    if (write && address == 1) {steps_left, product} <= {5'd16, 16'd0, write_data};
    else if (steps_left != 0) {steps_left, product} <= {steps_left - 5'd1, sum, product[15:1]};
  end
endmodule

// A sine wave from a pipelined CORDIC, as a density of pulses.
module tone (
    input        clk,
    input        write,
    input [15:0] write_data,
    output       pulses
);
  localparam STAGES = 7;
  // atan(2 ** -stage), where a full turn is 1024.
  localparam [8*STAGES-1:0] ANGLES = {8'd3, 8'd5, 8'd10, 8'd20, 8'd40, 8'd76, 8'd128};
  reg  [15:0] pitch;
  reg  [27:0] phase;
  reg  [12:0] level;
  wire [11:0] x[0:STAGES], y[0:STAGES];
  wire [8:0]  angle[0:STAGES];

  // The left half of the circle is the right half, turned over.
  assign x[0] = phase[27] != phase[26] ? -12'd1200 : 12'd1200;
  assign y[0] = 0;
  assign angle[0] = phase[26:18];
  genvar i;
  for (i = 0; i < STAGES; i = i + 1) begin : stage
    rotation #(i, ANGLES[8*i+:8]) turn (clk, x[i], y[i], angle[i], x[i+1], y[i+1], angle[i+1]);
  end

  assign pulses = level[12];
  always @(posedge clk) begin
    if (write) pitch <= write_data;
    phase <= phase + pitch;
    level <= level[11:0] + (y[STAGES] ^ 12'h800);
  end
endmodule

module rotation #(
    parameter SHIFT = 0,
    parameter [8:0] STEP = 0
) (
    input                    clk,
    input  signed     [11:0] x_in, y_in,
    input             [8:0]  angle_in,
    output reg signed [11:0] x, y,
    output reg        [8:0]  angle
);
  wire               back = angle_in[8];
  wire signed [11:0] x_part = x_in >>> SHIFT, y_part = y_in >>> SHIFT;
  always @(posedge clk) begin
    x <= x_in + (y_part ^ {12{!back}}) + !back;
    y <= y_in + (x_part ^ {12{back}}) + back;
    angle <= angle_in + (back ? STEP : -STEP);
  end
endmodule

// 640 by 480 pixels in squares of 16. A word holds the colours of two squares. The picture drifts sideways.
module video (
    input             clk,
    input      [9:0]  address,
    input             write,
    input      [15:0] write_data,
    output reg [15:0] frames,
    input             pixel_clk,
    output reg [5:0]  colour,
    output reg        hsync,
    output reg        vsync
);
  (* no_rw_check *) reg [15:0] picture[0:1023];
  reg  [9:0]  x = 0, y = 0, drift = 0;
  reg  [15:0] pair;
  reg         visible, right_half;
  wire [9:0]  column = x + drift;

  always @(posedge pixel_clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
    if (x == 799 && y == 524) drift <= drift + 1;
    pair <= picture[{y[8:4], column[9:5]}];
    {visible, right_half} <= {x < 640 && y < 480, column[4]};
    colour <= !visible ? 0 : right_half ? pair[13:8] : pair[5:0];
    hsync <= !(x >= 657 && x < 753);
    vsync <= !(y >= 490 && y < 492);
  end

  reg [2:0] vsync_seen;
  always @(posedge clk) begin
    if (write) picture[address] <= write_data;
    vsync_seen <= {vsync_seen[1:0], vsync};
    if (vsync_seen[2] && !vsync_seen[1]) frames <= frames + 1;
  end
endmodule
