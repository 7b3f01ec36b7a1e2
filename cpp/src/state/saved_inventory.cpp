// The saved state of an Inventory.
#include "nvcore/inventory.hpp"
#include "nvcore/saved_state.hpp"

namespace nvcore {

Json Inventory::save() const {
  const Options now = options();
  Json::Array days;
  for (const bool day : now.order_days) days.emplace_back(day);
  const Json saved = Json::object({{"lead_time", now.lead_time},
                                   {"shelf_life", now.shelf_life},
                                   {"issue", now.issue == Issue::oldest ? "oldest" : "newest"},
                                   {"backlog", now.backlog},
                                   {"order_days", days},
                                   {"min_order", now.min_order},
                                   {"on_hand", now.on_hand},
                                   {"on_order", now.on_order},
                                   {"expiring", now.expiring}});
  return from_leftovers_ ? saved.with("from_leftovers", true) : saved;
}

Inventory Inventory::read(const Field& saved) {
  Options options{.lead_time = saved["lead_time"].whole(0, kMaxPeriods),
                  .issue = static_cast<Issue>(saved["issue"].choice({"oldest", "newest"})),
                  .backlog = saved["backlog"].flag(),
                  .min_order = saved["min_order"].number(),
                  .on_hand = saved["on_hand"].number(),
                  .on_order = saved["on_order"].numbers(),
                  .expiring = saved["expiring"].numbers()};
  if (const Field life = saved["shelf_life"]; !life.is_null()) {
    options.shelf_life = life.whole(1, kMaxPeriods);
  }
  for (const Field& day : saved["order_days"].items()) options.order_days.push_back(day.flag());
  Inventory inventory(std::move(options));
  inventory.from_leftovers_ = saved.has("from_leftovers") && saved["from_leftovers"].flag();
  return inventory;
}

std::string Inventory::to_json() const { return seal({{"inventory", save()}}); }

Inventory Inventory::from_json(std::string_view text) {
  Inventory inventory;
  unseal(text, [&](const Field& saved) { inventory = read(saved["inventory"]); });
  return inventory;
}

}  // namespace nvcore
