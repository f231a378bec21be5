#include "device/job.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>

#include "conformesh/error.hpp"
#include "conformesh/report.hpp"

namespace conformesh {

struct Job::State {
  using Clock = std::chrono::steady_clock;

  std::function<bool(std::string_view)> progress;
  std::thread::id owner = std::this_thread::get_id();
  std::atomic<bool> cancelled{false};
  Clock::time_point last_report;
  Clock::time_point stage_start;
  std::string_view stage;
  std::vector<StageTime> times;
  std::mutex warnings_mutex;
  std::vector<std::string> warnings;

  bool on_owner_thread() const { return std::this_thread::get_id() == owner; }

  void report_progress(std::string_view name) {
    last_report = Clock::now();
    if (progress && !cancelled && !progress(name)) cancelled = true;
  }

  /// Books the time since the last switch to the running stage, and starts another.
  void switch_to(std::string_view next) {
    const Clock::time_point now = Clock::now();
    if (!stage.empty()) {
      auto entry = std::find_if(times.begin(), times.end(),
                                [&](const StageTime& time) { return time.stage == stage; });
      if (entry == times.end()) entry = times.insert(entry, {std::string(stage), 0});
      entry->seconds += std::chrono::duration<double>(now - stage_start).count();
    }
    stage = next;
    stage_start = now;
  }
};

Job::Job(Device& device, const Execution& execution)
    : device_(device), state_(std::make_unique<State>()) {
  state_->progress = execution.progress;
}

Job::~Job() = default;

void Job::poll() {
  if (state_->progress && state_->on_owner_thread() &&
      State::Clock::now() - state_->last_report > std::chrono::milliseconds(50)) {
    state_->report_progress(state_->stage);
  }
  if (state_->cancelled) throw Cancelled();
}

void Job::warn(std::string message) {
  const std::lock_guard lock(state_->warnings_mutex);
  std::vector<std::string>& all = state_->warnings;
  if (std::find(all.begin(), all.end(), message) == all.end()) all.push_back(std::move(message));
}

std::vector<std::string> Job::warnings() const {
  const std::lock_guard lock(state_->warnings_mutex);
  return state_->warnings;
}

std::vector<StageTime> Job::stage_times() const {
  state_->switch_to(state_->stage);
  return state_->times;
}

Stage::Stage(Job& job, std::string_view name) : job_(job) {
  Job::State& state = *job.state_;
  if (!state.on_owner_thread()) return;
  state.report_progress(name);
  job.poll();
  outer_ = state.stage;
  job.device().enter_stage(name);
  state.switch_to(name);
}

Stage::~Stage() {
  if (!job_.state_->on_owner_thread()) return;
  job_.device().enter_stage(outer_);
  job_.state_->switch_to(outer_);
}

}  // namespace conformesh
