#include "maps/handles/matching.hpp"

#include <algorithm>
#include <array>

#include "maps/handles/fuchsian.hpp"

namespace conformesh {
namespace {

using HandlePair = std::array<Motion, 2>;

/// Replacements for (a, b) that keep the commutator: Dehn twists, quarter turns and half turns.
std::vector<HandlePair> handle_moves(Motion a, Motion b) {
  constexpr int kA = 0;
  constexpr int kInverseA = 1;
  constexpr int kB = 2;
  constexpr int kInverseB = 3;
  const std::array<LoopWord, 2> words[] = {
      {{{kA, kB}, {kB}}},
      {{{kA, kInverseB}, {kB}}},
      {{{kA}, {kB, kA}}},
      {{{kA}, {kB, kInverseA}}},
      {{{kA, kB, kInverseA}, {kInverseA}}},
      {{{kInverseB}, {kB, kA, kInverseB}}},
      {{{kA, kB, kInverseA, kInverseB, kInverseA}, {kA, kInverseB, kInverseA}}},
      {{{kB, kInverseA, kInverseB}, {kB, kA, kInverseB, kInverseA, kInverseB}}}};
  std::vector<HandlePair> moves;
  for (const auto& [first, second] : words) {
    moves.push_back({evaluate(first, {a, b}), evaluate(second, {a, b})});
  }
  return moves;
}

/// The logarithms of the lengths of the generators and of their products in pairs.
std::vector<double> length_profile(const std::vector<Motion>& generators) {
  std::vector<double> logs;
  for (std::size_t i = 0; i < generators.size(); ++i) {
    logs.push_back(std::log(geodesic_length(generators[i])));
    for (std::size_t j = 0; j < i; ++j) {
      for (const Motion other : {generators[j], inverse(generators[j])}) {
        logs.push_back(std::log(geodesic_length(kHyperbolic.compose(generators[i], other))));
      }
    }
  }
  return logs;
}

double mismatch_of(const std::vector<Motion>& generators, const std::vector<double>& wanted) {
  const std::vector<double> profile = length_profile(generators);
  double sum = 0;
  for (std::size_t k = 0; k < profile.size(); ++k) sum += square(profile[k] - wanted[k]);
  return sum;
}

/// Any smaller gain is a symmetry of the surface, which is no reason to change the generators.
constexpr double kLeastMatchGain = 1e-3;

/// Makes the best move, if any is worth making.
bool improve_match(std::vector<Motion>& generators, const std::vector<double>& wanted) {
  const std::vector<Motion> start = generators;
  double best = mismatch_of(start, wanted) - kLeastMatchGain;
  bool improved = false;
  for (std::size_t k = 0; k < start.size(); k += 2) {
    for (const HandlePair& move : handle_moves(start[k], start[k + 1])) {
      std::vector<Motion> trial = start;
      trial[k] = move[0];
      trial[k + 1] = move[1];
      const double mismatch = mismatch_of(trial, wanted);
      if (!(mismatch < best)) continue;
      best = mismatch;
      generators = std::move(trial);
      improved = true;
    }
  }
  return improved;
}

}  // namespace

std::vector<Motion> matched_generators(std::vector<Motion> target, const std::vector<Motion>& own) {
  const std::vector<double> wanted = length_profile(own);
  std::vector<Motion> best = target;
  for (std::size_t turn = 0; turn < target.size(); turn += 2) {
    std::vector<Motion> trial = target;
    for (bool improving = true; improving;) improving = improve_match(trial, wanted);
    if (mismatch_of(trial, wanted) < mismatch_of(best, wanted) - kLeastMatchGain) best = trial;
    std::rotate(target.begin(), target.begin() + 2, target.end());
  }
  return best;
}

}  // namespace conformesh
