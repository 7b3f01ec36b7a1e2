#include "nvcore/detail/forecast/smoothers.hpp"

#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::adaptive {

template <class Real>
void Smoothers<Real>::restart(double level) {
  levels_.fill(level);
  trend_ = 0;
}

template <class Real>
void Smoothers<Real>::rescale(double ratio) {
  for (double& level : levels_) level *= ratio;
  trend_ *= ratio;
}

template <class Real>
void Smoothers<Real>::pull(double level, double share) {
  for (double& own : levels_) own += share * (level - own);
  trend_ *= 1 - share;
}

template <class Real>
Json Smoothers<Real>::save() const {
  return Json::object(
      {{"levels", save_array(levels_)}, {"trend", trend_}, {"weights", blend_.save()}});
}

template <class Real>
void Smoothers<Real>::restore(const Field& saved) {
  levels_ = restore_array<kCount>(saved["levels"], 0, kLargestSaved);
  trend_ = saved["trend"].number(-kLargestSaved, kLargestSaved);
  blend_.restore(saved["weights"]);
}

template class Smoothers<double>;

}  // namespace nvcore::adaptive
