// Prints, for many lone requests on an idle bus, the clock edges until the arbiter `DUT grants each.
module latency;
    parameter N = 4;
    reg          clk = 0, rst = 1;
    reg  [N-1:0] req = 0;
    wire [N-1:0] grant;
    integer trial, client, waited, seed = 1;

    `DUT #(.N(N)) dut (.clk(clk), .rst(rst), .req(req), .grant(grant));
    always #1 clk = !clk;

    initial begin
        @(negedge clk) rst = 0;
        for (trial = 0; trial < 256; trial = trial + 1) begin
            repeat (4 + {$random(seed)} % N) @(negedge clk);
            client = trial % N;
            req[client] = 1;
            @(negedge clk);
            for (waited = 1; !grant[client]; waited = waited + 1) @(negedge clk);
            $display("%0d", waited);
            req[client] = 0;
        end
        $finish;
    end
endmodule
