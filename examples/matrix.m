(* A toy system of differential equations in x, with a second variable y and the regulator eps *)
A = {{eps/(x*(1 - x)), 0},
     {(2*y - x)/(y*(x + y)*(y - x)), (1 - 2*eps)*(x + 1)/(x*(x*y + 1))}};
