// Independent tasks spread over threads, with progress and cancellation.
#pragma once

#include <cstdint>
#include <functional>

namespace nvcore {

// Called on the caller's thread about every 50 ms with the work done so far. Throwing cancels.
using Watcher = std::function<void(std::int64_t work_done)>;

// A task calls this after each small piece of work. It throws once the run is cancelled.
using Heartbeat = std::function<void(std::int64_t work)>;

// Runs task(0), ..., task(count - 1) on up to `threads` threads (0: all cores), the caller's
// among them. The first exception stops the others and is thrown again here.
void run_tasks(std::size_t count, std::size_t threads, const Watcher& watcher,
               const std::function<void(std::size_t index, const Heartbeat&)>& task);

}  // namespace nvcore
