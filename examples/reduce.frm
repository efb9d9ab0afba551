#-
Off statistics;
#include procedures/apartreduce.h
Local F = (2*y - x)*den(y)*den(x + y)*den(y - x);
#call apartabbreviate(F)
#call apartreduce(F)
Print;
.end
