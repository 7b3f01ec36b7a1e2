#include "nvcore/detail/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace nvcore {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto kWatchInterval = std::chrono::milliseconds(50);

struct Cancelled {};

class TaskRun {
 public:
  using Task = std::function<void(std::size_t, const Heartbeat&)>;

  TaskRun(std::size_t count, std::size_t threads, const Watcher& watcher, const Task& task)
      : count_(count), watcher_(watcher), task_(task), work_(threads) {}

  void run() {
    std::vector<std::thread> helpers;
    guarded([&] {
      for (std::size_t worker = 1; worker < work_.size(); ++worker) {
        helpers.emplace_back([this, worker] {
          guarded([&] { work(worker); });
          const std::lock_guard lock(mutex_);
          ++finished_;
          helper_finished_.notify_one();
        });
      }
      work(0);
      while (!wait_for(helpers.size())) watch();
    });
    for (std::thread& helper : helpers) helper.join();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  // A cache line each, or the threads would fight over one.
  struct alignas(64) Counter {
    std::atomic<std::int64_t> done{0};
  };

  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (const Cancelled&) {
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!error_) error_ = std::current_exception();
      cancelled_ = true;
    }
  }

  void work(std::size_t worker) {
    std::int64_t done = 0;
    const Heartbeat heartbeat = [&](std::int64_t amount) {
      work_[worker].done.store(done += amount, std::memory_order_relaxed);
      if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled{};
      if (worker == 0 && watcher_ && Clock::now() >= next_watch_) watch();
    };
    for (std::size_t index; !cancelled_ && (index = next_task_++) < count_;)
      task_(index, heartbeat);
  }

  bool wait_for(std::size_t helpers) {
    std::unique_lock lock(mutex_);
    return helper_finished_.wait_for(lock, kWatchInterval, [&] { return finished_ == helpers; });
  }

  void watch() {
    std::int64_t done = 0;
    for (const Counter& counter : work_) done += counter.done.load(std::memory_order_relaxed);
    if (watcher_) watcher_(done);
    next_watch_ = Clock::now() + kWatchInterval;
  }

  const std::size_t count_;
  const Watcher& watcher_;
  const Task& task_;
  std::vector<Counter> work_;
  std::atomic<std::size_t> next_task_{0};
  std::atomic<bool> cancelled_{false};
  Clock::time_point next_watch_ = Clock::now() + kWatchInterval;
  std::mutex mutex_;
  std::condition_variable helper_finished_;
  std::size_t finished_ = 0;
  std::exception_ptr error_;
};

}  // namespace

void run_tasks(std::size_t count, std::size_t threads, const Watcher& watcher,
               const std::function<void(std::size_t index, const Heartbeat&)>& task) {
  if (threads == 0) threads = std::thread::hardware_concurrency();
  TaskRun(count, std::max<std::size_t>(std::min(threads, count), 1), watcher, task).run();
}

}  // namespace nvcore
