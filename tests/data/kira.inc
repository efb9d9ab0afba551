id box(2,1) =
 + box(1,1)*(num(d-3)*den((d-4)*s*(s+t)))
 + box(1,0)*(num(-2*d+4)*den(2)*den(s^2*t+s*t^2))
;

id box(0,1) =
 + 0
;
