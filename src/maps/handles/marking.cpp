// Loops at one point change by slides, which keep them simple and disjoint. They are standard when
// their darts come in blocks x, y, x^-1, y^-1. Handle by handle: shorten the free loops, take two
// that cross, and slide every other dart out from between them.
#include "maps/handles/marking.hpp"

#include <algorithm>
#include <array>

namespace conformesh {
namespace {

int reversed(int dart) { return dart ^ 1; }

/// The motion of every dart.
class DartMotions {
 public:
  explicit DartMotions(std::vector<Motion> loops) : loops_(std::move(loops)) {}

  const std::vector<Motion>& loops() const { return loops_; }
  Motion operator[](int dart) const {
    return dart % 2 == 0 ? loops_[dart / 2] : inverse(loops_[dart / 2]);
  }
  void set(int dart, Motion motion) { loops_[dart / 2] = dart % 2 == 0 ? motion : inverse(motion); }
  void apply(LoopSlide slide) {
    set(slide.dart, kHyperbolic.compose((*this)[reversed(slide.over)], (*this)[slide.dart]));
  }

 private:
  std::vector<Motion> loops_;
};

/// Darts counter-clockwise: x, y, x^-1, y^-1, perhaps with others between them.
using Crossing = std::array<int, 4>;

class LoopSystem {
 public:
  /// A loop costs its geodesic's length plus `tether` times its length from the base point.
  LoopSystem(const std::vector<int>& order, const std::vector<Motion>& loops, double tether)
      : motions_(loops), handle_of_(order.size(), -1), tether_(tether) {
    for (auto& neighbours : beside_) neighbours.resize(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) join(order[i], order[(i + 1) % order.size()]);
  }

  const std::vector<LoopSlide>& slides() const { return slides_; }
  bool is_standard() const { return 4 * handles_.size() == handle_of_.size(); }

  double total_cost(double tether) const {
    double total = 0;
    for (const Motion loop : motions_.loops()) total += cost(loop, tether);
    return total;
  }

  void shorten_free_loops() {
    constexpr int kMaxPasses = 20;
    bool changed = true;
    for (int pass = 0; changed && pass < kMaxPasses; ++pass) {
      changed = false;
      for (int dart = 0; dart < dart_count(); ++dart) {
        if (handle_of_[dart] >= 0) continue;
        for (const Way way : {kForward, kBackward}) changed |= reseat(dart, way);
      }
    }
  }

  /// The pairs of free loops that cross, shortest first.
  std::vector<Crossing> crossings() const {
    std::vector<std::pair<double, Crossing>> measured;
    for (int x = 0; x < dart_count(); x += 2) {
      if (handle_of_[x] >= 0) continue;
      std::vector<bool> between(dart_count());
      for (int y = beside_[kForward][x]; y != reversed(x); y = beside_[kForward][y]) {
        between[y] = true;
      }
      for (int y = x + 2; y < dart_count(); ++y) {
        if (!between[y] || between[reversed(y)]) continue;
        const double length = geodesic_length(motions_[x]) + geodesic_length(motions_[y]);
        measured.push_back({std::isnan(length) ? HUGE_VAL : length, {x, y, x + 1, reversed(y)}});
      }
    }
    std::ranges::sort(measured);
    std::vector<Crossing> sorted;
    sorted.reserve(measured.size());
    for (const auto& entry : measured) sorted.push_back(entry.second);
    return sorted;
  }

  /// The crossing has four sectors. The other darts gather in the one that keeps them shortest.
  void make_handle(Crossing crossing) {
    std::vector<LoopSystem> trials(4, *this);
    for (LoopSystem& trial : trials) {
      trial.close_up(crossing);
      std::rotate(crossing.begin(), crossing.begin() + 1, crossing.end());
    }
    *this = *std::ranges::min_element(trials, {}, [](const auto& t) { return t.total_cost(1); });
    untwist(handles_.back());
    shorten_free_loops();
  }

  /// The face around the loops reads y^-1 x y x^-1 at each block, and meets the blocks clockwise.
  std::vector<int> generator_darts() const {
    std::vector<int> darts;
    for (int handle = 0; std::ssize(darts) < dart_count() / 2;) {
      const Crossing& block = handles_[handle];
      darts.insert(darts.end(), {block[3], block[0]});
      handle = handle_of_[beside_[kBackward][block[0]]];
    }
    return darts;
  }

 private:
  enum Way { kForward, kBackward };
  static constexpr double kLeastGain = 1e-6;

  static double cost(Motion loop, double tether) {
    return geodesic_length(loop) + tether * kHyperbolic.displacement(loop);
  }

  int dart_count() const { return static_cast<int>(handle_of_.size()); }

  void join(int dart, int next) {
    beside_[kForward][dart] = next;
    beside_[kBackward][next] = dart;
  }

  /// Slides a dart along its neighbour's loop. It lands just past that loop's other end.
  void slide(int dart, Way way) {
    const int over = beside_[way][dart];
    join(beside_[kBackward][dart], beside_[kForward][dart]);
    const int before = way == kForward ? reversed(over) : beside_[kBackward][reversed(over)];
    join(dart, beside_[kForward][before]);
    join(before, dart);
    slides_.push_back({dart, over});
    motions_.apply(slides_.back());
  }

  /// Moves a dart to the cheapest place on one lap of slides, but not into a handle's block.
  bool reseat(int dart, Way way) {
    Motion motion = motions_[dart];
    double best_cost = cost(motion, tether_) - kLeastGain;
    int best_count = 0;
    int count = 0;
    for (int over = beside_[way][dart]; over != dart;) {
      const int landing = reversed(over);
      motion = kHyperbolic.compose(motions_[landing], motion);
      ++count;
      over = beside_[way][landing];
      const int handle = handle_of_[landing];
      const bool is_inside = handle >= 0 && landing != handles_[handle][way == kForward ? 3 : 0];
      if (!is_inside && cost(motion, tether_) < best_cost) {
        best_cost = cost(motion, tether_);
        best_count = count;
      }
    }
    for (int i = 0; i < best_count; ++i) slide(dart, way);
    return best_count > 0;
  }

  void close_up(const Crossing& block) {
    const auto empty_sector = [&](int wall, int other_wall, Way way) {
      const std::vector<int>& towards = beside_[way == kForward ? kBackward : kForward];
      while (towards[wall] != other_wall) slide(towards[wall], way);
    };
    empty_sector(block[2], block[1], kForward);
    empty_sector(block[1], block[0], kForward);
    empty_sector(block[2], block[3], kBackward);
    for (const int dart : block) handle_of_[dart] = static_cast<int>(handles_.size());
    handles_.push_back(block);
  }

  /// A slide of either inner dart of a block is a Dehn twist: Euclid's algorithm on the handle.
  void untwist(const Crossing& block) {
    constexpr int kMaxTwists = 100;
    const auto twist_once = [&] {
      for (const int dart : {block[1], block[2]}) {
        for (const Way way : {kForward, kBackward}) {
          const Motion twisted =
              kHyperbolic.compose(motions_[reversed(beside_[way][dart])], motions_[dart]);
          if (!(geodesic_length(twisted) < geodesic_length(motions_[dart]) - kLeastGain)) continue;
          slide(dart, way);
          return true;
        }
      }
      return false;
    };
    for (int twists = 0; twists < kMaxTwists && twist_once();) ++twists;
  }

  DartMotions motions_;
  std::array<std::vector<int>, 2> beside_;  ///< Each dart's neighbour, by Way.
  std::vector<int> handle_of_;              ///< -1 for the darts of free loops.
  std::vector<Crossing> handles_;
  std::vector<LoopSlide> slides_;
  double tether_;
};

}  // namespace

double geodesic_length(Motion motion) {
  return 2 * std::acosh(std::max(std::abs(motion.a.x), 1.0));
}

// Tries a few costs and first handles, and keeps the shortest result.
Marking::Marking(const std::vector<int>& dart_order, const std::vector<Motion>& loop_motions) {
  constexpr double kTieBreak = 1e-3;
  const std::size_t first_handles = std::max<std::size_t>(1, 128 / loop_motions.size());
  double best = HUGE_VAL;
  for (const double tether : {10.0, 0.7, 0.1}) {
    LoopSystem start(dart_order, loop_motions, tether);
    start.shorten_free_loops();
    std::vector<Crossing> crossings = start.crossings();
    crossings.resize(std::min(crossings.size(), first_handles));
    for (const Crossing& first : crossings) {
      LoopSystem system = start;
      system.make_handle(first);
      while (!system.is_standard()) system.make_handle(system.crossings().front());
      if (!generator_darts_.empty() && !(system.total_cost(kTieBreak) < best)) continue;
      best = system.total_cost(kTieBreak);
      slides_ = system.slides();
      generator_darts_ = system.generator_darts();
    }
  }
}

std::vector<Motion> Marking::generators_from(const std::vector<Motion>& loop_motions) const {
  DartMotions motions(loop_motions);
  for (const LoopSlide slide : slides_) motions.apply(slide);
  std::vector<Motion> generators;
  generators.reserve(generator_darts_.size());
  for (const int dart : generator_darts_) generators.push_back(motions[dart]);
  return generators;
}

std::vector<Motion> Marking::loop_motions_from(const std::vector<Motion>& generators) const {
  DartMotions motions{std::vector<Motion>(generators.size())};
  for (std::size_t k = 0; k < generators.size(); ++k) {
    motions.set(generator_darts_[k], generators[k]);
  }
  for (auto slide = slides_.rbegin(); slide != slides_.rend(); ++slide) {
    motions.apply({slide->dart, reversed(slide->over)});
  }
  return motions.loops();
}

}  // namespace conformesh
