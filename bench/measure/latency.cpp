// Times order() and observe() from C++. Standard input has a saved policy on its first line, then
// the block length, the policy's horizon and the demands. Prints each block's seconds per period.
#include <chrono>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

#include "nvcore/saved_state.hpp"

int main() {
  std::string saved;
  std::size_t block = 0, horizon = 0;
  std::getline(std::cin, saved) >> block >> horizon;
  const std::vector<double> demand(std::istream_iterator<double>(std::cin), {});
  const auto policy = nvcore::from_json(saved);
  std::vector<double> seconds;
  for (std::size_t first = 0; first + block <= demand.size(); first += block) {
    if (first % horizon == 0) policy->reset();
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t t = first; t < first + block; ++t) {
      const double sales = std::min(policy->order(), demand[t]);
      policy->observe(sales, demand[t] - sales);
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    seconds.push_back(taken.count() / static_cast<double>(block));
  }
  for (const double each : seconds) std::cout << each << '\n';
}
