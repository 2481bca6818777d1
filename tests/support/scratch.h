#pragma once

#include <gmock/gmock.h>

#include "core/base/error.h"
#include "core/base/files.h"

namespace loopscope::test {

/// A temporary folder that goes away with all that is in it.
class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    const fs::path& path() const { return path_; }
    fs::path operator/(const fs::path& name) const { return path_ / name; }

    /// Makes the folders on the way, and gives the file's full path.
    fs::path write(const fs::path& name, std::string_view content) const;

private:
    fs::path root_;
    fs::path path_;
};

/// Matches text that holds each of the pieces.
template <typename... Pieces>
auto mentions(const Pieces&... pieces) {
    return testing::AllOf(testing::HasSubstr(std::string(pieces))...);
}

/// The message of the `Error` that `action` throws, or a text that says that it threw none.
template <typename Error = InputError, typename Action>
std::string error_of(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "(nothing was thrown)";
}

}  // namespace loopscope::test
