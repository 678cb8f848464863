// Two multiplexers on one select, each with a slow branch. No value of the select takes both slow branches, so with
// the select held, static timing's worst path is false.
module false_path (data, select, result);
  input data, select;
  output result;
  wire other, slow1, taken1, passed1, middle, slow2, taken2, passed2;

  INV  u_other (.A(select), .Y(other));
  BUF  u_slow1 (.A(data), .Y(slow1));
  AND2 u_take1 (.A(slow1), .B(select), .Y(taken1));
  AND2 u_pass1 (.A(data), .B(other), .Y(passed1));
  OR2  u_mux1  (.A(taken1), .B(passed1), .Y(middle));
  BUF  u_slow2 (.A(middle), .Y(slow2));
  AND2 u_take2 (.A(slow2), .B(other), .Y(taken2));
  AND2 u_pass2 (.A(middle), .B(select), .Y(passed2));
  OR2  u_mux2  (.A(taken2), .B(passed2), .Y(result));
endmodule
