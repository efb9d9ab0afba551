#-
* Local nothing = 1/0;
Symbols x,y,ep;
CFunctions den,rat,prf,f;
CTable t(1:2);
Fill t(1) = den(x)^2*den(x + 1);
Fill t(2) = x^-1*prf(1,x - y);
Local F = + f(1)*rat( - 2*x,3*y + 3
      *x)*den(x)^2*i_
* a comment between terms
      + 123456789012345678901234567890\
      1234567890*ep^(-1)*den(
      ep - 1);
id f(1) = den(y^2 - 1);
Print;
.end
