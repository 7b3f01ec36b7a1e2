#include "nvcore/batch.hpp"
#include "nvcore/vector_target.hpp"
#include "testing.hpp"

using namespace nvcore;
using namespace nvcore::testing;

namespace {

using Policies = std::vector<std::unique_ptr<Policy>>;

bool holds(const Batch& batch, const Policies& policies) {
  for (std::size_t i = 0; i < policies.size(); ++i) {
    if (batch.policy(i)->to_json() != policies[i]->to_json()) return false;
  }
  return batch.size() == policies.size();
}

void check_against_stepping(const Policies& policies) {
  const std::size_t size = policies.size();
  Batch batch(policies);
  Generator generator(0);
  const auto flags = std::make_unique<bool[]>(size);
  std::vector<double> on_hand(size), orders(size), sales(size), lost(size);
  for (std::uint64_t period = 0; period < 24; ++period) {
    const Batch::Mask mask(flags.get(), period % 2 == 0 ? size : 0);
    for (std::size_t i = 0; i < size; ++i) flags[i] = mask.empty() || generator.uniform() < 0.8;
    batch.order(orders, on_hand, mask);
    auto demand = sample_demand(size, period);
    demand[period % size] *= static_cast<double>(period * period);
    for (std::size_t i = 0; i < size; ++i) {
      if (!flags[i]) {
        sales[i] = lost[i] = kNone;
        policies[i]->skip();
        continue;
      }
      CHECK(orders[i] == policies[i]->order(on_hand[i]));
      const double stock = on_hand[i] + orders[i];
      sales[i] = std::min(stock, demand[i]);
      lost[i] = demand[i] - sales[i];
      on_hand[i] = stock - sales[i];
      policies[i]->observe(sales[i], lost[i]);
    }
    batch.observe(sales, lost, {}, mask);
    if (period == 12) batch = Batch(batch);
  }
  CHECK(holds(batch, policies));
}

}  // namespace

TEST(a_mixed_batch_equals_stepping_one_by_one) {
  for (const std::string& target : vector_targets()) {
    trying(target);
    set_vector_target(target);
    check_against_stepping(sample_policies());
  }
}

// Nine items leave the last vector short, and are read in place.
TEST(a_batch_of_one_kind_equals_stepping_one_by_one) {
  for (const auto& kind : sample_policies()) {
    if (kind->feedback() != Feedback::demand()) continue;
    trying(kind->to_json());
    Policies policies;
    for (std::uint64_t item = 0; item < 9; ++item) {
      policies.emplace_back(kind->clone())->reseed(Generator(item));
    }
    check_against_stepping(policies);
  }
}

TEST(a_bad_entry_is_named_and_updates_nothing) {
  const Policies policies = sample_policies();
  Batch batch(policies);
  std::vector<double> good(batch.size(), 3), bad = good, few(2);
  bad[17] = -1;
  CHECK(refusal([&] { batch.order(good, bad); }).starts_with("on_hand[17]"));
  CHECK(refusal([&] { batch.order(few); }).starts_with("the length of orders"));
  CHECK(refusal([&] { batch.observe(bad, good, good); }).starts_with("sales[17]"));
  CHECK(refusal([&] { batch.observe(good, few, good); }).starts_with("the length of lost"));
  CHECK(refusal([&] { batch.observe(good); }).starts_with("stock[0] is unknown"));
  CHECK(holds(batch, policies));
}
