#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include <functional>
#include "core/base/packing.h"

namespace loopscope {

/// 128 bits as hexadecimal digits.
std::string hash_of(std::string_view bytes);

/// Bytes by key, in a folder of bounded size that drops the least recently used. Any number of
/// threads and processes may share it, and any file may be deleted at any time. Whatever fails is
/// only a miss.
class DiskCache {
public:
    DiskCache(std::filesystem::path folder, std::uintmax_t budget_bytes)
        : folder_(std::move(folder)), budget_bytes_(budget_bytes) {}

    std::optional<std::string> find(std::string_view key) const;
    void store(std::string_view key, std::string_view bytes);

private:
    std::filesystem::path file_of(std::string_view key) const;
    void trim();

    std::filesystem::path folder_;
    std::uintmax_t budget_bytes_;
    std::atomic<std::intmax_t> bytes_until_trim_ = 0;
    std::mutex trimming_;
};

/// Fills the values from the cache, or else has `compute` fill them and keeps them there. `disk`
/// may be null, and `key` is then not called.
template <typename... Values>
void find_or_compute(DiskCache* disk, const std::function<std::string()>& key,
                     const std::function<void()>& compute, Values&... values) {
    if (disk == nullptr) return compute();
    const std::string name = key();
    if (const auto kept = disk->find(name)) return unpack(*kept, values...);
    compute();
    disk->store(name, pack(values...));
}

/// The one in the user's cache folder, of LOOPSCOPE_CACHE_MB megabytes; null if that is 0. Throws
/// UsageError.
std::shared_ptr<DiskCache> user_disk_cache();

/// This applies to the calling process and to those that it starts.
void turn_off_disk_cache();

}  // namespace loopscope
