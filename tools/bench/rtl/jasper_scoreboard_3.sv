// Our scoreboard under the name and the ports that bedrock-rtl's monitors use.
module jasper_scoreboard_3 #(
    parameter int CHUNK_WIDTH = 1,
    parameter int IN_CHUNKS = 1,
    parameter int OUT_CHUNKS = 1,
    parameter int SINGLE_CLOCK = 1,
    parameter int MAX_PENDING = 16
) (
    input logic clk,
    input logic rstN,
    input logic incoming_vld,
    input logic [CHUNK_WIDTH-1:0] incoming_data,
    input logic outgoing_vld,
    input logic [CHUNK_WIDTH-1:0] outgoing_data
);
  if (IN_CHUNKS != 1 || OUT_CHUNKS != 1 || SINGLE_CLOCK != 1) $error("one word in each cycle, and one clock");

  parasynth_scoreboard #(
      .WIDTH(CHUNK_WIDTH),
      .MAX_PENDING(MAX_PENDING)
  ) scoreboard (
      .clk,
      .rst(!rstN),
      .push(incoming_vld),
      .push_data(incoming_data),
      .pop(outgoing_vld),
      .pop_data(outgoing_data)
  );
endmodule
