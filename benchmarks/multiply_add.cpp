// The floor under a term operation: the kernel's multiply-and-add on an array in the cache, with no table around it.
#include <chrono>
#include <cstdio>
#include <vector>

#include "common/field.hpp"

int main() {
  using namespace multiapart;
  const Field field({2147483647, 2147483629, 2147483587, 2147483579});
  std::vector<Wide> sums(512);
  std::vector<Residue> values;
  for (u64 i = 0; i < sums.size(); i++) values.push_back(field.from_word(mix(i)));
  constexpr size_t rounds = 200'000;
  auto start = std::chrono::steady_clock::now();
  for (size_t round = 0; round < rounds; round++)
    for (size_t i = 0; i < sums.size(); i++) field.add_product(sums[i], widen(values[round % 512]), widen(values[i]));
  std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
  Residue total;
  for (const Wide& sum : sums) total = field.add(total, field.reduce(sum));
  std::printf("%f %u\n", time.count() / double(rounds * sums.size()), total.lane[0]);
}
