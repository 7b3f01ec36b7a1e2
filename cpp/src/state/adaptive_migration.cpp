// Earlier states of Adaptive. What they lack starts at the value that changes no forecast.
#include "state/migration.hpp"

namespace nvcore {
namespace {

Json season_from_version_1(const Field& season) {
  const std::vector<Field> patterns = season["patterns"].items();
  const std::size_t length = patterns.empty() ? 0 : patterns[0]["level"].items().size();
  return Json::object({{"last_errors", std::vector<double>(length)},
                       {"patterns", season["patterns"].json()},
                       {"reference", season["reference"].json()},
                       {"updates", season["lessons"].json()},
                       {"weights", season["weights"].json()}});
}

// Version 1's "jitter" only bounded later spreads, which the censored fit now finds.
Json tracker_from_version_1(const Field& saved) {
  Json::Object tracker{{"season", season_from_version_1(saved["season"])},
                       {"search_step", saved["stride"].json()},
                       {"guess", 0},
                       {"flat_demand", Json()},  // to be computed
                       {"lift", 0},
                       {"low_sales", 0},
                       {"sell_outs", 0},
                       {"fit", Json()},
                       {"zeros", Json::object({{"chance", 1},
                                               {"chance_of_each", 1},
                                               {"length", 0},
                                               {"zeros", 0},
                                               {"sales", 0},
                                               {"level_before", 0}})}};
  for (const char* key : {"smoothers", "errors", "typical_sale", "dispersion", "age",
                          "streak_chance", "last_amount", "tiny_sales"}) {
    tracker[key] = saved[key].json();
  }
  return tracker;
}

Json forecast_from_version_1(const Field& state) {
  const Field table = state["table"];
  table.require(table.is_null() || table.has("origin"), "a table");
  return Json::object(
      {{"grain", state["grain"].json()},
       {"tracker", tracker_from_version_1(state["tracker"])},
       {"table", table.is_null() ? Json() : table.json().with("uncounted", Json::Array())},
       {"wait_for_table", state["wait_for_table"].json()},
       {"multipliers", Json::Array()},
       {"idle", 0},
       {"widens", false}});
}

Json newsvendor_from_version_1(const Field& probes) {
  const Json renamed = Json::object({{"unseen", probes["unseen"].json()},
                                     {"unseen_at", probes["unseen_at"].json()},
                                     {"losses", probes["debt"].json()}});
  return Json::object({{"probes", renamed}, {"decides", true}});
}

}  // namespace

Json adaptive_from_version_1(const Field& state) {
  return Json::object({{"forecast", forecast_from_version_1(state)},
                       {"newsvendor", newsvendor_from_version_1(state["probes"])}});
}

}  // namespace nvcore
