#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "conformesh/execution.hpp"
#include "device/device.hpp"

namespace conformesh {

struct StageTime;

/// What one run carries through its algorithms: the device, progress, stage times and warnings.
/// Tasks may share it; only the thread that made it times stages and calls the progress callback.
class Job {
 public:
  explicit Job(Device& device, const Execution& execution = {});
  ~Job();

  Device& device() const { return device_; }

  /// Reports progress, and throws Cancelled if the user asked to stop. Cheap: call it in every
  /// long host loop and solver iteration.
  void poll();

  /// Adds a warning to the report, unless it is there already.
  void warn(std::string message);
  std::vector<std::string> warnings() const;

  /// Seconds by stage name, in order of first use. A stage's time excludes the stages within it.
  std::vector<StageTime> stage_times() const;

 private:
  friend class Stage;
  struct State;
  Device& device_;
  std::unique_ptr<State> state_;
};

/// Names and times the work done during its lifetime. The name must outlive it.
class Stage {
 public:
  Stage(Job& job, std::string_view name);
  ~Stage();
  Stage(const Stage&) = delete;

 private:
  Job& job_;
  std::string_view outer_;
};

}  // namespace conformesh
