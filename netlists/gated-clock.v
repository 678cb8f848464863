// A clock gated by an AND, twice. The enable from a rising-edge flip-flop changes while the clock is high and cuts
// its pulse short. The enable from a falling-edge flip-flop changes while the clock is low, and is safe.
module gated_clock (clk, request, runt_clk, clean_clk);
  input clk, request;
  output runt_clk, clean_clk;
  wire clk_tree, early_enable, late_enable;

  BUF  u_tree  (.A(clk), .Y(clk_tree));
  DFF  u_rise  (.CK(clk_tree), .D(request), .Q(early_enable));
  DFFN u_fall  (.CKN(clk_tree), .D(request), .Q(late_enable));
  AND2 u_runt  (.A(clk_tree), .B(early_enable), .Y(runt_clk));
  AND2 u_clean (.A(clk_tree), .B(late_enable), .Y(clean_clk));
endmodule
