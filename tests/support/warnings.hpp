#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace conformesh {

/// Whether one of the messages contains `phrase`.
inline testing::AssertionResult mentions(const std::vector<std::string>& messages,
                                         const std::string& phrase) {
  for (const std::string& message : messages) {
    if (message.find(phrase) != std::string::npos) return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << testing::PrintToString(messages);
}

}  // namespace conformesh
