// The mux, with the signals of each input stream in a scope of their own, where cocotbext-axi looks for them.
module split_ports #(parameter N = 4, parameter DATA_WIDTH = 8) (
    input  wire                  clk,
    input  wire                  rst,
    input  wire                  m_axis_tready,
    output wire                  m_axis_tvalid,
    output wire                  m_axis_tlast,
    output wire [DATA_WIDTH-1:0] m_axis_tdata
);
    wire [N-1:0] s_axis_tvalid, s_axis_tready, s_axis_tlast;
    wire [N*DATA_WIDTH-1:0] s_axis_tdata;

    for (genvar i = 0; i < N; i++) begin : stream
        reg tvalid = 0, tlast = 0;
        reg [DATA_WIDTH-1:0] tdata = 0;
        wire tready = s_axis_tready[i];
        assign {s_axis_tvalid[i], s_axis_tlast[i], s_axis_tdata[i*DATA_WIDTH +: DATA_WIDTH]} = {tvalid, tlast, tdata};
    end

    axis_mux #(.N(N), .DATA_WIDTH(DATA_WIDTH)) mux (.*);
endmodule
