// One retailer's step of the warehouse's forward and backward recursions, for each vector target.
//
// A row has an entry per total. Numbers come in two forms. Plain ones are doubles, cut to 0 below
// kLeastPlain. Wide ones are a value in [1, 2) times 2 to a whole exponent that is itself a
// double, so that they never underflow; a wide 0 has the value 0 and the exponent kVoid.
#pragma once

#include <cstddef>

namespace nvcore::passes {

// Rows are computed in whole blocks, and padded on both sides by the largest step with zeros.
inline constexpr std::size_t kBlock = 32;
// A sum over totals is kept in this many parts whatever the vector width, so that every target
// rounds alike.
inline constexpr std::size_t kParts = 8;

// The product of two such numbers is still not subnormal, which would be slow.
inline constexpr double kLeastPlain = 0x1p-500;
// A probability that may be dropped.
inline constexpr double kNegligible = 0x1p-200;
// Exponents stay within this, so that their sums are exact.
inline constexpr double kExponentRange = 0x1p50;
inline constexpr double kVoid = -0x1p60;

struct Row {
  double* value;
  double* exponent;  // for wide numbers only
};

// One retailer's levels and their weights.
struct Levels {
  std::size_t size;
  const std::size_t* step;
  Row weight;
};

// Each computes the totals from `begin`, a multiple of kBlock, up to `end`.
struct Passes {
  // after[s] = sum over levels of weight * before[s - step]
  void (*forward)(const Levels&, Row before, Row after, std::size_t end);
  // rest_before[s] = sum over levels of weight * rest_after[s + step]. It also adds each level's
  // terms, times before[s], to that level's kParts of `mass`.
  void (*backward)(const Levels&, Row before, Row rest_after, Row rest_before, double* mass,
                   std::size_t begin, std::size_t end);
};

// Each is for plain numbers, then for wide ones.
extern const Passes portable[2];
extern const Passes avx2[2];
extern const Passes avx512[2];

// For the vector target in force. The wide backward pass needs rest_after scaled so that the
// masses are probabilities.
const Passes& active(bool wide);

}  // namespace nvcore::passes
