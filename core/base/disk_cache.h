#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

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

/// The one in the user's cache folder, of LOOPSCOPE_CACHE_MB megabytes; null if that is 0. Throws
/// UsageError.
std::shared_ptr<DiskCache> user_disk_cache();

/// For this process and those that it starts.
void turn_off_disk_cache();

}  // namespace loopscope
