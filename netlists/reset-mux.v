// An active-low reset, chosen between two sources by `test_mode`. Both sources are high, so it should stay high.
// `rst_n` dips when the mode changes. `rst_filtered_n` hides the dip behind a slow buffer, so it is safe by timing
// only. `rst_covered_n` adds the term that covers the hazard, so it is safe under any delays.
module reset_mux (por_n, test_rst_n, test_mode, rst_n, rst_filtered_n, rst_covered_n);
  input por_n, test_rst_n, test_mode;
  output rst_n, rst_filtered_n, rst_covered_n;
  wire mission_mode, from_por, from_test, both_high;

  INV  u_mode   (.A(test_mode), .Y(mission_mode));
  AND2 u_por    (.A(por_n), .B(mission_mode), .Y(from_por));
  AND2 u_test   (.A(test_rst_n), .B(test_mode), .Y(from_test));
  OR2  u_select (.A(from_por), .B(from_test), .Y(rst_n));

  BUF  u_filter (.A(rst_n), .Y(rst_filtered_n));

  AND2 u_both   (.A(por_n), .B(test_rst_n), .Y(both_high));
  OR2  u_cover  (.A(rst_n), .B(both_high), .Y(rst_covered_n));
endmodule
