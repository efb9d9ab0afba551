* multiapart definitions 1, form
.sort
Symbols q1,q2,q3,q4,q5,q6,q7;
#procedure qdefinitions
id q1 = den(a - x);
id q2 = den(b - x);
id q3 = den(c - x);
id q4 = den(d - x);
id q5 = den(x - y);
id q6 = den(y);
id q7 = den(x + y);
#endprocedure
* end of multiapart definitions
.sort
Symbols a,b,c,d,x,y;
CFunctions den,f,g;
id f(1) = q1^3*q2*q3*q4
      + g(1)*(-1/2*q5*q6 + 3/2*q6*q7);
