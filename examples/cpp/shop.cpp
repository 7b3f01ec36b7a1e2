// A shop's own simulator, in which unsold stock keeps and an nvcore policy places the orders.
//
//   shop --seed 7 < demand.txt              starts a new policy
//   shop --state policy.json < demand.txt   continues a saved one, and saves it again
//
// It reads one demand a day, and prints one order a day. The state is what to_json() returns,
// here or in Python.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <nvcore/nvcore.hpp>
#include <sstream>
#include <string>

namespace {

void trade(nvcore::Policy& policy) {
  double on_hand = 0, cost = 0;
  for (double demand; std::cin >> demand;) {
    const double order = policy.order(on_hand);
    const double stock = on_hand + order;
    const double sales = std::min(demand, stock);
    // The policy is shown no more of the lost sales than its feedback allows.
    policy.observe(sales, demand - sales);
    cost += policy.costs().of(stock, demand);
    on_hand = stock - sales;
    std::cout << nvcore::show(order) << '\n';
  }
  if (!std::cin.eof()) throw std::runtime_error("each demand must be a number");
  std::cerr << policy.name() << " cost " << cost << '\n';
}

std::unique_ptr<nvcore::Policy> load(const std::string& path) {
  std::ostringstream text;
  if (!(text << std::ifstream(path).rdbuf())) throw std::runtime_error("cannot read " + path);
  return nvcore::from_json(text.str());
}

// By way of another file, so that a failure leaves the old state whole.
void save(const nvcore::Policy& policy, const std::string& path) {
  const std::string draft = path + ".new";
  if (!(std::ofstream(draft) << policy.to_json() << std::flush)) {
    throw std::runtime_error("cannot write " + draft);
  }
  std::filesystem::rename(draft, path);
}

}  // namespace

int main(int count, char** arguments) try {
  const std::string option = count == 3 ? arguments[1] : "";
  if (option == "--seed") {
    nvcore::ExpWeights policy(
        nvcore::Costs(1, 2),
        {.levels = {0, 5, 10, 15, 20, 25, 30}, .horizon = 1000, .seed = std::stoull(arguments[2])});
    trade(policy);
  } else if (option == "--state") {
    const auto policy = load(arguments[2]);
    trade(*policy);
    save(*policy, arguments[2]);
  } else {
    throw std::runtime_error("usage: shop (--seed N | --state FILE) < demands");
  }
} catch (const std::exception& error) {
  std::cerr << "shop: " << error.what() << '\n';
  return 2;
}
