#define MULTIAPART_SEVERAL
#include "reduction/packed_solver.hpp"

template std::unique_ptr<multiapart::several::Solver> multiapart::make_solver<1>(const several::Ideal&);
