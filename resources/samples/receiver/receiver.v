// A receiver of six channels, each on a clock of its own, for the UltraScale sample.
//
// receiver.json.gz is made with:
//   yosys -p 'read_verilog receiver.v; synth_xilinx -family xcu -top receiver; autoname;
//             hierarchy -purge_lib; setattr -unset src; write_json receiver.json'

// A transposed FIR filter. Its DSPs add along their cascade, and so stand in one column.
module fir #(parameter TAPS = 4) (input clk, input [11:0] sample, input [TAPS*8-1:0] weights, output [15:0] filtered);
  wire [47:0] cascade [0:TAPS];
  wire [47:0] sum [0:TAPS-1];
  assign cascade[0] = 0;
  assign filtered = sum[TAPS-1][21:6];
  genvar t;
  for (t = 0; t < TAPS; t = t + 1) begin : tap
    DSP48E2 #(.AREG(1), .BREG(1), .MREG(1), .PREG(1)) mac (
      .CLK(clk), .A({{18{sample[11]}}, sample}), .B({10'b0, weights[8*t +: 8]}),
      .OPMODE(t == 0 ? 9'h005 : 9'h015), .ALUMODE(4'b0), .INMODE(5'b0),
      .CEA2(1'b1), .CEB2(1'b1), .CEM(1'b1), .CEP(1'b1), .CECTRL(1'b1), .CEALUMODE(1'b1), .CEINMODE(1'b1),
      .PCIN(cascade[t]), .PCOUT(cascade[t + 1]), .P(sum[t]));
  end
endmodule

// Sums the magnitude of the last 32 samples, with the old ones in shift registers.
module detector (input clk, input [15:0] filtered, input [15:0] threshold, output reg burst, output reg [15:0] peak);
  reg [14:0] magnitude;
  reg [19:0] energy = 0;
  wire [14:0] oldest;
  genvar b;
  for (b = 0; b < 15; b = b + 1) begin : delay
    reg [31:0] line;
    always @(posedge clk) line <= {line[30:0], magnitude[b]};
    assign oldest[b] = line[31];
  end
  always @(posedge clk) begin
    magnitude <= filtered[14:0] ^ {15{filtered[15]}};
    energy <= energy + magnitude - oldest;
    burst <= energy[19:4] > threshold;
    if (!burst) peak <= 0;
    else if (energy[19:4] > peak) peak <= energy[19:4];
  end
endmodule

// Keeps the samples of a burst in block RAM, with their checksum.
module capture (input clk, input burst, input [15:0] filtered, input bus_clk, input [10:0] address,
                output reg [15:0] word, output reg [31:0] crc);
  reg [15:0] memory [0:2047];
  reg [10:0] next = 0;
  reg [31:0] stepped;
  integer i;
  always @* begin
    stepped = crc;
    for (i = 0; i < 16; i = i + 1) stepped = (stepped << 1) ^ ({32{stepped[31] ^ filtered[i]}} & 32'h04c11db7);
  end
  always @(posedge clk) if (burst) begin
    memory[next] <= filtered;
    next <= next + 1;
    crc <= stepped;
  end
  always @(posedge bus_clk) word <= memory[address];
endmodule

// A log of the peaks and their times, in distributed RAM.
module events (input clk, input burst, input [15:0] peak, input [4:0] address, output [27:0] entry);
  reg [27:0] log [0:31];
  reg [4:0] next = 0;
  reg [23:0] now = 0;
  reg was;
  always @(posedge clk) begin
    now <= now + 1;
    was <= burst;
    if (was && !burst) begin
      log[next] <= {now[23:12], peak};
      next <= next + 1;
    end
  end
  assign entry = log[address];
endmodule

module channel (input clk, input [2:0] adc, input bus_clk, input write, input [12:0] address, input [15:0] data,
                output reg [15:0] answer);
  reg [11:0] sample;
  reg [31:0] weights;
  reg [15:0] threshold;
  wire [15:0] filtered, peak, word;
  wire [31:0] crc;
  wire [27:0] entry;
  wire burst;
  always @(posedge clk) sample <= {sample[8:0], adc};
  fir fir (clk, sample, weights, filtered);
  detector detector (clk, filtered, threshold, burst, peak);
  capture capture (clk, burst, filtered, bus_clk, address[10:0], word, crc);
  events events (clk, burst, peak, address[5:1], entry);
  always @(posedge bus_clk) begin
    if (write && address[1:0] == 0) weights[15:0] <= data;
    if (write && address[1:0] == 1) weights[31:16] <= data;
    if (write && address[1:0] == 2) threshold <= data;
    answer <= !address[12] ? word : address[11] ? (address[0] ? crc[31:16] : crc[15:0]) : address[0] ? entry[27:16] : entry[15:0];
  end
endmodule

module receiver (input [5:0] adc_clk, input [17:0] adc, input bus_clk, input bus_write, input [15:0] bus_address,
                 input [15:0] bus_data, output reg [15:0] bus_answer);
  reg write;
  reg [15:0] address, data;
  wire [95:0] answers;
  genvar c;
  for (c = 0; c < 6; c = c + 1) begin : lane
    channel channel (adc_clk[c], adc[3*c +: 3], bus_clk, write && address[15:13] == c, address[12:0], data, answers[16*c +: 16]);
  end
  always @(posedge bus_clk) begin
    {write, address, data} <= {bus_write, bus_address, bus_data};
    bus_answer <= answers[16*address[15:13] +: 16];
  end
endmodule
