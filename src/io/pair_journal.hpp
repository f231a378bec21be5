// The file from which an interrupted `distances` resumes.
//
// Its first line is "conformesh-distances" and the format's version. Each other line holds, between
// tabs, a checksum of the rest, two fingerprints, a distance and its warnings. Lines are appended
// as pairs finish, so a crash can damage only the last.
#pragma once

#include <cstdint>
#include <fstream>
#include <map>
#include <mutex>
#include <set>
#include <string_view>

#include "conformesh/registration.hpp"
#include "device/job.hpp"

namespace conformesh::io {

/// A 64-bit FNV-1a hash of the bytes and their number, continuing from `earlier`.
std::uint64_t fingerprint(std::string_view bytes, std::uint64_t earlier = 0xcbf29ce484222325);

/// Distances by the fingerprints of all that the two clouds' results depend on.
class PairJournal {
 public:
  /// Reads the file if it exists; with an empty path nothing is kept. Throws InputError if it is
  /// some other file.
  PairJournal(Job& job, std::string path);

  /// Forgets the pairs of clouds that are not `present`, and returns how many they were.
  std::size_t keep_only(const std::set<std::uint64_t>& present);

  /// Null if the pair is not known. Pairs added since the file was read do not count.
  const ShapeDistance* find(std::uint64_t a, std::uint64_t b) const;

  /// Threads may call this at once. The first call rewrites the file with the pairs that were kept.
  void add(std::uint64_t a, std::uint64_t b, const ShapeDistance& pair);

 private:
  void read_line(std::string_view line);

  std::string path_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, ShapeDistance> pairs_;
  std::mutex mutex_;
  std::ofstream appender_;
};

}  // namespace conformesh::io
