#include "reduction/packed_solver.hpp"

template std::unique_ptr<multiapart::Solver> multiapart::make_solver<3>(const Ideal&);
