id f(2,1) = + f(1,1)*(num(d-3)*den((d-4)*s));
