// Loops at one point change by slides, which keep them simple and disjoint. They are standard when
// their darts come in blocks x, y, x^-1, y^-1. Handle by handle: shorten the free loops, take two
// that cross, and slide every other dart out from between them.
#include "maps/handles/marking.hpp"

#include <algorithm>
#include <array>

namespace conformesh {
namespace {

/// Beyond this, standard generators would not fit double precision, and are not sought.
constexpr int kMostHandles = 12;

int reversed(int dart) { return dart ^ 1; }

std::vector<Motion> evaluate_all(const std::vector<LoopWord>& words,
                                 const std::vector<Motion>& loops) {
  std::vector<Motion> motions;
  motions.reserve(words.size());
  for (const LoopWord& word : words) motions.push_back(evaluate(word, loops));
  return motions;
}

LoopWord inverse_word(LoopWord word) {
  std::ranges::reverse(word);
  for (int& dart : word) dart = reversed(dart);
  return word;
}

/// The end `dart` of one loop slides along the loop that leaves by `over`.
struct LoopSlide {
  int dart;
  int over;
};

/// Applies a slide to a word for each dart. Slides mostly undo each other. In words they cancel
/// exactly, while in matrices each would multiply the rounding error.
void slide_words(std::vector<LoopWord>& words, LoopSlide slide) {
  LoopWord word = words[reversed(slide.over)];
  for (const int dart : words[slide.dart]) {
    if (!word.empty() && word.back() == reversed(dart)) {
      word.pop_back();
    } else {
      word.push_back(dart);
    }
  }
  words[reversed(slide.dart)] = inverse_word(word);
  words[slide.dart] = std::move(word);
}

/// Darts counter-clockwise: x, y, x^-1, y^-1, perhaps with others between them.
using Crossing = std::array<int, 4>;

class LoopSystem {
 public:
  /// A loop costs its geodesic's length plus `tether` times its length from the base point.
  LoopSystem(const std::vector<int>& order, const std::vector<Motion>& loops, double tether)
      : first_loops_(&loops), handle_of_(order.size(), -1), tether_(tether) {
    for (int dart = 0; dart < dart_count(); ++dart) {
      words_.push_back({dart});
      motions_.push_back(evaluate({dart}, loops));
    }
    for (auto& neighbours : beside_) neighbours.resize(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) join(order[i], order[(i + 1) % order.size()]);
  }

  bool is_standard() const { return 4 * handles_.size() == handle_of_.size(); }

  double total_cost(double tether) const {
    double total = 0;
    for (int dart = 0; dart < dart_count(); dart += 2) total += cost(motions_[dart], tether);
    return total;
  }

  void shorten() {
    constexpr int kMaxPasses = 20;
    bool changed = true;
    for (int pass = 0; changed && pass < kMaxPasses; ++pass) {
      changed = false;
      for (int dart = 0; dart < dart_count(); ++dart) {
        if (handle_of_[dart] >= 0) continue;
        for (const Way way : {kForward, kBackward}) changed |= reseat_dart(dart, way);
      }
      for (const Crossing& block : handles_) {
        for (const Way way : {kForward, kBackward}) changed |= reseat_handle(block, way);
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
    shorten();
  }

  /// Whether rounding has misled the search so far that going on would only take time.
  bool is_lost() const {
    constexpr double kLongestLoop = 50;
    return std::ranges::any_of(
        motions_, [](Motion m) { return !(kHyperbolic.displacement(m) < kLongestLoop); });
  }

  std::vector<LoopWord> generators_in_loops(int first_handle) const {
    std::vector<LoopWord> words;
    for (const int dart : generator_darts(first_handle)) words.push_back(words_[dart]);
    return words;
  }

  std::vector<LoopWord> loops_in_generators(int first_handle) const {
    std::vector<LoopWord> words(dart_count());
    int letter = 0;
    for (const int dart : generator_darts(first_handle)) {
      words[dart] = {letter++};
      words[reversed(dart)] = {letter++};
    }
    for (auto slide = slides_.rbegin(); slide != slides_.rend(); ++slide) {
      slide_words(words, {slide->dart, reversed(slide->over)});
    }
    std::vector<LoopWord> loops;
    for (int dart = 0; dart < dart_count(); dart += 2) loops.push_back(std::move(words[dart]));
    return loops;
  }

 private:
  enum Way { kForward, kBackward };
  static constexpr double kLeastGain = 1e-6;

  static double cost(Motion loop, double tether) {
    return geodesic_length(loop) + tether * kHyperbolic.displacement(loop);
  }

  int dart_count() const { return static_cast<int>(handle_of_.size()); }

  /// The face around the loops reads y^-1 x y x^-1 at each block, and meets the blocks clockwise.
  std::vector<int> generator_darts(int handle) const {
    std::vector<int> darts;
    while (std::ssize(darts) < dart_count() / 2) {
      const Crossing& block = handles_[handle];
      darts.insert(darts.end(), {block[3], block[0]});
      handle = handle_of_[beside_[kBackward][block[0]]];
    }
    return darts;
  }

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
    slide_words(words_, slides_.back());
    motions_[dart] = evaluate(words_[dart], *first_loops_);
    motions_[reversed(dart)] = inverse(motions_[dart]);
  }

  /// How many slides take the darts from `rear` to `front` to the cheapest place on one lap, not
  /// inside a handle's block. `price` is given the motion that the slides put before each of them.
  template <class Price>
  int cheapest_seat(int front, int rear, Way way, const Price& price) const {
    Motion path;
    double best_price = price(path) - kLeastGain;
    int best_count = 0;
    int count = 0;
    for (int over = beside_[way][front]; over != rear;) {
      const int landing = reversed(over);
      path = kHyperbolic.compose(motions_[landing], path);
      ++count;
      over = beside_[way][landing];
      const int handle = handle_of_[landing];
      if (handle >= 0 && landing != handles_[handle][way == kForward ? 3 : 0]) continue;
      const double offer = price(path);
      if (offer < best_price) {
        best_price = offer - kLeastGain;
        best_count = count;
      }
    }
    return best_count;
  }

  bool reseat_dart(int dart, Way way) {
    const int count = cheapest_seat(dart, dart, way, [&](Motion path) {
      return cost(kHyperbolic.compose(path, motions_[dart]), tether_);
    });
    for (int i = 0; i < count; ++i) slide(dart, way);
    return count > 0;
  }

  /// Sliding a whole block conjugates its handle: that changes only its tether to the base point.
  bool reseat_handle(Crossing block, Way way) {
    if (way == kForward) std::ranges::reverse(block);
    const int count = cheapest_seat(block[0], block[3], way, [&](Motion path) {
      const auto tethered = [&](int dart) {
        return kHyperbolic.displacement(
            kHyperbolic.shifted(inverse(path), motions_[dart], inverse(path)));
      };
      return tethered(block[0]) + tethered(block[1]);
    });
    for (int i = 0; i < count; ++i) {
      for (const int dart : block) slide(dart, way);
    }
    return count > 0;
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

  const std::vector<Motion>* first_loops_;
  std::vector<LoopWord> words_;             ///< Of each dart, in the first loops.
  std::vector<Motion> motions_;             ///< Of each dart.
  std::array<std::vector<int>, 2> beside_;  ///< Each dart's neighbour, by Way.
  std::vector<int> handle_of_;              ///< -1 for the darts of free loops.
  std::vector<Crossing> handles_;
  std::vector<LoopSlide> slides_;
  double tether_;
};

}  // namespace

Marking::Marking(const std::vector<int>& dart_order, const std::vector<Motion>& loop_motions) {
  // The one face around the loops turns clockwise at the end of each.
  std::vector<int> clockwise_of(dart_order.size());
  for (std::size_t i = 0; i < dart_order.size(); ++i) {
    clockwise_of[dart_order[(i + 1) % dart_order.size()]] = dart_order[i];
  }
  for (int dart = 0; relator_.size() < dart_order.size(); dart = clockwise_of[reversed(dart)]) {
    relator_.push_back(dart);
  }
  for (int dart = 0; dart < std::ssize(dart_order); dart += 2) generator_words_.push_back({dart});
  loop_words_ = generator_words_;
  find_standard(dart_order, loop_motions);
}

// Tries a few costs, first handles and starts of the relation. Of the results that satisfy the
// relation in double precision it keeps the shortest, and of equal ones the more accurate.
void Marking::find_standard(const std::vector<int>& dart_order,
                            const std::vector<Motion>& loop_motions) {
  const int genus = static_cast<int>(loop_motions.size()) / 2;
  LoopWord commutators;
  for (int a = 0; a < 4 * genus; a += 4)
    commutators.insert(commutators.end(), {a, a + 2, a + 1, a + 3});
  double best = HUGE_VAL;
  const auto offer = [&](const LoopSystem& system, int first_handle) {
    std::vector<LoopWord> words = system.generators_in_loops(first_handle);
    const double error = relator_error(commutators, evaluate_all(words, loop_motions));
    if (!(error < kLargestRelatorError / 2)) return;
    const double lost_digits = std::floor(std::log10(std::max(error, 1e-8)));
    const double score = system.total_cost(1e-3) + 0.1 * lost_digits;
    if (!(score < best - 1e-4)) return;
    best = score;
    is_standard_ = true;
    relator_ = commutators;
    generator_words_ = std::move(words);
    loop_words_ = system.loops_in_generators(first_handle);
  };

  for (const double tether : {10.0, 0.7, 0.1}) {
    LoopSystem start(dart_order, loop_motions, tether);
    if (genus > kMostHandles || start.is_lost()) return;
    start.shorten();
    std::vector<Crossing> crossings = start.crossings();
    crossings.resize(std::min<std::size_t>(crossings.size(), 64 / genus));
    for (const Crossing& first : crossings) {
      LoopSystem system = start;
      system.make_handle(first);
      while (!system.is_standard() && !system.is_lost()) {
        system.make_handle(system.crossings().front());
      }
      for (int handle = 0; handle < genus && system.is_standard(); ++handle) offer(system, handle);
    }
  }
}

std::vector<Motion> Marking::generators_from(const std::vector<Motion>& loop_motions) const {
  return evaluate_all(generator_words_, loop_motions);
}

std::vector<Motion> Marking::loop_motions_from(const std::vector<Motion>& generators) const {
  return evaluate_all(loop_words_, generators);
}

}  // namespace conformesh
