// Eight clients take turns to light their LED, for about a third of a second each at 12 MHz.
module top (
    input  wire       clk,
    output wire [7:0] led
);
    reg [3:0] boot = 0;
    wire rst = ~&boot;
    always @(posedge clk) if (rst) boot <= boot + 1;

    // A client lowers its request when its time is up, and asks again once the grant has gone.
    reg [21:0] timer;
    reg [7:0]  req;
    always @(posedge clk) begin
        timer <= rst || led == 0 ? 0 : timer + 1;
        req <= rst ? 0 : ~led | (&timer ? 0 : req);
    end

    handshake_arbiter #(.N(8)) arbiter (.clk(clk), .rst(rst), .req(req), .grant(led));
endmodule
