// Files and clouds for the tests of reading and writing.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "conformesh/io.hpp"

namespace conformesh {

/// A fixture with an empty folder of its own.
class InFolder : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  std::string path(const std::string& name) const { return folder_ + "/" + name; }
  /// Makes a file and returns its path.
  std::string save(const std::string& name, std::string_view bytes) const;
  std::string contents(const std::string& name) const;
  std::vector<std::string> listing() const;

 private:
  std::string folder_;
};

/// Reads bytes as if they were a file of that name.
PointCloud parse(std::string_view bytes, const std::string& name = "scan");

std::vector<Point> points_of(const PointCloud& cloud);

/// Empty if the cloud has no such property.
std::vector<double> values_of(const PointCloud& cloud, const std::string& name);

/// Whether `action` throws an InputError whose message contains `part`.
testing::AssertionResult refuses(const std::function<void()>& action, std::string_view part);
testing::AssertionResult is_refused(std::string_view bytes, std::string_view part,
                                    const std::string& name = "scan");

}  // namespace conformesh
