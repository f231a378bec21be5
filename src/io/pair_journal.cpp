#include "io/pair_journal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"

namespace conformesh::io {
namespace {

constexpr std::string_view kJournalName = "conformesh-distances";
constexpr std::string_view kJournalVersion = "1";

std::string_view take_tab_field(std::string_view& line) {
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(std::min(field.size() + 1, line.size()));
  return field;
}

std::uint64_t take_fingerprint(std::string_view& line) {
  const std::string_view field = take_tab_field(line);
  std::uint64_t value = 0;
  std::from_chars(field.data(), field.data() + field.size(), value, 16);
  return value;
}

std::string journal_line(std::uint64_t a, std::uint64_t b, const ShapeDistance& pair) {
  std::string record = fmt::format("{:016x}\t{:016x}\t{}", a, b, pair.distance);
  for (std::string warning : pair.warnings) {
    std::replace_if(warning.begin(), warning.end(), is_blank, ' ');
    record += '\t' + warning;
  }
  return fmt::format("{:016x}\t{}\n", fingerprint(record), record);
}

}  // namespace

std::uint64_t fingerprint(std::string_view bytes, std::uint64_t earlier) {
  constexpr std::uint64_t kPrime = 0x100000001b3;
  for (const char byte : bytes) earlier = (earlier ^ static_cast<unsigned char>(byte)) * kPrime;
  return (earlier ^ bytes.size()) * kPrime;
}

PairJournal::PairJournal(Job& job, std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  if (path_.empty() || !std::filesystem::exists(path_, ignored)) return;
  const InputFile file(path_);
  std::string_view rest = file.bytes();
  if (rest.empty()) return;
  std::string_view header = take_line(rest);
  if (take_word(header) != kJournalName) {
    throw InputError(
        fmt::format("{}: this is not a resume file, and would be overwritten; move it, or choose "
                    "another output",
                    path_));
  }
  if (take_word(header) != kJournalVersion) {
    job.warn(fmt::format("{} has another format version, so all pairs are computed again", path_));
    return;
  }
  while (!rest.empty()) read_line(take_line(rest));
}

void PairJournal::read_line(std::string_view line) {
  const std::uint64_t checksum = take_fingerprint(line);
  if (checksum != fingerprint(line)) return;
  const std::uint64_t a = take_fingerprint(line);
  const std::uint64_t b = take_fingerprint(line);
  const std::optional<double> distance = to_number(take_tab_field(line));
  if (!distance) return;
  ShapeDistance pair{*distance, {}};
  while (!line.empty()) pair.warnings.emplace_back(take_tab_field(line));
  pairs_[{a, b}] = std::move(pair);
}

std::size_t PairJournal::keep_only(const std::set<std::uint64_t>& present) {
  return std::erase_if(pairs_, [&](const auto& entry) {
    return !present.contains(entry.first.first) || !present.contains(entry.first.second);
  });
}

const ShapeDistance* PairJournal::find(std::uint64_t a, std::uint64_t b) const {
  auto entry = pairs_.find({a, b});
  if (entry == pairs_.end()) entry = pairs_.find({b, a});
  return entry == pairs_.end() ? nullptr : &entry->second;
}

void PairJournal::add(std::uint64_t a, std::uint64_t b, const ShapeDistance& pair) {
  if (path_.empty()) return;
  const std::lock_guard lock(mutex_);
  if (!appender_.is_open()) {
    std::string text = fmt::format("{} {}\n", kJournalName, kJournalVersion);
    for (const auto& [key, kept] : pairs_) text += journal_line(key.first, key.second, kept);
    write_file(path_, text);
    appender_.open(path_, std::ios::app | std::ios::binary);
  }
  if (!(appender_ << journal_line(a, b, pair) << std::flush)) {
    throw InputError(
        fmt::format("{}: cannot add to it; free some disk space and run again", path_));
  }
}

}  // namespace conformesh::io
