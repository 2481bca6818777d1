#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace loopscope {

/// A file that is read in pieces, from any number of threads, and never held whole.
class ByteFile {
public:
    /// Throws InputError.
    explicit ByteFile(std::filesystem::path path);
    ~ByteFile();
    ByteFile(const ByteFile&) = delete;
    ByteFile& operator=(const ByteFile&) = delete;

    const std::filesystem::path& path() const { return path_; }
    std::uint64_t size() const { return size_; }

    /// Fewer bytes where the file ends first. Throws InputError for over 1 GiB.
    std::string read(std::uint64_t offset, std::uint64_t count) const;

private:
    std::filesystem::path path_;
    int descriptor_ = -1;
    std::uint64_t size_ = 0;
};

}  // namespace loopscope
