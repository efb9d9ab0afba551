(* A comment with { and ; in it *)
Print["x -> 1/(x (x + 1)), a \
string"];
matrix = {{1/(x (x + \[Epsilon]) \[Epsilon]), 0},
          {Subscript[s, 12]/(x^2 - 1), 1234\
5678 s[1,2]/(x y + y^2)/x}};
table = <|"one" -> {f[1] -> Log[x]/(x^2 + x), f[2] :> Sqrt[2] I/(x - x^3)}, y -> -1|>;
g[z_] := 1/(z (z + 1))
