#include "core/base/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <optional>
#include <utility>

#include "core/base/byte_file.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

std::error_code last_error() {
    return {errno, std::generic_category()};
}

InputError write_error(const fs::path& path, const std::error_code& error) {
    return {path, fmt::format("cannot be written ({}). Check that its folder exists, is writable "
                              "and has free space.",
                              error.message())};
}

fs::path scratch_beside(const fs::path& path) {
    static std::atomic<int> counter = 0;
    return path.parent_path() /
           fmt::format(".{}.{}-{}.part", path.filename().string(), getpid(), counter++);
}

enum class Flush { no, to_disk };

/// Gives the next piece of a file's content, and none at its end.
using NextPiece = std::function<std::optional<std::string_view>()>;

NextPiece whole(std::string_view content) {
    return [left = std::optional(content)]() mutable { return std::exchange(left, std::nullopt); };
}

std::error_code write_all(int descriptor, std::string_view content) {
    while (!content.empty()) {
        const ssize_t written = write(descriptor, content.data(), content.size());
        if (written < 0 && errno != EINTR) return last_error();
        content.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return {};
}

std::error_code write_bytes(const fs::path& file, const NextPiece& next, Flush flush) {
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0) return last_error();
    std::error_code error;
    try {
        for (auto piece = next(); piece && !error; piece = next())
            error = write_all(descriptor, *piece);
    } catch (const std::exception&) {
        error = std::make_error_code(std::errc::io_error);
    }
    if (!error && flush == Flush::to_disk && fsync(descriptor) != 0) error = last_error();
    if (close(descriptor) != 0 && !error) error = last_error();
    return error;
}

void replace_file(const fs::path& file, const NextPiece& next) {
    std::error_code error;
    const fs::file_status earlier = fs::status(file, error);
    if (fs::is_other(earlier)) {  // a pipe or a device must be written to, never replaced
        if ((error = write_bytes(file, next, Flush::no))) throw write_error(file, error);
        return;
    }
    const fs::path target = fs::exists(earlier) ? fs::canonical(file) : file;
    const fs::path scratch = scratch_beside(target);
    error = write_bytes(scratch, next, Flush::to_disk);
    if (!error && fs::exists(earlier)) fs::permissions(scratch, earlier.permissions(), error);
    if (!error) fs::rename(scratch, target, error);
    if (error) {
        std::error_code ignored;
        fs::remove(scratch, ignored);
        throw write_error(file, error);
    }
}

}  // namespace

std::string read_file(const fs::path& file) {
    const ByteFile source(file);
    return source.read(0, source.size());
}

void write_atomically(const fs::path& file, std::string_view content) {
    replace_file(file, whole(content));
}

void write_atomically(const fs::path& file, std::size_t pieces,
                      const std::function<std::string(std::size_t)>& piece) {
    std::size_t done = 0;
    std::string held;
    replace_file(file, [&] {
        return done < pieces ? std::optional<std::string_view>(held = piece(done++)) : std::nullopt;
    });
}

void write_new_file(const fs::path& file, std::string_view content) {
    if (const auto error = write_bytes(file, whole(content), Flush::no))
        throw write_error(file, error);
}

void create_folder_atomically(const fs::path& folder,
                              const std::function<void(const fs::path&)>& fill) {
    const fs::path target = tidy_path(folder);
    std::error_code error;
    if (fs::exists(target, error) && !(fs::is_directory(target) && fs::is_empty(target))) {
        throw InputError(folder, "already exists and is not empty. Choose a new folder.");
    }
    const fs::path scratch = scratch_beside(target);
    fs::create_directories(scratch, error);
    if (error) throw write_error(folder, error);
    try {
        fill(scratch);
        fs::rename(scratch, target, error);
        if (error) throw write_error(folder, error);
    } catch (...) {
        fs::remove_all(scratch, error);
        throw;
    }
}

fs::path tidy_path(const fs::path& path) {
    const fs::path tidy = fs::absolute(path.empty() ? "." : path).lexically_normal();
    return tidy.has_filename() ? tidy : tidy.parent_path();
}

std::string stamp_of(const fs::path& file) {
    std::error_code ignored;
    return fmt::format("{} {};", fs::last_write_time(file, ignored).time_since_epoch().count(),
                       fs::file_size(file, ignored));
}

std::string extension_of(const fs::path& file) {
    return lower_case(file.extension().string());
}

fs::path real_folder_of(const fs::path& file) {
    return fs::weakly_canonical(fs::absolute(file)).parent_path();
}

fs::path cache_folder() {
    if (const char* cache = std::getenv("XDG_CACHE_HOME"); cache != nullptr && *cache == '/') {
        return fs::path(cache) / "loopscope";
    }
    if (const char* home = std::getenv("HOME"); home != nullptr && *home == '/') {
        return fs::path(home) / ".cache/loopscope";
    }
    return fs::temp_directory_path() / fmt::format("loopscope-{}", getuid());
}

}  // namespace loopscope
