#include "core/base/disk_cache.h"

#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <vector>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr const char* kSizeVariable = "LOOPSCOPE_CACHE_MB";
constexpr double kDefaultMb = 4096;
constexpr std::size_t kHashDigits = 32;
constexpr std::uintmax_t kBlockBytes = 4096;

/// A tenth of the budget may be written between two looks at the folder, so each leaves that much
/// free.
constexpr int kTrimsABudget = 10;

std::uintmax_t size_on_disk(std::uintmax_t bytes) {
    return (bytes / kBlockBytes + 1) * kBlockBytes;
}

/// It covers the key too, so a file under the wrong name is refused.
std::string checksum_of(std::string_view key, std::string_view bytes) {
    return hash_of(hash_of(key) + hash_of(bytes));
}

}  // namespace

std::string hash_of(std::string_view bytes) {
    const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
    return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

fs::path DiskCache::file_of(std::string_view key) const {
    const std::string name = hash_of(key);
    return folder_ / name.substr(0, 2) / name.substr(2);
}

std::optional<std::string> DiskCache::find(std::string_view key) const {
    const fs::path file = file_of(key);
    std::error_code error;
    const std::uintmax_t size = fs::file_size(file, error);
    if (error || size < kHashDigits || size > budget_bytes_) return std::nullopt;
    std::string checksum(kHashDigits, '\0');
    std::string bytes(size - kHashDigits, '\0');
    std::ifstream stream(file, std::ios::binary);
    stream.read(checksum.data(), std::ssize(checksum)).read(bytes.data(), std::ssize(bytes));
    if (!stream || checksum != checksum_of(key, bytes)) return std::nullopt;
    fs::last_write_time(file, fs::file_time_type::clock::now(), error);
    return bytes;
}

void DiskCache::store(std::string_view key, std::string_view bytes) {
    const std::uintmax_t size = size_on_disk(kHashDigits + bytes.size());
    if (size > budget_bytes_ / kTrimsABudget) return;
    if ((bytes_until_trim_ -= static_cast<std::intmax_t>(size)) < 0) trim();

    const fs::path file = file_of(key);
    const fs::path draft = fmt::format("{}.{}", file.string(), gettid());
    std::error_code error;
    fs::create_directories(file.parent_path(), error);
    // Not synced: the checksum catches what a power cut leaves.
    std::ofstream stream(draft, std::ios::binary);
    stream << checksum_of(key, bytes) << bytes;
    stream.close();
    if (stream) fs::rename(draft, file, error);
    if (!stream || error) fs::remove(draft, error);
}

void DiskCache::trim() {
    const std::unique_lock lock(trimming_, std::try_to_lock);
    if (!lock) return;
    const std::uintmax_t slack = budget_bytes_ / kTrimsABudget;
    bytes_until_trim_ = static_cast<std::intmax_t>(slack);
    std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> files;
    std::uintmax_t total = 0;
    std::error_code error;
    for (fs::recursive_directory_iterator entry(folder_, error), end; !error && entry != end;
         entry.increment(error)) {
        std::error_code gone;
        const std::uintmax_t size = size_on_disk(entry->file_size(gone));
        if (gone) continue;
        files.emplace_back(entry->last_write_time(gone), size, entry->path());
        total += size;
    }
    std::ranges::sort(files);
    for (const auto& [used, size, file] : files) {
        if (total + 2 * slack <= budget_bytes_) break;
        fs::remove(file, error);
        total -= size;
    }
}

std::shared_ptr<DiskCache> user_disk_cache() {
    const char* given = std::getenv(kSizeVariable);
    const double size_mb =
        given == nullptr || *given == '\0' ? kDefaultMb : parse_number(trim(given)).value_or(-1);
    if (!(size_mb >= 0 && size_mb <= 1e9))
        throw UsageError(fmt::format("{} is {}. Give a number of megabytes, or 0 for no cache.",
                                     kSizeVariable, excerpt(given)));
    if (size_mb == 0) return nullptr;
    return std::make_shared<DiskCache>(cache_folder() / "results",
                                       static_cast<std::uintmax_t>(size_mb * (1 << 20)));
}

void turn_off_disk_cache() {
    setenv(kSizeVariable, "0", 1);
}

}  // namespace loopscope
