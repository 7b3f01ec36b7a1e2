#include "nvcore/policies/solved_policy.hpp"

#include <charconv>

namespace nvcore {
namespace {

// One text, since a JSON array of millions of numbers would take gigabytes to read.
std::string write_packs(const std::vector<std::uint16_t>& packs) {
  std::string text;
  for (const std::uint16_t count : packs) text.append(std::to_string(count)).push_back(' ');
  text.pop_back();
  return text;
}

std::vector<std::uint16_t> read_packs(const Field& saved) {
  const std::string& text = saved.text();
  std::vector<std::uint16_t> packs;
  for (const char *at = text.data(), *end = at + text.size();; ++at) {
    const auto [stop, error] = std::from_chars(at, end, packs.emplace_back());
    if (error != std::errc() || (stop != end && *stop != ' ')) {
      throw std::invalid_argument(saved.name() + " must be whole numbers with spaces between them");
    }
    if ((at = stop) == end) return packs;
  }
}

}  // namespace

SolvedPolicy::SolvedPolicy(const Costs& costs, Options options)
    : PolicyBase(costs, options.feedback, Units::real), options_(std::move(options)) {
  if (!options_.table) throw std::invalid_argument("a SolvedPolicy comes from solve()");
  const auto count = static_cast<double>(options_.table->packs.size());
  if (count != space().states()) refuse("the number of packs", show(space().states()), count);
}

SolvedPolicy::Options SolvedPolicy::read_options(const Field& config) {
  const Field table = config["table"];
  const exact::Bounds bounds{
      table["most_packs"].whole(0, std::numeric_limits<std::uint16_t>::max()),
      table["most_position"].whole(), table["most_backlog"].whole()};
  exact::StateSpace space(Inventory::read(table["inventory"]), table["lot"].whole(1, kMaxLot),
                          bounds);
  return {std::make_shared<const Table>(Table{std::move(space), read_packs(table["packs"])}),
          config["feedback"].feedback()};
}

Json SolvedPolicy::config() const {
  const exact::Bounds& bounds = space().bounds();
  const Json table = Json::object({{"inventory", space().inventory().save()},
                                   {"lot", space().lot()},
                                   {"most_packs", bounds.packs},
                                   {"most_position", bounds.position},
                                   {"most_backlog", bounds.backlog},
                                   {"packs", write_packs(options_.table->packs)}});
  return Json::object({{"table", table}, {"feedback", feedback()}});
}

// Where the inventory stands in the pattern of order days, unless its terms are others.
std::optional<std::size_t> SolvedPolicy::day_of(const Inventory& inventory) const {
  const Inventory& solved = space().inventory();
  if (inventory.lead_time() != solved.lead_time() ||
      inventory.shelf_life() != solved.shelf_life() ||
      (inventory.issue() != solved.issue() && solved.shelf_life() > 1) ||
      inventory.has_backlog() != solved.has_backlog() ||
      inventory.min_order() != solved.min_order() || inventory.order_cycle() != space().days()) {
    return std::nullopt;
  }
  for (std::size_t day = 0; day < space().days(); ++day) {
    std::size_t same = 0;
    while (same < space().days() && inventory.can_order(same) == solved.can_order(day + same))
      ++same;
    if (same == space().days()) return day;
  }
  return std::nullopt;
}

void SolvedPolicy::check_inventory(const Inventory& inventory) const {
  if (tops_up(inventory) || day_of(inventory)) return;
  throw std::invalid_argument(
      "this policy was solved for other terms: pass an inventory with the lead_time, shelf_life, "
      "issue, backlog, order_days and min_order that solve was given");
}

// An opening stock can lie outside the table. What it has beyond the nearest state is then taken
// off that state's order.
double SolvedPolicy::look_up(std::size_t day, const Inventory& inventory) const {
  if (!inventory.can_order()) return 0;
  auto [state, surplus] = space().nearest(day, inventory);
  for (std::size_t before = 0; before < day; ++before) {
    state += static_cast<std::size_t>(space().counts(before).states);
  }
  const auto lot = static_cast<double>(space().lot());
  const double packs = options_.table->packs[state] - std::trunc(surplus / lot);
  return packs >= static_cast<double>(space().least_packs()) ? packs * lot : 0;
}

double SolvedPolicy::choose() {
  if (has_level()) return look_up(0, space().inventory());
  throw std::invalid_argument(
      "this policy has no single level: pass order() the Inventory, not the units on hand");
}

}  // namespace nvcore
