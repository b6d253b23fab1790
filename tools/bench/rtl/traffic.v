// Prints the grants of the arbiter `DUT under seeded requests, from a crowd of them down to none.
module traffic;
    reg           clk = 0, rst = 1;
    reg  [`N-1:0] req = 0;
    wire [`N-1:0] grant;
    integer cycle, client, seed = 1;

    `DUT dut (clk, rst, req, grant);
    always #2 clk = !clk;

    initial begin
        @(negedge clk) rst = 0;
        for (cycle = 0; cycle < 512; cycle = cycle + 1) begin
            for (client = 0; client < `N; client = client + 1)
                if ($random(seed) & 1) req[client] = {$random(seed)} % (2 << cycle / 16 % 8) == 0;
            #1 $display("%h", grant);
            @(negedge clk);
        end
        $finish;
    end
endmodule
