       + den(x)*den(1 + x)
       - 2*den( - 1 + x^2)*y
