#include "core/base/byte_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <algorithm>
#include <cerrno>

#include "core/base/error.h"
#include "core/base/limits.h"

namespace loopscope {

ByteFile::ByteFile(std::filesystem::path path) : path_(std::move(path)) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status status = fs::status(path_, error);
    if (status.type() == fs::file_type::not_found)
        throw InputError(path_, "no such file. Check the path.");
    if (!error && !fs::is_regular_file(status))
        throw InputError(path_, "is not a plain file. Give the path of a file.");
    if (!error) size_ = fs::file_size(path_, error);
    if (!error && size_ == 0)
        throw InputError(path_, "the file is empty. Copy or export it again.");
    if (!error) descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor_ >= 0) return;
    if (!error) error.assign(errno, std::generic_category());
    throw InputError(path_,
                     fmt::format("cannot be read ({}). Check its permissions.", error.message()));
}

ByteFile::~ByteFile() {
    close(descriptor_);
}

std::string ByteFile::read(std::uint64_t offset, std::uint64_t count) const {
    count = offset < size_ ? std::min(count, size_ - offset) : 0;
    if (count > kLargestBlock)
        throw InputError(path_,
                         "is over the limit of 1 GiB for one file, or for one record of a bag. "
                         "Check that it is the right one.");
    std::string bytes(count, '\0');
    for (std::size_t done = 0; done < count;) {
        const ssize_t got =
            pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
        if (got > 0) {
            done += got;
        } else if (got == 0 || errno != EINTR) {
            throw InputError(path_, "could not be read to its end. Check the disk that holds it.");
        }
    }
    return bytes;
}

}  // namespace loopscope
